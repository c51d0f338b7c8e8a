"""Concentric tabu search (Drezner, 2002): search outwards from a centre, ring by ring."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.jit import copy_into, inline_kernel, kernel, record
from qaplab.kernels.random import between
from qaplab.kernels.run import PLACE, Run, is_less, may_go_on, offer, pairs
from qaplab.kernels.simd import aligned_zeros
from qaplab.kernels.standard_form import StandardForm
from qaplab.kernels.table import MoveTable, copy_entries, delta, new_table, rebuild, swap
from qaplab.memory import require_room
from qaplab.methods.method import Engine, Method, compiled, count, parameter

PATIENCE = 5  # fruitless scans in a row


@dataclass(frozen=True, repr=False)
class ConcentricTabu(Method):
    """Never step back towards the centre. One iteration is a scan from one centre.

    Ring r holds the assignments that differ from the centre in r facilities. A scan keeps the best
    K that it meets in each ring, and examines all their swaps, out to a depth drawn from n - 4 to
    n - 2. An assignment better than the run's best becomes the centre at once. After a fruitless
    scan the next centre is, by turns, the best of the last ring and the best of the whole scan.
    Five fruitless scans in a row end the run.

    Each list member's move table comes from its parent's by one swap, so it costs O(n²).

    Args:
        list_size: K.

    >>> import qaplab
    >>> qaplab.solve(qaplab.load("tai12a"), ConcentricTabu(list_size=2), seed=1, starts=60).gap
    0.0
    """

    list_size: int = parameter(1, count(1), "K, the assignments kept in each ring")

    _stops_itself = True

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        size = self.list_size
        require_room(repr(self), form.n, 3 * size * 8 * (1 + 16 / form.n))
        table = new_table(form, start)
        fields = [("cost", form.cost_type), ("parent", np.int64), ("r", np.int64), ("s", np.int64)]
        lists = _Lists(
            members=np.zeros(3 * size, fields),
            places=np.zeros((3 * size, form.n), PLACE),
            tables=aligned_zeros((3 * size, *table.entries.shape), table.entries.dtype),
            filled=np.zeros(3, np.int64),
            worst=np.zeros(3, np.int64),
            size=size,
        )
        cost = table.cost[0]
        endless = form.cost_type(2 * form.bound + 1)
        scan = record(ring=0, depth=0, failures=0, improved=False, best_cost=cost, scan_cost=cost, endless=endless)
        state = _State(table, lists, table.place.copy(), table.place.copy(), table.place.copy(), scan)
        return compiled(_search, state, run, state.centre)


class _Lists(NamedTuple):
    """A swap leads at most two rings out, so three lists do: ring r uses list r % 3."""

    members: np.ndarray  # each is its parent with r and s swapped
    places: np.ndarray
    tables: np.ndarray  # of members already scanned; a list's tables outlive its members by one round
    filled: np.ndarray
    worst: np.ndarray
    size: int


class _State(NamedTuple):
    table: MoveTable
    lists: _Lists
    centre: np.ndarray
    best: np.ndarray  # of the run
    scan_best: np.ndarray  # of this scan's lists, without the centre
    scan: Any


@kernel
def _search(state: _State, run: Run, steps: int) -> None:
    """One step is one ring."""
    lists, scan, n = state.lists, state.scan, len(state.centre)
    for _ in range(steps):
        if not may_go_on(run):
            return
        if scan.depth == 0:
            scan.depth = max(2, between(run.rng, n - 4, n - 2))
        if _scan_ring(state, run):
            run.status.iterations += 1
            offer(run, state.best, scan.best_cost)
            copy_into(state.centre, state.best)
            scan.ring, scan.improved = 0, True
        elif scan.ring < scan.depth:
            lists.filled[scan.ring % 3] = 0
            scan.ring += 1
        else:
            run.status.iterations += 1
            scan.failures = 0 if scan.improved else scan.failures + 1
            if scan.failures == PATIENCE:
                run.status.finished = True
            elif scan.failures % 2 == 1:
                copy_into(state.centre, lists.places[_best_member(lists, scan.ring)])
            elif scan.failures > 0:
                copy_into(state.centre, state.scan_best)
            scan.ring, scan.depth, scan.improved = 0, 0, False


@kernel
def _scan_ring(state: _State, run: Run) -> bool:
    """Examine the swaps of each member of the present ring; stop, with True, after one that finds a new best."""
    table, lists, scan = state.table, state.lists, state.scan
    first = scan.ring % 3 * lists.size
    if scan.ring == 0:
        lists.filled[0], lists.filled[1], lists.filled[2] = 1, 0, 0
    elif lists.filled[scan.ring % 3] > 0:
        best = _best_member(lists, scan.ring)
        if scan.ring == 2 or is_less(run, lists.members[best]["cost"], scan.scan_cost):
            scan.scan_cost = lists.members[best]["cost"]
            copy_into(state.scan_best, lists.places[best])
    for member in range(first, first + lists.filled[scan.ring % 3]):
        if scan.ring == 0:
            copy_into(table.place, state.centre)
            rebuild(table)
        else:
            _stand_at(table, lists, member)
        copy_entries(lists.tables[member], table.entries)
        if _examine_swaps(state, run, member):
            return True
    return False


@inline_kernel
def _stand_at(table: MoveTable, lists: _Lists, member: int) -> None:
    """The appendix's short cut: go back to the parent, whose table is known, and make the one swap."""
    entry = lists.members[member]
    r, s = entry["r"], entry["s"]
    copy_into(table.place, lists.places[member])
    table.place[r], table.place[s] = table.place[s], table.place[r]
    copy_entries(table.entries, lists.tables[entry["parent"]])
    swap(table, r, s)
    table.cost[0] = entry["cost"]


