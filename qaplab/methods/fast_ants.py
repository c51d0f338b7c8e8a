"""The fast ant system (Taillard and Gambardella, 1997, §2)."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.jit import inline_kernel, kernel, record
from qaplab.kernels.random import permute, uniform
from qaplab.kernels.run import Run, is_less, may_go_on, offer
from qaplab.kernels.standard_form import StandardForm
from qaplab.kernels.table import MoveTable, delta, new_table, rebuild, swap
from qaplab.methods.method import Engine, Method, compiled, parameter
from qaplab.validation import real_number


@dataclass(frozen=True, repr=False)
class FastAnts(Method):
    """Build assignments from a trace of what has worked, and improve each. One iteration is an ant.

    An ant gives each facility i a free location l with probability in proportion to trace[i, l],
    then makes two passes of first improvement. Its result adds r to the trace, and the best so far
    adds r*. The trace is wiped when the best improves (r becomes 1), and when an ant builds the
    best itself, before any improvement (r grows by 1).

    Args:
        reinforcement: r*.

    >>> import qaplab
    >>> qaplab.solve(qaplab.load("tai12a"), FastAnts(reinforcement=4), seed=1, iterations=500).gap
    0.0
    """

    reinforcement: float = parameter(
        4, partial(real_number, least=0, most=1e12), "r*, what the best assignment adds to the trace after each ant"
    )

    def _default_budget(self, n: int) -> tuple[str, int]:
        return "iteration_limit", max(5, min(1000, 10**9 // n**3))

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        n, table = form.n, new_table(form, start)
        weights = record(own=1.0, best=float(self.reinforcement))
        state = _State(table, np.ones((n, n)), weights, np.arange(n), np.arange(n), np.zeros(n, bool))
        return compiled(_search, state, run, table.place)


class _State(NamedTuple):
    table: MoveTable
    trace: np.ndarray  # τ
    weights: Any  # r and r*
    facilities: np.ndarray
    partners: np.ndarray
    taken: np.ndarray


@kernel
def _search(state: _State, run: Run, steps: int) -> None:
    table, trace, weights = state.table, state.trace, state.weights
    for _ in range(steps):
        if not may_go_on(run):
            return
        run.status.iterations += 1
        if _build(state, run):
            _wipe(state, weights.own + 1)
        _improve(state, run)
        _improve(state, run)
        if offer(run, table.place, table.cost[0]):
            _wipe(state, 1.0)
        for i in range(len(trace)):
            trace[i, table.place[i]] += weights.own
            trace[i, run.best[i]] += weights.best


@inline_kernel
def _wipe(state: _State, level: float) -> None:
    state.weights.own = level
    for i in range(len(state.trace)):
        for location in range(len(state.trace)):
            state.trace[i, location] = level


@kernel
def _build(state: _State, run: Run) -> bool:
    """§2a. Returns whether the ant has built the best assignment again."""
    trace, taken, n, same = state.trace, state.taken, len(state.trace), True
    for location in range(n):
        taken[location] = False
    permute(run.rng, state.facilities)
    for i in state.facilities:
        total = 0.0
        for location in range(n):
            total += 0.0 if taken[location] else trace[i, location]
        mark, reached, chosen = uniform(run.rng) * total, 0.0, 0
        for location in range(n):
            if not taken[location]:
                reached, chosen = reached + trace[i, location], location
                if reached > mark:
                    break
        state.table.place[i], taken[chosen] = chosen, True
        same = same and chosen == run.best[i]
    rebuild(state.table)
    return same


@kernel
def _improve(state: _State, run: Run) -> None:
    """§2b: try every ordered pair once, in random order."""
    n = len(state.trace)
    run.status.evaluations += n * (n - 1)
    permute(run.rng, state.facilities)
    for i in state.facilities:
        permute(run.rng, state.partners)
        for j in state.partners:
            if j != i and is_less(run, delta(state.table, i, j), 0):
                swap(state.table, i, j)
