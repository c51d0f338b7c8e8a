"""Reactive tabu search (after Battiti and Tecchiolli, 1994): the tenure answers to repetition."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.engine.loop import Run, aspiration_level, in_the_loop, this_iteration
from qaplab.engine.method import Method, Report, Runner, count, number, parameter, stepping
from qaplab.kernels.dense.swaps import Swaps, new_swaps, pairs
from qaplab.kernels.dense.tabu_list import ESCAPE, TabuList, best_admissible, new_tabu_list
from qaplab.kernels.dense.tabu_matrix import TabuMatrix, new_tabu_matrix, swap_and_bar, tabu_report
from qaplab.kernels.forms.standard import StandardForm
from qaplab.kernels.jit import by_reference, inline_kernel, kernel, record
from qaplab.kernels.random import below, scramble

REMEMBERED = 2**15  # assignments; then the history starts afresh


@dataclass(frozen=True, repr=False)
class ReactiveTabu(Method):
    """Tabu search that sets its own tenure. One iteration is a swap.

    The tabu rule is `RobustTabu`'s, without the long-term aspiration. The tenure starts at 1. It
    grows, up to n², whenever the search stands where it has stood before, and shrinks whenever a
    typical cycle's time passes without a change. If a few assignments keep coming back all the
    same, the search escapes by random swaps: half a typical cycle's worth, from 2 to n.

    A move keeps the tenure that it was made with. In the original, a change also applies to past moves.

    Args:
        increase: the factor by which the tenure grows.
        decrease: the factor by which it shrinks.
        repeats: a visit to an assignment is one too many after this many.
        chaos: the search escapes after more than this many visits too many.

    >>> import qaplab
    >>> qaplab.solve(qaplab.load("tai12a"), ReactiveTabu(), seed=1, iterations=5000).gap
    0.0
    """

    increase: float = parameter(1.1, number(1, 1000), "the tenure's growth on a repetition")
    decrease: float = parameter(0.9, number(0, 1), "its shrinkage after a quiet spell")
    repeats: int = parameter(3, count(1), "visits to one assignment that are tolerated")
    chaos: int = parameter(3, count(0), "visits beyond those that are tolerated before an escape")

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Runner:
        swaps, longest = new_swaps(form, start), form.n**2
        memory = new_tabu_matrix(swaps.table.place, form.real, longest)
        history = np.zeros(2 * REMEMBERED, [("key", np.uint64), ("last", np.int64), ("visits", np.int64)])
        reaction = record(tenure=1.0, cycle=1.0, changed=0, excess=0, escaping=0, known=0, cleared=0)
        settings = float(self.increase), float(self.decrease), self.repeats, self.chaos
        state = _State(swaps, new_tabu_list(swaps, longest), memory, history, reaction, *settings)

        def report() -> Report:
            return tabu_report(form, memory, run.status, tenure=float(reaction.tenure))

        return stepping(_step, state, run, swaps.table, report)


@by_reference
class _State(NamedTuple):
    swaps: Swaps
    tabu: TabuList
    memory: TabuMatrix
    history: np.ndarray  # a hash table of visits; entries from before `reaction.cleared` count as empty
    reaction: Any  # the tenure, the typical cycle, and the counts that lead to an escape
    increase: float
    decrease: float
    repeats: int
    chaos: int


@in_the_loop
def _step(state: _State, run: Run) -> tuple[int, int]:
    swaps, reaction, n, now = state.swaps, state.reaction, len(run.best), this_iteration(run)
    if reaction.escaping == 0:
        _react(state, now)
    if reaction.escaping > 0:  # a random swap
        reaction.escaping -= 1
        i = below(run.rng, n)
        j, rule = (i + 1 + below(run.rng, n - 1)) % n, ESCAPE
    else:
        level = aspiration_level(run, run.status.best_cost)
        (_delta, i, j), rule = best_admissible(swaps, state.tabu, level, 0.0, run.rng)
    swap_and_bar(swaps, state.tabu, state.memory, i, j, now, (int(reaction.tenure), int(reaction.tenure)))
    return rule, 1 if rule == ESCAPE else pairs(n)


@kernel
def _react(state: _State, now: int) -> None:
    """Note the visit in the history, adjust the tenure, and decide whether to escape."""
    reaction, entry, n = state.reaction, _look_up(state), len(state.swaps.table.place)
    if entry["last"] > reaction.cleared:  # a repetition
        reaction.cycle = 0.9 * reaction.cycle + 0.1 * (now - entry["last"])
        reaction.tenure, reaction.changed = min(reaction.tenure * state.increase, n * n), now
        entry["visits"] += 1
        reaction.excess += entry["visits"] > state.repeats
    else:
        entry["visits"] = 1
        reaction.known += 1
    entry["last"] = now
    if now - reaction.changed > reaction.cycle:  # a quiet spell
        reaction.tenure, reaction.changed = max(reaction.tenure * state.decrease, 1.0), now
    if reaction.excess > state.chaos:
        reaction.escaping = min(2 + int(reaction.cycle / 2), n)
    if reaction.escaping > 0 or reaction.known == REMEMBERED:
        reaction.cleared, reaction.known, reaction.excess = now, 0, 0


@inline_kernel
def _look_up(state: _State) -> Any:
    """The history's entry for the current assignment, or a free one."""
    place, key = state.swaps.table.place, np.uint64(0)
    for i in range(len(place)):
        key ^= scramble(np.uint64(1 + i * len(place) + np.int64(place[i])))
    at = np.int64(key % np.uint64(2 * REMEMBERED))
    while state.history[at]["last"] > state.reaction.cleared and state.history[at]["key"] != key:
        at = (at + 1) % (2 * REMEMBERED)
    state.history[at]["key"] = key
    return state.history[at]
