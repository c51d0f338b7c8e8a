"""The default's three populations, which differ in how thoroughly they raise their children."""

from collections.abc import Iterator

import numpy as np

from qaplab.kernels.basics.run import FOREVER
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense.table import rebuild
from qaplab.kernels.dense.walls import walls
from qaplab.kernels.evolution.brood import RULES, UNBRED
from qaplab.kernels.evolution.nursery import Nursery
from qaplab.kernels.evolution.population import Population, new_population
from qaplab.methods.auto.race import Lap
from qaplab.methods.stages import Course, Stage

BROOD = 48
FIRST_SIZE, LARGEST_SIZE = 20, 128  # of the quick population
STALL = 12  # it begins again after this many children for each member, if none is a new best
ELITE, ELITE_STALL = 12, 20  # the size of the other two, and the annealed one's `STALL`


class Breeder:
    """Conceives broods and has them raised."""

    def __init__(self, course: Course, form: StandardForm, kind: np.ndarray) -> None:
        self.course, self.form, self.rng, self.n = course, form, course.rng, form.n
        self.nursery = Nursery(form, course.run, course.place, kind, BROOD)
        self.brood, self._short_tenure = self.nursery.brood, min(2 + form.n // 5, 9)
        # These change nothing, but compile before the clock starts.
        self.nursery.advance(new_population(form, 1, 1), 0)
        self.walls_round(course.place), self.rng.uniform(0), self.rng.permutation(0)

    def walls_round(self, plan: np.ndarray) -> tuple[float, float]:
        """A typical rise in cost from this plan, and a low one."""
        table = self.nursery.nurse.swaps.table
        table.place[:] = plan
        rebuild(table)
        return walls(table, self.course.run, self.form.real, float(self.form.penalty))

    def polish(self, patience: int) -> Stage[Lap]:
        """A tabu search from the best plan so far."""
        children = self._conceive(1)
        children["patience"], children["tenure"] = 2 + patience, self._short_tenure
        self.brood.starts[0] = self.course.run.best
        return self._rear(new_population(self.form, 1, 1))

    def quick(self, patience: float) -> Iterator[Stage[Lap]]:
        """Short tabu searches, which end after `patience` times n fruitless swaps.

        A population that stalls gives way to a larger and more patient one.
        """
        population, epoch = new_population(self.form, FIRST_SIZE, LARGEST_SIZE), 0
        census = population.census
        while True:
            if census.stalled > STALL * census.wanted:
                census.members, census.stalled, census.wanted = 0, 0, min(3 * census.wanted // 2, LARGEST_SIZE)
                epoch += 1
            founders = int(census.wanted - census.members)
            children = self._conceive(min(founders or 3 * int(census.wanted) // 2, BROOD), population)
            children["patience"] = 2 + int(patience * self.n * (1 + min(epoch, 30) / 2))
            yield self._rear(population)

    def annealed(self, hot: float, cold: float) -> Iterator[Stage[Lap]]:
        """Coolings that grow with the time spent, for landscapes such as a grid's. Tabu searches mix their ends."""
        population, spent = new_population(self.form, ELITE, ELITE), 0
        census = population.census
        while True:
            if census.stalled > ELITE_STALL * ELITE:
                census.members = census.stalled = 0
            rounds = max(min(150, 10 + 10_000 // self.n), spent // 10)
            children = self._conceive(2, population)
            children["turns"], children["hot"], children["cold"] = rounds * self.form.real, hot, cold
            children["way"][0], self.brood.starts[0] = UNBRED, self.rng.permutation(self.n)  # fresh blood
            spent += 2 * rounds
            yield self._rear(population)
            for _ in range(1 + rounds // 600 if census.members == ELITE else 0):
                self._conceive(BROOD, population)["patience"] = 2 * self.n
                yield self._rear(population)

    def deep(self) -> Iterator[Stage[Lap]]:
        """Long tabu searches, for rugged landscapes. Two go on from a mutation of their own best, and two are bred."""
        population, n = new_population(self.form, ELITE, ELITE), self.n
        wanderers = np.array([self.course.run.best, self.rng.permutation(n)])
        while True:
            children = self._conceive(4 if population.census.members == ELITE else 2, population)
            children["patience"], children["longest"], children["tenure"] = FOREVER, 60 * n, self._short_tenure
            children["way"][:2], self.brood.starts[:2] = UNBRED, wanderers
            yield self._rear(population, wanderers)
            for plan in wanderers:
                moved = self.rng.permutation(n)[: max(3, n // 4)]
                plan[moved] = plan[np.roll(moved, 1)]

    def _conceive(self, count: int, parents: Population | None = None) -> np.ndarray:
        """Quick children, bred if the population is complete and else random. Returns their rows, to be altered."""
        brood, n, chance = self.brood, self.n, self.rng.uniform((6, count))
        children = brood.children[:count]
        if parents is None or (members := int(parents.census.members)) < parents.census.wanted:
            children["way"], brood.starts[:count] = UNBRED, self.rng.uniform((count, n)).argsort(axis=1)
        else:
            first = (chance[0] * members).astype(int)
            second = (first + 1 + (chance[1] * (members - 1)).astype(int)) % members
            children["way"], (brood.starts[:count], brood.mates[:count]) = (
                6 * chance[2],
                parents.members[[first, second]],
            )
        children["seed"], children["tenure"] = 2**53 * chance[3], self._short_tenure + 0.6 * n * chance[4] * chance[5]
        children["patience"], children["longest"], children["turns"], children["grown"] = 2 + n // 4, FOREVER, 0, False
        brood.queue.count, brood.queue.head, brood.tickets[0] = count, 0, 1
        return children

    def _rear(self, population: Population, firstborn: np.ndarray | None = None) -> Stage[Lap]:
        """Raise the brood, and copy the first children's bests to `firstborn` before another line takes its place."""
        course, nurse = self.course, self.nursery.nurse
        while not self.nursery.is_empty:
            self.nursery.advance(population, course.steps)
            course.place[:], course.rule = nurse.swaps.table.place, RULES[nurse.run.status.rule]
            yield
        if firstborn is not None:
            firstborn[:] = self.brood.bests[: len(firstborn)]
        children = self.brood.children[: self.brood.queue.count]
        work = children["length"] + 0.4 * children["melted"] + 0.1 * children["turns"] + 5 + self.n / 4
        return Lap(float(work.sum()), children["cost"].min())
