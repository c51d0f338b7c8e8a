"""Good plans that differ from one another."""

from typing import Any, NamedTuple

import numpy as np

from qaplab.engine.loop import Run, is_less
from qaplab.kernels.forms.standard import StandardForm
from qaplab.kernels.jit import PLACE, by_reference, copy_into, kernel, record
from qaplab.methods.memetic.crossover import Scratch, nearest
from qaplab.methods.memetic.offspring import Offspring


@by_reference
class Population(NamedTuple):
    """The first `counts.members` rows."""

    members: np.ndarray
    costs: np.ndarray
    founders: np.ndarray  # their costs
    first_optima: np.ndarray  # where each founder's search first stopped going downhill
    counts: Any  # also how many are `wanted`, and for how many children the best has `stalled`


def new_population(form: StandardForm, wanted: int, room: int) -> Population:
    """An empty one."""
    costs, founders, first_optima = np.zeros((3, room), form.cost_type)
    return Population(
        np.zeros((room, form.n), PLACE), costs, founders, first_optima, record(members=0, wanted=wanted, stalled=0)
    )


@kernel
def admit(population: Population, scratch: Scratch, run: Run, offspring: Offspring, which: int) -> None:
    """A founder always joins. A later child must beat its near copy, if there is one, or else the worst member."""
    counts, costs, child, newcomer = (
        population.counts,
        population.costs,
        offspring.children[which],
        offspring.bests[which],
    )
    if counts.members < counts.wanted:
        copy_into(population.members[counts.members], newcomer)
        costs[counts.members] = population.founders[counts.members] = child["cost"]
        population.first_optima[counts.members] = child["first_optimum"]
        counts.members += 1
        return
    worst = best = 0
    for k in range(counts.members):
        worst = k if costs[k] > costs[worst] else worst
        best = k if costs[k] < costs[best] else best
    counts.stalled = 0 if is_less(run, child["cost"], costs[best]) else counts.stalled + 1
    if not is_less(run, child["cost"], costs[worst]):
        return
    copy = nearest(scratch, newcomer, population.members[: counts.members], len(newcomer) // 10)
    rival = worst if copy < 0 else copy
    if is_less(run, child["cost"], costs[rival]):
        copy_into(population.members[rival], newcomer)
        costs[rival] = child["cost"]