@kernel
def _examine_swaps(state: _State, run: Run, member: int) -> bool:
    table, lists, scan, centre = state.table, state.lists, state.scan, state.centre
    place, n, here, found = table.place, len(centre), table.cost[0], False
    run.status.evaluations += pairs(n)
    ceiling = _ceiling(state)
    for i in range(n):
        for j in range(i + 1, n):
            cost = here + delta(table, i, j)
            if cost >= ceiling or table.kind[i] == table.kind[j]:
                continue
            if is_less(run, cost, scan.best_cost):
                copy_into(state.best, place)
                state.best[i], state.best[j] = place[j], place[i]
                scan.best_cost, found = cost, True
            left_home = int(place[i] == centre[i]) + int(place[j] == centre[j])
            came_home = int(place[j] == centre[i]) + int(place[i] == centre[j])
            ring = scan.ring + left_home - came_home
            if scan.ring < ring <= scan.depth and _admit(lists, run, ring, cost, place, member, i, j):
                ceiling = _ceiling(state)
    return found


@inline_kernel
def _ceiling(state: _State) -> Any:
    """A neighbour that costs this much can neither enter a list nor be a new best."""
    lists, scan = state.lists, state.scan
    ceiling = scan.best_cost
    for ring in range(max(2, scan.ring + 1), min(scan.ring + 2, scan.depth) + 1):
        if lists.filled[ring % 3] < lists.size:
            return scan.endless
        ceiling = max(ceiling, lists.members[lists.worst[ring % 3]]["cost"])
    return ceiling


@inline_kernel
def _admit(lists: _Lists, run: Run, ring: int, cost: Any, place: np.ndarray, parent: int, r: int, s: int) -> bool:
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


@inline_kernel
def _best_member(lists: _Lists, ring: int) -> int:
    first = best = ring % 3 * lists.size
    for member in range(first, first + lists.filled[ring % 3]):
        if lists.members[member]["cost"] < lists.members[best]["cost"]:
            best = member
    return best
