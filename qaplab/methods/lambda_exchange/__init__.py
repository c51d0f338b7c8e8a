"""λ-exchange (Watanabe and others, §3): descent that rearranges up to λ facilities at once."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import copy_into, inline_kernel, kernel, record
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import PLACE, Run, is_less, may_go_on, offer
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.table import MoveTable, new_table, swap
from qaplab.methods.lambda_exchange.enumeration import count_up, next_group, next_order
from qaplab.methods.method import Engine, Method, compiled, count, parameter

# One scan can take hours, so a step is only this many rearrangements.
STEP = 500


@dataclass(frozen=True, repr=False)
class LambdaExchange(Method):
    """Make the best exchange among at most `size` facilities, until none improves.

    One iteration is an exchange. A scan examines about n^λ / e of them, at O(λ²) each. Of equal
    exchanges it takes the smallest, then the first in dictionary order.

    Args:
        size: λ. With 2 this is `Descent`.

    >>> import qaplab
    >>> qaplab.solve(qaplab.load("tai12a"), LambdaExchange(size=3), seed=1, iterations=1).evaluations
    506
    """

    size: int = parameter(3, count(2), "λ, the most facilities that one exchange moves")

    _stops_itself = True

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        table, most = new_table(form, start), min(self.size, form.n)
        scan = record(moved=2, best_change=form.cost_type(0))
        state = _State(table, np.arange(most, dtype=PLACE), np.arange(most, dtype=PLACE), table.place.copy(), scan)
        return compiled(_search, state, run, table.place, lambda: ("best exchange", {}))


@by_reference
class _State(NamedTuple):
    table: MoveTable
    group: np.ndarray  # the first `scan.moved` are the facilities now being rearranged
    order: np.ndarray  # member k of the group goes to where member order[k] stands
    best_neighbour: np.ndarray
    scan: Any


@kernel
def _search(state: _State, run: Run, steps: int) -> None:
    """Go through every order of every group of 2 to λ facilities; then make the best exchange, and begin again."""
    table, scan = state.table, state.scan
    for _ in range(steps * STEP):
        if not may_go_on(run):
            return
        group, order = state.group[: scan.moved], state.order[: scan.moved]
        if next_order(order):
            _examine(state, run, group, order)
        elif not next_group(group, len(table.place)):
            scan.moved = scan.moved + 1 if scan.moved < len(state.group) else 2
            count_up(state.group)
            if scan.moved == 2:  # the scan is complete
                _make_best_exchange(state, run)


@inline_kernel
def _examine(state: _State, run: Run, group: np.ndarray, order: np.ndarray) -> None:
    for k in range(len(group)):
        if order[k] == k:
            return  # someone stays put, so this is a smaller group's exchange
    run.status.evaluations += 1
    change, place = _exchange_delta(state.table, group, order), state.table.place
    if is_less(run, change, state.scan.best_change):
        state.scan.best_change = change
        copy_into(state.best_neighbour, place)
        for k in range(len(group)):
            state.best_neighbour[group[k]] = place[group[order[k]]]


@inline_kernel
def _exchange_delta(table: MoveTable, group: np.ndarray, order: np.ndarray) -> Any:
    place, flow, distance, wide = table.place, table.matrices.flow, table.matrices.distance, table.cost.dtype.type
    change = wide(0)
    for k in range(len(group)):
        i = group[k]
        a, new_a = place[i], place[group[order[k]]]
        change += wide(table.entries[i, new_a]) - table.entries[i, a]
        # The table assumes that the others stay; correct it for each pair that both move.
        for m in range(k):
            b, new_b = place[group[m]], place[group[order[m]]]
            for layer in range(len(flow)):
                d = distance[layer]
                change += flow[layer, i, group[m]] * (wide(d[new_a, new_b]) - d[new_a, b] - d[a, new_b] + d[a, b])
    return change


@kernel
def _make_best_exchange(state: _State, run: Run) -> None:
    table, wanted = state.table, state.best_neighbour
    if state.scan.best_change == 0:
        run.status.finished = True
        return
    for i in range(len(wanted)):
        for j in range(i + 1, len(wanted)):
            if table.place[j] == wanted[i]:
                swap(table, i, j)
    state.scan.best_change = 0
    run.status.iterations += 1
    offer(run, table.place, table.cost[0])
