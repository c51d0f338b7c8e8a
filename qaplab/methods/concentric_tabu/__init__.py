"""Concentric tabu search (Drezner, 2002): search outwards from a centre, ring by ring."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.engine.loop import PARTIAL, Run, finish, in_the_loop, is_less
from qaplab.engine.method import Method, Runner, count, parameter, stepping
from qaplab.kernels.dense.swaps import Swaps, make_swap, new_swaps, pairs, rebuild, slot
from qaplab.kernels.dense.table import delta
from qaplab.kernels.forms.standard import StandardForm
from qaplab.kernels.jit import as_index, by_reference, copy_into, inline_kernel, kernel, record
from qaplab.kernels.random import between
from qaplab.kernels.simd import LANES
from qaplab.methods.concentric_tabu import ring_lists
from qaplab.methods.concentric_tabu.history import History
from qaplab.methods.concentric_tabu.screen import Screen, least_by_partner, new_screen
from qaplab.model.memory import require_room

# Where a scan leaves the centre: at a new best, or else as the count of failures decides.
RULES = "same centre", *2 * ("best of the last ring", "best of the scan"), "finished", "new best"
NEW_BEST = RULES.index("new best")


@dataclass(frozen=True, repr=False)
class ConcentricTabu(Method):
    """Never step back towards the centre. One iteration is a scan from one centre.

    Ring r holds the assignments that differ from the centre in r facilities. A scan keeps the best
    K that it meets in each ring, and examines all their swaps, out to a depth drawn from n - 4 to
    n - 2. An assignment better than the run's best becomes the centre at once. After a fruitless
    scan the next centre is, by turns, the best of the last ring and the best of the whole scan.
    Five fruitless scans in a row end the run.

    Each list member's deltas come from its parent's by one swap, so it costs O(n²).

    Args:
        list_size: K.

    >>> import qaplab
    >>> qaplab.solve(qaplab.load("tai12a"), ConcentricTabu(list_size=2), seed=1, starts=60).gap
    0.0
    """

    list_size: int = parameter(1, count(1), "K, the assignments kept in each ring")

    _stops_itself = True

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Runner:
        size = self.list_size
        require_room(repr(self), form.n, 3 * size * 16 * (1 + 16 / form.n))
        swaps = new_swaps(form, start)
        lists, cost = ring_lists.new_ring_lists(form, swaps, size), swaps.table.cost
        scan = record(ring=0, depth=0, failures=0, improved=False, last=0, best_cost=cost[0])
        centre, best, scan_best = np.tile(swaps.table.place, (3, 1))
        endless = form.cost_type(2 * form.bound + 1)
        state = _State(swaps, lists, new_screen(swaps), centre, _Best(best, cost.copy()), scan_best, scan, endless)
        history = History(form, lists, centre)

        def restart(start: np.ndarray) -> None:
            centre[:] = best[:] = scan_best[:] = start
            scan.failures, state.best.cost[0] = 0, form.cost(start)

        runner = stepping(_step, state, run, state.best, lambda: (RULES[run.status.rule], history.last_scan()))
        return runner._replace(place=centre, glance=lambda: history.note(scan.ring), restart=restart)


@by_reference
class _Best(NamedTuple):
    place: np.ndarray
    cost: np.ndarray  # one number


@by_reference
class _State(NamedTuple):
    swaps: Swaps
    lists: ring_lists.RingLists
    screen: Screen
    centre: np.ndarray
    best: _Best  # since the last start
    scan_best: np.ndarray  # of this scan's lists, without the centre
    scan: Any  # the paper's Δp (`ring`), d (`depth`) and c (`failures`); the member last examined; its best cost
    endless: Any  # above any cost


@in_the_loop
def _step(state: _State, run: Run) -> tuple[int, int]:
    """§2.1. One step is one ring."""
    scan, n = state.scan, len(state.centre)
    if scan.depth == 0:
        scan.depth = max(2, between(run.rng, n - 4, n - 2))
    found_a_new_best, members = _scan_ring(state, run)
    if found_a_new_best:  # start again from it
        copy_into(state.centre, state.best.place)
        scan.ring, scan.improved, rule = 0, True, NEW_BEST
    elif scan.ring < scan.depth:  # move outwards
        state.lists.filled[scan.ring % 3] = 0
        scan.ring, rule = scan.ring + 1, PARTIAL
    else:
        _choose_next_centre(state, run)
        scan.ring, scan.depth, scan.improved, rule = 0, 0, False, scan.failures
    return rule, members * pairs(n)


@inline_kernel
def _choose_next_centre(state: _State, run: Run) -> None:
    """Steps 4 and 5 of the paper's algorithm, after a scan has reached its depth."""
    lists, scan = state.lists, state.scan
    scan.failures = 0 if scan.improved else scan.failures + 1
    if scan.failures in (1, 3):
        copy_into(state.centre, lists.places[ring_lists.best_member(lists, scan.depth)])
    elif scan.failures in (2, 4):
        copy_into(state.centre, state.scan_best)
    elif scan.failures == 5:
        finish(run)


