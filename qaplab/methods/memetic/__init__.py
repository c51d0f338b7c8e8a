"""The default method: a population of good assignments, bred and improved by short tabu searches."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import copy_into, kernel, record
from qaplab.kernels.basics.random import below, permute, uniform
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import PLACE, Run, is_less, may_go_on, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.tabu_list import RULES
from qaplab.methods.memetic.breeding import Bench, breed, distance_between, new_bench
from qaplab.methods.memetic.brood import Brood, Nurse, new_brood, new_nurse, raise_child, work_ahead
from qaplab.methods.method import Engine, Method, Report, compiled, count, idle, optional, parameter
from qaplab.methods.sparse_tabu import SparseTabu
from qaplab.support.memory import require_room
from qaplab.support.validation import whole_number

BROOD = 12  # children bred at once, and so the most workers that can be kept busy
GROWTH = 8  # the population grows to at most this many times its first size
STALL = 20  # an epoch ends after this many children for each member, if none is a new best


@dataclass(frozen=True, repr=False)
class Memetic(Method):
    """Breed a population of local optima. One iteration is a swap.

    1. Found a population by short tabu searches from random starts.
    2. Measure how much those searches gained after their first local optimum, against how much
       those optima differ. If searching on pays, as on random problems, children get long searches.
       If the start decides, as among deep valleys, they get short ones.
    3. Breed children: by mutation, or by joining a close-knit part of one parent to the rest of
       another. Improve each by tabu search.
    4. A child replaces a near copy of itself, or else the worst member, if it is better.
    5. When the population stalls, begin again with a larger one.

    Swaps of interchangeable facilities are never tried. On a problem so large and sparse that one
    fast search beats a population, it hands over to `SparseTabu`.

    Args:
        population: the first epoch's size.
        patience: a child's search ends after this many swaps with no gain. By default it is measured.

    >>> import qaplab
    >>> qaplab.solve(qaplab.load("tai20a"), Memetic(), seed=1, target=703482).gap
    0.0
    """

    population: int = parameter(24, lambda name, size: whole_number(name, size, 2, 10_000), "members at first")
    patience: int | None = parameter(
        None, optional(count(1)), "fruitless swaps that end a child's search (default: measured)"
    )

    def _bytes_per_entry(self) -> float:
        return SparseTabu()._bytes_per_entry()  # `_begin` asks for more if it needs it

    def _default_budget(self, n: int) -> tuple[str, int]:
        return "iteration_limit", max(3 * n, min(200 * n**2, 10**10 // n**2))

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        n, workers = form.n, min(int(run.status.workers), BROOD)
        if _is_large_and_sparse(form):
            return SparseTabu()._begin(form, run, start)
        require_room("Memetic", n, super()._bytes_per_entry() + 16 * workers)
        bench, room = new_bench(form), GROWTH * self.population
        if not bench.kind.any():  # all the facilities are alike, so all assignments are
            run.status.finished = True
            return idle(start)
        epoch = record(
            number=0, wanted=self.population, members=0, next_child=BROOD, stalled=0, patience=self.patience or n,
            measuring=self.patience is None,
        )  # fmt: skip
        nurse, brood = new_nurse(form, start, bench.kind), new_brood(form, BROOD)
        costs, hollows = np.zeros((2, room), form.cost_type)
        state = _State(nurse, brood, bench, np.zeros((room, n), PLACE), costs, hollows, epoch)
        engine = compiled(_evolve, state, run, nurse.swaps.table.place, lambda: _report(form, state))
        if workers == 1:
            return engine
        return engine._replace(
            advance=_with_helpers(state, run, [new_nurse(form, start, bench.kind) for _ in range(workers)])
        )


def _is_large_and_sparse(form: StandardForm) -> bool:
    """Whether a sparse iteration is several times as fast as a dense one."""
    degree = min(np.count_nonzero(form.flow), np.count_nonzero(form.distance)) / form.n
    return bool(form.n > max(600, 12 * (2 + 2 * degree) * (4 + degree)))


@by_reference
class _State(NamedTuple):
    nurse: Nurse
    brood: Brood
    bench: Bench
    members: np.ndarray
    costs: np.ndarray
    hollows: np.ndarray  # where each founder's search first stopped going downhill
    epoch: Any


def _report(form: StandardForm, state: _State) -> Report:
    population = form.assignments(state.members[: state.epoch.members])
    return RULES[state.nurse.run.status.rule], {"population": population, "epoch": int(state.epoch.number)}


def _with_helpers(state: _State, run: Run, helpers: list[Nurse]) -> Callable[[int], None]:
    """Helpers raise the brood ahead. `_evolve` still takes the children in order, so the run is the same."""
    pool = ThreadPoolExecutor(len(helpers) - 1)

    def advance(steps: int) -> None:
        if not state.nurse.task.busy:
            shares = [(nurse, state.brood, run, k, len(helpers), steps) for k, nurse in enumerate(helpers)]
            waiting = [pool.submit(work_ahead, *share) for share in shares[1:] if state.epoch.next_child < BROOD]
            work_ahead(*shares[0][:-1], steps if waiting else 0)
            for helper in waiting:
                helper.result()
        _evolve(state, run, steps)

    return advance


@kernel
def _evolve(state: _State, run: Run, steps: int) -> None:
    """Conceive a brood, improve each child by tabu search, and offer it to the population."""
    epoch, status, n = state.epoch, run.status, state.members.shape[1]
    while steps > 0 and may_go_on(run):
        if epoch.next_child == BROOD:
            _conceive(state, run)
        child = state.brood.children[epoch.next_child]
        if status.workers > 1 and not (child["grown"] or state.nurse.task.busy):
            return
        # A helper's result will do, unless the trace or a budget needs the single swaps.
        if (
            child["grown"]
            and not is_less(run, child["cost"], status.best_cost)
            and status.iterations + child["length"] <= status.iteration_limit
            and status.evaluations + child["length"] * pairs(n) <= status.evaluation_limit
        ):
            status.iterations += child["length"]
            status.evaluations += child["length"] * pairs(n)
        else:
            steps = raise_child(state.nurse, state.brood, epoch.next_child, run, steps, np.bool_(True))
        if child["grown"]:
            _admit(state, run, epoch.next_child)
            epoch.next_child += 1


@kernel
def _conceive(state: _State, run: Run) -> None:
    """Fill the brood: with random starts while the population is being founded, then with offspring."""
    epoch, brood, rng, n = state.epoch, state.brood, run.rng, state.members.shape[1]
    if epoch.stalled > STALL * epoch.wanted:
        epoch.number, epoch.members, epoch.stalled = epoch.number + 1, 0, 0
        epoch.wanted = min(epoch.wanted + epoch.wanted // 2, len(state.members))
    founding = epoch.members < epoch.wanted
    for k in range(BROOD):
        if run.status.iterations == 0 and k == 0:
            copy_into(brood.starts[k], state.nurse.swaps.table.place)  # the caller's start
        elif founding:
            permute(rng, brood.starts[k])
        else:
            first = below(rng, epoch.members)
            second = (first + 1 + below(rng, epoch.members - 1)) % epoch.members
            matrices, way = state.nurse.swaps.table.matrices, below(rng, 6)
            breed(state.bench, matrices, rng, way, state.members[first], state.members[second], brood.starts[k])
        child = brood.children[k]
        child["seed"], child["grown"] = below(rng, 2**53), False
        child["patience"] = n if founding and epoch.measuring else epoch.patience
        # Long searches are for random problems, which want a short tenure; grids want up to about n.
        reach = 0.1 if epoch.patience > 5 * n else 0.6
        child["tenure"] = min(2 + n // 5, 8) + int(reach * n * uniform(rng) * uniform(rng))
    epoch.next_child = 0


@kernel
def _admit(state: _State, run: Run, which: int) -> None:
    """A founder always joins. A later child must beat its near copy, if there is one, or else the worst member."""
    epoch, child, newcomer = state.epoch, state.brood.children[which], state.brood.bests[which]
    if epoch.members < epoch.wanted:
        copy_into(state.members[epoch.members], newcomer)
        state.costs[epoch.members], state.hollows[epoch.members] = child["cost"], child["first_hollow"]
        epoch.members += 1
        if epoch.members == epoch.wanted and epoch.measuring:
            epoch.patience = _measured_patience(state)
        return
    nearest, nearness, worst, best = 0, len(newcomer) + 1, 0, 0
    for k in range(epoch.members):
        apart = distance_between(state.bench, newcomer, state.members[k])
        if apart < nearness:
            nearest, nearness = k, apart
        worst = k if state.costs[k] > state.costs[worst] else worst
        best = k if state.costs[k] < state.costs[best] else best
    epoch.stalled = 0 if is_less(run, child["cost"], state.costs[best]) else epoch.stalled + 1
    rival = nearest if 10 * nearness <= len(newcomer) else worst
    if is_less(run, child["cost"], state.costs[rival]):
        copy_into(state.members[rival], newcomer)
        state.costs[rival] = child["cost"]


@kernel
def _measured_patience(state: _State) -> int:
    """n/2 times the square of the founders' mean gain, in standard deviations of their first local optima."""
    count, n = state.epoch.members, state.members.shape[1]
    mean = gain = variance = 0.0
    for k in range(count):
        mean += state.hollows[k] / count
        gain += (state.hollows[k] - state.costs[k]) / count
    for k in range(count):
        variance += (state.hollows[k] - mean) * (state.hollows[k] - mean) / count
    multiple = min(max(gain * gain / (2 * variance), 0.25), 12.0) if variance > 0 else 1.0
    return 1 + int(n * multiple * (1 + min(state.epoch.number, 20) / 4))  # later epochs dig deeper
