"""`qaplab inspect`."""

import argparse
import warnings
from typing import Any

from qaplab.cli import problems
from qaplab.cli.output import checked_destination, save_figure
from qaplab.files.tables.reading import Assumption


def add_to(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "inspect",
        help="show how your files are read, without solving",
        description="Show what is read from each file and what is left out, with the names, the sizes and a picture.",
        epilog="example: qaplab inspect --flow trips.csv --distance rooms.csv --plot data.png",
    )
    problems.add_to(parser)
    parser.add_argument("--plot", metavar="FILE", help="also draw the flows and the locations: .png, .svg, .pdf")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    if options.plot:
        checked_destination(options.plot, ".png", ".svg", ".pdf")
    with warnings.catch_warnings(action="ignore", category=Assumption):
        print((problem := problems.problem_from(options)).describe())
    if options.plot:
        from qaplab.figures.overview import plot_overview

        save_figure(plot_overview(problem), options.plot)
