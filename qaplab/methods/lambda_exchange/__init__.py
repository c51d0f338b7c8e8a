"""λ-exchange (Watanabe and others, §3): descent that rearranges up to λ facilities at once."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.engine.loop import PARTIAL, Run, finish, in_the_loop, is_less
from qaplab.engine.method import Method, Runner, count, parameter, stepping
from qaplab.kernels.dense.table import MoveTable, new_table, swap
from qaplab.kernels.forms.standard import StandardForm
from qaplab.kernels.jit import PLACE, by_reference, copy_into, inline_kernel, kernel, record
from qaplab.methods.lambda_exchange.enumeration import count_up, next_group, next_order

EXCHANGED = 0  # the only rule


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

    def _slice_range(self, form: StandardForm) -> tuple[int, int]:
        return 1000, 10**7  # most steps make no move

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Runner:
        table, most = new_table(form, start), min(self.size, form.n)
        scan = record(moved=2, best_change=form.cost_type(0))
        state = _State(table, np.arange(most, dtype=PLACE), np.arange(most, dtype=PLACE), table.place.copy(), scan)
        return stepping(_step, state, run, table, lambda: ("best exchange", {}))


@by_reference
class _State(NamedTuple):
    table: MoveTable
    group: np.ndarray  # the first `scan.moved` are the facilities now being rearranged
    order: np.ndarray  # member k of the group goes to where member order[k] stands
    best_neighbour: np.ndarray
    scan: Any


@in_the_loop
def _step(state: _State, run: Run) -> tuple[int, int]:
    """A scan goes through every order of every group of 2 to λ facilities. It can take hours, so a step is only one."""
    scan = state.scan
    while True:
        group, order = state.group[: scan.moved], state.order[: scan.moved]
        while next_order(order):
            if _moves_them_all(order):  # or it is a smaller group's exchange
                _examine(state, run, group, order)
                return PARTIAL, 1
        if not next_group(group, len(run.best)):
            scan.moved = scan.moved + 1 if scan.moved < len(state.group) else 2
            count_up(state.group)
            if scan.moved == 2:  # the scan is complete
                break
    if scan.best_change == 0:
        finish(run)
        return PARTIAL, 0
    _make_best_exchange(state)
    return EXCHANGED, 0


@inline_kernel
def _moves_them_all(order: np.ndarray) -> bool:
    k = 0
    while k < len(order) and order[k] != k:
        k += 1
    return k == len(order)


@inline_kernel
def _examine(state: _State, run: Run, group: np.ndarray, order: np.ndarray) -> None:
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
def _make_best_exchange(state: _State) -> None:
    table, wanted = state.table, state.best_neighbour
    for i in range(len(wanted)):
        for j in range(i + 1, len(wanted)):
            if table.place[j] == wanted[i]:
                swap(table, i, j)
    state.scan.best_change = 0
