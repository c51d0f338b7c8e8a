"""The geometry of a floor plan: where the locations lie, and how much room each has."""

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

from qaplab.problem import Problem

MOST_NAMED = 60
MOST_SKETCHED = 400


def sites_of(problem: Problem) -> np.ndarray:
    """Each location's x and y. Without coordinates, a grid on which near locations tend to be near."""
    if problem.coordinates is not None:
        return np.column_stack([problem.coordinates, np.zeros(len(problem.coordinates))])[:, :2]
    count = problem._m
    columns = int(np.ceil(np.sqrt(1.25 * count)))
    cells = np.column_stack(np.divmod(np.arange(count), columns)[::-1]) * (4.0, -3.0)
    if not 2 < count <= MOST_SKETCHED:
        return cells
    # Classical scaling, and then the nearest seating of its points in the cells.
    centring = np.eye(count) - 1 / count
    axes = np.linalg.eigh(-centring @ (problem.distance + problem.distance.T.astype(float)) ** 2 @ centring)[1][
        :, :-3:-1
    ]
    axes *= np.where(axes[0] < 0, -1, 1)
    return cells[linear_sum_assignment(axes @ (cells - cells.mean(axis=0)).T, maximize=True)[1]]


def heaviest_flows(problem: Problem, most: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The two ends of each, and its amount both ways as a share of the heaviest's. That one comes last."""
    amounts = abs(sparse.csr_array(problem._flow))
    both_ways = sparse.triu(amounts + amounts.T, 1, "csr").tocoo()
    kept = np.argsort(both_ways.data, kind="stable")[max(0, both_ways.nnz - most) :]
    return both_ways.row[kept], both_ways.col[kept], both_ways.data[kept] / both_ways.data.max(initial=0)


def cell_size(sites: np.ndarray) -> tuple[float, float] | None:
    """The width and height of a box that each location can have to itself, or None if that is too small to see."""
    if len(sites) > MOST_NAMED:
        return None
    if len(sites) == 1:
        return 4.0, 3.0
    across, up = (np.abs(axis[:, None] - axis)[np.triu_indices(len(sites), 1)] for axis in sites.T)
    square = KDTree(sites).query(sites, k=2, p=np.inf)[0][:, 1].min()
    if square <= 0.04 * np.ptp(sites, axis=0).max():
        return None
    # Grow the square sideways until it meets a neighbour, and then upwards.
    width = min(across[up < square].min(initial=np.inf), 2 * square)
    return float(width), float(min(up[across < width].min(initial=square), 1.5 * width))


def has_keys(problem: Problem) -> bool:
    """Whether to draw a keyboard, not a building: its facilities are single letters, in unnamed places."""
    return (
        bool(problem.facilities) and not problem.locations and all(len(name) == 1 for name in problem.facilities or ())
    )
