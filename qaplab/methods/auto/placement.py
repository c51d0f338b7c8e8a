"""The default's stages on a sparse problem."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from qaplab.engine.stages import Stage, Trajectory
from qaplab.kernels.forms.form import with_dummies
from qaplab.kernels.forms.sparse import SparseForm
from qaplab.methods.auto.race import Round
from qaplab.methods.multilevel import coarsen_and_refine
from qaplab.methods.sparse_annealing import LONGEST_COOLING
from qaplab.methods.sparse_annealing.cooling import HOT, anneal
from qaplab.methods.spectral import lay_over

FIRST_SWEEPS = 8
SMALL_CROWD = 200  # facilities


def first_plans(trajectory: Trajectory, form: SparseForm) -> Stage[bool]:
    """A quick plan by each route. Returns whether one is as good as any can be."""
    yield from coarsen_and_refine(trajectory, form, FIRST_SWEEPS)
    plan = yield from lay_over(trajectory, form, 2)
    if _is_perfect(trajectory, form):
        return True
    yield from anneal(trajectory, form.network, plan, trajectory.mover(form), 3 * FIRST_SWEEPS, HOT / 2)
    return _is_perfect(trajectory, form)


def swept(trajectory: Trajectory, form: SparseForm) -> Iterator[Stage[Round]]:
    """By turns a new plan, which may have a better twist, and a cooling of the best. Each round takes twice as long."""
    sweeps, clusters, show = 6 * FIRST_SWEEPS, _clusters(trajectory, form), trajectory.mover(form)
    for hot in itertools.cycle((HOT, 0.7 * HOT, 1.2 * HOT)):
        yield _round(trajectory, form, coarsen_and_refine(trajectory, form, sweeps // 2))
        for plan in itertools.islice(clusters, sweeps // 12):
            yield _round(trajectory, form, anneal(trajectory, form.network, plan, show, 40 + sweeps // 12, 2 * HOT))
        yield _round(trajectory, form, anneal(trajectory, form.network, trajectory.best(form), show, 3 * sweeps, hot))
        if _is_perfect(trajectory, form):
            return
        sweeps = min(2 * sweeps, LONGEST_COOLING // 3)


def _round(trajectory: Trajectory, form: SparseForm, stage: Stage[Any]) -> Stage[Round]:
    before = int(trajectory.run.status.evaluations)
    cost = yield from stage
    # About how many nanoseconds a try takes, and how many a swap of a tabu search.
    try_time, swap_time = 20 + 6 * form.flow.nnz / form.real, 300 + form.n**2 / 4
    return Round(int(trajectory.run.status.evaluations - before) * try_time / swap_time, cost)


def _clusters(trajectory: Trajectory, form: SparseForm) -> Iterator[np.ndarray]:
    """For a few facilities on many locations: plans that crowd them round a pin, or where locations lie closest.

    Single swaps cannot carry a close-knit group to another part of the map.
    """
    near = form.sites.near
    if form.real > min(SMALL_CROWD, form.n // 4):
        return
    spread = form.between(np.arange(form.n)[:, None], near).mean(axis=1)
    for _ in range(form.real // near.shape[1] - 1):
        spread = spread[near].mean(axis=1)
    shuffled = trajectory.rng.permutation(form.n)
    pinned = range(form.n, len(form.sites.rows))[:4]
    for centre in itertools.cycle([*pinned, *shuffled[np.argsort(spread[shuffled], kind="stable")]]):
        nearest = np.argsort(form.between(centre, np.arange(form.n)), kind="stable")[: form.real]
        yield form.allowed(with_dummies(nearest[trajectory.rng.permutation(form.real)], form.n))


def _is_perfect(trajectory: Trajectory, form: SparseForm) -> bool:
    return form.floor is not None and bool(form.cost(trajectory.best(form)) <= form.floor)
