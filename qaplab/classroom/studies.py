"""The lessons' small experiments."""

from typing import Any

import numpy as np
import pandas as pd

from qaplab.engine.method import Method
from qaplab.experiments import reproduce
from qaplab.experiments.jobs import Job
from qaplab.experiments.pools import finished, threads
from qaplab.experiments.reproduction.tables import EFFECTS
from qaplab.experiments.reproduction.verdicts import CELL_VERDICTS
from qaplab.methods import Descent, RobustTabu
from qaplab.problem import Problem
from qaplab.solve import solve


def gaps(problem: Problem, method: Method, runs: int, **budget: Any) -> np.ndarray:
    """The gap of `solve(problem, method, seed=seed, **budget)` for the seeds 0 to `runs - 1`."""
    if problem.best_known is None:
        raise ValueError("gaps need a problem with a best-known value")
    done = dict(finished([Job(problem, method, seed, budget) for seed in range(runs)], threads(), repr(method)))
    return np.array([problem.gap(done[seed].cost) for seed in range(runs)])


def against_paper(paper: str, **selection: Any) -> pd.DataFrame:
    """Some cells of `qaplab.experiments.reproduce`, rounded for reading."""
    return _for_reading(reproduce(paper, full=True, **selection), ["paper", "ours", "margin", "verdict"])


def cells_and_effects(paper: str, tables: Any = (1,), **selection: Any) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The cells of `against_paper`, and from the same runs the difference of each two columns."""
    frame = reproduce(paper, full=True, claims=True, tables=tables, **selection)
    cells, effects = frame[frame.table.isin(map(str, tables))], frame[frame.table.str.startswith(EFFECTS)]
    return (
        _for_reading(cells, ["paper", "ours", "margin", "verdict", "paper hits %", "our hits %", "hits verdict"]),
        _for_reading(effects, ["paper", "paper margin", "ours", "margin", "verdict"]).rename_axis(["over", "effect"]),
    )


def _for_reading(frame: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    order = {name: k for k, name in enumerate(frame.instance.unique())}
    frame = frame.sort_values("instance", key=lambda names: names.map(order), kind="stable")
    return frame.set_index(["instance", "column"]).filter(columns).dropna(axis=1, how="all").round(2)


def tally(verdicts: pd.Series) -> dict[str, int]:
    """How many cells agree with a paper, how many are better, and how many are worse."""
    return {verdict: int((verdicts == verdict).sum()) for verdict in CELL_VERDICTS}


def best_assignments(problem: Problem, tries: int = 24) -> np.ndarray:
    """The distinct best-known assignments that some tabu searches find; a symmetric plan has several."""
    method, goal = RobustTabu(aspiration=problem.n**2 * 2), problem.best_known
    results = [solve(problem, method, seed=seed, target=goal, iterations=20_000) for seed in range(tries)]
    least = min(result.cost for result in results)
    return np.unique([result.assignment for result in results if result.cost == least], axis=0)


def distance_to_nearest(assignments: Any, goals: np.ndarray) -> np.ndarray:
    """For each assignment, how many facilities stand elsewhere than in the nearest goal."""
    return (np.asarray(assignments)[:, None] != goals).sum(axis=2).min(axis=1)


def local_optima(problem: Problem, runs: int) -> tuple[np.ndarray, np.ndarray]:
    """For each of `runs` descents: its end's distance from the nearest best assignment, and its gap."""
    results = [solve(problem, Descent(), seed=seed) for seed in range(runs)]
    distances = distance_to_nearest([result.assignment for result in results], best_assignments(problem))
    return distances, np.array([result.gap for result in results])
