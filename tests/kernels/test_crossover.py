import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import qaplab
from qaplab import Problem
from qaplab.kernels import Random
from qaplab.kernels.dense.table import new_table
from qaplab.kernels.forms.reductions import twins
from qaplab.kernels.forms.standard import StandardForm
from qaplab.kernels.jit import PLACE
from qaplab.methods.memetic import crossover, offspring
from tests import naive
from tests.examples import EXACT_KINDS, problems, seeds


def kinds_of(problem):
    return twins(problem.flow, problem.linear)


def child_of(problem, way, first, second, seed):
    form, child = StandardForm(problem), np.zeros(problem.n, PLACE)
    matrices, parents = new_table(form, first).matrices, (first.astype(PLACE), second.astype(PLACE))
    crossover.breed(crossover.new_scratch(kinds_of(problem)), matrices, Random(seed).state, way, *parents, child)
    return child


@given(problems(["general", "ties"], (2, 20)), st.integers(0, 5), seeds)
def test_a_child_is_a_permutation_that_keeps_what_its_parents_share(problem, way, seed):
    first = Random(seed).permutation(problem.n)
    second = np.concatenate([first[: problem.n // 3], Random(seed).shuffled(first[problem.n // 3 :])])
    child = child_of(problem, way, first, second, seed)
    assert sorted(child) == list(range(problem.n))
    if way == crossover.MUTATION:
        assert min(3, problem.n) <= np.sum(child != first) <= max(3, problem.n // 2)
    else:
        assert np.array_equal(child[first == second], first[first == second])


@given(seeds)
def test_a_close_knit_part_is_inherited_whole(seed):
    teams = np.kron(np.eye(4, dtype=int), np.ones((5, 5), int))
    rng = np.random.default_rng(0)
    problem = Problem(teams * rng.integers(50, 99, (20, 20)), rng.integers(1, 9, (20, 20)))
    first, second = Random(seed).permutation(20), Random(seed + 1).permutation(20)
    child = child_of(problem, crossover.HIGH_FLOW, first, second, seed)
    assert (child == first).reshape(4, 5).all(axis=1).any()


@given(st.integers(2, 7), seeds, st.booleans())
def test_twins_are_those_whose_swap_changes_no_flow_or_fixed_cost(n, seed, with_linear):
    rng = np.random.default_rng(seed)
    sorts = rng.integers(0, 3, n)
    flow = rng.integers(0, 2, (3, 3))[np.ix_(sorts, sorts)] + np.diag(rng.random(n) < 0.2)
    linear = rng.integers(0, 2, (2, n))[rng.integers(0, 2, n)] * with_linear
    kind = twins(flow, linear)
    for i, j in naive.swaps(n):
        q = naive.swapped(range(n), i, j)
        assert (kind[i] == kind[j]) == (np.array_equal(flow[np.ix_(q, q)], flow) and np.array_equal(linear[q], linear))


def test_the_grey_pattern_has_two_kinds():
    assert np.bincount(kinds_of(qaplab.load("tai64c")))[[0, 13]].tolist() == [13, 51]


@given(problems(EXACT_KINDS, (5, 10)), seeds, st.integers(1, 30))
def test_a_childs_search_matches_its_naive_twin(problem, seed, patience):
    form, start = StandardForm(problem), Random(seed).permutation(problem.n)
    children, search = offspring.new_offspring(form, 1), offspring.new_local_search(form, start, np.arange(problem.n))
    children.starts[0], children.children["seed"], children.children["patience"] = start, seed, patience
    children.children["tenure"] = 4
    while not children.children["done"][0]:
        offspring.improve(search, children, 0)
    best, length = naive.child_search(problem, start, Random(seed), patience, 4)
    assert (list(children.bests[0]), children.children["length"][0]) == (list(best), length)
    optimum = [start, *naive.best_improvement(problem, start, None)][-1]
    assert form.users_costs(children.children["first_optimum"])[0] == naive.cost(problem, optimum)
