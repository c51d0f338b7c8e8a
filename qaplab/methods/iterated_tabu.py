"""Iterated tabu search with five enhancements (Misevičius and Blonskis, 2005, Figure 3)."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Self

import numpy as np

from qaplab.kernels.basics.jit import copy_into, inline_kernel, kernel, record
from qaplab.kernels.basics.random import permute
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import FOREVER, Run, is_less, may_go_on, offer, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense import tabu_list
from qaplab.kernels.dense.swaps import Swaps, best_swap, make_swap, new_swaps, rebuild
from qaplab.methods.method import Check, Engine, Method, Report, compiled, count, one_of, optional, parameter
from qaplab.support.validation import real_number


def _switch(papers_value: float, most: float) -> Check:
    def check(name: str, value: Any) -> float:
        if value is None or isinstance(value, bool | np.bool_):
            return papers_value if value else 0
        return real_number(name, value, 0, most)

    return check


@dataclass(frozen=True, repr=False)
class IteratedTabu(Method):
    """Run a short tabu search, mutate its best, and repeat. One iteration is a swap.

    A swap that has been made is tabu for `tenure` iterations, unless it would beat the best of the
    present search. The five enhancements are off by default. Give one True for the paper's value,
    or a number; 0 is off. `IteratedTabu.combined()` is ETS_C.

    The paper leaves the frame open. Here a mutation chooses some facilities at random, each of which
    takes the location of the next.

    Args:
        tenure: h, which the paper does not give. The default is 0.3n, but at most 15: on large
            random instances a longer tenure does harm. Below n = 40 it is short enough to cycle.
        mutation: the share of the facilities that a mutation moves. Unless it is 0 that is at least
            three, since one swap would undo a move of two.
        length: τ, the iterations of one search; by default 30n.
        randomisation: α (0.07), the chance that a tabu swap is let off for one iteration.
        delay: β (0.7); nothing is tabu in a search's first βn iterations.
        relaxation: γ (1/3); the tabu list is emptied every γτ iterations.
        intensification: δ (3); about every δh iterations, a descent ignores the tabu list.
        stagnation: ω (0.4); a search with no new best in its last ωτ iterations gets 30 % longer.
        restart_from: what is mutated. "last" is the best of the search before, the paper's exploration;
            "best" is the best so far, its exploitation.

    >>> IteratedTabu(tenure=5, delay=True)
    IteratedTabu(tenure=5, delay=0.7)
    """

    tenure: int | None = parameter(
        None, optional(count(0)), "h, iterations for which a swap is tabu (default 0.3n, up to 15)"
    )
    mutation: float = parameter(0.3, partial(real_number, least=0, most=1), "share of the facilities that it moves")
    length: int | None = parameter(None, optional(count(1)), "τ, iterations of one search (default 30n)")
    randomisation: float = parameter(0, _switch(0.07, 1), "α, the chance of ignoring a tabu (paper: 0.07)")
    delay: float = parameter(0, _switch(0.7, 1e6), "β: no tabu in the first βn iterations (paper: 0.7)")
    relaxation: float = parameter(0, _switch(1 / 3, 1), "γ: empty the list every γτ iterations (paper: 1/3)")
    intensification: float = parameter(0, _switch(3, 1e6), "δ: a descent every δh iterations (paper: 3)")
    stagnation: float = parameter(0, _switch(0.4, 1), "ω: extend a search with no best in ωτ iterations (paper: 0.4)")
    restart_from: str = parameter("last", one_of("last", "best"), "mutate the last search's best, or the best so far")

    @classmethod
    def combined(cls, **changes: Any) -> Self:
        """All five enhancements at the paper's values."""
        switches = "randomisation", "delay", "relaxation", "intensification", "stagnation"
        settings: dict[str, Any] = dict.fromkeys(switches, True) | changes
        return cls(**settings)

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        n, swaps = form.n, new_swaps(form, start)
        tenure = max(2, min(3 * n // 10, 15)) if self.tenure is None else self.tenure
        length = self.length or 30 * n

        def interval(factor: float, unit: int) -> int:
            return min(int(factor * unit + 1e-9), FOREVER) if factor else FOREVER

        settings = record(
            tenure=tenure,
            length=length,
            mutated=min(max(3, round(self.mutation * n)), n) if self.mutation else 0,
            exploits=self.restart_from == "best",
            randomisation=float(self.randomisation),
            delay=interval(self.delay, n) if self.delay else 0,
            relaxation=interval(self.relaxation, length),
            intensification=interval(self.intensification, tenure),
            stagnation=interval(self.stagnation, length),
        )
        search = record(
            k=0, length=length, relaxed=1, intensified=1, improved_at=1, downhill=False, descending=False,
            mutations=0, best_cost=swaps.table.cost[0],
        )  # fmt: skip
        place = swaps.table.place
        state = _State(swaps, tabu_list.new_tabu_list(swaps, n * n), settings, search, place.copy(), np.arange(n))
        return compiled(_search, state, run, place, lambda: _report(form, state, run))


@by_reference
class _State(NamedTuple):
    swaps: Swaps
    tabu: tabu_list.TabuList
    settings: Any  # the parameters, with β, γ, δ and ω turned into counts of iterations
    search: Any  # the present search: its iteration k, and when it last did what
    best: np.ndarray  # of the present search
    order: np.ndarray


def _report(form: StandardForm, state: _State, run: Run) -> Report:
    listed, waits = state.tabu.entries[: state.tabu.length[0]], np.zeros((form.n, form.n), np.int64)
    waits[listed["i"], listed["j"]] = listed["until"] - state.search.k
    return tabu_list.RULES[run.status.rule], {
        "barred_swaps": form.users_table(waits + waits.T, "facility", "facility"),
        "mutations": int(state.search.mutations),
        "search_best": form.assignment(state.best),
    }


@kernel
def _search(state: _State, run: Run, steps: int) -> None:
    swaps, settings, search = state.swaps, state.settings, state.search
    for _ in range(steps):
        if not may_go_on(run):
            return
        run.status.iterations += 1
        if search.descending and _descend(state, run):  # k stands still meanwhile
            continue

        search.k += 1
        _extend_if_stagnant(settings, search)
        if search.k > search.length and not search.downhill:
            _mutate_and_restart(state, run)

        # §2.1, randomisation: each tabu swap is let off with probability α.
        change, r, s = tabu_list.choose(swaps, state.tabu, run, search.best_cost, settings.randomisation)
        run.status.evaluations += pairs(len(state.best))
        search.downhill = is_less(run, change, 0)
        if search.k - search.relaxed >= settings.relaxation:  # §2.3, relaxation
            state.tabu.length[0], search.relaxed = 0, search.k
        _move(state, run, r, s)

        if _descent_is_due(run, settings, search, swaps.table.cost[0]):
            search.descending, search.intensified = True, search.k


@inline_kernel
def _descent_is_due(run: Run, settings: Any, search: Any, cost: Any) -> bool:
    """§2.4, alternative intensification: every δh iterations if going downhill, and twice as often at the best."""
    waited, at_best = search.k - search.intensified, not is_less(run, search.best_cost, cost)
    interval = settings.intensification
    return (search.downhill and waited >= interval) or (at_best and 2 * waited >= interval)


@inline_kernel
def _descend(state: _State, run: Run) -> bool:
    """Make the best swap, tabu or not, if it goes downhill. Otherwise the descent is over."""
    change, r, s = best_swap(state.swaps)
    run.status.evaluations += pairs(len(state.best))
    state.search.descending = is_less(run, change, 0)
    if state.search.descending:
        run.status.rule = tabu_list.DESCENT
        _move(state, run, r, s)
    return state.search.descending


@inline_kernel
def _extend_if_stagnant(settings: Any, search: Any) -> None:
    """§2.5, stagnation avoidance."""
    if search.k > search.length and search.k - search.improved_at >= settings.stagnation:
        search.length, search.improved_at = 13 * search.length // 10, search.k


@kernel
def _move(state: _State, run: Run, r: int, s: int) -> None:
    table, search = state.swaps.table, state.search
    make_swap(state.swaps, r, s)
    tenure = state.settings.tenure if search.k > state.settings.delay else 0  # §2.2, delay
    tabu_list.renew(state.tabu, len(table.place), r, s, search.k, tenure)
    if is_less(run, table.cost[0], search.best_cost):
        _keep_as_best(state, run)


@inline_kernel
def _keep_as_best(state: _State, run: Run) -> None:
    table, search = state.swaps.table, state.search
    copy_into(state.best, table.place)
    search.best_cost, search.improved_at = table.cost[0], search.k
    offer(run, table.place, table.cost[0])


@kernel
def _mutate_and_restart(state: _State, run: Run) -> None:
    place, search, mutated = state.swaps.table.place, state.search, state.settings.mutated
    if state.settings.exploits:
        copy_into(state.best, run.best)
    copy_into(place, state.best)
    permute(run.rng, state.order)
    for k in range(mutated):
        place[state.order[k]] = state.best[state.order[(k + 1) % mutated]]
    rebuild(state.swaps)
    search.mutations += 1
    state.tabu.length[0] = 0
    search.k, search.relaxed, search.intensified, search.length = 1, 1, 1, state.settings.length
    _keep_as_best(state, run)
