"""Choose the tenure for Misevičius's tables, on invented instances and seeds that the tables do not use."""

from collections.abc import Callable

import numpy as np
import pandas as pd

import qaplab
from qaplab.experiments.jobs import Job
from qaplab.experiments.pools import finished, threads

SIZES, SEEDS, SWAPS = (20, 26, 32, 44, 64, 90), range(1000, 1012), 70_000
RULES: dict[str, Callable[[int], int]] = {
    "0.1n": lambda n: n // 10,
    "0.3n": lambda n: 3 * n // 10,
    "n": lambda n: n,
    "8": lambda n: 8,
    "12": lambda n: 12,
    "20": lambda n: 20,
    "400/n, at least 8": lambda n: max(8, 400 // n),
    "600/n, at least 8": lambda n: max(8, 600 // n),
}


def uniform(n: int, number: int) -> qaplab.Problem:
    """Like tai-a: both matrices symmetric, and uniform from 0 to 99."""
    flow, distance = np.triu(np.random.default_rng([n, number]).integers(0, 100, (2, n, n)), 1)
    return qaplab.Problem(flow + flow.T, distance + distance.T, name=f"{n}-{number}")


def main() -> None:
    rows, jobs = [], []
    for problem in (uniform(n, number) for n in SIZES for number in range(2)):
        for rule, tenure in RULES.items():
            for make in qaplab.IteratedTabu, qaplab.IteratedTabu.combined:
                jobs += [Job(problem, make(tenure=tenure(problem.n)), seed, {"iterations": SWAPS}) for seed in SEEDS]
                rows += [(problem.name, problem.n, rule)] * len(SEEDS)
    runs = pd.DataFrame(rows, columns=["instance", "n", "rule"])
    runs["cost"] = pd.Series({k: outcome.cost for k, outcome in finished(jobs, threads(), "tenures")})
    runs["gap"] = 100 * (runs.cost / runs.groupby("instance").cost.transform("min") - 1)
    print("Mean gap in per cent from the best that any run found, of the plain and the combined search")
    print(runs.pivot_table("gap", "rule", "n", sort=False, margins=True).round(3).to_string())


if __name__ == "__main__":
    main()
