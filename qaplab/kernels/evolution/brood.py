"""A brood of children, and the upbringing of each: it may be bred and annealed, and it gets a tabu search.

That depends on nothing but the child's row in the brood. So any worker may do it, at any time.
"""

from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.jit import as_index, copy_into, inline_kernel, kernel, record
from qaplab.kernels.basics.random import Random, between, uniform
from qaplab.kernels.basics.references import by_reference
from qaplab.kernels.basics.run import FOREVER, PLACE, Run, is_less, may_go_on, new_run, offer, pairs
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.kernels.dense import table as tables
from qaplab.kernels.dense import tabu_list
from qaplab.kernels.dense.swaps import Swaps, make_swap, new_swaps, read_all
from qaplab.kernels.evolution.breeding import Bench, breed, new_bench

PARDON = 0.05  # Misevičius's randomisation
UNBRED = -1
RULES = (*tabu_list.RULES, "cooling")
COOLING = len(RULES) - 1
MOST_GAINS = 120


@by_reference
class Brood(NamedTuple):
    """A row of each array for each child."""

    starts: np.ndarray
    mates: np.ndarray  # second parents
    bests: np.ndarray
    children: np.ndarray
    gains: np.ndarray  # the steps at which a child beat the run's best, for the trace
    tickets: np.ndarray  # the next child that no worker has taken
    queue: Any  # how many children there are, and the `head`: the first that the run has yet to count


@by_reference
class Nurse(NamedTuple):
    """One worker's means."""

    swaps: Swaps
    tabu: tabu_list.TabuList
    bench: Bench
    run: Run  # only for its random numbers, its rule and its tolerance
    task: Any
    real: int
    partners: np.ndarray  # all the facilities, twice over
    reach: int  # how many of those after it a facility tries, in its turn of an annealing


def new_brood(form: StandardForm, size: int) -> Brood:
    """Room for `size` children, none of them conceived."""
    whole = "way", "turns", "patience", "longest", "tenure", "melted", "length", "gains", "grown"
    fields = [("seed", np.uint64), ("hot", float), ("cold", float), *((name, np.int64) for name in whole)]
    gap = "gap", np.int64, 9  # so that no two children share a cache line, which their workers would fight over
    children = np.zeros(size, [*fields, ("cost", form.cost_type), ("first_hollow", form.cost_type), gap])
    children["way"], children["longest"] = UNBRED, FOREVER
    gains = np.zeros((size, MOST_GAINS), [("swaps", np.int64), ("cost", form.cost_type)])
    starts, mates, bests = np.zeros((3, size, form.n), PLACE)
    return Brood(starts, mates, bests, children, gains, np.zeros(1, np.int64), record(count=size, head=size))


def new_nurse(form: StandardForm, start: np.ndarray, kind: np.ndarray) -> Nurse:
    """An idle nurse."""
    n, swaps = form.n, new_swaps(form, start, kind)
    task = record(busy=False, which=0, turn=0, temperature=0.0, factor=1.0, k=0, improved_at=0)
    means = swaps, tabu_list.new_tabu_list(swaps, n + 4), new_bench(kind), new_run(form, start, 0, Random(0)), task
    return Nurse(*means, form.real, np.tile(np.arange(n, dtype=PLACE), 2), n // 2 if form.real == n else n - 1)


@kernel
def raise_child(nurse: Nurse, brood: Brood, which: int, run: Run, steps: int, live: Any) -> int:
    """Go on with a child, until `patience` swaps have gained nothing or `longest` are made. Returns the steps left.

    Only a `live` upbringing counts its iterations in `run` and offers it new bests.
    """
    table, task, child, n = nurse.swaps.table, nurse.task, brood.children[which], len(nurse.swaps.table.place)
    if not task.busy:
        _take_on(nurse, brood, which)
        steps -= n // 4
        if child["turns"] == 0:
            _begin_tabu(nurse, brood, which, run, live)
    while task.busy and (not live or may_go_on(run)):
        if task.turn < child["turns"]:
            made = _take_turn(nurse)
            child["melted"], steps = child["melted"] + made, steps - made
            if live:
                run.status.iterations += 1
                run.status.evaluations += nurse.reach
            if task.turn == child["turns"]:
                _begin_tabu(nurse, brood, which, run, live)
        else:
            task.k += 1
            _change, r, s = tabu_list.choose(nurse.swaps, nurse.tabu, nurse.run, child["cost"], PARDON)
            make_swap(nurse.swaps, r, s)
            tenure = between(nurse.run.rng, child["tenure"] // 2 + 1, 3 * child["tenure"] // 2)
            tabu_list.renew(nurse.tabu, n, r, s, task.k, tenure)
            if live:
                run.status.iterations += 1
                run.status.evaluations += pairs(n)
            if is_less(nurse.run, table.cost[0], child["cost"]):
                _keep(nurse, brood, which, run, live)
            elif task.k - task.improved_at >= child["patience"] or task.k >= child["longest"]:
                task.busy, child["grown"], child["length"] = False, True, task.k
        steps -= 1
        if steps <= 0:
            break
    return steps


@inline_kernel
def _take_on(nurse: Nurse, brood: Brood, which: int) -> None:
    table, task, child, rng = nurse.swaps.table, nurse.task, brood.children[which], nurse.run.rng
    rng[0], nurse.tabu.length[0] = child["seed"], 0
    if child["way"] == UNBRED:
        copy_into(table.place, brood.starts[which])
    else:
        breed(nurse.bench, table.matrices, rng, child["way"], brood.starts[which], brood.mates[which], table.place)
    tables.rebuild(table)
    task.busy, task.which, task.turn, task.k = True, which, 0, 0
    child["grown"], child["gains"], child["melted"] = False, 0, 0
    if child["turns"]:
        task.temperature, task.factor = child["hot"], (child["cold"] / child["hot"]) ** (1 / child["turns"])


@inline_kernel
def _take_turn(nurse: Nurse) -> int:
    """The next facility tries its partners. Returns how many swaps it made.

    A try is far quicker than a random number, so the tries between two swaps share one.
    """
    table, task, kind = nurse.swaps.table, nurse.task, nurse.bench.kind
    i = task.turn % nurse.real
    partners, at, made = nurse.partners[: i + 1 + nurse.reach], i + 1, 0
    while at < len(partners):
        at = tables.next_gain(table, np.uint32(i), partners, at, task.temperature * np.log(1 - uniform(nurse.run.rng)))
        if at < len(partners) and kind[partners[at]] != kind[i]:
            tables.swap(table, i, as_index(partners[at]))
            made += 1
        at += 1
    task.turn, task.temperature, nurse.run.status.rule = task.turn + 1, task.temperature * task.factor, COOLING
    return made


@kernel
def _begin_tabu(nurse: Nurse, brood: Brood, which: int, run: Run, live: Any) -> None:
    read_all(nurse.swaps)
    _keep(nurse, brood, which, run, live)


@inline_kernel
def _keep(nurse: Nurse, brood: Brood, which: int, run: Run, live: bool) -> None:
    table, task, child = nurse.swaps.table, nurse.task, brood.children[which]
    if task.k == 0 or (task.improved_at == task.k - 1 and child["first_hollow"] == child["cost"]):
        child["first_hollow"] = table.cost[0]
    copy_into(brood.bests[which], table.place)
    child["cost"], task.improved_at = table.cost[0], task.k
    if live:
        offer(run, table.place, table.cost[0])
    elif child["cost"] < run.status.best_cost:
        gain = brood.gains[which, min(child["gains"], MOST_GAINS - 1)]
        gain["swaps"], gain["cost"] = task.k, child["cost"]
        child["gains"] += 1
