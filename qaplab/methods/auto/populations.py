"""The default's three populations, which differ in how thoroughly they improve their offspring."""

from collections.abc import Iterator

import numpy as np

from qaplab.engine.stages import Stage, Trajectory
from qaplab.kernels.dense.table import rebuild
from qaplab.kernels.forms.standard import StandardForm
from qaplab.kernels.jit import FOREVER
from qaplab.methods.annealing import barriers
from qaplab.methods.auto.race import Round
from qaplab.methods.memetic.offspring import RULES, UNBRED
from qaplab.methods.memetic.parallel import Generation
from qaplab.methods.memetic.population import Population, new_population

OFFSPRING = 48
FIRST_SIZE, LARGEST_SIZE = 20, 128  # of the quick population
STALL = 12  # it begins again after this many children for each member, if none is a new best
ELITE, ELITE_STALL = 12, 20  # the size of the other two, and the annealed one's `STALL`


class Populations:
    """Breeds their generations, and has them improved."""

    def __init__(self, trajectory: Trajectory, form: StandardForm, kind: np.ndarray) -> None:
        self.trajectory, self.form, self.rng, self.n = trajectory, form, trajectory.rng, form.n
        self.generation = Generation(form, trajectory.run, trajectory.place, kind, OFFSPRING)
        self.offspring, self._short_tenure = self.generation.offspring, min(2 + form.n // 5, 9)
        # These change nothing, but compile before the clock starts.
        self.generation.advance(new_population(form, 1, 1), 0)
        self.barriers_round(trajectory.place), self.rng.uniform(0), self.rng.permutation(0)

    def barriers_round(self, plan: np.ndarray) -> tuple[float, float]:
        """A typical rise in cost from this plan, and a low one."""
        table = self.generation.search.swaps.table
        table.place[:] = plan
        rebuild(table)
        return barriers(table, self.trajectory.run, self.form.real, float(self.form.penalty))

    def polish(self, patience: int) -> Stage[Round]:
        """A tabu search from the best plan so far."""
        children = self._next_generation(1)
        children["patience"], children["tenure"] = 2 + patience, self._short_tenure
        self.offspring.starts[0] = self.trajectory.run.best
        return self._improve(new_population(self.form, 1, 1))

    def quick(self, patience: float) -> Iterator[Stage[Round]]:
        """Short tabu searches, which end after `patience` times n fruitless swaps.

        A population that stalls gives way to a larger and more patient one.
        """
        population, epoch = new_population(self.form, FIRST_SIZE, LARGEST_SIZE), 0
        counts = population.counts
        while True:
            if counts.stalled > STALL * counts.wanted:
                counts.members, counts.stalled, counts.wanted = 0, 0, min(3 * counts.wanted // 2, LARGEST_SIZE)
                epoch += 1
            founders = int(counts.wanted - counts.members)
            children = self._next_generation(min(founders or 3 * int(counts.wanted) // 2, OFFSPRING), population)
            children["patience"] = 2 + int(patience * self.n * (1 + min(epoch, 30) / 2))
            yield self._improve(population)

    def annealed(self, hot: float, cold: float) -> Iterator[Stage[Round]]:
        """Coolings that grow with the time spent, for landscapes such as a grid's. Tabu searches mix their ends."""
        population, spent = new_population(self.form, ELITE, ELITE), 0
        counts = population.counts
        while True:
            if counts.stalled > ELITE_STALL * ELITE:
                counts.members = counts.stalled = 0
            rounds = max(min(150, 10 + 10_000 // self.n), spent // 10)
            children = self._next_generation(2, population)
            children["turns"], children["hot"], children["cold"] = rounds * self.form.real, hot, cold
            children["way"][0], self.offspring.starts[0] = UNBRED, self.rng.permutation(self.n)  # fresh blood
            spent += 2 * rounds
            yield self._improve(population)
            for _ in range(1 + rounds // 600 if counts.members == ELITE else 0):
                self._next_generation(OFFSPRING, population)["patience"] = 2 * self.n
                yield self._improve(population)

    def deep(self) -> Iterator[Stage[Round]]:
        """Long tabu searches, for rugged landscapes. Two go on from a mutation of their own best, and two are bred."""
        population, n = new_population(self.form, ELITE, ELITE), self.n
        incumbents = np.array([self.trajectory.run.best, self.rng.permutation(n)])
        while True:
            children = self._next_generation(4 if population.counts.members == ELITE else 2, population)
            children["patience"], children["longest"], children["tenure"] = FOREVER, 60 * n, self._short_tenure
            children["way"][:2], self.offspring.starts[:2] = UNBRED, incumbents
            yield self._improve(population, incumbents)
            for plan in incumbents:
                moved = self.rng.permutation(n)[: max(3, n // 4)]
                plan[moved] = plan[np.roll(moved, 1)]

    def _next_generation(self, count: int, parents: Population | None = None) -> np.ndarray:
        """Quick children, bred if the population is complete and else random. Returns their rows, to be altered."""
        offspring, n, chance = self.offspring, self.n, self.rng.uniform((6, count))
        children = offspring.children[:count]
        if parents is None or (members := int(parents.counts.members)) < parents.counts.wanted:
            children["way"], offspring.starts[:count] = UNBRED, self.rng.uniform((count, n)).argsort(axis=1)
        else:
            first = (chance[0] * members).astype(int)
            second = (first + 1 + (chance[1] * (members - 1)).astype(int)) % members
            children["way"], (offspring.starts[:count], offspring.mates[:count]) = (
                6 * chance[2],
                parents.members[[first, second]],
            )
        children["seed"], children["tenure"] = 2**53 * chance[3], self._short_tenure + 0.6 * n * chance[4] * chance[5]
        children["patience"], children["longest"], children["turns"], children["done"] = 2 + n // 4, FOREVER, 0, False
        offspring.queue.count, offspring.queue.head, offspring.untaken[0] = count, 0, 1
        return children

    def _improve(self, population: Population, first_bests: np.ndarray | None = None) -> Stage[Round]:
        """Improve the offspring. Their bests are copied to `first_bests`, as the next generation overwrites them."""
        trajectory, search = self.trajectory, self.generation.search
        while not self.generation.is_empty:
            self.generation.advance(population, trajectory.steps)
            trajectory.place[:], trajectory.rule = search.swaps.table.place, RULES[trajectory.run.status.rule]
            yield
        if first_bests is not None:
            first_bests[:] = self.offspring.bests[: len(first_bests)]
        children = self.offspring.children[: self.offspring.queue.count]
        work = children["length"] + 0.4 * children["melted"] + 0.1 * children["turns"] + 5 + self.n / 4
        return Round(float(work.sum()), children["cost"].min())
