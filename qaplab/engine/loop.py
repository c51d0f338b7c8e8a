"""The one loop. It owns the budget, the counts and the best so far; a method supplies only its step.

`step(state, run)` makes one move, and returns the number of the rule that chose it and how many neighbours it examined.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.jit import FOREVER, PLACE, by_reference, copy_into, inline_kernel, kernel, record

# In place of a rule's number, a step may return:
STAYED = -1  # the iteration made no move; a method that does this lists the name for it last
PARTIAL = -2  # this step was not an iteration, but only a part of one
WORK_IN_A_SLICE = 10**8  # table entries. Then Python gets to look at the clock, however slow the steps have become.


@by_reference
class Run(NamedTuple):
    """`status` holds the scalars named in `new_run`; `log` the new bests that Python has yet to collect."""

    status: Any
    best: np.ndarray
    log: np.ndarray
    rng: np.ndarray


def new_run(form: Any, start: np.ndarray, cost: Any, rng: np.ndarray) -> Run:
    """A run with no limits, whose best is `start`."""
    counts = dict.fromkeys(["iterations", "evaluations", "rule", "logged", "work"], 0)
    limits = {"iteration_limit": FOREVER, "evaluation_limit": FOREVER, "workers": 1, "finished": False}
    costs = {"best_cost": cost, "target": -2 * form.bound - 1, "tolerance": form.tolerance}
    status = record(**counts, **limits, **{name: form.cost_type(value) for name, value in costs.items()})
    entry = record(iteration=0, evaluations=0, cost=form.cost_type(0))
    return Run(status, start.astype(PLACE), np.zeros(256, entry.dtype), rng)


def loop_over(step: Callable[..., tuple[int, int]]) -> Callable[..., None]:
    """The loop. Each step leaves a permutation in `place`, and its cost in `cost[0]`."""

    def loop(state: Any, run: Run, place: np.ndarray, cost: np.ndarray, steps: int) -> None:
        run.status.work = 0
        for _ in range(steps):
            if not may_go_on(run) or run.status.work > WORK_IN_A_SLICE:
                return
            rule, evaluations = step(state, run)
            count_step(run, rule, evaluations, place, cost[0])

    return loop


def in_the_loop(step: Callable[..., tuple[int, int]]) -> Callable[..., None]:
    """Compile a method's step together with the loop."""
    loop = loop_over(inline_kernel(step))
    loop.__module__, loop.__name__, loop.__qualname__ = step.__module__, step.__name__, f"{step.__name__}_loop"
    return kernel(loop)


@inline_kernel
def may_go_on(run: Run) -> bool:
    """Whether there is budget for another step, and room in the log for the two new bests that it may find."""
    status = run.status
    return (
        (status.iterations < status.iteration_limit)
        & (status.evaluations < status.evaluation_limit)
        & (status.best_cost > status.target)
        & (status.logged < len(run.log) - 1)
        & (not status.finished)
    )


@inline_kernel
def count_step(run: Run, rule: int, evaluations: int, place: np.ndarray, cost: Any) -> None:
    """Count what a step did, and keep where it went if that is the best so far."""
    status = run.status
    status.evaluations += evaluations
    if rule != PARTIAL:
        status.iterations, status.rule = status.iterations + 1, rule
    if rule != STAYED:
        status.work += 0 if rule == PARTIAL else 1000 + len(place) ** 2
        offer(run, place, cost)


@inline_kernel
def offer(run: Run, place: np.ndarray, cost: Any) -> bool:
    """Keep this permutation if it is the best so far, and say whether it was."""
    status = run.status
    if not is_new_best(run, cost):
        return False
    copy_into(run.best, place)
    status.best_cost = cost
    entry = run.log[status.logged]
    entry["iteration"], entry["evaluations"], entry["cost"] = status.iterations, status.evaluations, cost
    status.logged += 1
    return True


# What a step may ask of the run, or tell it.


@inline_kernel
def this_iteration(run: Run) -> int:
    """Its number, from 1."""
    return run.status.iterations + 1


@inline_kernel
def is_less(run: Run, cost: Any, other: Any) -> bool:
    """Whether `cost` is below `other` by more than rounding could explain."""
    return cost < other - run.status.tolerance


@inline_kernel
def is_new_best(run: Run, cost: Any) -> bool:
    """Whether `cost` beats the best so far."""
    return is_less(run, cost, run.status.best_cost)


@inline_kernel
def aspiration_level(run: Run, record: Any) -> Any:
    """What a cost must be below to beat `record`."""
    return record - run.status.tolerance


@inline_kernel
def offer_in_passing(run: Run, place: np.ndarray, cost: Any, evaluations: int) -> None:
    """`offer`, for a permutation that a step passes through, after so many of its evaluations."""
    if offer(run, place, cost):
        run.log[run.status.logged - 1]["iteration"] += 1
        run.log[run.status.logged - 1]["evaluations"] += evaluations


@inline_kernel
def finish(run: Run) -> None:
    """The method's own stopping rule is met."""
    run.status.finished = True
