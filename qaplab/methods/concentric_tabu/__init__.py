"""Concentric tabu search (Drezner, 2002): search outwards from a centre, ring by ring."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import copy_into, inline_kernel, kernel, record
from qaplab.kernels.basics.random import between
from qaplab.kernels.basics.run import Run, is_less, may_go_on, offer, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.table import MoveTable, copy_entries, delta, new_table, rebuild
from qaplab.methods.concentric_tabu.ring_lists import RingLists, admit, best_member, new_ring_lists, span, stand_at
from qaplab.methods.method import Engine, Method, compiled, count, parameter
from qaplab.support.memory import require_room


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
        lists, cost = new_ring_lists(form, table, size), table.cost[0]
        endless = form.cost_type(2 * form.bound + 1)
        scan = record(ring=0, depth=0, failures=0, improved=False, best_cost=cost, scan_cost=cost, endless=endless)
        state = _State(table, lists, table.place.copy(), table.place.copy(), table.place.copy(), scan)
        return compiled(_search, state, run, state.centre)


class _State(NamedTuple):
    table: MoveTable
    lists: RingLists
    centre: np.ndarray
    best: np.ndarray  # of the run
    scan_best: np.ndarray  # of this scan's lists, without the centre
    scan: Any  # the paper's Δp (`ring`), d (`depth`) and c (`failures`), and the costs of the two bests


@kernel
def _search(state: _State, run: Run, steps: int) -> None:
    """§2.1. One step is one ring."""
    scan, n = state.scan, len(state.centre)
    for _ in range(steps):
        if not may_go_on(run):
            return
        if scan.depth == 0:
            scan.depth = max(2, between(run.rng, n - 4, n - 2))
        if _scan_ring(state, run):  # a new best: start again from it
            run.status.iterations += 1
            offer(run, state.best, scan.best_cost)
            copy_into(state.centre, state.best)
            scan.ring, scan.improved = 0, True
        elif scan.ring < scan.depth:  # move outwards
            state.lists.filled[scan.ring % 3] = 0
            scan.ring += 1
        else:
            run.status.iterations += 1
            _choose_next_centre(state, run)
            scan.ring, scan.depth, scan.improved = 0, 0, False


@inline_kernel
def _choose_next_centre(state: _State, run: Run) -> None:
    """Steps 4 and 5 of the paper's algorithm, after a scan has reached its depth."""
    lists, scan = state.lists, state.scan
    scan.failures = 0 if scan.improved else scan.failures + 1
    if scan.failures in (1, 3):
        copy_into(state.centre, lists.places[best_member(lists, scan.depth)])
    elif scan.failures in (2, 4):
        copy_into(state.centre, state.scan_best)
    elif scan.failures == 5:
        run.status.finished = True


@kernel
def _scan_ring(state: _State, run: Run) -> bool:
    """Examine the swaps of each member of the present ring; stop, with True, after one that finds a new best."""
    table, lists, scan = state.table, state.lists, state.scan
    if scan.ring == 0:
        lists.filled[0], lists.filled[1], lists.filled[2] = 1, 0, 0
    elif lists.filled[scan.ring % 3] > 0:
        best = best_member(lists, scan.ring)
        if scan.ring == 2 or is_less(run, lists.members[best]["cost"], scan.scan_cost):
            scan.scan_cost = lists.members[best]["cost"]
            copy_into(state.scan_best, lists.places[best])
    first, end = span(lists, scan.ring)
    for member in range(first, end):
        if scan.ring == 0:
            copy_into(table.place, state.centre)
            rebuild(table)
        else:
            stand_at(table, lists, member)
        copy_entries(lists.tables[member], table.entries)
        if _examine_swaps(state, run, member):
            return True
    return False


@kernel
def _examine_swaps(state: _State, run: Run, member: int) -> bool:
    """Step 3: offer each neighbour that lies farther out to its ring's list. True if one is a new best."""
    table, lists, scan, centre = state.table, state.lists, state.scan, state.centre
    place, n, here, found = table.place, len(centre), table.cost[0], False
    run.status.evaluations += pairs(n)
    ceiling = _ceiling(state)
    for i in range(n):
        for j in range(i + 1, n):
            cost = here + delta(table, i, j)
            if cost >= ceiling or table.kind[i] == table.kind[j]:  # of no use, or no real change
                continue
            if is_less(run, cost, scan.best_cost):
                copy_into(state.best, place)
                state.best[i], state.best[j] = place[j], place[i]
                scan.best_cost, found = cost, True
            left_home = int(place[i] == centre[i]) + int(place[j] == centre[j])
            came_home = int(place[j] == centre[i]) + int(place[i] == centre[j])
            ring = scan.ring + left_home - came_home
            if scan.ring < ring <= scan.depth and admit(lists, run, ring, cost, place, member, i, j):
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
