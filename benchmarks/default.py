"""The default against the library's other methods, on instances that were not used to choose its constants.

`--cores` gives the gain from two workers instead: between the fastest of four runs, and between the medians.
"""

import sys

import numpy as np

import qaplab
from benchmarks import shapes
from qaplab.experiments import compare

SEEDS = {0.1: 10, 1: 4, 10: 1}


def instances() -> dict[str, qaplab.Problem]:
    named = {name: qaplab.load(name) for name in ("tai100a", "lipa90a", "sko100d", "tho150", "tai100b")}
    tree = shapes.placement(shapes.tree(196, 3), shapes.Machine((14, 14)))
    return named | {"planted": qaplab.generators.planted(7, 8), "tree": tree}


def against_the_others() -> None:
    """For each budget, the default's mean gap, and the best of any other method's. Only the leaders get ten seconds."""
    methods = {name: getattr(qaplab, name)() for name in qaplab.methods.__all__}
    methods["IteratedTabu"] = qaplab.IteratedTabu.combined()
    for name, problem in instances().items():
        entrants, cells = methods, []
        for seconds, seeds in SEEDS.items():
            runs = compare({name: problem}, entrants, seeds=seeds, seconds=seconds, target_gap=0)
            gaps = runs.groupby("method").gap.mean().sort_values(kind="stable")
            others = gaps.drop("Auto")
            cells.append(f"{gaps['Auto']:.2f} | {others.iloc[0]:.2f} {others.index[0]}")
            entrants = {key: methods[key] for key in ("Auto", *others.index[: 5 if seconds < 1 else 3])}
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def _timed(problem: qaplab.Problem, iterations: int, workers: int) -> qaplab.Result:
    return qaplab.solve(problem, seed=1, iterations=iterations, workers=workers, progress=False)


def on_two_cores() -> None:
    large = shapes.placement(shapes.triangulation(shapes.scattered(4900)), shapes.Machine((70, 70)))
    problems = {name: qaplab.load(name) for name in ("tai100a", "sko100a", "tai100b")} | {"triangulation": large}
    for name, problem in problems.items():
        iterations, times = qaplab.solve(problem, seed=1, seconds=10, progress=False).iterations, []
        for _ in range(4):
            one, two = _timed(problem, iterations, 1), _timed(problem, iterations, 2)
            assert one.trace.tolist() == two.trace.tolist() and np.array_equal(one.assignment, two.assignment)
            times.append((one.seconds, two.seconds))
        fastest, usual = np.divide(*np.min(times, axis=0)), np.divide(*np.median(times, axis=0))
        print(f"| {name} | {fastest:.2f} | {usual:.2f} |", flush=True)


if __name__ == "__main__":
    on_two_cores() if "--cores" in sys.argv else against_the_others()
