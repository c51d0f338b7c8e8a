"""Iterated tabu search with five enhancements (Misevičius and Blonskis, 2005, Figure 3)."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from qaplab.engine.loop import Run, aspiration_level, in_the_loop, is_less, offer_in_passing
from qaplab.engine.method import Check, Method, Report, Runner, count, number, one_of, optional, parameter, stepping
from qaplab.kernels.dense import tabu_list
from qaplab.kernels.dense.swaps import Swap, Swaps, best_swap, make_swap, new_swaps, pairs, rebuild
from qaplab.kernels.forms.standard import StandardForm
from qaplab.kernels.jit import FOREVER, by_reference, copy_into, inline_kernel, kernel, record
from qaplab.kernels.random import permute


def _switch(papers_value: float, most: float) -> Check:
    def check(name: str, value: Any) -> float:
        if value is None or isinstance(value, bool | np.bool_):
            return papers_value if value else 0
        return number(0, most)(name, value)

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
        tenure: h, which the paper does not give. The default is 0.3n, from 2 to 15: on large
            random instances a longer tenure does harm. Below n = 40 it is short enough to cycle.
        mutation: the share of the facilities that a mutation moves. Unless it is 0 that is at least
            three, since one swap would undo a move of two.
        length: τ, the iterations of one search; by default 30n.
        randomisation: α (0.07), the chance that a tabu swap is let off for one iteration.
        delay: β (0.7); nothing is tabu in a search's first βn iterations, rounded down.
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
    mutation: float = parameter(0.3, number(0, 1), "share of the facilities that it moves")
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

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Runner:
        n, swaps = form.n, new_swaps(form, start)
        tenure = max(2, min(3 * n // 10, 15)) if self.tenure is None else self.tenure
        length = self.length or 30 * n

        def due_after(factor: float, unit: int) -> int:
            """An enhancement that is off is never due."""
            return min(int(factor * unit + 1e-9), FOREVER) if factor else FOREVER

        settings = record(
            tenure=tenure,  # h
            tau=length,
            mutated=min(max(3, round(self.mutation * n)), n) if self.mutation else 0,
            exploits=self.restart_from == "best",
            pardon=float(self.randomisation),  # α
            no_tabu_until=due_after(self.delay, n) if self.delay else 0,  # βn
            relax_every=due_after(self.relaxation, length),  # γτ
            descend_every=due_after(self.intensification, tenure),  # δh
            stagnant_after=due_after(self.stagnation, length),  # ωτ
        )
        search = record(
            now=0,  # its iteration, the paper's k
            end=length,  # τ, unless it has been extended
            best_cost=swaps.table.cost[0],
            last_best=1,
            last_relaxation=1,
            last_descent=1,
            went_downhill=False,  # with its last swap
            in_descent=False,
            mutations=0,  # so far, for `observe`
        )
        tabu = tabu_list.new_tabu_list(swaps, n * n)
        state = _State(swaps, tabu, settings, search, swaps.table.place.copy(), np.arange(n))
        return stepping(_step, state, run, swaps.table, lambda: _report(form, state, run))


@by_reference
class _State(NamedTuple):
    swaps: Swaps  # the assignment `table.place`, its cost `table.cost[0]`, and the delta of every swap
    tabu: tabu_list.TabuList
    settings: Any
    search: Any  # the present short search
    best: np.ndarray  # of that search
    order: np.ndarray  # room for a mutation to choose its facilities


def _report(form: StandardForm, state: _State, run: Run) -> Report:
    listed, waits = state.tabu.entries[: state.tabu.length[0]], np.zeros((form.n, form.n), np.int64)
    waits[listed["i"], listed["j"]] = listed["until"] - state.search.now
    return tabu_list.RULES[run.status.rule], {
        "barred_swaps": form.users_table(waits + waits.T, "facility", "facility"),
        "mutations": int(state.search.mutations),
        "search_best": form.assignment(state.best),
    }


@in_the_loop
def _step(state: _State, run: Run) -> tuple[int, int]:
    """One swap; the engine repeats it. Returns the rule that chose the swap, and how many were examined."""
    search, every_swap = state.search, pairs(len(state.best))
    examined = every_swap if search.in_descent else 0
    if search.in_descent and _descend(state, run):  # δ: a descent takes several steps, while `now` stands still
        return tabu_list.DESCENT, examined

    search.now += 1
    _stagnation_avoidance(state)  # ω
    if search.now > search.end and not search.went_downhill:
        _mutate(state, run)
        _restart(state)
        offer_in_passing(run, state.best, search.best_cost, examined)  # by luck, a mutant may be the best so far

    swap, rule = _randomised_choice(state, run)  # α
    search.went_downhill = is_less(run, swap.delta, 0)
    _relaxation(state)  # γ
    _move(state, run, swap)  # β
    _intensification(state, run)  # δ
    return rule, examined + every_swap


@kernel
def _move(state: _State, run: Run, swap: Swap) -> None:
    """Make a swap, and make it tabu."""
    make_swap(state.swaps, swap.i, swap.j)
    tenure = _delayed_tenure(state)
    tabu_list.renew(state.tabu, len(state.best), swap.i, swap.j, state.search.now, tenure)
    if is_less(run, state.swaps.table.cost[0], state.search.best_cost):
        _keep_as_best(state)


@inline_kernel
def _keep_as_best(state: _State) -> None:
    copy_into(state.best, state.swaps.table.place)
    state.search.best_cost, state.search.last_best = state.swaps.table.cost[0], state.search.now


@kernel
def _mutate(state: _State, run: Run) -> None:
    """Go to the best plan, and let some random facilities each take the location of the next."""
    place, mutated = state.swaps.table.place, state.settings.mutated
    parent = run.best if state.settings.exploits else state.best
    copy_into(place, parent)
    permute(run.rng, state.order)
    for k in range(mutated):
        place[state.order[k]] = parent[state.order[(k + 1) % mutated]]
    rebuild(state.swaps)
    state.search.mutations += 1


@inline_kernel
def _restart(state: _State) -> None:
    """Begin a new search from here. Its best is its start, however bad."""
    search = state.search
    search.now, search.end, search.last_relaxation, search.last_descent = 1, state.settings.tau, 1, 1
    tabu_list.clear(state.tabu)
    _keep_as_best(state)


# The five enhancements, in the paper's order.


@inline_kernel
def _randomised_choice(state: _State, run: Run) -> tuple[Swap, int]:
    """§2.1, randomisation: each tabu swap is let off with probability α. With α = 0 this is the plain choice."""
    level = aspiration_level(run, state.search.best_cost)
    return tabu_list.best_admissible(state.swaps, state.tabu, level, state.settings.pardon, run.rng)


@inline_kernel
def _delayed_tenure(state: _State) -> int:
    """§2.2, delay: a swap in a search's first βn iterations does not become tabu."""
    return state.settings.tenure if state.search.now > state.settings.no_tabu_until else 0


