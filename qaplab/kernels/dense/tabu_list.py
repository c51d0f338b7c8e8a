"""The list of swaps that are tabu, and the choice of the best swap that is not.

The list is short. So rather than ask of every swap whether it is tabu, a choice hides the few that
are, takes the plain minimum, and puts them back.
"""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import inline_kernel
from qaplab.kernels.basics.random import uniform
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import FOREVER, Run, is_less
from qaplab.kernels.dense.swaps import NO_SWAP, Swaps, best_swap, slot

# Why a tabu search made a swap. `run.status.rule` holds the number.
RULES = "best allowed", "aspiration", "pardon", "all tabu", "overdue", "descent", "escape"
ALLOWED, ASPIRATION, PARDONED, ALL_TABU, FORCED, DESCENT, ESCAPE = range(len(RULES))


@by_reference
class TabuList(NamedTuple):
    """The first `length[0]` entries, oldest first: swap (i, j) is tabu up to iteration `until`."""

    entries: np.ndarray
    length: np.ndarray
    hidden: np.ndarray  # their deltas, during a choice


def new_tabu_list(swaps: Swaps, longest_tenure: int) -> TabuList:
    """An empty list with room for all that can be tabu at once."""
    n = len(swaps.table.place)
    fields = [("until", np.int64), ("i", np.uint16), ("j", np.uint16), ("slot", np.uint32)]
    room = min(n * n, 2 * longest_tenure + 4)
    return TabuList(np.zeros(room, fields), np.zeros(1, np.int64), np.zeros(room, swaps.deltas.dtype))


@inline_kernel
def add(tabu: TabuList, n: int, r: int, s: int, until: int) -> None:
    """Make a swap that is not on the list tabu."""
    entry, i, j = tabu.entries[tabu.length[0]], min(r, s), max(r, s)
    entry["i"], entry["j"], entry["until"], entry["slot"] = i, j, until, slot(n, i, j)
    tabu.length[0] += 1


@inline_kernel
def renew(tabu: TabuList, n: int, r: int, s: int, now: int, tenure: int) -> None:
    """Make swap (r, s), with r < s, tabu for `tenure` iterations after `now`, and drop what has expired."""
    kept = np.uint32(0)
    for k in range(tabu.length[0]):
        entry = tabu.entries[k]
        tabu.entries[kept] = entry
        kept += np.uint32((entry["until"] > now) & ((entry["i"] != r) | (entry["j"] != s)))
    tabu.length[0] = kept
    if tenure > 0:
        add(tabu, n, r, s, now + tenure)


@inline_kernel
def release(tabu: TabuList, r: int, s: int, now: int) -> None:
    """Drop every swap of `r` or of `s`, and what expires `now`."""
    kept = np.uint32(0)
    for k in range(tabu.length[0]):
        entry = tabu.entries[k]
        i, j = entry["i"], entry["j"]
        tabu.entries[kept] = entry
        kept += np.uint32((entry["until"] > now) & (i != r) & (i != s) & (j != r) & (j != s))
    tabu.length[0] = kept


@inline_kernel
def precedes(value: Any, i: int, j: int, other: Any, r: int, s: int) -> bool:
    """The one rule for ties: the lower value, then the lower first facility, then the lower second."""
    return value < other or (value == other and (i < r or (i == r and j < s)))


@inline_kernel
def choose(swaps: Swaps, tabu: TabuList, run: Run, record: Any, pardon: float) -> tuple[Any, int, int]:
    """The delta and the facilities of the best swap that is not tabu or that beats the cost `record`.

    Each tabu swap is let off with probability `pardon`. If every swap is tabu, the choice is the one
    that would be free first.
    """
    deltas, cost, length = swaps.deltas, swaps.table.cost[0], tabu.length[0]
    for k in range(length):
        entry = tabu.entries[k]
        tabu.hidden[k] = deltas[entry["slot"]]
        pardoned = pardon > 0 and uniform(run.rng) < pardon
        if not (pardoned or is_less(run, cost + tabu.hidden[k], record)):
            deltas[entry["slot"]] = swaps.table.matrices.never
    change, r, s = best_swap(swaps)
    chosen, rule = slot(len(swaps.table.place), r, s), ALLOWED
    for k in range(length):
        deltas[tabu.entries[k]["slot"]] = tabu.hidden[k]
        if tabu.entries[k]["slot"] == chosen:
            rule = ASPIRATION if is_less(run, cost + change, record) else PARDONED
    if r == NO_SWAP:
        soonest, rule = FOREVER, ALL_TABU
        for k in range(length):
            entry = tabu.entries[k]
            if tabu.hidden[k] != swaps.table.matrices.never and precedes(
                entry["until"], entry["i"], entry["j"], soonest, r, s
            ):
                change, r, s, soonest = tabu.hidden[k], entry["i"], entry["j"], entry["until"]
    run.status.rule = rule
    return change, r, s
