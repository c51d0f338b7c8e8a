"""`qaplab check`."""

import argparse
from typing import Any

from qaplab import load, read_solution


def add_to(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "check",
        help="check a solution file",
        description="Recompute the cost of a QAPLIB .sln file. The exit status is 1 if its stated cost is wrong.",
    )
    parser.add_argument("instance", metavar="NAME_OR_FILE")
    parser.add_argument("solution", metavar="SOLUTION.sln")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    problem = load(options.instance)
    solution = read_solution(problem, options.solution)
    gap = problem.gap(solution.cost)
    verdict = "valid" if solution.correct else "wrong stated cost"
    print(
        f"{verdict}: the assignment costs {solution.cost}"
        + ("" if gap is None else f", {gap:.2f} % from the best known")
    )
    for note in solution.notes:
        print(f"note: {note}")
    return 0 if solution.correct else 1
