"""`qaplab reproduce`."""

import argparse
from typing import Any


def add_to(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "reproduce",
        help="run a paper's experiments again",
        description="Print each of a paper's figures beside ours. A cell agrees if the two differ by at most "
        "the margin: three standard errors, plus the paper's rounding.",
    )
    parser.add_argument("paper", type=str.lower, choices=["watanabe", "misevicius", "drezner", "taillard", "paul"])
    parser.add_argument("--full", action="store_true", help="every cell, instead of what takes about a minute")
    parser.add_argument("--tables", nargs="+", metavar="TABLE", help="only these tables")
    parser.add_argument("--instances", nargs="+", metavar="NAME", help="only these instances")
    parser.add_argument("--columns", nargs="+", metavar="COLUMN", help="only these columns")
    parser.add_argument("--runs", type=int, help="runs for each cell")
    parser.add_argument("--workers", type=int, help="cores to use (default: all)")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from qaplab.experiments import reproduce

    frame = reproduce(**{name: value for name, value in vars(options).items() if name != "run"})
    for table, rows in frame.groupby("table", sort=False):
        rows = rows.drop(columns="table").dropna(axis=1, how="all")
        print(f"Table {table}" if str(table).isdigit() else str(table)[0].upper() + str(table)[1:])
        print(rows.to_string(index=False, na_rep="", float_format=_figure))
        if "verdict" in rows:
            print(", ".join(f"{verdict}: {count}" for verdict, count in rows.verdict.value_counts().items()))
        print()


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) > 99 or float(value).is_integer() else f"{value:.3f}"
