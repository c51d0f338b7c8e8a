"""Concentric tabu search (Drezner, 2002): search outwards from a centre, ring by ring."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import as_index, copy_into, inline_kernel, kernel, record
from qaplab.kernels.basics.random import between
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import Run, is_less, may_go_on, offer, pairs
from qaplab.kernels.basics.simd import LANES
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.swaps import Swaps, make_swap, new_swaps, rebuild, slot
from qaplab.kernels.dense.table import delta
from qaplab.methods.concentric_tabu.diary import Diary
from qaplab.methods.concentric_tabu.ring_lists import (
    RingLists,
    admit,
    best_member,
    new_ring_lists,
    remember,
    span,
    stand_at,
)
from qaplab.methods.concentric_tabu.screen import Screen, least_by_partner, new_screen
from qaplab.methods.method import Engine, Method, Report, compiled, count, parameter
from qaplab.support.memory import require_room

# Where a scan leaves the centre: at a new best, or else as the count of failures decides.
RULES = (
    "same centre",
    "best of the last ring",
    "best of the scan",
    "best of the last ring",
    "best of the scan",
    "finished",
    "new best",
)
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

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        size = self.list_size
        require_room(repr(self), form.n, 3 * size * 16 * (1 + 16 / form.n))
        swaps = new_swaps(form, start)
        lists, cost = new_ring_lists(form, swaps, size), swaps.table.cost[0]
        endless = form.cost_type(2 * form.bound + 1)
        scan = record(
            ring=0, depth=0, failures=0, improved=False, last=0, best_cost=cost, scan_cost=cost, endless=endless
        )  # fmt: skip
        centre, best, scan_best = np.tile(swaps.table.place, (3, 1))
        state = _State(swaps, lists, new_screen(swaps), centre, best, scan_best, scan)
        diary = Diary(form, lists, state.centre)

        def report() -> Report:
            return RULES[run.status.rule], diary.last_scan()

        def restart(start: np.ndarray) -> None:
            state.centre[:] = state.best[:] = state.scan_best[:] = start
            scan.failures, scan.best_cost = 0, form.cost(start)

        engine = compiled(_search, state, run, state.centre, report)
        return engine._replace(glance=lambda: diary.note(scan.ring), restart=restart)


@by_reference
class _State(NamedTuple):
    swaps: Swaps
    lists: RingLists
    screen: Screen
    centre: np.ndarray
    best: np.ndarray  # of the run
    scan_best: np.ndarray  # of this scan's lists, without the centre
    scan: Any  # the paper's Δp (`ring`), d (`depth`) and c (`failures`); the member last examined; the bests' costs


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
            scan.ring, scan.improved, run.status.rule = 0, True, NEW_BEST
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
    run.status.rule = scan.failures
    if scan.failures in (1, 3):
        copy_into(state.centre, lists.places[best_member(lists, scan.depth)])
    elif scan.failures in (2, 4):
        copy_into(state.centre, state.scan_best)
    elif scan.failures == 5:
        run.status.finished = True


@kernel
def _scan_ring(state: _State, run: Run) -> bool:
    """Examine the swaps of each member of the present ring; stop, with True, after one that finds a new best."""
    swaps, lists, scan = state.swaps, state.lists, state.scan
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
            _go_to_centre(state, run)
        else:
            stand_at(swaps, lists, member, scan.last)
        scan.last = member
        if _examine_swaps(state, run, member):
            return True
        remember(swaps, lists, member)
    return False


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
    run.status.evaluations += pairs(n)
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
                if is_less(run, cost, scan.best_cost):
                    copy_into(state.best, place)
                    state.best[i], state.best[j] = place[j], place[i]
                    scan.best_cost, found = cost, True
                if scan.ring < ring <= scan.depth:
                    admit(lists, run, ring, cost, place, member, as_index(i), as_index(j))
                _set_limits(state)
    return found


@inline_kernel
def _set_limits(state: _State) -> None:
    """For swaps that lead 0, 1 or 2 rings out: the delta from which they can neither be listed nor be a new best."""
    lists, scan, table = state.lists, state.scan, state.swaps.table
    for outwards in range(3):
        ring, ceiling = scan.ring + outwards, scan.best_cost
        if scan.ring < ring <= scan.depth:
            full = lists.filled[ring % 3] == lists.size
            ceiling = max(ceiling, lists.members[lists.worst[ring % 3]]["cost"]) if full else scan.endless
        state.screen.limits[outwards] = max(min(ceiling - table.cost[0], table.matrices.never), -table.matrices.never)
