"""Each compiled method makes the same moves as its naive twin."""

from itertools import islice, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import qaplab
from qaplab.kernels import Random
from tests import naive
from tests.examples import EXACT_KINDS, example, problems, seeds

small_problems = problems(EXACT_KINDS, (4, 9))


def assert_same_moves(problem, method, twin, seed, iterations, /, **parameters):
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


@given(problems(EXACT_KINDS, (4, 7)), seeds, st.integers(2, 5))
def test_lambda_exchange(problem, seed, size):
    assert_same_moves(problem, qaplab.LambdaExchange(size), naive.lambda_exchange, seed, 1000, size=size)


@given(problems(EXACT_KINDS, (4, 18)), seeds, st.integers(2, 20))
def test_variable_depth(problem, seed, depth):
    assert_same_moves(problem, qaplab.VariableDepth(depth), naive.variable_depth, seed, 1000, depth=depth)


@given(problems(EXACT_KINDS, (4, 12)), seeds, st.sampled_from([2, 4, 99, "shrinking"]), st.integers(0, 6))
def test_adaptive_tabu(problem, seed, depth, tenure):
    parameters = {"depth": depth, "tenure": tenure, "horizon": 1000}
    assert_same_moves(problem, qaplab.AdaptiveTabu(**parameters), naive.adaptive_tabu, seed, 40, **parameters)


@given(small_problems, seeds, st.sampled_from([(1.1, 0.9, 3, 3), (2, 0.5, 1, 0), (5, 1, 50, 50)]))
def test_reactive_tabu(problem, seed, constants):
    parameters = dict(zip(["increase", "decrease", "repeats", "chaos"], constants, strict=True))
    assert_same_moves(problem, qaplab.ReactiveTabu(**parameters), naive.reactive_tabu, seed, 200, **parameters)


@pytest.mark.parametrize("switches", list(product([False, True], repeat=5)))
@pytest.mark.parametrize("kind", ["general", "ties"])
def test_iterated_tabu_in_all_32_combinations(switches, kind):
    method = qaplab.IteratedTabu(4, 0.3, 40, *switches)
    assert_same_moves(example(kind, 9), method, naive.iterated_tabu, 0, 200, method=method)


@given(
    small_problems, seeds, st.sampled_from([0, 3, 100]), st.sampled_from([0, 0.5, 1]), st.sampled_from([0, 0.1, 0.9])
)
def test_iterated_tabu_at_the_ends_of_its_ranges(problem, seed, tenure, mutation, factor):
    method = qaplab.IteratedTabu(tenure, mutation, 25, *[factor] * 5)
    assert_same_moves(problem, method, naive.iterated_tabu, seed, 100, method=method)


@given(small_problems, seeds, st.sampled_from([1, 2, 5]))
def test_concentric_tabu(problem, seed, size):
    assert_same_moves(problem, qaplab.ConcentricTabu(size), naive.concentric_tabu, seed, 1000, size=size)


@given(small_problems, seeds, st.sampled_from([0, 4, 2.5, 100]))
def test_fast_ants(problem, seed, reinforcement):
    assert_same_moves(problem, qaplab.FastAnts(reinforcement), naive.fast_ants, seed, 25, reinforcement=reinforcement)
