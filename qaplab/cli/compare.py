"""`qaplab compare`."""

import argparse
import sys
from typing import Any

from qaplab.cli.methods import CHOICES, parse_method
from qaplab.cli.output import checked_destination, save_figure


def add_to(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "compare",
        help="run methods on instances with equal budgets",
        description="Run each method on each instance with each seed; print means, intervals and a rank test.",
        epilog="example: qaplab compare tai40a tai40b --methods Memetic 'RobustTabu(tenure=20)' --seconds 1",
    )
    parser.add_argument("instances", nargs="+", metavar="NAME_OR_FILE")
    parser.add_argument("--methods", nargs="+", required=True, metavar="METHOD", help=CHOICES)
    parser.add_argument("--seeds", type=int, default=10, help="runs of each method on each instance (default: 10)")
    parser.add_argument("--seconds", type=float, help="a budget for each run")
    parser.add_argument("--evaluations", type=float, help="a budget that is the same on every machine")
    parser.add_argument("--iterations", type=float, help="a budget in each method's own iterations")
    parser.add_argument("--target-gap", type=float, metavar="PER_CENT", help="end a run at this gap")
    parser.add_argument("--workers", type=int, help="local processes (default: one for each core)")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")
    parser.add_argument("--output", metavar="FILE.jsonl", help="save each run as it ends; the same command resumes")
    parser.add_argument("--plot", metavar="FILE.png", help="draw the time to the target gap")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from qaplab import experiments

    settings = {name: value for name, value in vars(options).items() if name not in ("run", "plot", "methods")}
    if options.plot:
        checked_destination(options.plot, ".png", ".svg", ".pdf")
        if options.target_gap is None:
            raise ValueError("--plot draws the time to a target, so it needs --target-gap")
    try:
        runs = experiments.compare(methods=list(map(parse_method, options.methods)), **settings)
    except KeyboardInterrupt:
        if options.output:
            print(f"The finished runs are in {options.output}; the same command does the rest.", file=sys.stderr)
        raise
    print(experiments.summarise(runs).to_string(float_format="{:.3f}".format, na_rep=""))
    if len(options.methods) > 1:
        print(experiments.rank_test(runs).to_string(float_format="{:.3g}".format, na_rep=""))
    if options.plot:
        save_figure(experiments.plot_time_to_target(runs), options.plot)
