"""Every swap's delta, kept up to date, for the searches that want the best one at each step.

Swap (i, j) with i < j lies in block `i // LANES`, row `j`, lane `i % LANES`. A pass through a
block thus keeps the terms for i in registers, and gathers the least delta of each i without ever
comparing across lanes.
"""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels import table as tables
from qaplab.kernels.jit import inline_kernel, kernel
from qaplab.kernels.simd import LANES, aligned_zeros, higher, load, lower, lowest, spread, store
from qaplab.kernels.standard_form import StandardForm
from qaplab.kernels.table import MoveTable

NO_SWAP = -1


class Swaps(NamedTuple):
    """A move table and its deltas. Slots that hold no real swap hold `never`."""

    table: MoveTable
    deltas: np.ndarray
    floor: np.ndarray  # row k is `never` from lane k on, and below any delta before it
    least: np.ndarray  # for each i, its least delta
    moved: np.ndarray  # scratch: a distance change, or a row of deltas, in the order of the facilities


def new_swaps(form: StandardForm, start: np.ndarray, kind: np.ndarray | None = None) -> Swaps:
    """The deltas at the permutation `start`. Swaps within one `kind` of facility are left out."""
    table = tables.new_table(form, start)
    if kind is not None:
        table.kind[:] = kind
    (n, width), dtype, never = table.entries.shape, table.entries.dtype, table.matrices.never
    swaps = Swaps(
        table,
        deltas=aligned_zeros((width * n,), dtype),
        floor=np.where(np.tri(LANES, k=-1, dtype=bool), -never, never),
        least=aligned_zeros((width,), dtype),
        moved=aligned_zeros((width,), dtype),
    )
    swaps.deltas[:] = never
    _read_all(swaps)
    return swaps


@inline_kernel
def slot(n: int, i: int, j: int) -> Any:
    """Where the delta of swap (i, j), with i < j, is kept."""
    return np.uint64(((i // LANES) * n + j) * LANES + i % LANES)


@inline_kernel
def _read_row(swaps: Swaps, r: int) -> None:
    """Read the deltas of all the swaps of facility `r` from the move table."""
    table, never = swaps.table, swaps.table.matrices.never
    n, entries, place, kind = len(table.place), table.entries, table.place, table.kind
    a, weight, own_kind = place[r], table.matrices.mutual_weight, kind[r]
    own_row, flows, distances = entries[r], table.matrices.mutual_flow[r], table.matrices.mutual_distance[a]
    own = own_row[a]
    for k in range(n):
        b = place[k]
        change = (own_row[b] - own) + (entries[k, a] - entries[k, b]) + flows[k] * distances[b] * weight
        swaps.moved[k] = never if kind[k] == own_kind else change
    first = r - r % LANES
    for i in range(0, first, LANES):
        store(swaps.deltas, i * n + r * LANES, load(swaps.moved, i))
    store(swaps.deltas, first * n + r * LANES, higher(load(swaps.moved, first), load(swaps.floor, (r - first) * LANES)))
    at = slot(n, r, 0)
    for j in range(r + 1, n):
        swaps.deltas[at + np.uint64(j * LANES)] = swaps.moved[j]


@kernel
def _read_all(swaps: Swaps) -> None:
    for r in range(len(swaps.table.place)):
        _read_row(swaps, r)


@kernel
def rebuild(swaps: Swaps) -> None:
    """Work everything out afresh from `swaps.table.place`, in O(n³)."""
    tables.rebuild(swaps.table)
    _read_all(swaps)


@kernel
def make_swap(swaps: Swaps, r: int, s: int) -> None:
    """Swap `r` and `s`. The delta of any other pair (i, j) falls by (u[i] - u[j]) * (v[i] - v[j])."""
    table, deltas, v = swaps.table, swaps.deltas, swaps.moved
    n = len(table.place)
    tables.swap(table, r, s)
    for layer in range(len(table.flow_change)):
        u = table.flow_change[layer]
        for k in range(n):
            v[k] = table.distance_change[layer, table.place[k]]
        for first in range(0, n, LANES):
            u_i, v_i = load(u, first), load(v, first)
            for j in range(first + 1, min(first + LANES, n)):
                at = first * n + j * LANES
                changed = load(deltas, at) - (u_i - spread(u, j)) * (v_i - spread(v, j))
                store(deltas, at, higher(changed, load(swaps.floor, (j - first) * LANES)))
            for j in range(first + LANES, n):
                at = first * n + j * LANES
                store(deltas, at, load(deltas, at) - (u_i - spread(u, j)) * (v_i - spread(v, j)))
    for moved in (r, s):
        _read_row(swaps, moved)


@kernel
def best_swap(swaps: Swaps) -> tuple[Any, int, int]:
    """The least delta and its swap (i, j); of equals, the lowest i and then j. `NO_SWAP` if there is none."""
    n, deltas = len(swaps.table.place), swaps.deltas
    overall = spread(swaps.floor, 0)
    for first in range(0, n, LANES):
        # Two running minima, so that one need not wait for the other.
        even, odd = spread(swaps.floor, 0), load(deltas, first * n + (n - 1) * LANES)
        for at in range(first * (n + LANES), first * n + (n - 1) * LANES, 2 * LANES):
            even, odd = lower(even, load(deltas, at)), lower(odd, load(deltas, at + LANES))
        store(swaps.least, first, lower(even, odd))
        overall = lower(overall, lower(even, odd))
    least = lowest(overall)
    if least == swaps.table.matrices.never:
        return least, NO_SWAP, NO_SWAP
    i = 0
    while swaps.least[i] != least:
        i += 1
    j = i + 1
    while deltas[slot(n, i, j)] != least:
        j += 1
    return least, i, j
