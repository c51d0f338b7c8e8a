"""Dual ascent on the first level of Adams and Johnson's (1994) relaxation, after Hahn and Grant (1998).

Each pair of placements has a cost, and each placement *claims* parts of its pairs' costs: the claims are
the relaxation's dual variables. If the two on a pair never add up to more than its cost, a plan costs at least
the totals of its placements. Choosing those is an assignment problem, which its row and column duals bound.
Gilmore and Lawler let each placement claim half. Here it takes whatever the others have left, and gives back
what it does not need.

Hahn and Grant solve an assignment problem for each placement. This only takes least entries of rows
and of columns, which can be done for sixteen placements at once, and needs no table of the n⁴ pairs.
"""

from typing import Any, NamedTuple

import numpy as np

from qaplab.exact.nodes import Nodes
from qaplab.exact.terms import Terms
from qaplab.kernels.jit import by_reference, inline_kernel, kernel, record
from qaplab.kernels.simd import LANES, aligned_zeros, higher, load, lower, spread, store

# A claim that stopped at the least entry could never make another give way. So it goes this far towards the next.
BOLDNESS = 2 / 3
KEPT = 0.15  # of what a placement does not need; the column duals are raised from that
BOLD, GAP, CEILING = range(3)  # places in `Workspace.knobs`


@by_reference
class Workspace(NamedTuple):
    """What one worker needs besides its nodes."""

    flows: np.ndarray  # by the root's numbers
    limits: Any  # the `cutoff` above which a bound is hopeless, and a `ceiling` on claims that keeps rounding small
    knobs: np.ndarray  # numbers to spread over vectors
    left: np.ndarray  # [j, b, lane]: the cost of a pair, less the claims from its other end
    claims: np.ndarray  # [b, lane]: `by_location` of the facility at work
    # For each facility (0) and each location (1): how many of its placements are allowed, and their other halves.
    counts: np.ndarray
    allowed: np.ndarray


def new_workspace(terms: Terms) -> Workspace:
    """A workspace with no cutoff yet."""
    real, size = terms.linear.shape
    limits = record(cutoff=terms.reach, ceiling=2 * terms.reach)
    vectors = aligned_zeros((real, size, LANES), float), aligned_zeros((size, LANES), float)
    lists = np.zeros((2, size), np.int64), np.zeros((2, size, size), np.int64)
    return Workspace(np.ascontiguousarray(terms.flows), limits, np.array([BOLDNESS, 0, 0]), *vectors, *lists)


@inline_kernel
def free_counts(nodes: Nodes, depth: int) -> tuple[int, int]:
    """The facilities and the locations of a node."""
    return nodes.linear.shape[1] - depth, nodes.linear.shape[2] - depth


@kernel
def list_allowed(nodes: Nodes, workspace: Workspace, depth: int) -> None:
    """Fill `workspace.counts` and `workspace.allowed`."""
    (real, size), counts, allowed = free_counts(nodes, depth), workspace.counts, workspace.allowed
    for a in range(size):
        counts[0, a] = counts[1, a] = 0
    for i in range(real):
        for a in range(size):
            is_allowed = nodes.linear[depth, i, a] < np.inf
            allowed[0, i, np.uint64(counts[0, i])], allowed[1, a, np.uint64(counts[1, a])] = a, i
            counts[0, i] += is_allowed
            counts[1, a] += is_allowed


@kernel
def rule_out(nodes: Nodes, depth: int, i: int, a: int) -> None:
    """Its pairs then look infinitely dear to the others, whose claims can grow."""
    nodes.linear[depth, i, a] = nodes.totals[depth, i, a] = np.inf
    for j in range(free_counts(nodes, depth)[0]):
        nodes.by_facility[depth, i, j, a] = -np.inf


@inline_kernel
def bound_of(nodes: Nodes, depth: int) -> float:
    """What the present duals prove."""
    (real, size), bound = free_counts(nodes, depth), nodes.scalars[depth]["constant"]
    for i in range(real):
        bound += nodes.row_duals[depth, i]
    for a in range(size):
        bound += nodes.column_duals[depth, a]
    return bound


@kernel
def take_turn(nodes: Nodes, workspace: Workspace, depth: int, i: int) -> None:
    """All of facility i's placements claim what they can. Its row dual rises, and the dear ones are ruled out."""
    (real, size), node, totals = free_counts(nodes, depth), nodes.scalars[depth], nodes.totals[depth, i]
    workspace.knobs[GAP] = workspace.limits.cutoff - node["bound"]
    for first in range(0, size, LANES):
        _claim(nodes, workspace, depth, i, first)
    nodes.row_duals[depth, i] = _row_dual(totals, nodes.column_duals[depth], size)
    bound = bound_of(nodes, depth)
    node["bound"] = max(node["bound"], bound)
    if bound > workspace.limits.cutoff:
        return
    for a in range(size):
        if totals[a] < np.inf:
            nodes.rises[depth, i, a] = rise = totals[a] - nodes.column_duals[depth, a] - nodes.row_duals[depth, i]
            if bound + rise > workspace.limits.cutoff:
                rule_out(nodes, depth, i, a)
            elif real > 1:
                totals[a] -= (1 - KEPT) * rise
                for j in range(real):
                    nodes.by_facility[depth, i, j, a] -= (1 - KEPT) / (real - 1) * rise


