"""Descent: make improving swaps until there are none."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import kernel, record
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import Run, is_less, may_go_on, offer, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.swaps import Swaps, best_swap, make_swap, new_swaps
from qaplab.kernels.dense.table import MoveTable, delta, new_table, swap
from qaplab.methods.method import Engine, Method, compiled, one_of, parameter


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

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        if self.rule == "best":
            swaps = new_swaps(form, start)
            return compiled(_best_improvement, swaps, run, swaps.table.place, lambda: ("best improvement", {}))
        tour = _Tour(new_table(form, start), record(i=0, j=0))
        return compiled(_first_improvement, tour, run, tour.table.place, lambda: ("first improvement", {}))


@kernel
def _best_improvement(swaps: Swaps, run: Run, steps: int) -> None:
    table = swaps.table
    for _ in range(steps):
        if not may_go_on(run):
            return
        change, r, s = best_swap(swaps)
        run.status.evaluations += pairs(len(table.place))
        if is_less(run, change, 0):
            make_swap(swaps, r, s)
            run.status.iterations += 1
            offer(run, table.place, table.cost[0])
        else:
            run.status.finished = True


@by_reference
class _Tour(NamedTuple):
    table: MoveTable
    last: Any  # the swap last examined


@kernel
def _first_improvement(tour: _Tour, run: Run, steps: int) -> None:
    table, last, n = tour.table, tour.last, len(tour.table.place)
    for _ in range(steps):
        if not may_go_on(run):
            return
        for _ in range(pairs(n)):
            last.j += 1
            if last.j == n:
                last.i = (last.i + 1) % (n - 1)
                last.j = last.i + 1
            run.status.evaluations += 1
            if is_less(run, delta(table, last.i, last.j), 0):
                swap(table, last.i, last.j)
                run.status.iterations += 1
                offer(run, table.place, table.cost[0])
                break
        else:
            run.status.finished = True
