"""Drezner's lists of the K best assignments in each ring."""

from typing import Any, NamedTuple

import numpy as np

from qaplab.engine.loop import Run, is_less
from qaplab.kernels.dense.swaps import Swaps, copy_deltas, make_swap
from qaplab.kernels.dense.table import copy_entries
from qaplab.kernels.forms.standard import StandardForm
from qaplab.kernels.jit import PLACE, by_reference, copy_into, inline_kernel
from qaplab.kernels.simd import aligned_zeros


@by_reference
class RingLists(NamedTuple):
    """A swap leads at most two rings out, so three lists do: ring r uses list r % 3."""

    members: np.ndarray  # each is its parent with r and s swapped
    places: np.ndarray
    tables: np.ndarray  # of members already scanned; a list's tables outlive its members by one round
    deltas: np.ndarray  # likewise
    filled: np.ndarray
    worst: np.ndarray
    size: int


def new_ring_lists(form: StandardForm, swaps: Swaps, size: int) -> RingLists:
    """Three empty lists, each with room for `size` members."""
    fields = [("cost", form.cost_type), ("parent", np.int64), ("r", np.int64), ("s", np.int64)]
    return RingLists(
        members=np.zeros(3 * size, fields),
        places=np.zeros((3 * size, form.n), PLACE),
        tables=aligned_zeros((3 * size, *swaps.table.entries.shape), swaps.deltas.dtype),
        deltas=aligned_zeros((3 * size, len(swaps.deltas)), swaps.deltas.dtype),
        filled=np.zeros(3, np.int64),
        worst=np.zeros(3, np.int64),
        size=size,
    )


@inline_kernel
def span(lists: RingLists, ring: int) -> tuple[int, int]:
    """The range of the numbers of this ring's members."""
    first = ring % 3 * lists.size
    return first, first + lists.filled[ring % 3]


@inline_kernel
def best_member(lists: RingLists, ring: int) -> int:
    """The cheapest member of this ring; of equals, the first."""
    first, end = span(lists, ring)
    best = first
    for member in range(first, end):
        if lists.members[member]["cost"] < lists.members[best]["cost"]:
            best = member
    return best


@inline_kernel
def stand_at(swaps: Swaps, lists: RingLists, member: int, last: int) -> None:
    """The appendix's short cut: go back from member `last` to the parent, whose deltas are known, and make one swap."""
    table, entry = swaps.table, lists.members[member]
    parent, r, s = entry["parent"], entry["r"], entry["s"]
    copy_into(table.place, lists.places[member])
    table.place[r], table.place[s] = table.place[s], table.place[r]
    if parent != last:
        copy_entries(table.entries, lists.tables[parent])
        copy_deltas(swaps.deltas, lists.deltas[parent], len(table.place))
    make_swap(swaps, r, s)
    table.cost[0] = entry["cost"]


@inline_kernel
def remember(swaps: Swaps, lists: RingLists, member: int) -> None:
    """Keep what a member's children will need."""
    copy_entries(lists.tables[member], swaps.table.entries)
    copy_deltas(lists.deltas[member], swaps.deltas, len(swaps.table.place))


@inline_kernel
def admit(lists: RingLists, run: Run, ring: int, cost: Any, place: np.ndarray, parent: int, r: int, s: int) -> bool:
    """Put `place` with r and s swapped on its ring's list, if it is good enough and not there yet."""
    which = ring % 3
    first, filled, members = which * lists.size, lists.filled[which], lists.members
    if filled == lists.size and not is_less(run, cost, members[lists.worst[which]]["cost"]):
        return False
    for other in range(first, first + filled):
        if abs(members[other]["cost"] - cost) <= run.status.tolerance and _is_swap_of(lists.places[other], place, r, s):
            return False
    at = lists.worst[which] if filled == lists.size else first + filled
    entry = members[at]
    entry["cost"], entry["parent"], entry["r"], entry["s"] = cost, parent, r, s
    copy_into(lists.places[at], place)
    lists.places[at, r], lists.places[at, s] = place[s], place[r]
    lists.filled[which] = min(filled + 1, lists.size)
    lists.worst[which] = first
    for other in range(first, first + lists.filled[which]):
        if members[other]["cost"] > members[lists.worst[which]]["cost"]:
            lists.worst[which] = other
    return True


@inline_kernel
def _is_swap_of(other: np.ndarray, place: np.ndarray, r: int, s: int) -> bool:
    differences = 0
    for k in range(len(place)):
        differences += other[k] != place[k]
    return differences == 2 and other[r] == place[s] and other[s] == place[r]
