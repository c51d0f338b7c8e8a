"""A population of good assignments, bred and improved by short tabu searches."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import copy_into, kernel, record
from qaplab.kernels.basics.random import below, permute, uniform
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import Run, may_go_on
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.evolution.breeding import breed, twin_kinds
from qaplab.kernels.evolution.brood import RULES, Brood, Nurse
from qaplab.kernels.evolution.nursery import Nursery, rear
from qaplab.kernels.evolution.population import Population, new_population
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

    def _default_budget(self, form: StandardForm) -> tuple[str, int]:
        n = max(form.n, 1)
        return "iteration_limit", max(3 * n, min(200 * n**2, 10**10 // n**2))

    def _begin(self, form: StandardForm, run: Run, start: np.ndarray) -> Engine:
        n, workers = form.n, min(int(run.status.workers), BROOD)
        if _is_large_and_sparse(form):
            return SparseTabu()._begin(form, run, start)
        require_room("Memetic", n, super()._bytes_per_entry() + 16 * workers)
        if not (kind := twin_kinds(form)).any():  # all the facilities are alike, so all assignments are
            run.status.finished = True
            return idle(start)
        nursery = Nursery(form, run, start, kind, BROOD)
        population = new_population(form, self.population, GROWTH * self.population)
        epoch = record(number=0, patience=self.patience or n, measuring=self.patience is None, founding=True)
        state = _State(nursery.nurse, nursery.brood, population, epoch)
        engine = compiled(_evolve, state, run, nursery.nurse.swaps.table.place, lambda: _report(form, state))

        def advance_with_helpers(steps: int) -> None:
            if nursery.is_empty:
                _conceive(state, run)
            nursery.advance(population, steps)

        return engine if workers == 1 else engine._replace(advance=advance_with_helpers)


def _is_large_and_sparse(form: StandardForm) -> bool:
    """Whether a sparse iteration is several times as fast as a dense one."""
    degree = min(np.count_nonzero(form.flow), np.count_nonzero(form.distance)) / form.n
    return bool(form.n > max(600, 12 * (2 + 2 * degree) * (4 + degree)))


@by_reference
class _State(NamedTuple):
    nurse: Nurse
    brood: Brood
    population: Population
    epoch: Any


def _report(form: StandardForm, state: _State) -> Report:
    population = form.assignments(state.population.members[: state.population.census.members])
    return RULES[state.nurse.run.status.rule], {"population": population, "epoch": int(state.epoch.number)}


@kernel
def _evolve(state: _State, run: Run, steps: int) -> None:
    """Conceive a brood, improve each child by tabu search, and offer it to the population."""
    while steps > 0 and may_go_on(run):
        if state.brood.queue.head == BROOD:
            _conceive(state, run)
        steps = rear(state.nurse, state.brood, state.population, run, steps, state.brood.queue.count)


@kernel
def _conceive(state: _State, run: Run) -> None:
    """Fill the brood: with random starts while the population is being founded, then with offspring."""
    epoch, brood, rng, n = state.epoch, state.brood, run.rng, len(run.best)
    census, members = state.population.census, state.population.members
    if epoch.founding and epoch.measuring and census.members == census.wanted:
        epoch.patience = _measured_patience(state)
    if census.stalled > STALL * census.wanted:
        epoch.number, census.members, census.stalled = epoch.number + 1, 0, 0
        census.wanted = min(census.wanted + census.wanted // 2, len(members))
    epoch.founding = founding = census.members < census.wanted
    for k in range(BROOD):
        if run.status.iterations == 0 and k == 0:
            copy_into(brood.starts[k], state.nurse.swaps.table.place)  # the caller's start
        elif founding:
            permute(rng, brood.starts[k])
        else:
            first = below(rng, census.members)
            second = (first + 1 + below(rng, census.members - 1)) % census.members
            matrices, way = state.nurse.swaps.table.matrices, below(rng, 6)
            breed(state.nurse.bench, matrices, rng, way, members[first], members[second], brood.starts[k])
        child = brood.children[k]
        child["seed"], child["grown"] = below(rng, 2**53), False
        child["patience"] = n if founding and epoch.measuring else epoch.patience
        # Long searches are for random problems, which want a short tenure; grids want up to about n.
        reach = 0.1 if epoch.patience > 5 * n else 0.6
        child["tenure"] = min(2 + n // 5, 8) + int(reach * n * uniform(rng) * uniform(rng))
    brood.queue.head, brood.tickets[0] = 0, 1


@kernel
def _measured_patience(state: _State) -> int:
    """n/2 times the square of the founders' mean gain, in standard deviations of their first local optima."""
    count, n = state.population.census.members, state.population.members.shape[1]
    hollows, costs = state.population.hollows, state.population.founders
    mean = gain = variance = 0.0
    for k in range(count):
        mean += hollows[k] / count
        gain += (hollows[k] - costs[k]) / count
    for k in range(count):
        variance += (hollows[k] - mean) * (hollows[k] - mean) / count
    multiple = min(max(gain * gain / (2 * variance), 0.25), 12.0) if variance > 0 else 1.0
    return 1 + int(n * multiple * (1 + min(state.epoch.number, 20) / 4))  # later epochs dig deeper
