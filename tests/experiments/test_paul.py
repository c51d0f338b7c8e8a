import pytest

import qaplab
from qaplab.experiments import paul


def test_every_implementation_is_timed():
    problem = qaplab.generators.regular(36)
    assert list(paul.iteration_times(problem, 50)) == ["textbook", "dense", "queues", "rows"]
    assert paul.queue_share(problem, 50) < 1


def test_a_slope_is_the_exponent():
    assert paul.slope([1, 4, 9], [2, 16, 54]) == pytest.approx(1.5)


def test_the_profile_counts_the_changed_deltas_and_the_fewer_updates():
    profile = paul.queue_profile(qaplab.generators.regular(100), 2000, parts=4)
    assert list(profile.index) == [500, 1000, 1500, 2000]
    # Eight rows at most, and each swap between two of them once.
    assert profile["deltas changed"].between(4 * 99, 8 * 99 - 28).all()
    assert 0 < profile.updates[2000] < profile.updates[500] < profile["deltas changed"][500] / 2
