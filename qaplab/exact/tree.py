"""Branch and bound, depth first.

A node sweeps until its bound passes the cutoff or rises too slowly. Then it hands one placement to
a child, rules that out for itself with all its mirror images, and sweeps on when the child is done.
"""

from typing import Any, NamedTuple

import numpy as np

from qaplab.exact import ascent
from qaplab.exact.ascent import Workspace, free_counts
from qaplab.exact.nodes import Nodes, new_nodes
from qaplab.exact.symmetry import label_orbits
from qaplab.exact.terms import Terms
from qaplab.kernels.jit import by_reference, copy_into, inline_kernel, kernel, record

# A node sweeps on while so many more sweeps like its last would close the gap. All build on the root's claims.
PATIENCE, ROOTS_PATIENCE = 4.0, 20_000.0


@by_reference
class Tree(NamedTuple):
    """One worker's search below the node at depth `status.top`. It is over when `status.depth` is above that."""

    nodes: Nodes
    workspace: Workspace
    status: Any
    facility_automorphisms: np.ndarray
    location_automorphisms: np.ndarray
    orbits: np.ndarray  # labels for the facilities (0) and the locations (1) of the node that is branching
    shares: np.ndarray  # 1 over the size of each one's orbit
    efforts: np.ndarray  # a guess at the work of trying all of each one's placements


def new_tree(terms: Terms, depths: int, automorphisms: tuple[np.ndarray, np.ndarray]) -> Tree:
    """An idle one, with room for so many depths."""
    status, shape = record(top=0, depth=-1, nodes=0, work=0), (2, terms.n)
    tables = np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape)
    return Tree(new_nodes(terms, depths), ascent.new_workspace(terms), status, *automorphisms, *tables)


@kernel
def explore(tree: Tree, work: int) -> bool:
    """Go on until `status.work` has reached this. Returns True early if the present node is a plan worth pricing."""
    nodes, workspace, status, listed = tree.nodes, tree.workspace, tree.status, False
    while status.depth >= status.top and status.work < work:
        depth = status.depth
        (real, size), node = free_counts(nodes, depth), nodes.scalars[depth]
        if node["bound"] > workspace.limits.cutoff:
            status.depth, listed = depth - 1, False
        elif real == 0:
            return True
        elif node["is_ripe"] and depth + 1 < len(nodes.scalars):
            _branch(tree, depth)
            listed = False
        elif node["turn"] < real:
            if not listed:
                ascent.list_allowed(nodes, workspace, depth)
            ascent.take_turn(nodes, workspace, depth, node["turn"])
            node["turn"], status.work, listed = node["turn"] + 1, status.work + real * size * max(size, 16), True
        else:
            ascent.raise_duals(nodes, workspace, depth)
            patience = ROOTS_PATIENCE if depth == 0 and status.nodes == 0 else PATIENCE
            now = ascent.bound_of(nodes, depth)
            node["is_ripe"] = not patience * (now - node["before"]) > workspace.limits.cutoff - now
            node["before"], node["sweeps"], node["turn"], listed = now, node["sweeps"] + 1, 0, False
    return False


@kernel
def _branch(tree: Tree, depth: int) -> None:
    nodes, orbits, (real, size) = tree.nodes, tree.orbits, free_counts(tree.nodes, depth)
    label_orbits(tree.facility_automorphisms, nodes.facilities[depth], real, orbits[0])
    label_orbits(tree.location_automorphisms, nodes.locations[depth], size, orbits[1])
    i, a = _choose(tree, depth)
    if i < 0:
        nodes.scalars[depth]["bound"] = np.inf
        return
    _make_child(nodes, tree.workspace, depth, i, a)
    for j in range(real):
        for b in range(size):
            if orbits[0, j] == orbits[0, i] and orbits[1, b] == orbits[1, a]:
                ascent.rule_out(nodes, depth, j, b)
    nodes.scalars[depth]["is_ripe"] = False
    ascent.set_row_duals(nodes, depth)
    nodes.scalars[depth]["before"] = ascent.bound_of(nodes, depth)
    tree.status.depth, tree.status.nodes = depth + 1, tree.status.nodes + 1


