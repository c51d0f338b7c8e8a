"""The list of swaps that are tabu, and the choice of the best swap that is not.

The list is short. So rather than ask of every swap whether it is tabu, a choice hides the few that
are, takes the plain minimum, and puts them back.
"""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.jit import inline_kernel, kernel
from qaplab.kernels.random import uniform
from qaplab.kernels.run import FOREVER, Run, is_less
from qaplab.kernels.swaps import NO_SWAP, Swaps, best_swap, slot


class TabuList(NamedTuple):
    """The first `length[0]` entries, oldest first: swap (i, j) is tabu up to iteration `until`."""

    entries: np.ndarray
    length: np.ndarray


def new_tabu_list(swaps: Swaps, longest_tenure: int) -> TabuList:
    """An empty list with room for all that can be tabu at once."""
    n = len(swaps.table.place)
    fields = [("i", np.int64), ("j", np.int64), ("until", np.int64), ("slot", np.uint64), ("delta", swaps.deltas.dtype)]
    return TabuList(np.zeros(min(n * n, 2 * longest_tenure + 4), np.dtype(fields, align=True)), np.zeros(1, np.int64))


@inline_kernel
def add(tabu: TabuList, n: int, r: int, s: int, until: int) -> None:
    """Make a swap that is not on the list tabu."""
    entry, i, j = tabu.entries[tabu.length[0]], min(r, s), max(r, s)
    entry["i"], entry["j"], entry["until"], entry["slot"] = i, j, until, slot(n, i, j)
    tabu.length[0] += 1


@kernel
def renew(tabu: TabuList, n: int, r: int, s: int, now: int, tenure: int) -> None:
    """Make swap (r, s), with r < s, tabu for `tenure` iterations after `now`, and drop what has expired."""
    kept = 0
    for k in range(tabu.length[0]):
        entry = tabu.entries[k]
        tabu.entries[kept] = entry
        kept += (entry["until"] > now) & ((entry["i"] != r) | (entry["j"] != s))
    tabu.length[0] = kept
    if tenure > 0:
        add(tabu, n, r, s, now + tenure)


@kernel
def release(tabu: TabuList, r: int, s: int, now: int) -> None:
    """Drop every swap of `r` or of `s`, and what expires `now`."""
    kept = 0
    for k in range(tabu.length[0]):
        entry = tabu.entries[k]
        i, j = entry["i"], entry["j"]
        tabu.entries[kept] = entry
        kept += (entry["until"] > now) & (i != r) & (i != s) & (j != r) & (j != s)
    tabu.length[0] = kept


@inline_kernel
def precedes(value: Any, i: int, j: int, other: Any, r: int, s: int) -> bool:
    """The one rule for ties: the lower value, then the lower first facility, then the lower second."""
    return value < other or (value == other and (i < r or (i == r and j < s)))


@kernel
def choose(swaps: Swaps, tabu: TabuList, run: Run, record: Any, pardon: float) -> tuple[Any, int, int]:
    """The delta and the facilities of the best swap that is not tabu or that beats the cost `record`.

    Each tabu swap is let off with probability `pardon`. If every swap is tabu, the choice is the one
    that would be free first.
    """
    deltas, cost, length = swaps.deltas, swaps.table.cost[0], tabu.length[0]
    for k in range(length):
        entry = tabu.entries[k]
        entry["delta"] = deltas[entry["slot"]]
        pardoned = pardon > 0 and uniform(run.rng) < pardon
        if not (pardoned or is_less(run, cost + entry["delta"], record)):
            deltas[entry["slot"]] = swaps.table.matrices.never
    change, r, s = best_swap(swaps)
    for k in range(length):
        deltas[tabu.entries[k]["slot"]] = tabu.entries[k]["delta"]
    if r == NO_SWAP:
        soonest = FOREVER
        for k in range(length):
            entry = tabu.entries[k]
            if entry["delta"] != swaps.table.matrices.never and precedes(
                entry["until"], entry["i"], entry["j"], soonest, r, s
            ):
                change, r, s, soonest = entry["delta"], entry["i"], entry["j"], entry["until"]
    return change, r, s
