"""Crossover and mutation: a new permutation from two good ones, or from one."""

from typing import NamedTuple

import numpy as np

from qaplab.kernels.dense.table import Matrices
from qaplab.kernels.jit import by_reference, copy_into, inline_kernel, kernel
from qaplab.kernels.random import below, between, permute

# Which facilities a child takes from its first parent. A user's "flow" may hold the geometry and
# their "distance" the traffic, so a close-knit part is sought by high and by low entries of each.
MUTATION, SCATTERED, HIGH_FLOW, LOW_FLOW, HIGH_DISTANCE, LOW_DISTANCE = range(6)


@by_reference
class Scratch(NamedTuple):
    """Room for one crossover."""

    kind: np.ndarray  # twins, which no cost can tell apart, share one
    mate: np.ndarray
    order: np.ndarray
    holder: np.ndarray  # of each location, or -1
    pull: np.ndarray


def new_scratch(kind: np.ndarray) -> Scratch:
    """For facilities of these kinds."""
    mate, order, holder = np.zeros((3, len(kind)), np.int64)
    return Scratch(kind, mate, order, holder, np.zeros(len(kind)))


@kernel
def nearest(scratch: Scratch, plan: np.ndarray, others: np.ndarray, within: int) -> int:
    """The row of `others` in which the fewest locations hold a different kind of facility; -1 if more do in each."""
    for i in range(len(plan)):
        scratch.holder[plan[i]] = scratch.kind[i]
    found = -1
    for k in range(len(others)):
        i = different = 0
        while i < len(plan) and different <= within:
            i, different = i + 1, different + (scratch.holder[others[k, i]] != scratch.kind[i])
        if different <= within:
            found, within = k, different - 1
    return found


@inline_kernel
def _align_twins(scratch: Scratch, first: np.ndarray, second: np.ndarray) -> None:
    """Copy `second` to `scratch.mate`, renaming twins to agree with `first` wherever they can."""
    mate, holder = scratch.mate, scratch.holder
    for i in range(len(first)):
        mate[i], holder[first[i]] = second[i], i
    for i in range(len(first)):
        while holder[mate[i]] != i and scratch.kind[holder[mate[i]]] == scratch.kind[i]:
            twin = holder[mate[i]]
            mate[i], mate[twin] = mate[twin], mate[i]


@kernel
def breed(
    scratch: Scratch,
    matrices: Matrices,
    rng: np.ndarray,
    way: int,
    first: np.ndarray,
    second: np.ndarray,
    child: np.ndarray,
) -> None:
    """Fill `child`. Placements on which the parents agree are kept, unless `way` is `MUTATION`."""
    n, order, holder = len(child), scratch.order, scratch.holder
    permute(rng, order)
    if way == MUTATION:
        copy_into(child, first)
        moved = min(n, max(3, between(rng, n // 10, n // 2)))
        for k in range(moved):
            child[order[k]] = first[order[(k + 1) % moved]]
        return

    _align_twins(scratch, first, second)
    for i in range(n):
        child[i], holder[i], scratch.pull[i] = n, -1, 0
    # Grow a part of the first parent, each time adding whoever is most drawn to it.
    i = order[0]
    for _ in range(between(rng, n // 4, 3 * n // 4)):
        child[i], holder[first[i]], keenest = first[i], i, -1
        for j in order:
            if child[j] == n:
                if way != SCATTERED:
                    by_flow = way in (HIGH_FLOW, LOW_FLOW)
                    entry = matrices.mutual_flow[i, j] if by_flow else matrices.mutual_distance[first[i], first[j]]
                    scratch.pull[j] += float(entry) if way in (HIGH_FLOW, HIGH_DISTANCE) else -float(entry)
                if keenest < 0 or scratch.pull[j] > scratch.pull[keenest]:
                    keenest = j
        i = keenest
    # The rest follow the second parent where there is room, else the first, else chance.
    for source in range(3):
        for i in order:
            if child[i] == n:
                place = scratch.mate[i] if source == 0 else np.int64(first[i])
                while source == 2 and holder[place] >= 0:
                    place = below(rng, n)
                if holder[place] < 0:
                    child[i], holder[place] = place, i
