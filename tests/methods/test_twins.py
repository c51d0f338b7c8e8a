"""Each compiled method makes the same moves as its naive twin."""

from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qaplab
from qaplab.kernels import Random
from tests import naive
from tests.examples import EXACT_KINDS, example, problems, seeds

small_problems = problems(EXACT_KINDS, (4, 9))


def assert_same_moves(problem, method, twin, seed, iterations, **parameters):
    rng = Random(seed)
    expected = twin(problem, rng.permutation(problem.n), rng, **parameters)
    found = qaplab.walk(problem, method, seed=seed)
    assert [list(p) for p in islice(found, iterations)] == [list(p) for p in islice(expected, iterations)]


@given(problems(EXACT_KINDS, (4, 18)), seeds)
def test_descent(problem, seed):
    assert_same_moves(problem, qaplab.Descent("best"), naive.best_improvement, seed, 1000)
    assert_same_moves(problem, qaplab.Descent("first"), naive.first_improvement, seed, 1000)


@given(
    small_problems, seeds, st.sampled_from([(0, 0), (1, 1), (0, 6), (5, 9), (500, 600)]), st.sampled_from([0, 3, 60])
)
def test_robust_tabu(problem, seed, tenure, aspiration):
    method = qaplab.RobustTabu(tenure, aspiration)
    assert_same_moves(problem, method, naive.robust_tabu, seed, 120, tenure=tenure, aspiration=aspiration)


@pytest.mark.parametrize("kind", ["symmetric", "ties"])
def test_robust_tabu_with_its_defaults_until_places_fall_overdue(kind):
    n = 17  # more than one block of lanes
    problem, method = example(kind, n), qaplab.RobustTabu()
    assert_same_moves(problem, method, naive.robust_tabu, 0, 5 * n * n + 50, tenure=(15, 19), aspiration=5 * n * n)
