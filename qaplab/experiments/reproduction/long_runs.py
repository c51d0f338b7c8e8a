"""Taillard's two records, set by longer runs of his ants. He does not say how long."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from qaplab.experiments.jobs import Job
from qaplab.experiments.papers import printed_rows
from qaplab.experiments.pools import finished, threads
from qaplab.instances.loading import load
from qaplab.methods import FastAnts

ANTS = 500, 5000, 50_000


def taillards_long_runs(
    instances: list[str] | None, runs: int | None, progress: bool, workers: int | None = None
) -> Iterator[dict[str, Any]]:
    """Our mean and least gaps from his records, as the runs get longer."""
    runs = runs or 4
    for row in printed_rows("taillard", "long-runs"):
        problem, record = load(row["instance"]), int(row["record"])
        for ants in ANTS if instances is None or problem.name in instances else ():
            jobs = [Job(problem, FastAnts(), seed, {"iterations": ants, "target": record}) for seed in range(runs)]
            costs = [outcome.cost for _, outcome in finished(jobs, threads(workers), row["instance"], progress)]
            gaps = 100 * (np.sort(costs) - record) / record
            where = {"instance": problem.name, "column": f"{ants:,} ants", "runs": runs}
            yield where | {"paper": 0.0, "ours": gaps.mean(), "our least": gaps[0]}
