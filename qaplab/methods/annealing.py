"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), with temperatures taken from the problem."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import inline_kernel, kernel, record
from qaplab.kernels.basics.random import uniform
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import Run, is_less, may_go_on, offer, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.table import MoveTable, delta, new_table, swap
from qaplab.kernels.dense.walls import walls
from qaplab.methods.method import LONGEST, Engine, Method, Report, compiled, parameter
from qaplab.support.validation import real_number

FIRST_CYCLE = 8  # rounds
MELTING = 6  # every second cooling is this many times hotter and, as hot tries are slow, this many times shorter
RULES = "refused", "downhill", "by chance"
REFUSED, DOWNHILL, BY_CHANCE = range(len(RULES))

_share = partial(real_number, least=1e-9, most=1e9)


@dataclass(frozen=True, repr=False)
class Annealing(Method):
    """Try each swap in turn, and make it with probability exp(-delta / T). One iteration is a try.

    1. Descend, with T = 0, until a whole round of the swaps gains nothing.
    2. Measure the walls of that hollow. T will start at `hot` times the root mean square of the
       uphill deltas, and end at `cold` times the geometric mean of each facility's least one.
    3. Cool from the one to the other by a constant factor, and go back to 1.

    The first cooling lasts eight rounds, and they grow from there. So the search need not know its
    budget: whenever it stops, it has spent a good part of its time on slow coolings. Every second
    one is six times hotter and six times shorter, which lets it leave a deep valley.

    Args:
        hot: raise it if runs stay in the valley where they began.
        cold: lower it if the descents still gain much.
        growth: how many times longer each cooling is than the one before.

    >>> import qaplab
    >>> qaplab.solve(qaplab.load("tai12a"), Annealing(), seed=1).gap
    0.0
    """

    hot: float = parameter(0.07, _share, "the first temperature, as a share of a typical uphill delta")
    cold: float = parameter(0.18, _share, "the last, as a share of a facility's least uphill delta")
    growth: float = parameter(1.3, partial(real_number, least=1, most=1000), "each cooling's length against the last")

    def _default_budget(self, form: StandardForm) -> tuple[str, int]:
        n = max(form.n, 1)
        return "iteration_limit", max(5 * n**2, min(5000 * n**2, 10**11 // n**2))

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        table, swaps = new_table(form, start), pairs(form.n) - pairs(form.n - form.real)
        oven = record(i=0, j=0, temperature=0.0, factor=1.0, left=swaps, length=float(FIRST_CYCLE * swaps), cycle=0)
        shares = float(self.hot), float(self.cold), float(self.growth)
        state = _State(table, oven, form.real, swaps, float(form.penalty), *shares)

        def report() -> Report:
            temperature = float(oven.temperature / form.units()[0])
            return RULES[run.status.rule], {"temperature": temperature, "cycle": int(oven.cycle)}

        return compiled(_search, state, run, table.place, report)


@by_reference
class _State(NamedTuple):
    table: MoveTable
    oven: Any  # the swap last tried, the schedule, and the tries `left` in this cooling or descent
    real: int
    round: int  # the number of swaps, less those of two dummies
    penalty: float
    hot: float
    cold: float
    growth: float


@kernel
def _search(state: _State, run: Run, steps: int) -> None:
    """One step is up to n tries, and ends with the first swap, which takes far longer than they do."""
    for _ in range(steps):
        for _ in range(len(state.table.place)):
            if not may_go_on(run):
                return
            if _try_next_swap(state, run):
                break


@inline_kernel
def _try_next_swap(state: _State, run: Run) -> bool:
    table, oven, status = state.table, state.oven, run.status
    oven.j += 1
    if oven.j == len(table.place):
        oven.i = (oven.i + 1) % min(state.real, len(table.place) - 1)
        oven.j = oven.i + 1
    status.iterations += 1
    status.evaluations += 1
    change = delta(table, np.uint32(oven.i), np.uint32(oven.j))
    status.rule = DOWNHILL if is_less(run, change, 0) else REFUSED
    if status.rule == REFUSED and oven.temperature > 0 and change < -oven.temperature * np.log(uniform(run.rng)):
        status.rule = BY_CHANCE
    oven.left -= 1
    oven.temperature *= oven.factor
    if status.rule != REFUSED:
        swap(table, oven.i, oven.j)
        offer(run, table.place, table.cost[0])
        if oven.temperature == 0:
            oven.left = state.round
    if oven.left == 0:
        if oven.temperature == 0:
            _heat(state, run)
        else:
            oven.temperature, oven.left = 0.0, state.round
    return status.rule != REFUSED


@kernel
def _heat(state: _State, run: Run) -> None:
    """Step 2. The last round has priced these swaps already, so they are not counted again."""
    oven = state.oven
    typical, low = walls(state.table, run, state.real, state.penalty)
    melting = MELTING if oven.cycle % 2 else 1
    oven.left = int(oven.length / melting)
    oven.length = min(oven.length * state.growth, LONGEST)
    oven.cycle += 1
    oven.temperature = state.hot * typical * melting if typical else 1.0
    cold = state.cold * low if typical else 1.0
    oven.factor = min(cold / oven.temperature, 1.0) ** (1 / oven.left)
