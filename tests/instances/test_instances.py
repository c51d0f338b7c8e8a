import numpy as np
import pytest
from numba import njit

import qaplab
from qaplab import generators
from qaplab.instances.catalogue import checksum
from tests import naive


@pytest.mark.parametrize(
    "entry", [entry for entry in qaplab.catalogue() if entry.origin in ("course", "generated")], ids=lambda e: e.name
)
def test_instances_that_need_no_download_match_their_checksums(entry):
    problem = qaplab.load(entry.name)
    assert (problem.n, checksum(problem.flow, problem.distance)) == (entry.n, entry.checksum)


@njit
def least_cost(flow, distance, p, placed, so_far, bound, shortest):
    """Every permutation, giving up on a partial one once the shortest possible walks would not save it."""
    if placed == len(p):
        return min(so_far, bound)
    if so_far + (flow.sum() - flow[:placed, :placed].sum()) * shortest >= bound:
        return bound
    for k in range(placed, len(p)):
        p[placed], p[k] = p[k], p[placed]
        added = 0
        for i in range(placed):
            added += flow[i, placed] * distance[p[i], p[placed]] + flow[placed, i] * distance[p[placed], p[i]]
        bound = least_cost(flow, distance, p, placed + 1, so_far + added, bound, shortest)
        p[placed], p[k] = p[k], p[placed]
    return bound


def test_the_hospitals_optimum_is_proven():
    hospital = qaplab.load("hospital")
    busiest_first = np.argsort(-(hospital.flow + hospital.flow.T).sum(axis=1))
    flow = hospital.flow[np.ix_(busiest_first, busiest_first)]
    shortest = hospital.distance[hospital.distance > 0].min()
    assert least_cost(flow, hospital.distance.copy(), np.arange(12), 0, 0, 10**9, shortest) == hospital.best_known


def test_an_unknown_name_gets_the_nearest():
    with pytest.raises(ValueError, match="did you mean .*tai40a"):
        qaplab.load("tai40")
    with pytest.raises(FileNotFoundError, match="there is no file"):
        qaplab.load("missing/tai40a.dat")


@pytest.mark.parametrize(
    ("make", "size"),
    [
        (generators.grid, (3, 4)),
        (generators.clustered, (12,)),
        (generators.regular, (12,)),
        (generators.planted, (3, 4)),
    ],
)
def test_generators_follow_their_seed(make, size):
    first, again, other = (make(*size, seed=seed) for seed in (1, 1, 2))
    assert first.n == 12
    assert checksum(first.flow, first.distance) == checksum(again.flow, again.distance)
    assert not np.array_equal(first.flow, other.flow)


@pytest.mark.parametrize(("n", "degree"), [(4, 3), (16, 3), (25, 4), (30, 12), (5, 0)])
def test_regular_graphs_are_simple_and_regular(n, degree):
    flow = generators.regular(n, degree).flow
    assert np.array_equal(flow, flow.T)
    assert (flow.max() <= 1, flow.trace()) == (True, 0)
    assert set(flow.sum(axis=1)) == {degree}


def test_an_impossible_graph_is_refused():
    with pytest.raises(ValueError, match="must be even"):
        generators.regular(9, 3)


@pytest.mark.parametrize("seed", range(3))
def test_the_planted_optimum_is_the_optimum(seed):
    problem = generators.planted(2, 3, seed=seed)
    assert problem.best_known == naive.optimum(problem)
