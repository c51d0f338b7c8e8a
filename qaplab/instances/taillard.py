"""Taillard's tai-a and tai-c instances, made again from their recipes (Taillard, 1991 and 1995)."""

import numpy as np

_MODULUS = 2**31 - 1
_GREY_POINTS = {64: 13, 256: 92}


def uniform_instance(n: int) -> tuple[np.ndarray, np.ndarray]:
    """tai-a: two symmetric matrices of numbers from 0 to 99, in QAPLIB's order."""
    state, matrices = 123456789, np.zeros((2, n, n), np.int64)
    for matrix in matrices:
        for i, j in zip(*np.triu_indices(n, 1), strict=True):
            state = 16807 * state % _MODULUS
            matrix[i, j] = matrix[j, i] = 100 * state // _MODULUS
    first, second = matrices
    return (first, second) if n in (50, 100) else (second, first)


def grey_instance(n: int) -> tuple[np.ndarray, np.ndarray]:
    """tai-c: spread black points, which repel each other, evenly over a square that wraps round."""
    side, black = round(n**0.5), np.arange(n) < _GREY_POINTS[n]
    squared = np.zeros((n, n), np.int64)
    for coordinate in np.divmod(np.arange(n), side):
        apart = np.abs(coordinate[:, None] - coordinate)
        squared += np.minimum(apart, side - apart) ** 2
    repulsion = np.where(squared > 0, np.rint(100000 / np.maximum(squared, 1)), 0)
    return np.outer(black, black).astype(np.int64), repulsion.astype(np.int64)
