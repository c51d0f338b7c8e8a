"""A paper's figures beside ours, with verdicts: on each cell, and on the effects that the paper claims."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import pandas as pd

from qaplab.experiments.papers import PAPERS, printed_rows
from qaplab.experiments.paul import reproduce_paul
from qaplab.experiments.reproduction.cells import cells_of, chosen, run_cells
from qaplab.experiments.reproduction.long_runs import taillards_long_runs
from qaplab.experiments.reproduction.tables import cell_rows, drezners_misses, effect_rows, figure_1_rows
from qaplab.experiments.reproduction.times import drezners_times, taillards_times
from qaplab.model.validation import whole_number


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
    claims: bool = False,
) -> pd.DataFrame:
    """Run a paper's experiments again, with the seeds 0, 1, 2, ...

    A cell agrees if the two means differ by at most `margin`: three standard errors of their
    difference, by our standard deviation, plus the paper's rounding. Otherwise ours is better or worse.

    Args:
        paper: "watanabe", "misevicius", "drezner", "taillard" or "paul".
        full: every cell, instead of what takes about a minute.
        tables: only these, such as `[1]`. Besides the papers' own there are "figure 1, pair" (Watanabe),
            "1, exploitation" (Misevičius), "times" (Drezner, Taillard) and "long runs" (Taillard).
        instances: only these.
        columns: only these, such as `["ants"]`.
        runs: for each cell.
        workers: how many cores to use; all by default.
        progress: show a bar.
        claims: also judge the differences between the columns, in a table "effects". A wrong method
            can pass the cells, and only this catches it. It adds Drezner's Table 3 too, and with
            `full` and no selection all the tables named above.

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
    plan, cells = PAPERS[paper], list(cells_of(paper))
    form, extras = plan.full if full else plan.quick, _extras(paper, workers)
    runs = None if runs is None else whole_number("runs", runs, 2)
    if tables is None:
        everything = claims and full and instances is None and columns is None and runs is None
        tables = form.get("tables") or [
            *plan.tables,
            *(plan.readings if claims else ()),
            *(extras if everything else ()),
        ]
    names = chosen("table", tables, [*plan.tables, *plan.readings, *extras])
    cells, asked = [cell for cell in cells if cell.table in names], [name for name in names if name in extras]
    if asked and columns is not None:
        raise ValueError(f"the table {asked[0]!r} has no columns to choose from")
    if instances is not None:
        instances = list([instances] if isinstance(instances, str) else instances)
        for name in asked:
            chosen("instance", instances, extras[name][1])
    for field, wanted in ("instance", instances), ("column", form.get("columns") if columns is None else columns):
        if wanted is not None and cells:
            kept = chosen(field, wanted, (getattr(cell, field) for cell in cells))
            cells = [cell for cell in cells if getattr(cell, field) in kept]

    results = run_cells(paper, cells, runs or form["runs"], workers, progress)
    rows = [*cell_rows(plan, results), *figure_1_rows(results)]
    if claims:
        rows += [*(drezners_misses(plan, results) if paper == "drezner" else ()), *effect_rows(plan, results)]
    for name in asked:
        rows += [{"table": name} | row for row in extras[name][0](instances, runs, progress)]
    return pd.DataFrame(rows)


def _extras(paper: str, workers: int | None) -> dict[str, tuple[Any, list[str]]]:
    """The experiments that are not cells of a table: how to run each, and its instances."""

    def instances(table: str) -> list[str]:
        return [row["instance"] for row in printed_rows(paper, table) if " " not in row["instance"]]

    if paper == "drezner":
        return {"times": (drezners_times, instances("1"))}
    if paper == "taillard":
        records = partial(taillards_long_runs, workers=workers)
        return {"times": (taillards_times, instances("1")), "long runs": (records, instances("long-runs"))}
    return {}
