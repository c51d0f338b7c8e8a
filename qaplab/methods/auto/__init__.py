"""The default method, which chooses among the others from a problem's numbers."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qaplab.kernels.basics.form import Form
from qaplab.kernels.basics.run import Run
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.evolution.breeding import twin_kinds
from qaplab.kernels.sparse.form import SparseForm
from qaplab.methods.auto.breeder import Breeder
from qaplab.methods.auto.placement import first_plans, swept
from qaplab.methods.auto.race import Line, race
from qaplab.methods.auto.reading import LARGE, reading_of
from qaplab.methods.frank_wolfe import FrankWolfe, relax_and_round
from qaplab.methods.method import Engine, Method, idle
from qaplab.methods.sparse_annealing import sweep_budget
from qaplab.methods.stages import Course, Stage, rehearse, staged
from qaplab.problem import Problem
from qaplab.support.memory import require_room

RUGGED = 8  # where typical walls are less than this many times the low ones, a landscape is like a random one
FEW_ROUNDS = 25  # enough to find a small problem's match, if it has one


@dataclass(frozen=True, repr=False)
class Auto(Method):
    """Start from the whole problem's shape, if it has one, and go on with the search that suits it.

    - **Sparse flows, or few facilities on many locations:** `Spectral` and `Multilevel`. A large
      problem then gets ever longer runs of those and of `SparseAnnealing`, and needs no n by n table.
    - **Two matrices that look alike, or large dense ones:** `FrankWolfe`.
    - **Then, where a move table pays,** two populations race, bred as in `Memetic`. One has quick tabu
      searches. The other has long ones if the landscape is rugged, and else ever longer annealings.
      The one that leads gets the larger share of the time.

    It stops early if every flow goes the shortest distance there is. One iteration is one of the
    part at work, and in a population a swap, or one facility's tries in an annealing.

    >>> import qaplab
    >>> result = qaplab.solve(qaplab.generators.mesh(40, 40), seed=1)
    >>> result.method, result.gap, result.stopped
    (Auto(), 0.0, 'finished')
    """

    def _form(self, problem: Problem) -> type[Form]:
        return super()._form(problem) if reading_of(problem).uses_table else SparseForm

    def _default_budget(self, form: Any) -> tuple[str, int]:
        if isinstance(form, SparseForm):
            return sweep_budget(form)
        n = max(form.n, 1)
        return "iteration_limit", max(3 * n, min(400 * n**2, 2 * 10**10 // n**2))

    def _slice_range(self, form: Any) -> tuple[int, int]:
        return (1000, 10**6) if isinstance(form, SparseForm) else super()._slice_range(form)

    def _begin(self, form: Any, run: Run, start: np.ndarray) -> Engine:
        course, reading = Course(form, run, start), reading_of(form.problem())
        if reading.is_sparse:
            rehearse(first_plans, SparseForm)
        if isinstance(form, SparseForm):
            return staged(course, _without_a_table(course, form))
        require_room("Auto", form.n, self._bytes_per_entry() + 16 * course.crew.size)
        if not (kind := twin_kinds(form)).any():  # all the facilities are alike, so all assignments are
            run.status.finished = True
            return idle(start)
        if reading.is_matching or form.n > LARGE:
            rehearse(relax_and_round, StandardForm, 1)
        sparse = SparseForm.of(form.problem()) if reading.is_sparse else None
        return staged(course, _on_the_table(course, sparse, reading.is_matching, Breeder(course, form, kind)))


def _without_a_table(course: Course, form: SparseForm) -> Stage[None]:
    if not (yield from first_plans(course, form)):
        yield from race(course, {"swept": Line(swept(course, form), 1, 0)}, "swept")


def _on_the_table(course: Course, sparse: SparseForm | None, is_matching: bool, breeder: Breeder) -> Stage[None]:
    form, is_large = breeder.form, breeder.form.n > LARGE
    if is_matching:
        yield from relax_and_round(course, form, FrankWolfe.rounds if is_large else FEW_ROUNDS)
    if sparse and (yield from first_plans(course, sparse)):
        return
    if is_large and not is_matching:
        yield from breeder.polish(form.n)  # a fair plan early, as the relaxation has none until its end
        yield from relax_and_round(course, form, FrankWolfe.rounds)
    yield from breeder.polish(form.n // 4)
    yield from race(course, *_lines(course, sparse, breeder))


def _lines(course: Course, sparse: SparseForm | None, breeder: Breeder) -> tuple[dict[str, Line], str]:
    """The lines that the walls round the best plan call for, and the one to lead at first."""
    n, (typical, low) = breeder.n, breeder.walls_round(course.run.best)
    annealed = breeder.annealed(max(1.15 * low, 0.02 * typical), 0.45 * low)
    if typical <= RUGGED * low:
        lines = {"quick": Line(breeder.quick(0.1), 0.07, 300 * n), "deep": Line(breeder.deep(), 0.5, 0)}
        leader = "deep"
    elif sparse is not None or typical > 1.2 * n * low:  # deep valleys, where the start decides
        lines = {"quick": Line(breeder.quick(0.1), 0.2, 300 * n), "annealed": Line(annealed, 0.1, 300 * n)}
        leader = "quick"
    else:  # one big valley: annealing is soon near its floor, but a population may be first to the very bottom
        share = min(1, max(0.1, (100 / n) ** 6))  # on larger ones, the population never gets there
        lines = {"quick": Line(breeder.quick(share), share, 300 * n), "annealed": Line(annealed, 1, 300 * n)}
        leader = "annealed"
    if sparse is not None:
        lines["swept"] = Line(swept(course, sparse), 0.25, 0)
        leader = "swept" if n > LARGE // 2 and leader == "quick" else leader
    return lines, leader
