"""Robust tabu search for sparse problems (Paul, 2011)."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import inline_kernel, kernel
from qaplab.kernels.basics.random import between
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import Run, is_less, may_go_on, offer, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.departures import tabu_report
from qaplab.kernels.dense.swaps import NO_SWAP
from qaplab.kernels.dense.tabu_list import ALL_TABU, ALLOWED, ASPIRATION, FORCED
from qaplab.kernels.sparse.adjacency import (
    ASPIRED,
    AUTHORIZED,
    Layout,
    aspired_at,
    authorized_at,
    move,
    new_layout,
    rank,
    soonest_free,
)
from qaplab.kernels.sparse.move_queues import new_move_queues, promote, reprice, top, update
from qaplab.kernels.sparse.row_index import ANY, FREE, OVERDUE, best_of, catch_up, new_row_index
from qaplab.methods.method import Engine, compiled, one_of, parameter
from qaplab.methods.robust_tabu import RobustTabu


@dataclass(frozen=True, repr=False)
class SparseTabu(RobustTabu):
    """The moves of `RobustTabu`, in O(n) each if either matrix has only a few entries in a row.

    It pays from a few hundred facilities on. One iteration is a swap.

    Args:
        tenure: as for `RobustTabu`.
        aspiration: as for `RobustTabu`.
        index: how the best swap is found. "queues" is Paul's five priority queues. "rows" keeps only
            each facility's best swap; it makes the same moves, in less time and less memory.

    >>> import qaplab
    >>> problem = qaplab.generators.regular(100)
    >>> sparse, dense = (qaplab.solve(problem, m, seed=1, iterations=500) for m in (SparseTabu(), RobustTabu()))
    >>> sparse.cost == dense.cost
    True
    """

    index: str = parameter("rows", one_of("rows", "queues"), "how to find the best swap: rows, or Paul's queues")

    def _bytes_per_entry(self) -> float:
        return 32 if self.index == "rows" else 64

    def _default_budget(self, form: StandardForm) -> tuple[str, int]:
        n = max(form.n, 1)
        return "iteration_limit", max(3 * n, min(1000 * n, 10**8 // n))

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        shortest, longest, aspiration = self._settings(form.n)
        layout = new_layout(form, start, aspiration)
        if self.index == "queues":
            loop, state = _by_queues, _State(layout, new_move_queues(form, layout), shortest, longest)
        else:
            loop, state = _by_rows, _State(layout, new_row_index(form), shortest, longest)
            catch_up(state.index, layout, 1)
        return compiled(loop, state, run, layout.place, lambda: tabu_report(form, layout.memory, run))


@by_reference
class _State(NamedTuple):
    layout: Layout
    index: Any
    shortest: int
    longest: int


@kernel
def _by_queues(state: _State, run: Run, steps: int) -> None:
    for _ in range(steps):
        if not may_go_on(run):
            return
        change, x, y = choose_from_queues(state, run)
        move_and_reprice(state, run, change, x, y)
        update(state.index)


@kernel
def choose_from_queues(state: _State, run: Run) -> tuple[Any, int, int]:
    """Paul's three rules: the delta and the nodes of the next swap."""
    layout, queues = state.layout, state.index
    promote(queues, layout, run.status.iterations + 1)
    change, x, y = layout.cost[0], NO_SWAP, NO_SWAP
    for kind in range(3):  # rule 1: the best of all three states
        other, a, b = top(queues, layout, kind)
        if b != NO_SWAP and (y == NO_SWAP or (other, rank(layout, a, b)) < (change, rank(layout, x, y))):
            change, x, y = other, a, b
    if is_less(run, layout.cost[0] + change, run.status.best_cost):
        return change, x, y
    change, x, y = top(queues, layout, ASPIRED)  # rules 2 and 3
    return (change, x, y) if y != NO_SWAP else top(queues, layout, AUTHORIZED)


@kernel
def move_and_reprice(state: _State, run: Run, change: Any, x: int, y: int) -> None:
    """Make a swap, and list what it changes in the queues."""
    touched = _make_move(state, run, change, x, y)
    reprice(state.index, state.layout, touched, run.status.iterations, True)


@kernel
def _by_rows(state: _State, run: Run, steps: int) -> None:
    layout, rows = state.layout, state.index
    for _ in range(steps):
        if not may_go_on(run):
            return
        now = run.status.iterations + 1
        catch_up(rows, layout, now)
        for sort in ANY, OVERDUE, FREE:  # rules 1, 2 and 3
            change, x, y = best_of(rows, layout, sort, now)
            if y != NO_SWAP and (sort != ANY or is_less(run, layout.cost[0] + change, run.status.best_cost)):
                break
        _make_move(state, run, change, x, y)


@inline_kernel
def _make_move(state: _State, run: Run, change: Any, x: int, y: int) -> int:
    layout, status = state.layout, run.status
    if y == NO_SWAP:
        change, x, y = soonest_free(layout)
    status.iterations += 1
    status.rule = _rule(layout, run, change, x, y)
    status.evaluations += pairs(len(layout.place))
    first_tenure = between(run.rng, state.shortest, state.longest)
    second_tenure = between(run.rng, state.shortest, state.longest)
    touched = move(layout, x, y, change, status.iterations, first_tenure, second_tenure)
    offer(run, layout.place, layout.cost[0])
    return touched


@inline_kernel
def _rule(layout: Layout, run: Run, change: Any, x: int, y: int) -> int:
    now, is_best = run.status.iterations, is_less(run, layout.cost[0] + change, run.status.best_cost)
    if authorized_at(layout, x, y) > now:
        return ASPIRATION if is_best else ALL_TABU
    return FORCED if not is_best and layout.aspiration > 0 and aspired_at(layout, x, y) <= now else ALLOWED
