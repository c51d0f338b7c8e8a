"""The cells of a paper's tables: choosing them, and running them."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from qaplab.experiments.jobs import Job
from qaplab.experiments.papers import FIGURE_1, FIGURE_1_DEPTHS, FIGURE_1_INSTANCES, PAPERS, printed_rows, split_table
from qaplab.experiments.pools import finished, threads
from qaplab.instances.loading import load
from qaplab.model.labels import suggestion


class Cell(NamedTuple):
    """`row` is the paper's, as text."""

    table: str
    instance: str
    column: str
    row: dict[str, str]

    def members(self) -> list[tuple[str, int]]:
        """The instances that the cell averages over, with the best-known values that the paper used."""
        return list(zip(self.row["instance"].split(), map(int, self.row["best_known"].split()), strict=True))

    def where(self) -> dict[str, Any]:
        """The start of its row in our table."""
        return {"table": self.table, "instance": self.instance, "column": self.column}


class Runs(NamedTuple):
    """A cell's results: a number for each seed, averaged over the cell's instances."""

    cell: Cell
    gaps: np.ndarray
    costs: np.ndarray
    evaluations: np.ndarray


def cells_of(paper: str) -> Iterator[Cell]:
    """Every cell, under every reading."""
    plan = PAPERS[paper]
    for table in plan.tables + plan.readings:
        printed, _reading = split_table(table)
        for row in printed_rows(paper, "1" if printed == FIGURE_1 else printed):
            first, *others = row["instance"].split()
            instance = f"{first}-{others[-1][-1]}" if others else first
            if printed != FIGURE_1:
                yield from (Cell(table, instance, column, row) for column in plan.columns if column in row)
            elif instance in FIGURE_1_INSTANCES:
                yield from (Cell(table, instance, column, row) for column in FIGURE_1_DEPTHS)


def chosen(field: str, wanted: Any, present: Iterable[str]) -> list[str]:
    """One name or several, as a list. A name that is not `present` is an error."""
    names = [str(name) for name in ([wanted] if isinstance(wanted, str | int) else wanted)]
    known = list(dict.fromkeys(present))
    for name in names or [""]:
        if name not in known:
            raise ValueError(f"there is no {field} {name!r} among {'; '.join(known)}{suggestion(name, known)}")
    return names


def run_cells(paper: str, cells: list[Cell], runs: int, workers: int | None, progress: bool) -> list[Runs]:
    """Run each cell with the seeds 0 to `runs - 1`."""
    problem, jobs = cache(load), []
    for cell in cells:
        for name, best_known in cell.members():
            entrant, options = PAPERS[paper].setting(cell.table, cell.column, problem(name).n, best_known)
            jobs += [Job(problem(name), entrant, seed, options) for seed in range(runs)]
    done = dict(finished(jobs, threads(workers), paper, progress))
    in_order, results = (done[k] for k in range(len(jobs))), []
    for cell in cells:
        outcomes = [[next(in_order) for _ in range(runs)] for _ in cell.members()]
        baseline = np.array([[value] for _, value in cell.members()])
        costs = np.array([[outcome.cost for outcome in series] for series in outcomes])
        evaluations = np.array([[outcome.evaluations for outcome in series] for series in outcomes])
        gaps = 100 * (costs - baseline) / baseline
        results.append(Runs(cell, gaps.mean(axis=0), costs.mean(axis=0), evaluations.mean(axis=0)))
    return results