@kernel
def _scan_ring(state: _State, run: Run) -> tuple[bool, int]:
    """Examine the ring's members until one has a new best among its swaps. Returns whether one had, and their count."""
    swaps, lists, scan = state.swaps, state.lists, state.scan
    if scan.ring == 0:
        lists.filled[0], lists.filled[1], lists.filled[2] = 1, 0, 0
    elif lists.filled[scan.ring % 3] > 0:
        best = ring_lists.best_member(lists, scan.ring)
        if scan.ring == 2 or is_less(run, lists.members[best]["cost"], scan.best_cost):
            scan.best_cost = lists.members[best]["cost"]
            copy_into(state.scan_best, lists.places[best])
    first, end = ring_lists.span(lists, scan.ring)
    for member in range(first, end):
        if scan.ring == 0:
            _go_to_centre(state, run)
        else:
            ring_lists.stand_at(swaps, lists, member, scan.last)
        scan.last = member
        if _examine_swaps(state, run, member):
            return True, member + 1 - first
        ring_lists.remember(swaps, lists, member)
    return False, end - first


@inline_kernel
def _go_to_centre(state: _State, run: Run) -> None:
    """A new best is one swap away. Anything else is priced afresh, as are inexact costs, which would drift."""
    place, centre, moved, r, s = state.swaps.table.place, state.centre, 0, 0, 0
    for k in range(len(place)):
        if place[k] != centre[k]:
            moved, r, s = moved + 1, s, k
    if moved == 2 and run.status.tolerance == 0:
        make_swap(state.swaps, r, s)
    else:
        copy_into(place, centre)
        rebuild(state.swaps)


@kernel
def _examine_swaps(state: _State, run: Run, member: int) -> bool:
    """Step 3: offer each neighbour that lies farther out to its ring's list. True if one is a new best.

    A swap leads one ring out for each of its two facilities that is still where the centre has it.
    """
    swaps, lists, scan, screen = state.swaps, state.lists, state.scan, state.screen
    place, n, here, found = swaps.table.place, len(state.centre), swaps.table.cost[0], False
    least_by_partner(screen, swaps, state.centre)
    home, limits = screen.home, screen.limits
    _set_limits(state)
    for i in range(np.uint64(n)):
        if (screen.least[0, i] >= limits[home[i]]) & (screen.least[1, i] >= limits[home[i] + 1]):
            continue
        at = slot(n, as_index(i), 0)
        for j in range(i + np.uint64(1), np.uint64(n)):
            outwards = home[i] + home[j]
            if swaps.deltas[at + j * np.uint64(LANES)] < limits[outwards]:
                cost, ring = here + delta(swaps.table, i, j), scan.ring + np.int64(outwards)
                if is_less(run, cost, state.best.cost[0]):
                    copy_into(state.best.place, place)
                    state.best.place[i], state.best.place[j] = place[j], place[i]
                    state.best.cost[0], found = cost, True
                if scan.ring < ring <= scan.depth:
                    ring_lists.admit(lists, run, ring, cost, place, member, as_index(i), as_index(j))
                _set_limits(state)
    return found


@inline_kernel
def _set_limits(state: _State) -> None:
    """For swaps that lead 0, 1 or 2 rings out: the delta from which they can neither be listed nor be a new best."""
    lists, scan, table = state.lists, state.scan, state.swaps.table
    for outwards in range(3):
        ring, ceiling = scan.ring + outwards, state.best.cost[0]
        if scan.ring < ring <= scan.depth:
            full = lists.filled[ring % 3] == lists.size
            ceiling = max(ceiling, lists.members[lists.worst[ring % 3]]["cost"]) if full else state.endless
        state.screen.limits[outwards] = max(min(ceiling - table.cost[0], table.matrices.never), -table.matrices.never)
