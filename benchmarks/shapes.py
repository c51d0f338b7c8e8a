"""Invented sparse graphs with shuffled labels, and machines to place them on."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay, KDTree

from qaplab import Problem


def cells(*sides: int) -> np.ndarray:
    return np.indices(sides).reshape(len(sides), -1).T


def mesh(*sides: int) -> np.ndarray:
    return KDTree(cells(*sides)).query_pairs(1.01, output_type="ndarray")


def wrapped_mesh(*sides: int) -> np.ndarray:
    return KDTree(cells(*sides), boxsize=sides).query_pairs(1.01, output_type="ndarray")


def honeycomb(side: int) -> np.ndarray:
    edges = mesh(side, side)
    return edges[(edges[:, 1] - edges[:, 0] == 1) | (np.add(*np.divmod(edges[:, 0], side)) % 2 == 0)]


def triangulation(points: np.ndarray) -> np.ndarray:
    corners = Delaunay(points).simplices
    return np.unique(np.sort(np.concatenate([corners[:, :2], corners[:, 1:], corners[:, ::2]])), axis=0)


def scattered(n: int, dimensions: int = 2) -> np.ndarray:
    return np.random.default_rng(n).random((n, dimensions))


def geometric(points: np.ndarray, degree: float) -> np.ndarray:
    """Points are joined within a radius that gives about this mean degree."""
    tree = KDTree(points)
    return tree.query_pairs(np.median(tree.query(points, [round(degree) + 1])[0]), output_type="ndarray")


def tree(n: int, children: int) -> np.ndarray:
    return np.column_stack([np.arange(1, n), np.arange(n - 1) // children])


def random_tree(n: int) -> np.ndarray:
    return np.column_stack([np.arange(1, n), (scattered(n - 1, 1)[:, 0] * np.arange(1, n)).astype(int)])


def small_world(side: int, shortcuts: int) -> np.ndarray:
    extra = np.random.default_rng(side).permutation(side * side)[: 2 * shortcuts].reshape(-1, 2)
    return np.unique(np.sort(np.concatenate([mesh(side, side), extra])), axis=0)


class Machine(NamedTuple):
    """A grid with Manhattan distances. A torus comes as a matrix, with no coordinates."""

    sides: tuple[int, ...]
    is_torus: bool = False

    def __str__(self) -> str:
        return " × ".join(map(str, self.sides)) + (" torus" if self.is_torus else "")

    def between(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """For arrays of cells."""
        steps = np.abs(first - second)
        return (np.minimum(steps, self.sides - steps) if self.is_torus else steps).sum(axis=-1)


def placement(edges: np.ndarray, machine: Machine) -> Problem:
    """Its `best_known` is only a bound: the cost if every edge had length 1."""
    n, rng = edges.max() + 1, np.random.default_rng(0)
    flow = sparse.coo_array((np.ones(len(edges), int), tuple(rng.permutation(n)[edges].T)), (n, n))
    places = rng.permutation(cells(*machine.sides))
    if machine.is_torus:
        distance = np.array([machine.between(place, places) for place in places], np.int16)
        return Problem(flow + flow.T, distance, best_known=2 * len(edges))
    return Problem(flow + flow.T, coordinates=places, metric="manhattan", best_known=2 * len(edges))
