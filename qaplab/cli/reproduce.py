"""`qaplab reproduce`."""

import argparse
from typing import Any


def add_to(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "reproduce",
        help="run a paper's experiments again",
        description="Print each of a paper's figures beside ours. A cell agrees if the two differ by at most "
        "the margin: three standard errors, plus the paper's rounding. Then judge the effects: the "
        "difference of each two columns, pooled over the instances.",
    )
    parser.add_argument("paper", type=str.lower, choices=["watanabe", "misevicius", "drezner", "taillard", "paul"])
    parser.add_argument("--full", action="store_true", help="every cell, instead of what takes about a minute")
    parser.add_argument(
        "--tables",
        nargs="+",
        metavar="TABLE",
        help="only these, such as 1, 'figure 1, pair', '1, exploitation', times or 'long runs'",
    )
    parser.add_argument("--instances", nargs="+", metavar="NAME", help="only these instances")
    parser.add_argument("--columns", nargs="+", metavar="COLUMN", help="only these columns")
    parser.add_argument("--runs", type=int, help="runs for each cell")
    parser.add_argument("--workers", type=int, help="cores to use (default: all)")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from qaplab.experiments import reproduce
    from qaplab.experiments.reproduction.verdicts import CELL_VERDICTS

    frame = reproduce(**{name: value for name, value in vars(options).items() if name != "run"}, claims=True)
    if "paper margin" in frame:
        frame.insert(list(frame).index("paper") + 1, "paper margin", frame.pop("paper margin"))
    for table, rows in frame.groupby("table", sort=False):
        rows, name = rows.drop(columns="table").dropna(axis=1, how="all"), str(table)
        print(f"Table {name}" if name[0].isdigit() else name[0].upper() + name[1:])
        print(rows.to_string(index=False, na_rep="", float_format=_figure))
        for column, label in ("verdict", ""), ("hits verdict", "hits: "):
            if column in rows:
                counts = dict.fromkeys(CELL_VERDICTS if name[0].isdigit() else (), 0) | dict(
                    rows[column].value_counts()
                )
                print(label + ", ".join(f"{verdict}: {count}" for verdict, count in counts.items()))
        print()


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) > 99 or float(value).is_integer() else f"{value:.3f}"
