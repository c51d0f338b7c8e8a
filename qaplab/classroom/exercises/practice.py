"""The exercises of lessons 10 to 13."""

import math
from collections.abc import Iterator

import numpy as np

from qaplab.classroom.exercises.checker import Case, Exercise, small_problems
from qaplab.data import generators


def _updates() -> Iterator[Case]:
    for problem, _, _ in small_problems(range(2, 6), each=3):
        yield {"delta": problem.flow + problem.flow.T, "u": problem.distance[0], "v": problem.distance[1]}


def updated_deltas(delta: np.ndarray, u: np.ndarray, v: np.ndarray) -> np.ndarray:
    return delta - np.subtract.outer(u, u) * np.subtract.outer(v, v)


def _networks() -> Iterator[Case]:
    for n, degree in (4, 1), (6, 1), (6, 2), (8, 2), (12, 3):
        wired = [np.flatnonzero(row).tolist() for row in generators.regular(n, degree).flow]
        yield from ({"wired": wired, "r": 0, "s": s} for s in range(1, n))


def _swaps_of(touched: int, n: int) -> int:
    return math.comb(n, 2) - math.comb(max(n - touched, 0), 2)


def affected(wired: list[list[int]], r: int, s: int) -> int:
    return _swaps_of(len({r, s, *wired[r], *wired[s]}), len(wired))


EXERCISES = [
    Exercise(
        updated_deltas,
        _updates,
        {
            "the sign. The product is taken away.": lambda delta, u, v: updated_deltas(delta, -u, v),
            "this is the move table's update. A delta changes by a product of differences.": (
                lambda delta, u, v: delta - np.outer(u, v)
            ),
            "@ is the matrix product. Multiply entry by entry, with *.": (
                lambda delta, u, v: delta - np.subtract.outer(u, u) @ np.subtract.outer(v, v)
            ),
        },
    ),
    Exercise(
        affected,
        _networks,
        {
            "a swap of two touched facilities is counted twice.": (
                lambda wired, r, s: len({r, s, *wired[r], *wired[s]}) * (len(wired) - 1)
            ),
            "the neighbours of r and s are touched too.": lambda wired, r, s: _swaps_of(2, len(wired)),
            "r and s are touched themselves.": lambda wired, r, s: _swaps_of(len({*wired[r], *wired[s]}), len(wired)),
        },
    ),
]
