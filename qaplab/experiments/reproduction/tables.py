"""From the runs to the rows of our tables: cells, effects, Watanabe's Figure 1 and Drezner's Table 3."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from statistics import fmean
from typing import Any

import numpy as np

from qaplab.experiments.papers import FIGURE_1, Paper, printed_rows, split_table
from qaplab.experiments.reproduction.cells import Runs
from qaplab.experiments.reproduction.verdicts import judge, judge_effect, judge_hits, margin_of

Rows = Iterator[dict[str, Any]]
EFFECTS = "effects"


def cell_rows(plan: Paper, results: list[Runs]) -> Rows:
    """Each printed figure beside ours."""
    for cell, gaps, _costs, evaluations in results:
        if cell.column in cell.row:
            row = cell.where() | judge(cell.row[cell.column], plan.decimals, plan.their_runs, gaps)
            hits = cell.row.get(f"{cell.column} hits")
            yield row | (judge_hits(int(hits), plan.their_runs, gaps <= 0) if hits else {})
        if count := cell.row.get(column := f"{cell.column} N"):
            yield cell.where() | {"column": column} | judge(count, 0, plan.their_runs, evaluations)


def effect_rows(plan: Paper, results: list[Runs]) -> Rows:
    """The difference of each two columns, as means over a group of instances and over the tables."""
    pools: dict[tuple[str, str, str], dict[str, list[tuple[float, np.ndarray]]]] = defaultdict(dict)
    for cell, gaps, _costs, evaluations in results:
        measures = ("", 1, gaps), (" N", 1, evaluations), (" hits", 100 / plan.their_runs, 100.0 * (gaps <= 0))
        for suffix, scale, ours in measures:
            if printed := cell.row.get(cell.column + suffix):
                pool = pools[split_table(cell.table)[1], plan.group(cell.instance), suffix]
                pool.setdefault(cell.column, []).append((scale * float(printed), ours))
    for (reading, group, suffix), pool in pools.items():
        theirs = {column: fmean(printed for printed, _ in cells) for column, cells in pool.items()}
        by_seed = {column: np.mean([ours for _, ours in cells], axis=0) for column, cells in pool.items()}
        table = f"{EFFECTS}, {reading}" if reading else EFFECTS
        for first, second in combinations(sorted(pool, key=lambda column: column == plan.favourite), 2):
            where = {"table": table, "instance": group, "column": f"{first}{suffix} - {second}{suffix}"}
            yield where | judge_effect(theirs[first] - theirs[second], plan.their_runs, by_seed[first], by_seed[second])


def figure_1_rows(results: list[Runs]) -> Rows:
    """Watanabe's figure has no numbers, so test what §5.2 says of it. `ours` is a difference of paired gaps.

    The shrinking depth matches the better constant only if it matches both.
    """
    panels: dict[tuple[str, str], dict[str, np.ndarray]] = defaultdict(dict)
    for runs in results:
        if split_table(runs.cell.table)[0] == FIGURE_1:
            panels[runs.cell.table, runs.cell.instance][runs.cell.column] = runs.gaps
    for (table, instance), gaps in panels.items():
        winner, loser = ("L=n", "L=2") if instance.startswith("tai") else ("L=2", "L=n")
        claims = (winner, "beats", loser), ("shrinking", "matches", winner), ("shrinking", "matches", loser)
        for first, claim, second in claims:
            if first in gaps and second in gaps:
                difference = gaps[first] - gaps[second]
                mean, margin = difference.mean(), margin_of(difference)
                verdict = "fails" if mean > margin else "holds" if claim == "matches" or mean < -margin else "unclear"
                row = {"table": table, "instance": instance, "column": f"{first} {claim} {second}"}
                yield row | {
                    "runs": len(difference),
                    "paper": np.nan,
                    "ours": mean,
                    "margin": margin,
                    "verdict": verdict,
                }


def drezners_misses(plan: Paper, results: list[Runs]) -> Rows:
    """His Table 3: the cells in which he or we never hit the best-known value. Here a hit is his least cost or less."""
    printed = {(row["instance"], row["column"]): row for row in printed_rows("drezner", "3")}
    for cell, gaps, costs, _evaluations in results:
        row = cell.where() | {"table": "3", "runs": len(gaps), "paper": 0.0, "ours": gaps.min()}
        if his := printed.get((cell.instance, cell.column)):
            least, best_known = int(his["least"]), int(cell.row["best_known"])
            hits = judge_hits(int(his["hits"]), plan.their_runs, costs <= least)
            yield row | {"paper": 100 * (least - best_known) / best_known} | hits
        elif gaps.min() > 0:
            yield row