@inline_kernel
def _relaxation(state: _State) -> None:
    """§2.3, relaxation: empty the tabu list every γτ iterations."""
    if state.search.now - state.search.last_relaxation >= state.settings.relax_every:
        tabu_list.clear(state.tabu)
        state.search.last_relaxation = state.search.now


@inline_kernel
def _intensification(state: _State, run: Run) -> None:
    """§2.4, intensification: begin a descent every δh iterations if going downhill, and twice as often at the best."""
    search, interval = state.search, state.settings.descend_every
    waited, cost = search.now - search.last_descent, state.swaps.table.cost[0]
    at_best = not is_less(run, search.best_cost, cost)
    if (search.went_downhill and waited >= interval) or (at_best and 2 * waited >= interval):
        search.in_descent, search.last_descent = True, search.now


@inline_kernel
def _descend(state: _State, run: Run) -> bool:
    """One step of that descent: the best swap, tabu or not, if it goes downhill. Otherwise the descent is over."""
    swap = best_swap(state.swaps)
    state.search.in_descent = is_less(run, swap.delta, 0)
    if state.search.in_descent:
        _move(state, run, swap)
    return state.search.in_descent


@inline_kernel
def _stagnation_avoidance(state: _State) -> None:
    """§2.5, stagnation avoidance: a search that ends with no new best in its last ωτ iterations gets 30 % longer."""
    search = state.search
    if search.now > search.end and search.now - search.last_best >= state.settings.stagnant_after:
        search.end, search.last_best = 13 * search.end // 10, search.now
