"""`qaplab prepare`."""

import argparse
from typing import Any

from qaplab import Problem, SparseTabu, generators, load, solve
from qaplab.cli.methods import METHODS
from qaplab.methods import Descent
from qaplab.support.progress import notice


def add_to(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "prepare",
        help="compile the methods and fetch QAPLIB, before a class",
        description="Fetch QAPLIB and compile every method, so that the lessons need no network and start at once.",
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    # The move table holds integers for the first problem and floats for the second; each is compiled apart.
    problems = load("nug12"), generators.regular(400)
    for method in [*(make() for make in METHODS.values()), Descent("first"), SparseTabu(index="queues")]:
        notice(f"Compiling {method!r}")
        for problem in problems:
            solve(problem, method, iterations=0)
    _prepare_classroom(problems[0])
    print("Ready.")


def _prepare_classroom(problem: Problem) -> None:
    """Use what the lessons use, which also lets matplotlib find its fonts."""
    from qaplab.classroom import delta, widgets

    notice("Drawing each widget once")
    delta(problem, range(problem.n), 0, 1)
    for name in widgets.__all__:
        getattr(widgets, name)()
