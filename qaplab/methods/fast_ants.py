"""The fast ant system (Taillard and Gambardella, 1997, §2)."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import inline_kernel, kernel, record
from qaplab.kernels.basics.random import permute, uniform
from qaplab.kernels.basics.run import Run, is_less, may_go_on, offer
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.table import MoveTable, delta, new_table, rebuild, swap
from qaplab.methods.method import Engine, Method, compiled, parameter
from qaplab.support.validation import real_number


@dataclass(frozen=True, repr=False)
class FastAnts(Method):
    """Build assignments from a trace of what has worked, and improve each. One iteration is an ant.

    An ant gives each facility i a free location a with probability in proportion to trace[i, a],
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
        weights = record(r=1.0, r_star=float(self.reinforcement))
        state = _State(table, np.ones((n, n)), weights, np.arange(n), np.arange(n), np.zeros(n, bool))
        return compiled(_search, state, run, table.place)


class _State(NamedTuple):
    table: MoveTable
    trace: np.ndarray  # τ
    weights: Any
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
        built_the_best = _build(state, run)
        if built_the_best:
            _wipe(state, weights.r + 1)
        _improve(state, run)
        _improve(state, run)
        found_a_new_best = offer(run, table.place, table.cost[0])
        if found_a_new_best:
            _wipe(state, 1.0)
        for i in range(len(trace)):
            trace[i, table.place[i]] += weights.r
            trace[i, run.best[i]] += weights.r_star


@inline_kernel
def _wipe(state: _State, r: float) -> None:
    state.weights.r = r
    for i in range(len(state.trace)):
        for location in range(len(state.trace)):
            state.trace[i, location] = r


@kernel
def _build(state: _State, run: Run) -> bool:
    """§2a. Returns whether the ant has built the best assignment again."""
    taken, same = state.taken, True
    for location in range(len(taken)):
        taken[location] = False
    permute(run.rng, state.facilities)
    for i in state.facilities:
        location = _spin(state.trace[i], taken, uniform(run.rng))
        state.table.place[i], taken[location] = location, True
        same = same and location == run.best[i]
    rebuild(state.table)
    return same


@inline_kernel
def _spin(weights: np.ndarray, taken: np.ndarray, share: float) -> int:
    """The free location that lies this share of the way round a roulette wheel of their weights."""
    total = 0.0
    for location in range(len(weights)):
        total += 0.0 if taken[location] else weights[location]
    mark, reached, chosen = share * total, 0.0, 0
    for location in range(len(weights)):
        if not taken[location]:
            reached, chosen = reached + weights[location], location
            if reached > mark:
                break
    return chosen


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
