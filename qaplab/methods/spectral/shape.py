"""A graph's shape: coordinates for its nodes from the smoothest eigenvectors of its Laplacian."""

import math
from collections.abc import Generator
from itertools import combinations, combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.random import Random

VECTORS, MOST_AXES = 12, 6
SOLVED_DIRECTLY = 200  # nodes


class Shape(NamedTuple):
    """A row for each node, and how long the graph is along each axis, the longest first."""

    points: np.ndarray
    lengths: np.ndarray


def shape_of(graph: Any, rng: Random, axes: int = MOST_AXES) -> Generator[None, None, Shape]:
    """Up to so many axes, for a symmetric sparse array of weights. Pauses now and then.

    Only the largest connected piece has a shape. The others are put in one of its corners.
    """
    from scipy.sparse.csgraph import connected_components, laplacian

    piece = connected_components(graph, directed=False)[1]
    largest = piece == np.bincount(piece).argmax()
    if largest.sum() < 2:
        return Shape(rng.uniform((len(piece), 1)), np.ones(1))
    matrix = laplacian(graph[largest][:, largest]).tocsr()
    values, vectors = yield from _smoothest(matrix, rng)
    columns = _independent(values, vectors * math.sqrt(len(vectors)), axes)
    columns = columns @ _squaring(columns)
    roughness = (columns * (matrix @ columns)).mean(axis=0)
    order = _ordered(columns, roughness)[:axes]
    columns = columns[:, order]
    points = np.tile(columns.max(axis=0), (len(piece), 1)) + 0.01 * rng.uniform((piece.max() + 1, len(order)))[piece]
    points[largest] = columns
    return Shape(points, np.maximum(roughness[order], 1e-300) ** -0.5)


def _smoothest(laplacian: Any, rng: Random) -> Generator[None, None, tuple[np.ndarray, np.ndarray]]:
    """The least eigenvalues but the 0, and their vectors, by Chebyshev-filtered subspace iteration.

    That is repeated averaging with the neighbours, sped up. Unlike a factorisation it needs no extra
    memory on any graph, and unlike Lanczos's method it finds both vectors of a square's double eigenvalue.
    """
    from scipy.sparse import eye_array

    size = laplacian.shape[0]
    if size <= SOLVED_DIRECTLY:
        values, vectors = np.linalg.eigh(laplacian.toarray())
        return values[1 : VECTORS + 1], vectors[:, 1 : VECTORS + 1]
    vectors, top = rng.uniform((size, VECTORS)), 2 * laplacian.diagonal().max()
    values, spent = np.full(VECTORS, top / 100), 0
    while spent < max(16 * math.sqrt(size), min(40 * math.sqrt(size), 1200)):
        # A polynomial that stays within ±1 from `low` to `top`, and grows steeply below.
        low = min(values[-1], top / 2)
        step = ((eye_array(size) * (top + low) - 2 * laplacian) * (2 / (top - low))).tocsr().astype(np.float32)
        degree = int(min(3 * math.sqrt(top / max(low, 1e-12)), 2 * math.sqrt(size)))
        before = (vectors - vectors.mean(axis=0)).astype(np.float32)
        now = step @ before / 2
        for k in range(1, degree):
            before, now = now, np.subtract(step @ now, before, out=before)
            if k % (1 + 10**6 // laplacian.nnz) == 0:
                yield
        basis = np.linalg.qr(now - now.mean(axis=0, dtype=float))[0]
        values, turn = np.linalg.eigh(basis.T @ (laplacian @ basis))
        vectors, spent = basis @ turn, spent + degree
        yield
        if np.all(np.linalg.norm(laplacian @ vectors - vectors * values, axis=0)[:-3] < 2e-3 * values[:-3]):
            break
    return values, vectors


def _independent(values: np.ndarray, vectors: np.ndarray, wanted: int) -> np.ndarray:
    """Those that show new directions. A long strip's second vector is only an overtone: a polynomial in its first.

    Vectors with nearly equal eigenvalues come in any mixture, so they are judged together.
    """
    columns, sample, first = vectors[:, :0], slice(None, None, 1 + len(vectors) // 3000), 0
    while first < len(values) and columns.shape[1] < wanted:
        end = first + int(np.sum(values[first + 1 :] < 1.2 * values[first])) + 1
        degree, factors = {1: 12, 2: 7, 3: 4, 4: 4}.get(columns.shape[1], 2), [np.ones(len(vectors)), *columns.T]
        terms = np.column_stack([math.prod(picked) for picked in combinations_with_replacement(factors, degree)])
        rest = vectors[:, first:end] - terms @ np.linalg.lstsq(terms[sample], vectors[sample, first:end], 1e-9)[0]
        variances, directions = np.linalg.eigh(rest.T @ rest / len(rest))
        new = variances > 0.5
        columns, first = np.column_stack([columns, rest @ directions[:, new] / np.sqrt(variances[new])]), end
    return columns


def _squaring(points: np.ndarray) -> np.ndarray:
    """The rotation that sets a picture square to its axes. Equal eigenvalues leave it at any angle.

    Corners that point along an axis make the sum of fourth powers large. In a plane of points z, that
    sum is least when the sum of z⁴ is negative.
    """
    points, turn = points.copy(), np.eye(points.shape[1])
    for pair in 6 * [list(axes) for axes in combinations(range(len(turn)), 2)]:
        z = points[:, pair] @ (1, 1j)
        if abs(lean := (z * z) @ (z * z) / len(z)) > 0.01:
            cos, sin = np.cos(angle := np.angle(-lean) / 4), np.sin(angle)
            for array in points, turn:
                array[:, pair] = array[:, pair] @ [[cos, -sin], [sin, cos]]
    return turn


def _ordered(points: np.ndarray, roughness: np.ndarray) -> list[int]:
    """The longest axis first. Two that trace a ring together, and so are never both large, stay side by side."""
    order: list[int] = []
    shared = (points**2).T @ points**2 / len(points)
    for axis in np.argsort(roughness, kind="stable"):
        order += [int(other) for other in (axis, *np.flatnonzero(shared[axis] < 0.6)) if other not in order]
    return order
