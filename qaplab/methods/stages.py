"""Methods that work in stages, written as Python generators over large kernels.

A stage counts at least one iteration, offers what that found, and then yields. So wherever a run is
stopped, its count of iterations says what it has seen.
"""

from collections import deque
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import cache, wraps
from typing import Any, TypeVar, cast

import numpy as np

from qaplab.kernels.basics.form import Form
from qaplab.kernels.basics.jit import kernel
from qaplab.kernels.basics.random import Random
from qaplab.kernels.basics.run import PLACE, Run, may_go_on, new_run, offer
from qaplab.kernels.sparse.form import SparseForm
from qaplab.methods.method import Engine, Method
from qaplab.problem import Problem
from qaplab.support.crew import Crew

Outcome = TypeVar("Outcome")
Function = TypeVar("Function", bound=Callable[..., Any])
Stage = Generator[None, None, Outcome]
SLICE_WORK = 4_000_000  # look-ups, or about 10 ms


class Course:
    """What the stages of one search share.

    Attributes:
        place: where the search stands, in its own form. A stage may work in another form of the problem.
        steps: the most iterations that the present slice may take.
        rule: with `memory`, what `observe` shows.
    """

    def __init__(self, form: Form, run: Run, start: np.ndarray) -> None:
        self.form, self.run, self.place, self.steps = form, run, start.astype(PLACE), 0
        self.rng = Random(0)
        self.rng.state = run.rng
        self.rule = ""
        self.memory: dict[str, Any] = {}
        self.crew = Crew(run.status.workers)

    def room(self, work: int, evaluations: int) -> int:
        """How many iterations to make now, if each takes this many look-ups and evaluations."""
        status = self.run.status
        by_evaluations = -(-int(status.evaluation_limit - status.evaluations) // evaluations)
        budget = min(int(status.iteration_limit - status.iterations), by_evaluations)
        return max(1, min(self.steps, SLICE_WORK * self.crew.size // work, budget))

    def count(self, rule: str, iterations: int = 1, evaluations: int = 1) -> None:
        """Add to the run's counts."""
        self.rule = rule
        self.run.status.iterations += iterations
        self.run.status.evaluations += evaluations

    def is_pausing(self) -> bool:
        """Whether the run stops after this iteration, so that someone may look at where it stands."""
        return not may_go_on(self.run)

    def stand(self, form: Form, permutation: np.ndarray) -> None:
        """Move to a permutation of `form`."""
        self.place[:] = permutation if form is self.form else self.form.permutation(form.assignment(permutation))

    def mover(self, form: SparseForm) -> Callable[[np.ndarray], None]:
        """A function that moves to a plan, or to one close to it if it uses a forbidden location."""
        return lambda plan: self.stand(form, form.allowed(plan.copy()))

    def offer(self) -> Any:
        """Price where it stands, and keep that if it is the best so far. Returns the cost."""
        cost = self.form.cost(self.place)
        _offer(self.run, self.place, cost)
        return cost

    def best(self, form: Form) -> np.ndarray:
        """The best so far, as a permutation of `form`."""
        return form.permutation(self.form.assignment(self.run.best))


def staged(course: Course, stages: Stage[Any]) -> Engine:
    """The engine for a generator, whose end is the end of the search."""
    _offer(course.run, course.place, course.run.status.best_cost)  # changes nothing, but compiles

    def advance(steps: int) -> None:
        if steps and may_go_on(course.run):
            course.steps = steps
            if next(stages, True):
                course.run.status.finished = True

    return Engine(advance, course.place, course, lambda: (course.rule, dict(course.memory)))


def on_one_core(stage: Function) -> Function:
    """Keep a stage's linear algebra from taking every core, whose number could change its rounding."""

    @wraps(stage)
    def limited(*arguments: Any) -> Stage[Any]:
        work = stage(*arguments)
        while True:
            with _libraries().limit(limits=1, user_api="blas"):
                try:
                    next(work)
                except StopIteration as end:
                    return end.value
            yield

    return cast(Function, limited)


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@cache
def rehearse(stage: Callable[..., Stage[Any]], kind: type[Form], *arguments: Any) -> None:
    """Run a stage on a toy, so that it has compiled and imported all it needs before the clock starts."""
    line = np.arange(40)
    toy = Problem(abs(line[:, None] - line) == 1, coordinates=np.column_stack(np.divmod(line, 7)))
    form = kind.of(toy)
    course = Course(form, new_run(form, line, form.cost(line), Random(0)), line)
    course.steps = 1000
    deque(stage(course, form, *arguments), maxlen=0)


@dataclass(frozen=True, repr=False)
class SparseMethod(Method):
    """The base of methods that need no table of all the moves."""

    def _form(self, problem: Problem) -> type[Form]:
        return SparseForm

    def _slice_range(self, form: SparseForm) -> tuple[int, int]:
        return 1000, SLICE_WORK  # `Course.room` keeps a slice short


@kernel
def _offer(run: Run, place: np.ndarray, cost: Any) -> None:
    offer(run, place, cost)
