"""Every way of pricing a swap equals a full recomputation."""

import numpy as np
import pytest
from hypothesis import given
from numba import njit

from qaplab import Problem, kernels
from qaplab.kernels import Random
from qaplab.kernels.dense import swaps, table
from qaplab.kernels.forms.standard import StandardForm
from tests import naive
from tests.examples import example, problems, seeds

# Called from Python, these would run as Python; the compiled code is what is under test.
make_swap = njit(lambda state, r, s: swaps.make_swap(state, r, s))
best_swap = njit(lambda state: swaps.best_swap(state))
table_delta = njit(lambda moves, i, j: table.delta(moves, i, j))


def same(problem, value):
    return value if problem.distance.dtype.kind == "i" else pytest.approx(value, abs=1e-6)


@given(problems(sizes=(2, 9)), seeds)
def test_cost_and_the_linear_time_delta(problem, seed):
    data = problem.flow, problem.distance, (p := Random(seed).permutation(problem.n))
    assert kernels.cost(*data, problem.linear) == same(problem, naive.cost(problem, p))
    assert problem.cost(p) == same(problem, naive.cost(problem, p))
    matrix = kernels.all_deltas(*data, problem.linear)
    for i, j in np.ndindex(matrix.shape):
        assert kernels.swap_delta(*data, i, j, problem.linear) == same(problem, naive.delta(problem, p, i, j))
        assert matrix[i, j] == same(problem, naive.delta(problem, p, i, j))


@given(problems(sizes=(4, 12)), seeds)
def test_the_constant_time_update(problem, seed):
    rng = Random(seed)
    before, (i, j, r, s) = rng.permutation(problem.n), rng.permutation(problem.n)[:4]
    after, old = naive.swapped(before, r, s), naive.delta(problem, before, i, j)
    new = kernels.updated_delta(problem.flow, problem.distance, after, old, i, j, r, s)
    assert new == same(problem, naive.delta(problem, after, i, j))


@given(problems(sizes=(2, 9)), seeds)
def test_the_lessons_move_table_through_a_run_of_swaps(problem, seed):
    rng = Random(seed)
    data = problem.flow, problem.distance, (p := rng.permutation(problem.n))
    entries = kernels.move_table(*data, problem.linear)
    for _ in range(5):
        kernels.table_swap(*data, entries, rng.below(problem.n), rng.below(problem.n))
        for i, j in np.ndindex(entries.shape):
            assert kernels.table_delta(*data, entries, i, j) == same(problem, naive.delta(problem, p, i, j))


@given(problems(), seeds)
def test_the_tuned_table_and_its_deltas_through_a_run_of_swaps(problem, seed):
    rng, form = Random(seed), StandardForm(problem)
    state = swaps.new_swaps(form, rng.permutation(problem.n))
    for _ in range(20):
        make_swap(state, *rng.permutation(problem.n)[:2])
    p = state.table.place
    assert form.users_costs(state.table.cost)[0] == same(problem, naive.cost(problem, p))
    expected = naive.deltas(problem, p)
    for (i, j), change in expected.items():
        found = np.array([table_delta(state.table, i, j), state.deltas[swaps.slot(problem.n, i, j)]], form.cost_type)
        assert list(form.users_costs(found)) == [same(problem, change)] * 2
    assert expected[best_swap(state)[1:]] == same(problem, min(expected.values()))


@pytest.mark.parametrize(
    ("kind", "dtype"),
    [("general", "int32"), ("decimals", "int32"), ("beyond int32", "float64"), ("beyond float64", "int64")],
)
def test_the_table_takes_the_narrowest_exact_type(kind, dtype):
    assert table.new_table(StandardForm(example(kind, 12)), np.arange(12)).entries.dtype == dtype


@pytest.mark.parametrize("weight", [2**30 - 2, 2**30 - 1, 2**30, 2**31 - 1])
def test_deltas_at_the_edge_of_int32(weight):
    problem = Problem(np.zeros((2, 2), int), np.zeros((2, 2), int), linear=[[weight, 0], [0, weight]])
    for p, sign in ([0, 1], -1), ([1, 0], 1):
        assert best_swap(swaps.new_swaps(StandardForm(problem), np.array(p))) == (sign * 2 * weight, 0, 1)


def test_public_kernels_refuse_what_they_cannot_answer():
    ones = np.ones((4, 4), int)
    with pytest.raises(IndexError):
        kernels.cost(ones, ones, np.array([0, 1, 2, 9]))
    with pytest.raises(ValueError, match="use swap_delta"):
        kernels.updated_delta(ones, ones, np.arange(4), 0, 0, 1, 1, 2)
