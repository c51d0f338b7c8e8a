"""Recursive bisection: each point gets a seat of its own, in O(n log n), and neighbours stay neighbours."""

import numpy as np

from qaplab.kernels.jit import inline_kernel, kernel


def seat(points: np.ndarray, seats: np.ndarray) -> np.ndarray:
    """The seat of each point; there are as many of the one as of the other.

    Cut the seats in two across their longest axis, and send to each side as many points as it has
    seats, by their order along that axis. Then do the same on each side.
    """
    guests, chairs = np.arange(len(points)), np.arange(len(points))
    points, seats = (np.ascontiguousarray(array, float) for array in (points, seats))
    _bisect(points, seats, guests, chairs, np.zeros(len(points) + 1, np.int64))
    places = np.zeros(len(points), np.int64)
    places[guests] = chairs
    return places


@kernel
def _bisect(points: np.ndarray, seats: np.ndarray, guests: np.ndarray, chairs: np.ndarray, ends: np.ndarray) -> None:
    """`ends` is a stack, of where each part that is still to do ends."""
    first, depth = 0, 0
    ends[0] = len(guests)
    while depth >= 0:
        end = ends[depth]
        if end - first < 2:
            first, depth = end, depth - 1
            continue
        axis, widest, cut = 0, -1.0, 0.0
        for candidate in range(seats.shape[1]):
            low, high, total = np.inf, -np.inf, 0.0
            for k in range(first, end):
                x = seats[chairs[k], candidate]
                low, high, total = min(low, x), max(high, x), total + x
            if high - low > widest:
                # Just off the mean, so that the cut does not run through a row of seats.
                axis, widest, cut = candidate, high - low, total / (end - first) + 0.071 * (high - low)
        middle = _partition(seats, axis, chairs, first, end, cut)
        if not first < middle < end:
            middle = (first + end) // 2
        _select(points, axis, guests, first, end, middle)
        depth += 1
        ends[depth] = middle


@inline_kernel
def _partition(values: np.ndarray, axis: int, order: np.ndarray, first: int, end: int, cut: float) -> int:
    """Move those below the cut to the front, and return where they end."""
    for k in range(first, end):
        item = order[k]
        order[k], order[first] = order[first], item
        first += values[item, axis] < cut
    return first


@inline_kernel
def _select(values: np.ndarray, axis: int, order: np.ndarray, first: int, end: int, middle: int) -> None:
    """Move the least to before `middle` (Hoare's quickselect)."""
    while first < middle < end:
        pivot = values[order[(first + end) // 2], axis]
        below = _partition(values, axis, order, first, end, pivot)
        if middle <= below:
            end = below
        else:
            first = _partition(values, axis, order, below, end, np.nextafter(pivot, np.inf))
