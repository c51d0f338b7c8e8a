"""Concentric tabu search, with a matrix of deltas for each member of its three lists (Drezner's appendix)."""

from typing import Any, NamedTuple

import numpy as np

from qaplab.experiments.textbook.deltas import fresh_delta, update_deltas
from qaplab.kernels.jit import by_reference, copy_into, inline_kernel, kernel
from qaplab.kernels.random import Random, between
from qaplab.problem import Problem


@by_reference
class _Lists(NamedTuple):
    """Ring r's members are at [r % 3, k]."""

    filled: np.ndarray
    worst: np.ndarray
    places: np.ndarray
    costs: np.ndarray
    origins: np.ndarray  # the parent's list and number, and the swap
    deltas: np.ndarray


def textbook_concentric(problem: Problem, seed: int, size: int) -> Any:
    """The cost that one run of `ConcentricTabu(size)` reaches."""
    rng, n, dtype = Random(seed), problem.n, np.result_type(problem.flow, problem.distance)
    places, origins = np.zeros((3, size, n), np.uint64), np.zeros((3, size, 4), np.uint64)
    costs, deltas, (filled, worst) = np.zeros((3, size), dtype), np.zeros((3, size, n, n), dtype), np.zeros((2, 3), int)
    lists = _Lists(filled, worst, places, costs, origins, deltas)
    centre = rng.permutation(n).astype(np.uint64)
    return _run(problem.flow, problem.distance, lists, centre, centre.copy(), problem.cost(centre), rng.state)


@kernel
def _run(
    a: np.ndarray, b: np.ndarray, lists: _Lists, centre: np.ndarray, runner_up: np.ndarray, cost: Any, rng: np.ndarray
) -> Any:
    n, best, failures, last = len(centre), cost, 0, 0
    while failures < 5:
        depth, ring, runner_up_cost = max(2, between(rng, n - 4, n - 2)), 0, cost
        failures += 1
        while ring <= depth:
            if ring == 0:
                lists.filled[0], lists.filled[1], lists.filled[2], lists.costs[0, 0] = 1, 0, 0, cost
                copy_into(lists.places[0, 0], centre)
            elif lists.filled[ring % 3]:
                k = lists.costs[ring % 3, : lists.filled[ring % 3]].argmin()
                if ring == 2 or lists.costs[ring % 3, k] < runner_up_cost:
                    runner_up_cost = lists.costs[ring % 3, k]
                    copy_into(runner_up, lists.places[ring % 3, k])
                if ring == depth:
                    last = int(k)
            found = _scan_ring(a, b, lists, centre, ring, depth, best)
            lists.filled[ring % 3], ring = 0, ring + 1
            if found < best:
                best, cost, ring, failures = found, found, 0, 0
        if failures:
            cost = lists.costs[depth % 3, last] if failures % 2 else runner_up_cost
            copy_into(centre, lists.places[depth % 3, last] if failures % 2 else runner_up)
    return best


@kernel
def _scan_ring(
    a: np.ndarray, b: np.ndarray, lists: _Lists, centre: np.ndarray, ring: int, depth: int, best: Any
) -> Any:
    """Returns the best cost so far. A new best becomes the centre."""
    n: Any = np.uint64(len(centre))
    here = ring % 3
    for k in range(lists.filled[here]):
        p, deltas, origin = lists.places[here, k], lists.deltas[here, k], lists.origins[here, k]
        if ring:
            update_deltas(a, b, p, lists.deltas[origin[0], origin[1]], deltas, origin[2], origin[3])
        r = s = n
        for i in range(n):
            for j in range(i + np.uint64(1), n):
                if ring == 0:
                    deltas[i, j] = fresh_delta(a, b, p, i, j)
                cost, outer = lists.costs[here, k] + deltas[i, j], ring + (p[i] == centre[i]) + (p[j] == centre[j])
                if cost < best:
                    best, r, s = cost, i, j
                if ring < outer <= depth:
                    _offer(lists, outer % 3, cost, here, k, i, j)
        if r < n:
            copy_into(centre, p)
            centre[r], centre[s] = p[s], p[r]
            break
    return best


@inline_kernel
def _offer(lists: _Lists, to: int, cost: Any, source: int, k: int, i: Any, j: Any) -> None:
    filled, p, at = lists.filled[to], lists.places[source, k], lists.filled[to]
    if filled == lists.costs.shape[1]:
        at = lists.worst[to]
        if cost >= lists.costs[to, at]:
            return
    for other in range(filled):
        q, differences = lists.places[to, other], 0
        if lists.costs[to, other] == cost and q[i] == p[j] and q[j] == p[i]:
            for m in range(len(p)):
                differences += q[m] != p[m]
            if differences == 2:
                return
    copy_into(lists.places[to, at], p)
    lists.places[to, at, i], lists.places[to, at, j] = p[j], p[i]
    origin = lists.origins[to, at]
    origin[0], origin[1], origin[2], origin[3] = source, k, i, j
    lists.costs[to, at], lists.filled[to] = cost, max(filled, at + 1)
    lists.worst[to] = lists.costs[to, : lists.filled[to]].argmax()
