"""One iteration of a method, seen from outside."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from qaplab.engine.solver import Solver


@dataclass(frozen=True, eq=False)
class Step:
    """What `observe` yields. Everything is a copy, in the problem's own facilities, locations and costs.

    Attributes:
        iteration: how many have been made; 0 at the start.
        evaluations: neighbours examined so far.
        moved: the facilities that this iteration took elsewhere.
        rule: a few words for why it did. The manual lists each method's rules.
        assignment: where the method now stands.
        cost: its cost.
        best: the best assignment so far.
        best_cost: its cost.
        memory: what the method remembers, as numbers and arrays by name. The manual lists those too.
    """

    iteration: int
    evaluations: int
    moved: tuple[int, ...]
    rule: str
    assignment: np.ndarray
    cost: Any
    best: np.ndarray
    best_cost: Any
    memory: dict[str, Any]


def steps_of(solver: Solver) -> Iterator[Step]:
    """The start of a search, and then each iteration."""
    solver.begin()
    step = _present(solver, None)
    yield step
    for _ in solver.iterate(watched=True):
        yield (step := _present(solver, step))


def _present(solver: Solver, last: Step | None) -> Step:
    problem, status = solver.problem, solver.status
    assignment, best = solver.form.assignment(solver.runner.place), solver.form.assignment(solver.run.best)
    rule, memory = solver.runner.report()
    return Step(
        int(status.iterations),
        int(status.evaluations),
        moved=tuple(np.flatnonzero(assignment != last.assignment).tolist()) if last else (),
        rule=rule if last else "start",
        assignment=assignment,
        cost=problem.cost(assignment),
        best=best,
        best_cost=last.best_cost if last and np.array_equal(best, last.best) else problem.cost(best),
        memory=memory,
    )
