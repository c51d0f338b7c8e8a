"""What every search keeps between slices: its counters, its limits, its best, its random numbers."""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.form import Form
from qaplab.kernels.basics.jit import copy_into, inline_kernel, record
from qaplab.kernels.basics.random import Random
from qaplab.kernels.basics.references import by_reference

FOREVER = 2**62
# Locations are unsigned, which spares numba a test for a negative index at each look-up.
PLACE = np.uint32


@by_reference
class Run(NamedTuple):
    """`status` holds the scalars named in `new_run`; `log` the new bests that Python has yet to collect."""

    status: Any
    best: np.ndarray
    log: np.ndarray
    rng: np.ndarray


def new_run(form: Form, start: np.ndarray, cost: Any, rng: Random) -> Run:
    """A run with no limits, whose best is `start`."""
    status = record(
        iterations=0,
        evaluations=0,
        iteration_limit=FOREVER,
        evaluation_limit=FOREVER,
        finished=False,
        rule=0,  # which of a method's rules made the last move
        workers=1,
        logged=0,
        best_cost=form.cost_type(cost),
        target=form.cost_type(-2 * form.bound - 1),
        tolerance=form.cost_type(form.tolerance),
    )
    entry = record(iteration=0, evaluations=0, cost=form.cost_type(0))
    return Run(status, start.astype(PLACE), np.zeros(256, entry.dtype), rng.state)


@inline_kernel
def may_go_on(run: Run) -> bool:
    """Whether there is budget for another step, and room in the log for what it may find."""
    status = run.status
    return (
        (status.iterations < status.iteration_limit)
        & (status.evaluations < status.evaluation_limit)
        & (status.best_cost > status.target)
        & (status.logged < len(run.log) - 1)
        & (not status.finished)
    )


@inline_kernel
def is_less(run: Run, cost: Any, other: Any) -> bool:
    """Whether `cost` is below `other` by more than rounding could explain."""
    return cost < other - run.status.tolerance


@inline_kernel
def offer(run: Run, place: np.ndarray, cost: Any) -> bool:
    """Keep this permutation if it is the best so far, and say whether it was. At most twice a step."""
    status = run.status
    if not is_less(run, cost, status.best_cost):
        return False
    copy_into(run.best, place)
    status.best_cost = cost
    entry = run.log[status.logged]
    entry["iteration"], entry["evaluations"], entry["cost"] = status.iterations, status.evaluations, cost
    status.logged += 1
    return True


@inline_kernel
def pairs(n: int) -> int:
    """The number of swaps among `n` facilities."""
    return n * (n - 1) // 2
