"""Simulated annealing by nearby swaps, for problems too large for a table of moves."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from qaplab.kernels.basics.run import Run
from qaplab.kernels.sparse.form import SparseForm
from qaplab.methods.method import Engine, parameter
from qaplab.methods.sparse_annealing.cooling import COLD, HOT, anneal, descend
from qaplab.methods.stages import Course, SparseMethod, Stage, rehearse, staged
from qaplab.support.validation import real_number

FIRST_COOLING, LONGEST_COOLING = 16, 2_000_000  # sweeps

_share = partial(real_number, least=1e-9, most=1e9)


@dataclass(frozen=True, repr=False)
class SparseAnnealing(SparseMethod):
    """Anneal with swaps that bring a facility beside one of its partners. One iteration is a sweep: a try for each.

    A try is priced from the two facilities' lists of flows, so it takes O(degree), whatever the size.

    1. Descend.
    2. Measure the rises in cost that some tries would bring.
    3. Cool from `hot` times a typical rise to `cold` times a low one, and end with a descent.
    4. Go back to 2, with a longer cooling.

    It smooths a plan, but cannot untwist a large one. Give it a `start` from `Spectral` or `Multilevel`.

    Args:
        hot: raise it to melt more of the plan.
        cold: lower it if the descents still gain much.
        growth: how many times longer each cooling is than the one before.

    >>> import qaplab
    >>> qaplab.solve(qaplab.generators.mesh(6, 6), SparseAnnealing(), seed=1, target=120).gap
    0.0
    """

    hot: float = parameter(HOT, _share, "the first temperature, as a share of a typical uphill delta")
    cold: float = parameter(COLD, _share, "the last, as a share of a low uphill delta")
    growth: float = parameter(1.5, partial(real_number, least=1, most=1000), "each cooling's length against the last")

    def _default_budget(self, form: SparseForm) -> tuple[str, int]:
        return sweep_budget(form)

    def _begin(self, form: SparseForm, run: Run, start: np.ndarray) -> Engine:
        rehearse(settle, SparseForm)
        course = Course(form, run, start)
        return staged(course, self._stages(course, form))

    def _stages(self, course: Course, form: SparseForm) -> Stage[None]:
        plan, sweeps = (yield from settle(course, form)), float(FIRST_COOLING)
        while True:
            yield from anneal(course, form.network, plan, course.mover(form), int(sweeps), self.hot, self.cold)
            sweeps = min(sweeps * self.growth, LONGEST_COOLING)


def settle(course: Course, form: SparseForm) -> Stage[np.ndarray]:
    """Descend from the best plan so far, and return where that ends."""
    yield from descend(course, form.network, plan := course.best(form), course.mover(form))
    return plan


def sweep_budget(form: SparseForm) -> tuple[str, int]:
    """A few seconds' worth of sweeps, but enough for a large problem's first plans."""
    return "iteration_limit", min(max(500_000_000 // (8 * form.real + 2 * form.flow.nnz + 1), 1500), 100_000)