@inline_kernel
def _claim(nodes: Nodes, workspace: Workspace, depth: int, i: int, first: int) -> None:
    """For the placements of i from location `first` on. One side claims boldly, and the other takes what is left."""
    (real, size), totals, own = free_counts(nodes, depth), nodes.totals[depth, i], nodes.by_location[depth, i]
    _price_pairs(nodes, workspace, depth, i, first)
    mine = range(first, min(first + LANES, size))
    if nodes.scalars[depth]["sweeps"] % 2:
        _claim_by_location(nodes, workspace, depth, i, first, True)
        _claim_by_facility(nodes, workspace, depth, i, first, False)
    else:
        for a in mine:
            for b in range(size):
                workspace.claims[b, np.uint64(a - first)] = own[np.uint64(a), b]
        _claim_by_facility(nodes, workspace, depth, i, first, True)
        _claim_by_location(nodes, workspace, depth, i, first, False)
    for a in mine:
        if totals[a] < np.inf:
            lane, total = np.uint64(a - first), nodes.linear[depth, i, a]
            workspace.claims[a, lane] = nodes.by_facility[depth, i, i, a] = 0
            for b in range(size):
                own[np.uint64(a), b] = workspace.claims[b, lane]
                total += workspace.claims[b, lane]
            for j in range(real):
                total += nodes.by_facility[depth, i, j, np.uint64(a)]
            totals[a] = total


@inline_kernel
def _price_pairs(nodes: Nodes, workspace: Workspace, depth: int, i: int, first: int) -> None:
    distances, theirs, facilities = nodes.distances[depth], nodes.by_location[depth], nodes.facilities[depth]
    (layers, size, width), real = distances.shape, len(facilities)
    for j in range(real - depth):
        pair = facilities[i] * real + facilities[j]
        for k in range(workspace.counts[0, j] if j != i else 0):
            b = workspace.allowed[0, j, k]
            cost = spread(workspace.flows, pair) * load(distances, b * width + first)
            if layers == 2:
                cost = cost + spread(workspace.flows, real * real + pair) * load(distances, (size + b) * width + first)
            cost = cost - spread(nodes.by_facility[depth, j], i * width + b)
            store(workspace.left, (j * size + b) * LANES, cost - load(theirs, (j * size + b) * width + first))
            if first <= b < first + LANES:
                workspace.left[j, b, b - first] = np.inf  # two at one location


@inline_kernel
def _claim_by_facility(nodes: Nodes, workspace: Workspace, depth: int, i: int, first: int, boldly: bool) -> None:
    size, mine = workspace.left.shape[1], nodes.by_facility[depth, i]
    workspace.knobs[CEILING] = workspace.limits.ceiling
    for j in range(len(mine) - depth):
        least = second = spread(workspace.knobs, CEILING)
        for k in range(workspace.counts[0, j] if j != i else 0):
            b = workspace.allowed[0, j, k]
            rest = load(workspace.left, (j * size + b) * LANES) - load(workspace.claims, b * LANES)
            second = lower(second, higher(least, rest)) if boldly else second
            least = lower(least, rest)
        store(mine, j * mine.shape[1] + first, _towards(workspace, least, second) if boldly else least)


@inline_kernel
def _claim_by_location(nodes: Nodes, workspace: Workspace, depth: int, i: int, first: int, boldly: bool) -> None:
    (real, size), mine = workspace.left.shape[:2], nodes.by_facility[depth, i]
    workspace.knobs[CEILING] = (
        workspace.limits.ceiling if real == size else 0
    )  # a location that may stay empty owes nothing
    for b in range(size - depth):
        least = second = spread(workspace.knobs, CEILING)
        for k in range(workspace.counts[1, b]):
            j = workspace.allowed[1, b, k]
            if j != i:
                rest = load(workspace.left, (j * size + b) * LANES) - load(mine, j * mine.shape[1] + first)
                second = lower(second, higher(least, rest)) if boldly else second
                least = lower(least, rest)
        store(workspace.claims, b * LANES, _towards(workspace, least, second) if boldly else least)


@inline_kernel
def _towards(workspace: Workspace, least: Any, second: Any) -> Any:
    return least + spread(workspace.knobs, BOLD) * lower(second - least, spread(workspace.knobs, GAP))


@inline_kernel
def _row_dual(totals: np.ndarray, column_duals: np.ndarray, size: int) -> float:
    least = np.inf
    for a in range(size):
        least = min(least, totals[a] - column_duals[a])
    return least


@inline_kernel
def _bold_claim(totals: np.ndarray, taken: np.ndarray, count: int, gap: float, ceiling: float) -> float:
    least = second = ceiling
    for k in range(count):
        least, second = min(least, totals[k] - taken[k]), min(second, max(least, totals[k] - taken[k]))
    return least + BOLDNESS * min(second - least, gap)


@kernel
def raise_duals(nodes: Nodes, workspace: Workspace, depth: int) -> None:
    """The same two steps for the assignment of facilities to locations, at their totals."""
    (real, size), node = free_counts(nodes, depth), nodes.scalars[depth]
    totals, row_duals, column_duals = nodes.totals[depth], nodes.row_duals[depth], nodes.column_duals[depth]
    gap, ceiling = workspace.limits.cutoff - node["bound"], workspace.limits.ceiling
    for i in range(real):
        row_duals[i] = _bold_claim(totals[i], column_duals, size, gap, ceiling)
    for a in range(size):
        column_duals[a] = _bold_claim(totals[:, a], row_duals, real, gap, ceiling if real == size else 0.0)
    set_row_duals(nodes, depth)


@kernel
def set_row_duals(nodes: Nodes, depth: int) -> None:
    """Make each as high as the column duals allow."""
    (real, size), node = free_counts(nodes, depth), nodes.scalars[depth]
    for i in range(real):
        nodes.row_duals[depth, i] = _row_dual(nodes.totals[depth, i], nodes.column_duals[depth], size)
    node["bound"] = max(node["bound"], bound_of(nodes, depth))
