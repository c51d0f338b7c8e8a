import gc

import pytest

from qaplab.classroom.widgets.parts.garbage import without_collecting


def test_the_collector_comes_back_after_the_outermost_pause_even_on_an_error():
    with pytest.raises(ZeroDivisionError), without_collecting():
        with without_collecting():
            assert not gc.isenabled()
        assert not gc.isenabled()
        raise ZeroDivisionError
    assert gc.isenabled()
