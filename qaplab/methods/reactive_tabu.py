"""Reactive tabu search (after Battiti and Tecchiolli, 1994): the tenure answers to repetition."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import inline_kernel, kernel, record
from qaplab.kernels.basics.random import below, scramble
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import Run, may_go_on, offer, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.departures import Departures, new_departures, swap_and_bar, tabu_report
from qaplab.kernels.dense.swaps import Swaps, new_swaps
from qaplab.kernels.dense.tabu_list import ESCAPE, TabuList, choose, new_tabu_list
from qaplab.methods.method import Engine, Method, Report, compiled, count, parameter
from qaplab.support.validation import real_number

REMEMBERED = 2**15  # assignments; then the diary starts afresh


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

    increase: float = parameter(1.1, partial(real_number, least=1, most=1000), "the tenure's growth on a repetition")
    decrease: float = parameter(0.9, partial(real_number, least=0, most=1), "its shrinkage after a quiet spell")
    repeats: int = parameter(3, count(1), "visits to one assignment that are tolerated")
    chaos: int = parameter(3, count(0), "visits beyond those that are tolerated before an escape")

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        swaps, longest = new_swaps(form, start), form.n**2
        state = _State(
            swaps,
            new_tabu_list(swaps, longest),
            new_departures(swaps.table.place, form.real, longest),
            diary=np.zeros(2 * REMEMBERED, [("key", np.uint64), ("last", np.int64), ("visits", np.int64)]),
            reaction=record(tenure=1.0, cycle=1.0, changed=0, excess=0, escaping=0, known=0, cleared=0),
            constants=record(
                increase=float(self.increase), decrease=float(self.decrease), repeats=self.repeats, chaos=self.chaos
            ),
        )

        def report() -> Report:
            return tabu_report(form, state.memory, run, tenure=float(state.reaction.tenure))

        return compiled(_search, state, run, swaps.table.place, report)


@by_reference
class _State(NamedTuple):
    swaps: Swaps
    tabu: TabuList
    memory: Departures
    diary: np.ndarray  # a hash table of visits; entries from before `reaction.cleared` count as empty
    reaction: Any  # the tenure, the typical cycle, and the counts that lead to an escape
    constants: Any


@kernel
def _search(state: _State, run: Run, steps: int) -> None:
    swaps, reaction, status, n = state.swaps, state.reaction, run.status, len(state.swaps.table.place)
    for _ in range(steps):
        if not may_go_on(run):
            return
        status.iterations += 1
        if reaction.escaping == 0:
            _react(state, status.iterations)
        if reaction.escaping > 0:  # a random swap
            reaction.escaping -= 1
            status.evaluations += 1
            status.rule = ESCAPE
            r = below(run.rng, n)
            s = (r + 1 + below(run.rng, n - 1)) % n
        else:
            status.evaluations += pairs(n)
            _change, r, s = choose(swaps, state.tabu, run, status.best_cost, 0.0)
        tenure = int(reaction.tenure)
        swap_and_bar(swaps, state.tabu, state.memory, r, s, status.iterations, tenure, tenure)
        offer(run, swaps.table.place, swaps.table.cost[0])


@kernel
def _react(state: _State, now: int) -> None:
    """Note the visit in the diary, adjust the tenure, and decide whether to escape."""
    reaction, constants, n = state.reaction, state.constants, len(state.swaps.table.place)
    page = _look_up(state)
    if page["last"] > reaction.cleared:  # been here before
        reaction.cycle = 0.9 * reaction.cycle + 0.1 * (now - page["last"])
        reaction.tenure, reaction.changed = min(reaction.tenure * constants.increase, n * n), now
        page["visits"] += 1
        reaction.excess += page["visits"] > constants.repeats
    else:
        page["visits"] = 1
        reaction.known += 1
    page["last"] = now
    if now - reaction.changed > reaction.cycle:  # a quiet spell
        reaction.tenure, reaction.changed = max(reaction.tenure * constants.decrease, 1.0), now
    if reaction.excess > constants.chaos:
        reaction.escaping = min(2 + int(reaction.cycle / 2), n)
    if reaction.escaping > 0 or reaction.known == REMEMBERED:
        reaction.cleared, reaction.known, reaction.excess = now, 0, 0


@inline_kernel
def _look_up(state: _State) -> Any:
    """The diary's page for the current assignment, or a free one."""
    place, key = state.swaps.table.place, np.uint64(0)
    for i in range(len(place)):
        key ^= scramble(np.uint64(1 + i * len(place) + np.int64(place[i])))
    at = np.int64(key % np.uint64(2 * REMEMBERED))
    while state.diary[at]["last"] > state.reaction.cleared and state.diary[at]["key"] != key:
        at = (at + 1) % (2 * REMEMBERED)
    state.diary[at]["key"] = key
    return state.diary[at]
