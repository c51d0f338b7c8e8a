"""Robust tabu search (Taillard, 1991), by the rules as Paul (2011, §4) states them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import kernel
from qaplab.kernels.basics.random import between
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import Run, is_less, may_go_on, offer, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.departures import Departures, best_overdue, new_departures, swap_and_bar, tabu_report
from qaplab.kernels.dense.swaps import NO_SWAP, Swaps, new_swaps
from qaplab.kernels.dense.tabu_list import FORCED, TabuList, choose, new_tabu_list
from qaplab.methods.method import Engine, Method, compiled, count, optional, parameter


def _tenure(name: str, value: Any) -> int | tuple[int, int]:
    if not isinstance(value, tuple | list | np.ndarray):
        return count(0)(name, value)
    if len(value) != 2:
        raise ValueError(f"{name} must be a number or a pair (shortest, longest), not {value!r}")
    shortest, longest = (count(0)(name, end) for end in value)
    if shortest > longest:
        raise ValueError(f"{name} must run from shortest to longest, not from {shortest} to {longest}")
    return shortest, longest


@dataclass(frozen=True, repr=False)
class RobustTabu(Method):
    """Always make the best swap that does not undo recent ones. One iteration is a swap.

    A swap is tabu if both facilities would return to locations that they left within their tenure.
    Each iteration takes the first of these that exists:

    1. the best swap of all, if it gives a new best cost;
    2. the best swap that puts a facility where it has been free to go for over `aspiration` iterations;
    3. the best swap that is not tabu;
    4. the swap that will be free soonest.

    Of equal swaps (i, j) it takes the lowest i, then the lowest j.

    Args:
        tenure: a number, or a range (shortest, longest) from which each move draws one for each
            facility. The default is 0.9n to 1.1n.
        aspiration: the wait in rule 2, by default 5n². 0 turns the rule off.

    >>> import qaplab
    >>> qaplab.solve(qaplab.load("tai12a"), RobustTabu(tenure=(10, 14)), seed=1, iterations=5000).gap
    0.0
    """

    tenure: int | tuple[int, int] | None = parameter(
        None, optional(_tenure), "iterations for which a return is tabu: a number or a range (default 0.9n to 1.1n)"
    )
    aspiration: int | None = parameter(
        None, optional(count(0)), "iterations after which a neglected place is forced (default 5n²; 0 for never)"
    )

    def _settings(self, n: int) -> tuple[int, int, int]:
        """The shortest tenure, the longest, and the aspiration."""
        tenure = (9 * n // 10, -(-11 * n // 10)) if self.tenure is None else self.tenure
        shortest, longest = tenure if isinstance(tenure, tuple) else (tenure, tenure)
        return shortest, longest, 5 * n * n if self.aspiration is None else self.aspiration

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        shortest, longest, aspiration = self._settings(form.n)
        swaps = new_swaps(form, start)
        memory = new_departures(swaps.table.place, form.real, longest)
        state = _State(swaps, new_tabu_list(swaps, longest), memory, shortest, longest, aspiration)
        return compiled(_search, state, run, swaps.table.place, lambda: tabu_report(form, memory, run))


@by_reference
class _State(NamedTuple):
    swaps: Swaps
    tabu: TabuList
    memory: Departures
    shortest: int
    longest: int
    aspiration: int


@kernel
def _search(state: _State, run: Run, steps: int) -> None:
    swaps, table, status = state.swaps, state.swaps.table, run.status
    for _ in range(steps):
        if not may_go_on(run):
            return
        status.iterations += 1
        status.evaluations += pairs(len(table.place))
        now = status.iterations

        change, r, s = choose(swaps, state.tabu, run, status.best_cost, 0.0)  # rules 1, 3 and 4
        if state.aspiration > 0 and not is_less(run, table.cost[0] + change, status.best_cost):  # rule 2
            _change, i, j = best_overdue(swaps, state.memory, now, state.aspiration)
            if i != NO_SWAP:
                r, s, status.rule = i, j, FORCED

        r_tenure = between(run.rng, state.shortest, state.longest)
        s_tenure = between(run.rng, state.shortest, state.longest)
        swap_and_bar(swaps, state.tabu, state.memory, r, s, now, r_tenure, s_tenure)
        offer(run, table.place, table.cost[0])
