"""`qaplab instances`."""

import argparse
from typing import Any

from qaplab import catalogue


def add_to(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "instances",
        help="list the instances known by name",
        description="List the catalogue. An instance's origin is course (shipped), generated, qaplib (fetched once) "
        "or local (put its .dat file in the folder that QAPLAB_DATA names).",
    )
    parser.add_argument(
        "part", nargs="?", default="", metavar="TEXT", help="only those with this in their name or family"
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    entries = [entry for entry in catalogue() if options.part.lower() in f"{entry.name} {entry.family}"]
    if not entries:
        raise ValueError(f"no instance has {options.part!r} in its name or family")
    print(f"{'name':9}{'n':>4}  {'family':7}{'best known':>12}  {'proven':7}{'origin':10}source")
    for name, n, family, source, best_known, proven, origin, _ in entries:
        print(f"{name:9}{n:4}  {family:7}{best_known:12}  {'yes' if proven else 'no':7}{origin:10}{source}")
