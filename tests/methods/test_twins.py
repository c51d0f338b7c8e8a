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


@pytest.mark.parametrize("bars", ["facilities", "pair"])
@given(problems(EXACT_KINDS, (4, 12)), seeds, st.sampled_from([2, 4, 99, "shrinking"]), st.integers(0, 12))
def test_adaptive_tabu(bars, problem, seed, depth, tenure):
    parameters = {"depth": depth, "tenure": tenure, "horizon": 1000, "bars": bars}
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


@given(problems(EXACT_KINDS, (8, 14)), seeds)
def test_iterated_tabu_that_mutates_the_best_so_far(problem, seed):
    method = qaplab.IteratedTabu(3, 0.5, 6, restart_from="best")
    assert_same_moves(problem, method, naive.iterated_tabu, seed, 100, method=method)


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


@given(problems(EXACT_KINDS, (4, 7)), seeds, st.sampled_from([(0.07, 0.18, 1.3), (1, 0.01, 1), (0.001, 5, 2)]))
def test_annealing(problem, seed, shares):
    parameters = dict(zip(["hot", "cold", "growth"], shares, strict=True))
    assert_same_moves(problem, qaplab.Annealing(**parameters), naive.annealing, seed, 600, **parameters)


@pytest.mark.parametrize("kind", ["general", "ties"])
def test_concentric_tabu_and_ants_on_more_than_one_block_of_lanes(kind):
    problem = example(kind, 19)
    assert_same_moves(problem, qaplab.ConcentricTabu(2), naive.concentric_tabu, 0, 1000, size=2)
    assert_same_moves(problem, qaplab.FastAnts(), naive.fast_ants, 0, 10, reinforcement=4)


@given(small_problems, seeds)
def test_concentric_tabu_starts_again_as_a_new_search_would(problem, seed):
    rng, runs = Random(seed), []
    for _ in range(3):
        runs += naive.concentric_tabu(problem, rng.permutation(problem.n), rng, size=2)
    result = qaplab.solve(problem, qaplab.ConcentricTabu(2), seed=seed, starts=3)
    assert (result.iterations, result.cost) == (len(runs), min(map(problem.cost, runs)))
