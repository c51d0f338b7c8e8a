"""The chain of swaps of Watanabe and others (§4): one facility is passed on from place to place."""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import copy_into, kernel
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import Run, is_less, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.swaps import NO_SWAP
from qaplab.kernels.dense.table import MoveTable, copy_entries, delta, new_table, swap


@by_reference
class Chain(NamedTuple):
    """The search stands at `table`; chains are tried out on `trial`."""

    table: MoveTable
    trial: MoveTable
    members: np.ndarray  # s1, s2, ... in the paper
    used: np.ndarray
    kept: np.ndarray  # one number: how many of the last chain's swaps were made
    barred_until: np.ndarray  # the last iteration in which each swap may not open a chain


def new_chain(form: StandardForm, start: np.ndarray) -> Chain:
    """Ready to explore from `start`, with no opening barred."""
    members, barred_until = np.zeros(form.n, np.int64), np.zeros((form.n, form.n), np.int64)
    used, kept = np.zeros(form.n, bool), np.zeros(1, np.int64)
    return Chain(new_table(form, start), new_table(form, start), members, used, kept, barred_until)


def chain_report(form: StandardForm, chain: Chain) -> tuple[str, dict[str, Any]]:
    """The last chain, for `observe`."""
    members, kept = form.users_facilities(chain.members[: chain.used.sum()]), int(chain.kept[0])
    return "lowest point" if kept else "no gain", {"chain": members, "kept": kept}


@kernel
def _best_opening(chain: Chain, now: int) -> tuple[int, int]:
    table, barred_until = chain.table, chain.barred_until
    least, r, s = table.cost[0], NO_SWAP, NO_SWAP
    for i in range(len(table.place)):
        for j in range(i + 1, len(table.place)):
            change = delta(table, i, j)
            if (r == NO_SWAP or change < least) and barred_until[i, j] < now and table.kind[i] != table.kind[j]:
                least, r, s = change, i, j
    return r, s


@kernel
def explore(chain: Chain, run: Run, depth: int) -> tuple[int, Any]:
    """Build a chain of `depth` facilities; return how many take part up to its lowest point, and the cost there."""
    table, trial, n = chain.table, chain.trial, len(chain.table.place)
    first, partner = _best_opening(chain, run.status.iterations)
    if first == NO_SWAP:  # only swaps of dummies are not barred
        first, partner = _best_opening(chain, 2**62)
    run.status.evaluations += pairs(n)

    copy_entries(trial.entries, table.entries)
    copy_into(trial.place, table.place)
    trial.cost[0] = table.cost[0]
    for k in range(n):
        chain.used[k] = k == first
    chain.members[0], chain.kept[0] = first, 0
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
    chain.kept[0] = length - 1
    for k in range(1, length):
        swap(chain.table, chain.members[0], chain.members[k])
