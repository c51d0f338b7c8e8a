"""Robust tabu search with the textbook iteration, which asks of every swap whether it is tabu."""

import time
from typing import Any

import numpy as np

from qaplab.experiments.textbook.deltas import update_deltas
from qaplab.kernels.jit import kernel
from qaplab.kernels.random import Random, between
from qaplab.problem import Problem


@kernel
def _iterate(
    a: np.ndarray, b: np.ndarray, p: np.ndarray, deltas: np.ndarray, until: np.ndarray, rng: np.ndarray,
    cost: Any, best: Any, done: int, iterations: int,
) -> tuple[Any, Any]:  # fmt: skip
    n: Any = np.uint64(len(p))
    one, size = np.uint64(1), len(p)
    for now in range(done + 1, done + iterations + 1):
        r, s, least, chosen_rank, deadline = n, n, deltas[0, 1], 4, now - 5 * size * size
        for i in range(n):
            for j in range(i + one, n):
                free_after, change = min(until[i, p[j]], until[j, p[i]]), deltas[i, j]
                rank = 0 if cost + change < best else 1 if free_after < deadline else 2 if free_after < now else 3
                if rank < chosen_rank or (rank == chosen_rank and change < least):
                    r, s, least, chosen_rank = i, j, change, rank
        until[r, p[r]] = now + between(rng, 9 * size // 10, -(-11 * size // 10))
        until[s, p[s]] = now + between(rng, 9 * size // 10, -(-11 * size // 10))
        p[r], p[s] = p[s], p[r]
        cost += least
        best = min(best, cost)
        update_deltas(a, b, p, deltas, deltas, r, s)
    return cost, best


def _all_deltas(problem: Problem, p: np.ndarray) -> np.ndarray:
    """By matrix products, since the textbook's O(n³) set-up would take minutes at n = 2,500."""
    flow, distance = problem.flow.astype(float), problem.distance[np.ix_(p, p)].astype(float)
    entries = np.outer(flow.diagonal(), distance.diagonal())
    np.fill_diagonal(flow, 0)
    np.fill_diagonal(distance, 0)
    entries += flow @ distance.T + flow.T @ distance
    entries -= entries.diagonal()[:, None].copy()
    deltas = entries + entries.T + (flow + flow.T) * (distance + distance.T)
    return deltas.astype(np.result_type(problem.flow, problem.distance))


class TextbookTabu:
    """A run of `RobustTabu()` that can be continued. `best` is its least cost so far."""

    def __init__(self, problem: Problem, seed: int) -> None:
        n, self._problem, self._rng = problem.n, problem, Random(seed)
        self.place = self._rng.permutation(n).astype(np.uint64)
        self._deltas = _all_deltas(problem, self.place)
        self._until = -np.arange(n * n).reshape(n, n)
        self._cost = self.best = problem.cost(self.place)
        self._done = 0
        self.advance(0)

    def advance(self, iterations: int) -> float:
        """Make more iterations, and return the seconds that they took."""
        arrays = self._problem.flow, self._problem.distance, self.place, self._deltas, self._until, self._rng.state
        began = time.perf_counter()
        self._cost, self.best = _iterate(*arrays, self._cost, self.best, self._done, iterations)
        self._done += iterations
        return time.perf_counter() - began
