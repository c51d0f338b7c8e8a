"""Descent: make improving swaps until there are none."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.engine.loop import PARTIAL, Run, finish, in_the_loop, is_less
from qaplab.engine.method import Method, Runner, one_of, parameter, stepping
from qaplab.kernels.dense.swaps import Swaps, best_swap, make_swap, new_swaps, pairs
from qaplab.kernels.dense.table import MoveTable, delta, new_table, swap
from qaplab.kernels.forms.standard import StandardForm
from qaplab.kernels.jit import by_reference, record

IMPROVED = 0  # the only rule


@dataclass(frozen=True, repr=False)
class Descent(Method):
    """Walk downhill to a local optimum. One iteration is a swap.

    Args:
        rule: "best" takes the swap that gains most. "first" goes round and round the swaps
            (0, 1), (0, 2), ... and takes each one that gains anything.

    >>> import qaplab
    >>> qaplab.solve(qaplab.load("tai12a"), Descent(), seed=1).stopped
    'finished'
    """

    rule: str = parameter("best", one_of("best", "first"), "which improving swap to take: best or first")

    _stops_itself = True

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Runner:
        if self.rule == "best":
            swaps = new_swaps(form, start)
            return stepping(_best_improvement, swaps, run, swaps.table, lambda: ("best improvement", {}))
        state = _State(new_table(form, start), record(i=0, j=0))
        return stepping(_first_improvement, state, run, state.table, lambda: ("first improvement", {}))


@in_the_loop
def _best_improvement(swaps: Swaps, run: Run) -> tuple[int, int]:
    best, examined = best_swap(swaps), pairs(len(swaps.table.place))
    if is_less(run, best.delta, 0):
        make_swap(swaps, best.i, best.j)
        return IMPROVED, examined
    finish(run)
    return PARTIAL, examined


@by_reference
class _State(NamedTuple):
    table: MoveTable
    last: Any  # the swap last examined


@in_the_loop
def _first_improvement(state: _State, run: Run) -> tuple[int, int]:
    table, last, n = state.table, state.last, len(state.table.place)
    for examined in range(1, pairs(n) + 1):
        last.j += 1
        if last.j == n:
            last.i = (last.i + 1) % (n - 1)
            last.j = last.i + 1
        if is_less(run, delta(table, last.i, last.j), 0):
            swap(table, last.i, last.j)
            return IMPROVED, examined
    finish(run)
    return PARTIAL, pairs(n)