@inline_kernel
def _choose(tree: Tree, depth: int) -> tuple[int, int]:
    """The cheapest placement of the facility or location that looks quickest to refute; -1 if it has none."""
    nodes, orbits, shares, efforts = tree.nodes, tree.orbits, tree.shares, tree.efforts
    (real, size), gap = free_counts(nodes, depth), tree.workspace.limits.cutoff - nodes.scalars[depth]["bound"]
    for side in range(2):
        for k in range(size if side else real):
            alike = 0
            for other in range(size if side else real):
                alike += orbits[side, other] == orbits[side, k]
            shares[side, k], efforts[side, k] = 1 / alike, 0.0
    for i in range(real):
        for a in range(size):
            if nodes.linear[depth, i, a] < np.inf:
                left = max(0.05, 1 - nodes.rises[depth, i, a] / max(gap, 1e-300))
                efforts[0, i] += left**3 * shares[1, a]
                efforts[1, a] += left**3 * shares[0, i]
    best_side = best = 0
    for side in range(2 if real == size else 1):  # a spare location need not have anyone
        for k in range(real):
            if efforts[side, k] < efforts[best_side, best]:
                best_side, best = side, k
    chosen, least = (-1, -1), np.inf
    for k in range(size):
        i, a = (k, best) if best_side else (best, k)
        if nodes.linear[depth, i, a] < np.inf and nodes.rises[depth, i, a] < least:
            chosen, least = (i, a), nodes.rises[depth, i, a]
    return chosen


@kernel
def _make_child(nodes: Nodes, workspace: Workspace, depth: int, i: int, a: int) -> None:
    """Put facility i at location a. The last of each kind takes over its number, and all keep their claims."""
    below, (real, size) = depth + 1, free_counts(nodes, depth + 1)
    facilities, locations, distances = nodes.facilities[below], nodes.locations[below], nodes.distances[depth]
    copy_into(facilities, nodes.facilities[depth])
    copy_into(locations, nodes.locations[depth])
    facilities[i], facilities[real] = facilities[real], facilities[i]
    locations[a], locations[size] = locations[size], locations[a]
    for b in range(size):
        old_b = size if b == a else b
        nodes.column_duals[below, b] = min(
            nodes.column_duals[depth, old_b] + nodes.by_location[depth, i, a, old_b], workspace.limits.ceiling
        )
        for layer in range(len(distances)):
            _copy_without(nodes.distances[below, layer, b], distances[layer, old_b], a, size)
    for j in range(real):
        old_j = real if j == i else j
        for other in range(real):
            old_claims = nodes.by_facility[depth, old_j, real if other == i else other]
            _copy_without(nodes.by_facility[below, j, other], old_claims, a, size)
        for b in range(size):
            old_b = size if b == a else b
            _copy_without(nodes.by_location[below, j, b], nodes.by_location[depth, old_j, old_b], a, size)
            total = nodes.linear[depth, old_j, old_b]
            for layer in range(len(distances)):
                total += workspace.flows[layer, facilities[real], facilities[j]] * distances[layer, old_b, a]
            nodes.linear[below, j, b] = total
            for other in range(real if total < np.inf else 0):
                total += nodes.by_facility[below, j, other, b] * (other != j)
            for other in range(size if total < np.inf else 0):
                total += nodes.by_location[below, j, b, other]
            nodes.totals[below, j, b] = total
    parent, child = nodes.scalars[depth], nodes.scalars[below]
    child["constant"], child["bound"] = parent["constant"] + nodes.linear[depth, i, a], parent["bound"]
    child["sweeps"], child["turn"], child["is_ripe"] = parent["sweeps"], 0, False
    ascent.set_row_duals(nodes, below)
    child["before"] = ascent.bound_of(nodes, below)
    if real == 0:
        child["bound"] = max(child["bound"], child["constant"])


@inline_kernel
def _copy_without(target: np.ndarray, source: np.ndarray, gone: int, count: int) -> None:
    for k in range(count):
        target[k] = source[k]
    target[gone] = source[count]
