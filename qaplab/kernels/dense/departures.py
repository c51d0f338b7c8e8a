"""Taillard's tabu memory: a facility that leaves a location should not go back for a while.

A swap is tabu when both facilities would go back too soon. It is overdue when either would go
to a location that has been open to it for a long time.
"""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import inline_kernel, kernel
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import PLACE, Run
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense import tabu_list
from qaplab.kernels.dense.swaps import NO_SWAP, Swaps, make_swap, slot
from qaplab.kernels.dense.tabu_list import TabuList, precedes


@by_reference
class Departures(NamedTuple):
    """`until[i, l]` is the last iteration in which facility `i` is barred from location `l`."""

    until: np.ndarray
    occupant: np.ndarray  # of each location
    recent: np.ndarray  # row i starts with the locations that may still be barred to i
    recent_count: np.ndarray
    # A lower bound on `until` for each real facility, and last one for them all. Dummies are never overdue.
    oldest: np.ndarray


def new_departures(place: np.ndarray, real: int, longest_tenure: int) -> Departures:
    """A memory in which nothing is tabu."""
    n = len(place)
    memory = Departures(
        until=np.empty((n, n), np.int64),
        occupant=np.empty(n, np.int64),
        recent=np.zeros((n, min(n, longest_tenure + 2)), PLACE),
        recent_count=np.empty(n, np.int64),
        oldest=np.empty(real + 1, np.int64),
    )
    forget(memory, place, 0)
    return memory


def tabu_report(form: StandardForm, memory: Departures, run: Run, **more: Any) -> tuple[str, dict[str, Any]]:
    """The last swap's rule and the bars that remain, for `observe`."""
    barred = form.users_table(np.maximum(memory.until - run.status.iterations, 0), "facility", "location")
    return tabu_list.RULES[run.status.rule], {"barred": barred} | more


@kernel
def forget(memory: Departures, place: np.ndarray, now: int) -> None:
    """Clear the memory. The ages all differ, so that places fall overdue one at a time."""
    n = len(place)
    for i in range(n):
        for location in range(n):
            memory.until[i, location] = now - (n * i + location)
        memory.occupant[place[i]] = i
        memory.recent_count[i] = 0
    for i in range(len(memory.oldest)):
        memory.oldest[i] = now - n * (i + 1)


@inline_kernel
def barred_until(memory: Departures, place: np.ndarray, i: int, j: int) -> int:
    """The last iteration in which swap (i, j) is tabu."""
    return min(memory.until[i, place[j]], memory.until[j, place[i]])


@inline_kernel
def leave(memory: Departures, facility: int, old: int, new: int, now: int, tenure: int) -> None:
    """Note that a facility has gone from location `old` to `new`."""
    recent, kept = memory.recent[facility], 0
    for k in range(memory.recent_count[facility]):
        location = recent[k]
        recent[kept] = location
        kept += (memory.until[facility, location] > now) & (location != new)
    recent[kept] = old
    memory.recent_count[facility] = kept + (tenure > 0)
    memory.until[facility, old] = now + tenure
    memory.occupant[new] = facility


@inline_kernel
def swap_and_bar(
    swaps: Swaps, tabu: TabuList, memory: Departures, r: int, s: int, now: int, r_tenure: int, s_tenure: int
) -> None:
    """Make swap (r, s), bar each facility from the place it left, and list the swaps that this makes tabu."""
    place = swaps.table.place
    make_swap(swaps, r, s)
    leave(memory, r, place[s], place[r], now, r_tenure)
    leave(memory, s, place[r], place[s], now, s_tenure)
    tabu_list.release(tabu, r, s, now)
    for mover in (r, s):
        for k in range(memory.recent_count[mover]):
            other = memory.occupant[memory.recent[mover, k]]
            until = barred_until(memory, place, mover, other)
            if until > now and other != r:
                tabu_list.add(tabu, len(place), mover, other, until)


@inline_kernel
def best_overdue(swaps: Swaps, memory: Departures, now: int, patience: int) -> tuple[Any, int, int]:
    """The best swap among those that have been free for more than `patience` iterations, if any."""
    table, n, deadline = swaps.table, len(swaps.table.place), now - patience
    least, r, s = table.matrices.never, NO_SWAP, NO_SWAP
    if memory.oldest[-1] >= deadline:
        return least, r, s
    memory.oldest[-1] = now
    for facility in range(len(memory.oldest) - 1):
        if memory.oldest[facility] < deadline:
            oldest = now  # no later departure can be older
            for other in range(n):
                until = memory.until[facility, table.place[other]]
                if other == facility:
                    continue
                oldest = min(oldest, until)
                if until < deadline:
                    i, j = min(facility, other), max(facility, other)
                    change = swaps.deltas[slot(n, i, j)]
                    if precedes(change, i, j, least, r, s):
                        least, r, s = change, i, j
            memory.oldest[facility] = oldest
        memory.oldest[-1] = min(memory.oldest[-1], memory.oldest[facility])
    return least, r, s
