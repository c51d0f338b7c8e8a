"""Good plans that differ from one another."""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import copy_into, kernel, record
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import PLACE, Run, is_less
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.evolution.breeding import Bench, nearest
from qaplab.kernels.evolution.brood import Brood


@by_reference
class Population(NamedTuple):
    """The first `census.members` rows."""

    members: np.ndarray
    costs: np.ndarray
    founders: np.ndarray  # their costs
    hollows: np.ndarray  # where each founder's search first stopped going downhill
    census: Any  # also how many are `wanted`, and for how many children the best has `stalled`


def new_population(form: StandardForm, wanted: int, room: int) -> Population:
    """An empty one."""
    costs, founders, hollows = np.zeros((3, room), form.cost_type)
    return Population(
        np.zeros((room, form.n), PLACE), costs, founders, hollows, record(members=0, wanted=wanted, stalled=0)
    )


@kernel
def admit(population: Population, bench: Bench, run: Run, brood: Brood, which: int) -> None:
    """A founder always joins. A later child must beat its near copy, if there is one, or else the worst member."""
    census, costs, child, newcomer = population.census, population.costs, brood.children[which], brood.bests[which]
    if census.members < census.wanted:
        copy_into(population.members[census.members], newcomer)
        costs[census.members] = population.founders[census.members] = child["cost"]
        population.hollows[census.members] = child["first_hollow"]
        census.members += 1
        return
    worst = best = 0
    for k in range(census.members):
        worst = k if costs[k] > costs[worst] else worst
        best = k if costs[k] < costs[best] else best
    census.stalled = 0 if is_less(run, child["cost"], costs[best]) else census.stalled + 1
    if not is_less(run, child["cost"], costs[worst]):
        return
    copy = nearest(bench, newcomer, population.members[: census.members], len(newcomer) // 10)
    rival = worst if copy < 0 else copy
    if is_less(run, child["cost"], costs[rival]):
        copy_into(population.members[rival], newcomer)
        costs[rival] = child["cost"]
