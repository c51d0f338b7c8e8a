"""What symmetry saves, for searches and proofs alike."""

from typing import Any

import numpy as np


def without_diagonals(flow: np.ndarray, distance: np.ndarray, linear: Any, dtype: Any) -> tuple[np.ndarray, ...]:
    """Copies of the three, in which a facility's flow to itself has become a fixed cost."""
    flow, distance = flow.astype(dtype), distance.astype(dtype)
    linear = np.outer(flow.diagonal(), distance.diagonal()) + (0 if linear is None else linear.astype(dtype))
    np.fill_diagonal(flow, 0)
    np.fill_diagonal(distance, 0)
    return flow, distance, linear


def layers(flow: np.ndarray, distance: np.ndarray) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """Flows and distances such that a pair (i, j) at (a, b) costs the sum of their flows[i, j] * distances[a, b].

    That takes (F, D) and (Fᵀ, Dᵀ). If either matrix is symmetric, adding the other to its transpose leaves one layer.
    """
    if np.array_equal(distance, distance.T):
        return [flow + flow.T], [distance]
    if np.array_equal(flow, flow.T):
        return [flow], [distance + distance.T]
    return [flow, flow.T], [distance, distance.T]


def numbered(rows: np.ndarray) -> np.ndarray:
    """Equal rows get equal numbers."""
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault((row + 0).tobytes(), len(numbers)) for row in rows])


def twins(matrix: np.ndarray, linear: np.ndarray | None) -> np.ndarray:
    """For each row, its first *twin*: the two can trade names and nothing changes, as two empty offices can.

    Random fingerprints propose one in O(n²), and the entries themselves confirm it.
    """
    n, each = len(matrix), np.arange(len(matrix))
    codes = np.unique(matrix, return_inverse=True)[1].reshape(n, n)
    weights = np.random.default_rng(0).integers(2**52, size=n)
    kinds = numbered(np.column_stack([codes.diagonal(), each * 0 if linear is None else numbered(linear)]))
    alike = (codes == codes.T) & (kinds == kinds[:, None])
    np.fill_diagonal(codes, 0)
    for side in codes, codes.T:
        without_each = (side @ weights)[:, None] - side * weights  # row i's fingerprint, less column j
        alike &= without_each == without_each.T
    first = alike.argmax(axis=1)
    differ = (codes != codes[first]) | (codes.T[first] != codes.T)
    differ[each, each] = differ[each, first] = False
    return np.where(differ.any(axis=1), each, first)
