"""The chain of swaps of Watanabe and others (§4): one facility is passed on from place to place."""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import copy_into, kernel
from qaplab.kernels.basics.run import Run, is_less, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.swaps import NO_SWAP
from qaplab.kernels.dense.table import MoveTable, copy_entries, delta, new_table, swap


class Chain(NamedTuple):
    """The search stands at `table`; chains are tried out on `trial`."""

    table: MoveTable
    trial: MoveTable
    members: np.ndarray  # s1, s2, ... in the paper
    used: np.ndarray
    resting_until: np.ndarray  # the last iteration in which each facility may not open a chain


def new_chain(form: StandardForm, start: np.ndarray) -> Chain:
    """Ready to explore from `start`, with no facility resting."""
    members, resting_until = np.zeros((2, form.n), np.int64)
    return Chain(new_table(form, start), new_table(form, start), members, np.zeros(form.n, bool), resting_until)


@kernel
def _best_opening(chain: Chain, now: int) -> tuple[int, int]:
    table, resting_until = chain.table, chain.resting_until
    least, r, s = table.cost[0], NO_SWAP, NO_SWAP
    for i in range(len(table.place)):
        if resting_until[i] < now:
            for j in range(i + 1, len(table.place)):
                change = delta(table, i, j)
                if (r == NO_SWAP or change < least) and resting_until[j] < now and table.kind[i] != table.kind[j]:
                    least, r, s = change, i, j
    return r, s


@kernel
def explore(chain: Chain, run: Run, depth: int) -> tuple[int, Any]:
    """Build a chain of `depth` facilities; return how many take part up to its lowest point, and the cost there."""
    table, trial, n = chain.table, chain.trial, len(chain.table.place)
    first, partner = _best_opening(chain, run.status.iterations)
    if first == NO_SWAP:  # only dummies are not resting
        first, partner = _best_opening(chain, 2**62)
    run.status.evaluations += pairs(n)

    copy_entries(trial.entries, table.entries)
    copy_into(trial.place, table.place)
    trial.cost[0] = table.cost[0]
    for k in range(n):
        chain.used[k] = k == first
    chain.members[0] = first
    best_length, best_cost = 0, table.cost[0]
    for length in range(2, depth + 1):
        swap(trial, first, partner)
        chain.members[length - 1], chain.used[partner] = partner, True
        if best_length == 0 or is_less(run, trial.cost[0], best_cost):
            best_length, best_cost = length, trial.cost[0]
        if length < depth:
            run.status.evaluations += n - length
            least, partner = trial.cost[0], NO_SWAP
            for k in range(n):
                if not chain.used[k] and (partner == NO_SWAP or delta(trial, first, k) < least):
                    least, partner = delta(trial, first, k), k
    return best_length, best_cost


@kernel
def follow(chain: Chain, length: int) -> None:
    """Make the swaps of the last chain's first `length` members."""
    for k in range(1, length):
        swap(chain.table, chain.members[0], chain.members[k])
