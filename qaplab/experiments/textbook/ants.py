"""The fast ant system, with each swap priced in O(n) (Taillard and Gambardella, §2b)."""

from typing import Any

import numpy as np

from qaplab.experiments.textbook.deltas import fresh_delta
from qaplab.kernels.jit import copy_into, kernel
from qaplab.kernels.random import Random, permute, uniform
from qaplab.problem import Problem


def textbook_ants(problem: Problem, seed: int, ants: int) -> Any:
    """The cost that `FastAnts()` reaches with this many ants."""
    rng, n = Random(seed), problem.n
    best, work = rng.permutation(n).astype(np.uint64), np.zeros((4, n), np.uint64)
    return _forage(problem.flow, problem.distance, best, problem.cost(best), np.ones((n, n)), work, rng.state, ants)


@kernel
def _forage(
    a: np.ndarray, b: np.ndarray, best: np.ndarray, least: Any, trace: np.ndarray, work: np.ndarray,
    rng: np.ndarray, ants: int,
) -> Any:  # fmt: skip
    n, r, p, order, partners = len(best), 1.0, work[0], work[1], work[2]
    for _ in range(ants):
        _build(trace, p, order, work[3], rng)
        same, cost = True, 0 * least
        for i in range(n):
            same = same and p[i] == best[i]
            for j in range(n):
                cost += a[i, j] * b[p[i], p[j]]
        for _ in range(2):
            permute(rng, order)
            for i in order:
                permute(rng, partners)
                for j in partners:
                    change = fresh_delta(a, b, p, i, j)
                    if change < 0:
                        p[i], p[j], cost = p[j], p[i], cost + change
        if same or cost < least:
            r = 1.0 if cost < least else r + 1
            for i in range(n):
                for location in range(n):
                    trace[i, location] = r
        if cost < least:
            least = cost
            copy_into(best, p)
        for i in range(n):
            trace[i, p[i]] += r
            trace[i, best[i]] += 4
    return least


@kernel
def _build(trace: np.ndarray, p: np.ndarray, order: np.ndarray, free: np.ndarray, rng: np.ndarray) -> None:
    for location in range(len(p)):
        free[location] = 1
    permute(rng, order)
    for i in order:
        total = reached = 0.0
        for location in range(len(p)):
            total += trace[i, location] * free[location]
        mark = uniform(rng) * total
        for location in range(len(p)):
            if free[location] and reached <= mark:
                p[i], reached = location, reached + trace[i, location]
        free[p[i]] = 0
