"""A brood of children, and the short tabu search that each one gets.

A child's search depends on nothing but its start and its seed. So any worker may do it, at any time.
"""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import copy_into, inline_kernel, kernel, record
from qaplab.kernels.basics.random import Random, between
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import PLACE, Run, is_less, may_go_on, new_run, offer, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense import tabu_list
from qaplab.kernels.dense.swaps import Swaps, make_swap, new_swaps, rebuild

PARDON = 0.05  # Misevičius's randomisation


@by_reference
class Brood(NamedTuple):
    """Each child's start, its best, and its particulars."""

    starts: np.ndarray
    bests: np.ndarray
    children: np.ndarray


@by_reference
class Nurse(NamedTuple):
    """One worker's tabu search."""

    swaps: Swaps
    tabu: tabu_list.TabuList
    run: Run  # only for its random numbers and its rule
    task: Any


def new_brood(form: StandardForm, size: int) -> Brood:
    """Room for `size` children."""
    given = [("seed", np.uint64), ("patience", np.int64), ("tenure", np.int64)]
    found = [("cost", form.cost_type), ("first_hollow", form.cost_type), ("length", np.int64), ("grown", np.int64)]
    starts, bests = np.zeros((2, size, form.n), PLACE)
    return Brood(starts, bests, np.zeros(size, given + found))


def new_nurse(form: StandardForm, start: np.ndarray, kind: np.ndarray) -> Nurse:
    """An idle nurse."""
    swaps, task = new_swaps(form, start, kind), record(busy=False, k=0, improved_at=0)
    return Nurse(swaps, tabu_list.new_tabu_list(swaps, form.n + 4), new_run(form, start, 0, Random(0)), task)


@kernel
def raise_child(nurse: Nurse, brood: Brood, which: int, run: Run, steps: int, live: Any) -> int:
    """Go on with a child's search, which ends after `patience` swaps with no gain. Returns the steps left.

    Only a `live` search counts its iterations in `run` and offers it new bests.
    """
    table, task, child, n = nurse.swaps.table, nurse.task, brood.children[which], len(nurse.swaps.table.place)
    if not task.busy:
        copy_into(table.place, brood.starts[which])
        rebuild(nurse.swaps)
        nurse.run.rng[0], nurse.tabu.length[0] = child["seed"], 0
        task.busy, task.k, child["grown"] = True, 0, False
        _keep(nurse, brood, which, run, live)
    while steps > 0 and task.busy and (not live or may_go_on(run)):
        steps, task.k = steps - 1, task.k + 1
        _change, r, s = tabu_list.choose(nurse.swaps, nurse.tabu, nurse.run, child["cost"], PARDON)
        make_swap(nurse.swaps, r, s)
        tenure = between(nurse.run.rng, child["tenure"] // 2 + 1, 3 * child["tenure"] // 2)
        tabu_list.renew(nurse.tabu, n, r, s, task.k, tenure)
        if live:
            run.status.iterations += 1
            run.status.evaluations += pairs(n)
        if is_less(run, table.cost[0], child["cost"]):
            _keep(nurse, brood, which, run, live)
        elif task.k - task.improved_at >= child["patience"]:
            task.busy, child["grown"], child["length"] = False, True, task.k
    return steps


@inline_kernel
def _keep(nurse: Nurse, brood: Brood, which: int, run: Run, live: bool) -> None:
    table, task, child = nurse.swaps.table, nurse.task, brood.children[which]
    if task.k == 0 or (task.improved_at == task.k - 1 and child["first_hollow"] == child["cost"]):
        child["first_hollow"] = table.cost[0]
    copy_into(brood.bests[which], table.place)
    child["cost"], task.improved_at = table.cost[0], task.k
    if live:
        offer(run, table.place, table.cost[0])


@kernel
def work_ahead(nurse: Nurse, brood: Brood, run: Run, first: int, stride: int, steps: int) -> None:
    """Raise every `stride`-th child from `first` on, for up to `steps` swaps in all."""
    for which in range(first, len(brood.children), stride):
        if steps > 0 and not brood.children[which]["grown"]:
            steps = raise_child(nurse, brood, which, run, steps, np.bool_(False))
