"""How each paper ran each column of its tables, and the figures that it printed."""

import csv
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from qaplab.experiments.jobs import Entrant
from qaplab.files.folders import shipped_folder
from qaplab.kernels.random import Random
from qaplab.methods import (
    AdaptiveTabu,
    ConcentricTabu,
    Descent,
    FastAnts,
    IteratedTabu,
    ReactiveTabu,
    RobustTabu,
    VariableDepth,
)
from qaplab.problem import Problem
from qaplab.result import Result
from qaplab.solve import solve

Setting = tuple[Entrant, dict[str, Any]]


class Paper(NamedTuple):
    """`setting(table, column, n, best_known)` gives what to run for a cell, and `solve`'s options."""

    tables: tuple[str, ...]
    columns: tuple[str, ...]
    setting: Callable[[str, str, int, int], Setting]
    their_runs: int
    decimals: int  # of a gap printed as a bare 0
    full: dict[str, Any]  # the defaults of `reproduce` in each form
    quick: dict[str, Any]
    favourite: str  # the column that the paper argues for; its effects subtract it from the others
    group: Callable[[str], str] = lambda instance: "all"  # the instances over which an effect is pooled
    readings: tuple[str, ...] = ()  # tables run again under another reading of the paper, as "table, reading"


def split_table(table: str) -> tuple[str, str]:
    """The paper's table, and the reading if it is not our usual one."""
    printed, _, reading = table.partition(", ")
    return printed, reading


def printed_rows(paper: str, table: str) -> list[dict[str, str]]:
    """A table as the paper printed it. The figures stay text, since their digits show their rounding."""
    with (shipped_folder("instances") / "papers" / f"{paper}-{table}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


FIGURE_1 = "figure 1"
# The figure's panels are two lipa, two sko and four tai instances; these stand for them.
FIGURE_1_INSTANCES = "lipa60a", "lipa60b", "sko56", "sko64", "tai60a", "tai80a", "tai60b", "tai80b"
FIGURE_1_DEPTHS: dict[str, int | str | None] = {"L=2": 2, "L=n": None, "shrinking": "shrinking"}


def _tabu_after_descent(method: AdaptiveTabu, problem: Problem, seed: int) -> Result:
    start = solve(problem, VariableDepth(), seed=seed, progress=False).assignment
    return solve(problem, method, seed=seed, start=start, progress=False)


def _watanabe(table: str, column: str, n: int, best_known: int) -> Setting:
    printed, reading = split_table(table)
    if printed == FIGURE_1:
        return partial(_tabu_after_descent, AdaptiveTabu(FIGURE_1_DEPTHS[column], bars=reading or "facilities")), {}
    return Descent() if column == "2-exchange" else VariableDepth(), {}


# The paper's budgets are seconds, in the ratio 1 : 5 : 25. These swaps stand for them.
MISEVICIUS_SWAPS = {"1": 35_000, "2": 175_000, "3": 875_000}
MISEVICIUS_METHODS = {
    "RoTS": RobustTabu(),
    "ReTS": ReactiveTabu(),
    "ETS": IteratedTabu(),
    "ETS_Ra": IteratedTabu(randomisation=True),
    "ETS_D": IteratedTabu(delay=True),
    "ETS_R": IteratedTabu(relaxation=True),
    "ETS_AI": IteratedTabu(intensification=True),
    "ETS_AS": IteratedTabu(stagnation=True),
    "ETS_C": IteratedTabu.combined(),
}


def misevicius_tenure(n: int) -> int:
    """The paper gives none. This rule did best on other instances and seeds, in `benchmarks/tenure.py`."""
    return max(8, 600 // n)


def _misevicius(table: str, column: str, n: int, best_known: int) -> Setting:
    (printed, reading), method = split_table(table), MISEVICIUS_METHODS[column]
    if isinstance(method, IteratedTabu):
        method = replace(method, tenure=misevicius_tenure(n), restart_from="best" if reading else "last")
    # Nobody has beaten his values up to tai40a, so there a run that reaches one may stop.
    return method, {"iterations": MISEVICIUS_SWAPS[printed]} | ({"target": best_known} if n <= 40 else {})


def _drezner(table: str, column: str, n: int, best_known: int) -> Setting:
    size = int(column.removeprefix("K="))
    return ConcentricTabu(size), {"starts": 120 // size, "target": best_known}


def _best_of_ten(problem: Problem, seed: int, **options: Any) -> Result:
    rng = Random(seed)
    runs = (solve(problem, RobustTabu(), seed=rng.below(2**53), progress=False, **options) for _ in range(10))
    return min(runs, key=lambda result: result.cost)


def _taillard(table: str, column: str, n: int, best_known: int) -> Setting:
    plans: dict[str, tuple[Entrant, int]] = {
        "ants": (FastAnts(), 50),
        "RTS 40n": (RobustTabu(), 40 * n),
        "10 RTS 4n": (_best_of_ten, 4 * n),
    }
    entrant, iterations = plans[column]
    return entrant, {"iterations": iterations, "target": best_known}


def _taillards_part(instance: str) -> str:
    return "regular" if re.fullmatch(r"(nug|sko)\d+|tai\d+a", instance) else "structured"


PAPERS = {
    "watanabe": Paper(
        ("1", FIGURE_1),
        ("2-exchange", "variable depth", *FIGURE_1_DEPTHS),
        _watanabe,
        their_runs=100,
        decimals=2,
        full={"runs": 100},
        quick={"runs": 30},
        favourite="variable depth",
        readings=(f"{FIGURE_1}, pair",),
    ),
    "misevicius": Paper(
        tuple(MISEVICIUS_SWAPS),
        tuple(MISEVICIUS_METHODS),
        _misevicius,
        their_runs=10,
        decimals=3,
        full={"runs": 20},
        quick={"runs": 10, "tables": ["1"]},
        favourite="ETS_C",
        readings=("1, exploitation",),
    ),
    "drezner": Paper(
        ("1", "2"),
        tuple(f"K={size}" for size in (1, 2, 3, 4, 5, 6, 8, 10)),
        _drezner,
        their_runs=120,
        decimals=2,
        full={"runs": 120},
        quick={"runs": 16, "columns": ["K=1", "K=4", "K=10"]},
        favourite="K=1",
    ),
    "taillard": Paper(
        ("1",),
        ("ants", "RTS 40n", "10 RTS 4n"),
        _taillard,
        their_runs=10,
        decimals=2,
        full={"runs": 100},
        quick={"runs": 30},
        favourite="ants",
        group=_taillards_part,
    ),
}
