import pytest

import qaplab
from qaplab.experiments import paul
from qaplab.experiments.textbook import TextbookTabu
from tests.examples import example


@pytest.mark.parametrize("kind", ["ties", "symmetric"])
def test_the_textbook_baseline_makes_the_same_moves(kind):
    problem = example(kind, 9)
    textbook = TextbookTabu(problem, seed=3)
    for _, p in zip(range(600), qaplab.walk(problem, qaplab.RobustTabu(), seed=3), strict=False):
        textbook.advance(1)
        assert list(textbook.place) == list(p)


def test_every_implementation_is_timed():
    problem = qaplab.generators.regular(36)
    assert list(paul.iteration_times(problem, 50)) == ["textbook", "dense", "queues", "rows"]
    assert paul.queue_share(problem, 50) < 1


def test_a_slope_is_the_exponent():
    assert paul.slope([1, 4, 9], [2, 16, 54]) == pytest.approx(1.5)
