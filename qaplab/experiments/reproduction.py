"""A paper's figures beside ours, cell by cell, with a verdict."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from qaplab.experiments.jobs import Job, Outcome
from qaplab.experiments.papers import FIGURE_1, FIGURE_1_DEPTHS, FIGURE_1_INSTANCES, PAPERS, Paper, printed_rows
from qaplab.experiments.paul import reproduce_paul
from qaplab.experiments.pools import finished, threads
from qaplab.instances.loading import load
from qaplab.support.labels import suggestion
from qaplab.support.validation import whole_number


class _Cell(NamedTuple):
    table: str
    instance: str
    column: str
    row: dict[str, str]

    def members(self) -> list[tuple[str, int]]:
        """The instances that the cell averages over, with the best-known values that the paper used."""
        return list(zip(self.row["instance"].split(), map(int, self.row["best_known"].split()), strict=True))


def reproduce(
    paper: str,
    *,
    full: bool = False,
    tables: Iterable[str | int] | None = None,
    instances: Iterable[str] | None = None,
    columns: Iterable[str] | None = None,
    runs: int | None = None,
    workers: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Run a paper's experiments again, with the seeds 0, 1, 2, ...

    A cell agrees if the two means differ by at most `margin`: three standard errors of their
    difference, by our standard deviation, plus the paper's rounding. Otherwise ours is better or worse.

    Args:
        paper: "watanabe", "misevicius", "drezner", "taillard" or "paul".
        full: every cell, instead of what takes about a minute.
        tables: only these, such as `[1]`.
        instances: only these.
        columns: only these, such as `["ants"]`.
        runs: for each cell.
        workers: how many cores to use; all by default.
        progress: show a bar.

    Returns:
        A row for each cell: table, instance, column, runs, paper, ours, margin, verdict.
        Paul's figures are timings; for those, rows of times and then of fitted slopes.
    """
    if paper == "paul":
        if any(option is not None for option in (tables, instances, columns, runs, workers)):
            raise ValueError("paul's figures are timings on one core, and take no option but full")
        return reproduce_paul(full, progress)
    if paper not in PAPERS:
        raise ValueError(f"paper must be one of {', '.join(PAPERS)}, paul, not {paper!r}")
    plan = PAPERS[paper]
    form = plan.full if full else plan.quick
    runs = whole_number("runs", form["runs"] if runs is None else runs, 2)
    cells = list(_cells(paper))
    for field, wanted in ("table", tables), ("instance", instances), ("column", columns):
        cells = _selected(cells, field, form.get(field + "s") if wanted is None else wanted)

    problem, jobs = cache(load), []
    for cell in cells:
        for name, best_known in cell.members():
            entrant, options = plan.setting(cell.table, cell.column, problem(name).n, best_known)
            jobs += [Job(problem(name), entrant, seed, options) for seed in range(runs)]
    done = dict(finished(jobs, threads(workers), paper, progress))
    in_order = (done[k] for k in range(len(jobs)))

    rows, figure = [], {}
    for cell in cells:
        outcomes = [[next(in_order) for _ in range(runs)] for _ in cell.members()]
        baseline = np.array([[value] for _, value in cell.members()])
        costs = np.array([[outcome.cost for outcome in series] for series in outcomes])
        gaps = (100 * (costs - baseline) / baseline).mean(axis=0)
        if cell.table == FIGURE_1:
            figure[cell.instance, cell.column] = gaps
        else:
            rows += _judged_rows(cell, plan, gaps, outcomes[0])
    return pd.DataFrame(rows + list(_figure_1_claims(figure)))


def _cells(paper: str) -> Iterator[_Cell]:
    for table in PAPERS[paper].tables:
        rows = printed_rows(paper, "1" if table == FIGURE_1 else table)
        for row in rows:
            first, *others = row["instance"].split()
            instance = f"{first}-{others[-1][-1]}" if others else first
            if table != FIGURE_1:
                yield from (_Cell(table, instance, column, row) for column in PAPERS[paper].columns if column in row)
            elif instance in FIGURE_1_INSTANCES:
                yield from (_Cell(table, instance, column, row) for column in FIGURE_1_DEPTHS)


def _selected(cells: list[_Cell], field: str, wanted: Iterable[Any] | None) -> list[_Cell]:
    if wanted is None:
        return cells
    names = [str(name) for name in ([wanted] if isinstance(wanted, str | int) else wanted)]
    present = list(dict.fromkeys(getattr(cell, field) for cell in cells))
    for name in names or [""]:
        if name not in present:
            raise ValueError(f"there is no {field} {name!r} among {', '.join(present)}{suggestion(name, present)}")
    return [cell for cell in cells if getattr(cell, field) in names]


def judge(printed: str, decimals: int, their_runs: int, ours: np.ndarray) -> dict[str, Any]:
    """Compare our values with a printed mean. Lower is better. `decimals` applies to a figure with no point."""
    rounding = 0.5 * 10.0 ** -(len(printed.partition(".")[2]) or decimals)
    margin = 3 * ours.std(ddof=1) * math.sqrt(1 / len(ours) + 1 / their_runs) + rounding
    excess = ours.mean() - float(printed)
    verdict = "agrees" if abs(excess) <= margin else "better" if excess < 0 else "worse"
    return {"runs": len(ours), "paper": float(printed), "ours": ours.mean(), "margin": margin, "verdict": verdict}


def _judged_rows(cell: _Cell, plan: Paper, gaps: np.ndarray, outcomes: Sequence[Outcome]) -> list[dict[str, Any]]:
    where = {"table": cell.table, "instance": cell.instance}
    rows = [where | {"column": cell.column} | judge(cell.row[cell.column], plan.decimals, plan.their_runs, gaps)]
    if hits := cell.row.get(f"{cell.column} hits"):
        rows[0] |= {"paper hits %": 100 * int(hits) / plan.their_runs, "our hits %": 100 * np.mean(gaps <= 0)}
    if count := cell.row.get(column := f"{cell.column} N"):
        evaluations = np.array([outcome.evaluations for outcome in outcomes])
        rows.append(where | {"column": column} | judge(count, 0, plan.their_runs, evaluations))
    return rows


def _figure_1_claims(gaps: dict[tuple[str, str], np.ndarray]) -> Iterator[dict[str, Any]]:
    """Watanabe's figure has no numbers, so test what §5.2 says of it. `ours` is a difference of paired gaps."""
    for instance in dict.fromkeys(instance for instance, _ in gaps):
        winner, loser = ("L=n", "L=2") if instance.startswith("tai") else ("L=2", "L=n")
        for first, claim, second in (winner, "beats", loser), ("shrinking", "matches", winner):
            if (instance, first) not in gaps or (instance, second) not in gaps:
                continue
            difference = gaps[instance, first] - gaps[instance, second]
            mean, margin = difference.mean(), 3 * difference.std(ddof=1) / math.sqrt(len(difference))
            verdict = "fails" if mean > margin else "holds" if claim == "matches" or mean < -margin else "unclear"
            where = {"table": FIGURE_1, "instance": instance, "column": f"{first} {claim} {second}"}
            yield where | {"runs": len(difference), "paper": np.nan, "ours": mean, "margin": margin, "verdict": verdict}
