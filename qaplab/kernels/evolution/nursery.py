"""Raising a brood on several cores, with the outcome that one core would reach.

The run counts the children in order. Helpers raise later ones ahead of it, and it adopts their
work. Only where it needs the single swaps, as when a budget ends among them, is a child raised again.
"""

from functools import partial
from typing import Any

import numpy as np

from qaplab.kernels.basics.atomic import take_ticket
from qaplab.kernels.basics.jit import inline_kernel, kernel
from qaplab.kernels.basics.run import Run, is_less, may_go_on, offer, pairs
from qaplab.kernels.basics.simd import aligned_zeros
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.evolution.brood import MOST_GAINS, Brood, Nurse, new_brood, new_nurse, raise_child
from qaplab.kernels.evolution.population import Population, admit
from qaplab.support.crew import Crew


class Nursery:
    """A brood, the nurse whose work the run sees, and a helper for each of several workers."""

    def __init__(self, form: StandardForm, run: Run, start: np.ndarray, kind: np.ndarray, size: int) -> None:
        self.run, self.brood, self.nurse = run, new_brood(form, size), new_nurse(form, start, kind)
        self._crew = Crew(run.status.workers)
        self._helpers = [_apart(new_nurse(form, start, kind)) for _ in range(self._crew.size) if self._crew.size > 1]

    @property
    def is_empty(self) -> bool:
        """Whether every child has been counted."""
        return bool(self.brood.queue.head == self.brood.queue.count)

    def advance(self, population: Population, steps: int) -> None:
        """Let each worker take up to `steps` steps, and offer the grown children to the population."""
        brood, run, count = self.brood, self.run, int(self.brood.queue.count)
        if self._helpers and not (brood.queue.head and self.nurse.task.busy):

            def lead() -> None:
                _work_ahead(self._helpers[0], brood, run, rear(self.nurse, brood, population, run, steps, 1))

            self._crew.share([lead, *(partial(_work_ahead, helper, brood, run, steps) for helper in self._helpers[1:])])
        if brood.queue.head or not self._helpers:
            rear(self.nurse, brood, population, run, steps, count)


def _apart(state: Any) -> Any:
    """With each small array on cache lines of its own. Two cores that write to one line slow each other down."""
    if isinstance(state, tuple):
        return type(state)(*map(_apart, state))
    if not isinstance(state, np.ndarray | np.void) or state.nbytes > 4096:
        return state
    copy = aligned_zeros((state.size + 64,), state.dtype)[: state.size].reshape(state.shape)
    copy[...] = state
    return copy[()]


@kernel
def rear(nurse: Nurse, brood: Brood, population: Population, run: Run, steps: int, until: int) -> int:
    """Count the children before `until`, and offer each to the population. Returns the steps left."""
    queue = brood.queue
    while queue.head < until and steps > 0 and may_go_on(run):
        child = brood.children[queue.head]
        if run.status.workers > 1 and not nurse.task.busy:
            if _ends_while_cooling(nurse, child["turns"], run):
                return 0
            if queue.head > 0 and not child["grown"]:
                return steps
        if not (child["grown"] and _adopt(nurse, brood, run)):
            steps = raise_child(nurse, brood, queue.head, run, steps, np.bool_(True))
        if child["grown"]:
            admit(population, nurse.bench, run, brood, queue.head)
            queue.head += 1
    return steps


@inline_kernel
def _ends_while_cooling(nurse: Nurse, turns: int, run: Run) -> bool:
    """If so, spend the budget at once: an unfinished annealing would find nothing."""
    status = run.status
    left = min(
        status.iteration_limit - status.iterations,
        (status.evaluation_limit - status.evaluations - 1) // nurse.reach + 1,
    )
    if left < turns:
        status.iterations += left
        status.evaluations += left * nurse.reach
    return left < turns


@inline_kernel
def _adopt(nurse: Nurse, brood: Brood, run: Run) -> bool:
    """Count a helper's child and its new bests, unless that would differ from raising it here."""
    status, which, swaps = run.status, brood.queue.head, pairs(len(run.best))
    child = brood.children[which]
    iterations, evaluations = status.iterations + child["turns"], status.evaluations + child["turns"] * nurse.reach
    if (
        iterations + child["length"] > status.iteration_limit
        or evaluations + child["length"] * swaps > status.evaluation_limit
        or child["cost"] <= status.target
    ):
        return False
    if is_less(run, child["cost"], status.best_cost):
        if child["gains"] > min(MOST_GAINS, len(run.log) - 2 - status.logged):
            return False
        for k in range(child["gains"]):
            gain = brood.gains[which, k]
            status.iterations, status.evaluations = iterations + gain["swaps"], evaluations + gain["swaps"] * swaps
            offer(run, brood.bests[which], gain["cost"])
    status.iterations, status.evaluations = iterations + child["length"], evaluations + child["length"] * swaps
    return True


@kernel
def _work_ahead(nurse: Nurse, brood: Brood, run: Run, steps: int) -> None:
    while steps > 0:
        which = nurse.task.which if nurse.task.busy else take_ticket(brood.tickets)
        if which >= brood.queue.count:
            return
        steps = raise_child(nurse, brood, which, run, steps, np.bool_(False))
