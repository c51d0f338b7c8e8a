from collections import Counter

import pytest

from qaplab.kernels import Random


def test_the_stream_is_splitmix64():
    state, mask, rng = 1234567, 2**64 - 1, Random(1234567)
    for _ in range(100):
        state = bits = (state + 0x9E3779B97F4A7C15) & mask
        bits = ((bits ^ bits >> 30) * 0xBF58476D1CE4E5B9) & mask
        bits = ((bits ^ bits >> 27) * 0x94D049BB133111EB) & mask
        assert rng.uniform() == ((bits ^ bits >> 31) >> 11) / 2**53


def test_permutations_are_equally_likely():
    rng = Random(0)
    counts = Counter(tuple(rng.permutation(3)) for _ in range(6000))
    assert len(counts) == 6
    assert all(abs(count - 1000) < 120 for count in counts.values())  # four standard deviations


def test_between_includes_both_ends():
    rng = Random(0)
    assert {rng.between(3, 5) for _ in range(100)} == {3, 4, 5}


def test_a_bad_seed_is_refused():
    with pytest.raises(ValueError, match="seed must be at least 0"):
        Random(-1)
