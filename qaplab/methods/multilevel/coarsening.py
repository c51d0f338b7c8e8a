"""Halving a problem, by pairing its facilities and its locations."""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.forms.form import with_dummies
from qaplab.kernels.jit import kernel
from qaplab.kernels.random import Random
from qaplab.kernels.sparse.network import Network, attraction, new_network
from qaplab.kernels.sparse.sites import SYMMETRIC, Sites, new_sites

FARTHEST_LOOK = 300  # links that a single facility follows in search of another


class Level(NamedTuple):
    """A problem, and how it came from the finer one."""

    network: Network
    flow: Any
    linear: np.ndarray | None
    members: np.ndarray  # its facility k is made of the finer members[2k] and members[2k + 1]


def _merging(numbers: np.ndarray, size: int) -> Any:
    """The sparse matrix that adds each row to the row of its number."""
    from scipy.sparse import csr_array

    return csr_array((np.ones(len(numbers), np.float32), (numbers, np.arange(len(numbers)))), (size, len(numbers)))


def _averaging(free: int, pinned: int) -> Any:
    half = (free + 1) // 2
    merging = _merging(np.append(np.arange(free) // 2, half + np.arange(pinned)), half + pinned)
    return (merging / merging.sum(axis=1)[:, None]).tocsr().astype(np.float32)


def coarser_sites(sites: Sites) -> Sites:
    """Locations 2k and 2k + 1, which lie side by side, become location k."""
    free = len(sites.near)
    averaging = _averaging(free, len(sites.rows) - free)
    rows = averaging @ sites.rows
    if sites.kind >= SYMMETRIC:
        rows = np.concatenate([(averaging @ rows[first : first + 64].T).T for first in range(0, len(rows), 64)])
        np.fill_diagonal(rows, averaging @ sites.rows.diagonal())
    return new_sites(sites.kind, sites.unit, rows, (free + 1) // 2)


def coarser(level: Level, sites: Sites, rng: Random) -> Level:
    """The problem of placing pairs of facilities on `sites`, which are pairs of locations."""
    fine = level.network
    real, free, half = fine.real, len(fine.sites.near), len(sites.near)
    members = pairs_of(attraction(fine), rng)
    numbers = np.append(np.zeros(free, np.int64), np.arange(half, len(sites.rows)))  # dummies have no flow to add
    numbers[members] = np.arange(real) // 2
    merging = _merging(numbers, len(sites.rows))
    flow, linear = merging @ level.flow @ merging.T, level.linear
    if linear is not None:
        linear = (_averaging(free, 0) @ (merging[: (real + 1) // 2, :real] @ linear).T).T
    return Level(new_network(sites, (real + 1) // 2, flow, linear, {}), flow, linear, members)


def finer_plan(plan: np.ndarray, members: np.ndarray, free: int) -> np.ndarray:
    """Each pair of facilities takes its pair of locations."""
    real = len(members)
    taken = np.zeros(real, plan.dtype)
    taken[members] = (2 * plan[: (real + 1) // 2, None] + (0, 1)).ravel()[:real]
    for homeless in np.flatnonzero(taken == free):  # the last location was single
        vacant = np.ones(free + 1, bool)
        vacant[taken] = False
        taken[homeless] = np.flatnonzero(vacant)[-1]
    return with_dummies(taken, free)


def pairs_of(graph: Any, rng: Random) -> np.ndarray:
    """All the nodes, two by two: along heavy links first, then each single with the nearest single, then in order."""
    size = graph.shape[0]
    mate, rows = np.full(size, -1), np.arange(size).repeat(np.diff(graph.indptr))
    upper = np.flatnonzero(rows < graph.indices)
    first, second, root = rows[upper], graph.indices[upper].astype(np.int64), np.sqrt(graph.sum(axis=1))
    # A link counts by its share of its ends' flows, so that hubs do not swallow everything.
    keenness = graph.data[upper] / (root[first] * root[second]) * (1 + 0.1 * rng.uniform(len(upper)))
    order = np.argsort(-keenness, kind="stable")
    _pair_along(first[order], second[order], mate)
    queue, seen = np.zeros(FARTHEST_LOOK + 1, np.int64), np.full(size, -1)
    _pair_nearby(graph.indptr.astype(np.int64), graph.indices.astype(np.int64), mate, queue, seen)
    leaders = np.flatnonzero(mate > np.arange(size))
    return np.append(np.column_stack([leaders, mate[leaders]]), np.flatnonzero(mate < 0))


@kernel
def _pair_along(first: np.ndarray, second: np.ndarray, mate: np.ndarray) -> None:
    for k in range(len(first)):
        if mate[first[k]] < 0 and mate[second[k]] < 0:
            mate[first[k]], mate[second[k]] = second[k], first[k]


@kernel
def _pair_nearby(starts: np.ndarray, others: np.ndarray, mate: np.ndarray, queue: np.ndarray, seen: np.ndarray) -> None:
    """A breadth-first search from each single."""
    for single in range(len(mate)):
        queue[0], seen[single], head, tail = single, single, 0, 1
        while mate[single] < 0 and head < tail:
            for k in range(starts[queue[head]], starts[queue[head] + 1]):
                other = others[k]
                if tail == len(queue) or mate[single] >= 0:
                    break
                if seen[other] != single:
                    queue[tail], seen[other], tail = other, single, tail + 1
                    if mate[other] < 0:
                        mate[single], mate[other] = other, single
            head += 1
