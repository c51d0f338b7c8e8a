"""Making a new permutation from one or two good ones."""

from typing import NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import copy_into, inline_kernel, kernel
from qaplab.kernels.basics.random import Random, below, between, permute
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.table import Matrices

# Which facilities a child takes from its first parent. A user's "flow" may hold the geometry and
# their "distance" the traffic, so a close-knit part is sought by high and by low entries of each.
MUTATION, SCATTERED, HIGH_FLOW, LOW_FLOW, HIGH_DISTANCE, LOW_DISTANCE = range(6)


@by_reference
class Bench(NamedTuple):
    """Room to work."""

    kind: np.ndarray  # twins, which no cost can tell apart, share one
    mate: np.ndarray
    order: np.ndarray
    holder: np.ndarray  # of each location, or -1
    pull: np.ndarray


def new_bench(kind: np.ndarray) -> Bench:
    """A bench for facilities of these `twin_kinds`."""
    mate, order, holder = np.zeros((3, len(kind)), np.int64)
    return Bench(kind, mate, order, holder, np.zeros(len(kind)))


def twin_kinds(form: StandardForm) -> np.ndarray:
    """For each facility, the first that it can always swap with at no cost. O(n²), by random fingerprints."""
    n = form.n
    weights = (Random(0).uniform(n) * 2**52).astype(np.int64)

    def codes(matrix: np.ndarray) -> np.ndarray:
        return np.unique(matrix, return_inverse=True)[1].reshape(n, n).astype(np.int64)

    flow = codes(form.flow)
    twins = (flow == flow.T) & (flow.diagonal() == flow.diagonal()[:, None])
    np.fill_diagonal(flow, 0)
    for matrix in flow, flow.T:
        without_each = (matrix @ weights)[:, None] - matrix * weights  # row i's fingerprint, less column j
        twins &= without_each == without_each.T
    if form.linear is not None:
        fixed = codes(form.linear) @ weights
        twins &= fixed == fixed[:, None]
    return twins.argmax(axis=1)


@kernel
def nearest(bench: Bench, plan: np.ndarray, others: np.ndarray, within: int) -> int:
    """The row of `others` in which the fewest locations hold a different kind of facility; -1 if more do in each."""
    for i in range(len(plan)):
        bench.holder[plan[i]] = bench.kind[i]
    found = -1
    for k in range(len(others)):
        i = different = 0
        while i < len(plan) and different <= within:
            i, different = i + 1, different + (bench.holder[others[k, i]] != bench.kind[i])
        if different <= within:
            found, within = k, different - 1
    return found


@inline_kernel
def _align_twins(bench: Bench, first: np.ndarray, second: np.ndarray) -> None:
    """Copy `second` to `bench.mate`, renaming twins to agree with `first` wherever they can."""
    mate, holder = bench.mate, bench.holder
    for i in range(len(first)):
        mate[i], holder[first[i]] = second[i], i
    for i in range(len(first)):
        while holder[mate[i]] != i and bench.kind[holder[mate[i]]] == bench.kind[i]:
            twin = holder[mate[i]]
            mate[i], mate[twin] = mate[twin], mate[i]


@kernel
def breed(
    bench: Bench,
    matrices: Matrices,
    rng: np.ndarray,
    way: int,
    first: np.ndarray,
    second: np.ndarray,
    child: np.ndarray,
) -> None:
    """Fill `child`. Placements on which the parents agree are kept, unless `way` is `MUTATION`."""
    n, order, holder = len(child), bench.order, bench.holder
    permute(rng, order)
    if way == MUTATION:
        copy_into(child, first)
        moved = min(n, max(3, between(rng, n // 10, n // 2)))
        for k in range(moved):
            child[order[k]] = first[order[(k + 1) % moved]]
        return

    _align_twins(bench, first, second)
    for i in range(n):
        child[i], holder[i], bench.pull[i] = n, -1, 0
    # Grow a part of the first parent, each time adding whoever is most drawn to it.
    i = order[0]
    for _ in range(between(rng, n // 4, 3 * n // 4)):
        child[i], holder[first[i]], keenest = first[i], i, -1
        for j in order:
            if child[j] == n:
                if way != SCATTERED:
                    by_flow = way in (HIGH_FLOW, LOW_FLOW)
                    entry = matrices.mutual_flow[i, j] if by_flow else matrices.mutual_distance[first[i], first[j]]
                    bench.pull[j] += float(entry) if way in (HIGH_FLOW, HIGH_DISTANCE) else -float(entry)
                if keenest < 0 or bench.pull[j] > bench.pull[keenest]:
                    keenest = j
        i = keenest
    # The rest follow the second parent where there is room, else the first, else chance.
    for source in range(3):
        for i in order:
            if child[i] == n:
                place = bench.mate[i] if source == 0 else np.int64(first[i])
                while source == 2 and holder[place] >= 0:
                    place = below(rng, n)
                if holder[place] < 0:
                    child[i], holder[place] = place, i
