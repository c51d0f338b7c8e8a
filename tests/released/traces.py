"""Digests of long seeded runs, in which every rule and option of every method fires.

`python tests/released/traces.py > traces.json`, on the release that is to be recorded.
"""

import hashlib
import json
from itertools import islice

import numpy as np

import qaplab
from qaplab import Problem, generators, observe, solve, walk
from qaplab.kernels import Random


def invented(n, whole=True, spare=0, **rules):
    flow, distance, linear = Random(n).uniform((3, n, n)) * 40 - 5
    if whole:
        flow, distance, linear = flow.astype(int), distance.astype(int), linear.astype(int)
    return Problem(flow[spare:, spare:], distance, linear=linear[spare:], **rules)


def without_coordinates(problem):
    """SciPy's choice among equally near points may change."""
    return Problem(problem.flow, problem.distance)


PROBLEMS = {
    "tai12a": lambda: qaplab.load("tai12a"),
    "tai35a": lambda: qaplab.load("tai35a"),
    "tiny": lambda: invented(5),
    "ties": lambda: generators.grid(4, 5),
    "twins": lambda: qaplab.load("tai64c"),
    "valleys": lambda: generators.clustered(22),
    "floats": lambda: invented(17, whole=False),
    "rules": lambda: invented(18, spare=3, pinned={2: 3}, forbidden=[(0, 0), (1, 4), (5, 7)], maximize=True),
    "sparse": lambda: without_coordinates(generators.regular(80)),
    "large": lambda: without_coordinates(generators.regular(700)),
    "matching": lambda: generators.matching(80, noise=0.02),
    "mesh": lambda: generators.mesh(9, 14),
}
USUAL = "tai12a", "ties", "floats", "rules"
# A method, its iterations, and its problems.
EXACT = [
    ("Descent()", 3000, USUAL),
    ("Descent('first')", 3000, USUAL),
    ("LambdaExchange()", 100, USUAL),
    ("LambdaExchange(4)", 30, ["tai12a"]),
    ("VariableDepth()", 1000, USUAL),
    ("VariableDepth(3)", 1000, USUAL),
    ("AdaptiveTabu(horizon=50_000)", 3000, USUAL),
    ("AdaptiveTabu(depth=None, bars='pair')", 3000, [*USUAL, "tiny"]),
    ("AdaptiveTabu(depth=4, tenure=99)", 3000, USUAL),
    ("RobustTabu()", 30_000, [*USUAL, "tai35a", "twins"]),
    ("RobustTabu((3, 9), 70)", 10_000, USUAL),
    ("RobustTabu(40, 0)", 10_000, ["tiny", "tai12a"]),
    *((f"SparseTabu((3, 9), 70, '{index}')", 5000, [*USUAL, "sparse"]) for index in ("rows", "queues")),
    *((f"SparseTabu(40, 0, '{index}')", 5000, ["tiny", "tai12a"]) for index in ("rows", "queues")),
    ("ReactiveTabu()", 50_000, [*USUAL, "tiny", "tai35a"]),
    ("ReactiveTabu(1.02, 0.5, 1, 0)", 10_000, USUAL),
    ("IteratedTabu()", 20_000, USUAL),
    ("IteratedTabu(tenure=30, length=50)", 5000, ["tiny"]),
    ("IteratedTabu(length=1, mutation=1)", 5000, USUAL),
    ("IteratedTabu.combined()", 20_000, [*USUAL, "tai35a"]),
    ("IteratedTabu.combined(length=40, mutation=0.5, restart_from='best')", 10_000, USUAL),
    *(
        (f"IteratedTabu(length=60, {name}=True)", 5000, ["tai12a", "ties"])
        for name in ("randomisation", "delay", "relaxation", "intensification", "stagnation")
    ),
    ("ConcentricTabu()", 600, USUAL),
    ("ConcentricTabu(4)", 600, [*USUAL, "tiny"]),
    ("FastAnts()", 1500, [*USUAL, "valleys"]),
    ("FastAnts(50)", 1500, USUAL),
    ("Annealing()", 300_000, [*USUAL, "twins"]),
    ("Annealing(0.3, 0.05, 2)", 100_000, USUAL),
    ("Memetic()", 100_000, [*USUAL, "valleys", "twins"]),
    ("Memetic(3, 5)", 30_000, USUAL),
    ("Memetic()", 1000, ["large"]),
    ("Auto()", 200_000, [*USUAL, "valleys", "tai35a"]),
    ("SparseAnnealing()", 600, ["sparse", "rules"]),
    ("SparseAnnealing(0.5, 0.1, 3)", 600, ["sparse"]),
    ("Multilevel(20)", 600, ["sparse", "rules"]),
]
# Long after the best has been found, only a walk shows what a search does.
LONG = [
    ("Memetic()", 60_000, ["tai12a"]),
    ("Memetic(3, 5)", 10_000, ["ties"]),
    ("Auto()", 60_000, ["tai12a", "ties", "valleys"]),
    ("Annealing()", 30_000, ["tai12a"]),
    ("ReactiveTabu()", 40_000, ["tai35a"]),
    ("RobustTabu()", 10_000, ["tai35a"]),
    ("IteratedTabu.combined()", 10_000, ["tai35a"]),
]
# Their linear algebra rounds as the processor likes, so only the mean cost of some runs is kept.
ROUGH = [
    ("SparseAnnealing()", 600, ["large"]),  # these two differ between versions of NumPy and SciPy instead
    ("Multilevel(20)", 600, ["large"]),
    ("FrankWolfe()", 200, ["tai35a", "matching", "rules", "valleys"]),
    ("Spectral()", 300, ["mesh", "sparse"]),
    ("Auto()", 20_000, ["mesh", "sparse", "matching"]),
]


def digest(*values):
    rounded = json.loads(json.dumps(values, default=np.ndarray.tolist), parse_float=lambda x: f"{float(x):.6g}")
    return hashlib.sha256(json.dumps(rounded).encode()).hexdigest()[:12]


def exact(method, iterations, problem):
    """The digests of a run under each budget and of a watched one, and the rules that the watched one used."""
    budgets = {"iterations": iterations}, {"iterations": iterations, "evaluations": 7 * iterations + 1, "workers": 2}
    results = [solve(problem, method, seed=1, starts=None, **budget) for budget in budgets]
    results.append(solve(problem, method, seed=1, starts=None, iterations=iterations, target=results[1].cost))
    steps = list(islice(observe(problem, method, seed=2), min(iterations, 1500 if problem.n < 40 else 60)))
    return [
        *(digest(each.assignment, each.iterations, each.evaluations, each.trace.tolist()) for each in results),
        digest([(step.assignment, step.evaluations, step.rule) for step in steps], [s.memory for s in steps[::50]]),
        ", ".join(sorted({step.rule for step in steps[1:]})),
    ]


def long(method, iterations, problem):
    return digest(list(islice(walk(problem, method, seed=3), 0, iterations, 100)))


def rough(method, iterations, problem):
    return float(np.mean([solve(problem, method, seed=seed, iterations=iterations).cost for seed in range(8)]))


def recorded(way, method, iterations, problem):
    return way(eval(method, dict(vars(qaplab))), iterations, PROBLEMS[problem]())


CASES = {
    f"{method} on {problem}, {way.__name__}": (way, method, iterations, problem)
    for way, table in ((exact, EXACT), (long, LONG), (rough, ROUGH))
    for method, iterations, problems in table
    for problem in problems
}

if __name__ == "__main__":
    print("{\n" + ",\n".join(f'  "{name}": {json.dumps(recorded(*case))}' for name, case in CASES.items()) + "\n}")
