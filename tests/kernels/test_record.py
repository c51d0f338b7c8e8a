import pytest

from qaplab.kernels.jit import record


def test_records_of_one_type_do_not_share_their_values():
    first, second = record(count=1, share=0.5), record(count=2, share=0.25)
    first.count += 10
    assert first.dtype is second.dtype
    assert (first.count, first.share, second.count) == (11, 0.5, 2)


def test_a_misspelt_field_is_an_error():
    state = record(count=1)
    assert not hasattr(state, "cuont")
    with pytest.raises(ValueError, match="cuont"):
        state.cuont = 2
