"""Each method's time against another checkout's, on the same moves: `python -m benchmarks.releases FOLDER`."""

import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

ROUNDS, INSTANCES = 15, ("nug30", "tai100a")
METHODS = [
    *("Descent()", "Descent('first')", "LambdaExchange()", "VariableDepth()", "AdaptiveTabu()", "RobustTabu()"),
    *("SparseTabu()", "SparseTabu(index='queues')", "ReactiveTabu()", "IteratedTabu()", "IteratedTabu.combined()"),
    *("ConcentricTabu()", "FastAnts()", "Annealing()", "Memetic()", "Auto()", "Cycles()", "Robust()", "Ants()"),
]
SERVER = """
import sys
from qaplab import *
from benchmarks.own_methods import *
for line in sys.stdin:
    print(eval(line), flush=True)
"""


def ask(server: Any, expression: str) -> float:
    print(expression, file=server.stdin, flush=True)
    return float(server.stdout.readline())


def main(other: str, methods: list[str]) -> None:
    options: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    servers = [subprocess.Popen([sys.executable, "-c", SERVER], cwd=at, **options) for at in (Path.cwd(), other)]
    print(f"| method | {' | '.join(INSTANCES)} |\n|---|--:|--:|")
    for method in methods:
        cells = []
        for instance, size in zip(INSTANCES, (100, 400), strict=True):
            problem = f"generators.regular({size})" if "Sparse" in method else f"load('{instance}')"
            run = f"solve({problem}, {method}, seed=1, starts=None, %s"
            budget = max(ask(server, run % "seconds=0.06).evaluations") for server in servers)
            times = [[ask(each, run % f"evaluations={budget}).seconds") for each in servers] for _ in range(ROUNDS)]
            cells.append(f"{statistics.median(ours / theirs for ours, theirs in times):.2f}")
        print(f"| {method} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:] or METHODS)
