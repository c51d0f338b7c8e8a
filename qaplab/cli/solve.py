"""`qaplab solve`."""

import argparse
import dataclasses
import json
from typing import Any

from qaplab import Problem, load, prove, read_tables, solve
from qaplab.cli.methods import CHOICES, METHODS, parse_method, parse_value
from qaplab.cli.output import checked_destination, is_same_file, save_figure
from qaplab.files.writing import RESULT_SUFFIXES
from qaplab.support.distances import METRICS

BUDGETS = "seconds", "iterations", "evaluations", "target", "seed", "starts", "workers"
TABLES = "flow", "distance", "coordinates", "linear", "encoding", "decimal", "metric"


def _parameters() -> dict[str, dict[str, list[str]]]:
    """For each parameter of any method: its meanings, and the methods that have each."""
    found: dict[str, dict[str, list[str]]] = {}
    for name, method in METHODS.items():
        for field in dataclasses.fields(method):
            found.setdefault(field.name, {}).setdefault(field.metadata["meaning"], []).append(name)
    return found


def add_to(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "solve",
        help="solve an instance, a QAPLIB file or your own tables",
        description="Find a good assignment. Ctrl-C stops early and prints the best so far.",
        epilog="examples: qaplab solve tai40a --method robust-tabu --tenure 36,44 --seconds 2; "
        "qaplab solve --flow trips.csv --distance rooms.csv --pin Reception=A1 --output plan.xlsx",
    )
    group = parser.add_argument_group("the problem")
    group.add_argument("instance", nargs="?", metavar="NAME_OR_FILE", help="see `qaplab instances`; or a .dat file")
    group.add_argument("--flow", metavar="FILE", help="a matrix or a from-to-amount list: CSV, TSV or book.xlsx#Sheet")
    group.add_argument("--distance", metavar="FILE", help="a matrix, a from-to-amount list or a list of coordinates")
    group.add_argument("--coordinates", metavar="FILE", help="names and coordinates, to measure from or to draw with")
    group.add_argument("--metric", choices=METRICS, help="for coordinates (default: euclidean)")
    group.add_argument("--linear", metavar="FILE", help="fixed costs, facilities by locations")
    for flag, verb in ("--pin", "fix"), ("--forbid", "rule out"):
        text = f"{verb} a placement, by names or by positions from 0; may be repeated"
        group.add_argument(flag, action="append", default=[], metavar="FACILITY=LOCATION", help=text)
    group.add_argument("--maximize", action="store_true", help="look for the greatest cost")
    group.add_argument("--encoding", help="of text that is not Unicode or Western European, such as cp1251")
    group.add_argument(
        "--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, if a file leaves it in doubt"
    )

    group = parser.add_argument_group("the search")
    group.add_argument("--method", help=f"{CHOICES} (default: Auto, or Memetic with its parameters)")
    group.add_argument("--seconds", type=float, help="stop after this long")
    group.add_argument("--iterations", type=parse_value, help="stop after this many")
    group.add_argument("--evaluations", type=parse_value, help="stop after examining this many neighbours")
    group.add_argument("--target", type=parse_value, metavar="COST", help="stop at a cost this good")
    group.add_argument("--seed", type=int, help="the same seed and iterations give the same result")
    group.add_argument("--starts", type=int, help="how often to start a method that stops by itself")
    group.add_argument("--workers", type=int, help="cores for the default, a proof and some others (default: 1)")
    group.add_argument("--prove", action="store_true", help="go on to prove the best plan; if stopped, give a bound")

    group = parser.add_argument_group("the output")
    group.add_argument("--json", action="store_true", help="print JSON; its assignment counts locations from 0")
    group.add_argument("--output", metavar="FILE", help=f"also save the result: {', '.join(RESULT_SUFFIXES)}")
    group.add_argument(
        "--plot", metavar="FILE", help="draw the layout, or without coordinates the trace: .png, .svg, .pdf"
    )

    group = parser.add_argument_group(
        "the methods' parameters", "A range is written 36,44; a switch takes on, off or a number."
    )
    for name, meanings in _parameters().items():
        text = ". ".join(f"{', '.join(methods)}: {meaning}" for meaning, methods in meanings.items())
        group.add_argument(
            f"--{name.replace('_', '-')}", type=parse_value, default=argparse.SUPPRESS, metavar="VALUE", help=text
        )
    parser.set_defaults(run=run)


def _given(options: argparse.Namespace, names: Any) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names if getattr(options, name, None) is not None}


def _problem(options: argparse.Namespace) -> Problem:
    tables = _given(options, TABLES)
    if options.instance is not None and tables:
        raise ValueError(f"give either {options.instance} or tables; --{next(iter(tables))} is for tables")
    if options.instance is None and not ("flow" in tables and {"distance", "coordinates"} & tables.keys()):
        raise ValueError("give an instance's name or file, or --flow FILE with --distance FILE")
    problem = read_tables(**tables) if tables else load(options.instance)
    if not (options.pin or options.forbid or options.maximize):
        return problem
    pins = [_placement(text, problem) for text in options.pin]
    if len(dict(pins)) < len(set(pins)):
        raise ValueError("--pin gives one facility two locations")
    kept = {name: getattr(problem, name) for name in ("linear", "coordinates", "facilities", "locations", "name")}
    bans = [_placement(text, problem) for text in options.forbid]
    return Problem(
        problem._flow, problem._distance, pinned=dict(pins), forbidden=bans, maximize=options.maximize, **kept
    )


def _placement(text: str, problem: Problem) -> tuple[Any, Any]:
    facility, sign, location = text.rpartition("=")
    if not sign:
        raise ValueError(f"write a placement as FACILITY=LOCATION, not {text!r}")
    return _name_or_position(facility, problem.facilities), _name_or_position(location, problem.locations)


def _name_or_position(text: str, names: tuple[str, ...] | None) -> int | str:
    return int(text) if text.strip().isdecimal() and text.strip() not in (names or ()) else text


def run(options: argparse.Namespace) -> int:
    parameters = {name: getattr(options, name) for name in _parameters() if name in options}
    method = parse_method(options.method or ("Memetic" if parameters else "Auto"), **parameters)
    if options.output:
        checked_destination(options.output, *RESULT_SUFFIXES)
    if options.plot:
        checked_destination(options.plot, ".png", ".svg", ".pdf")
    inputs = _given(options, ("instance", *TABLES[:4])).values()
    if options.output and any(is_same_file(options.output, name) for name in inputs):
        raise ValueError(f"--output would replace {options.output}, which is an input")
    if options.prove and (unfit := _given(options, ("iterations", "evaluations", "target", "starts"))):
        raise ValueError(f"--prove cannot take --{next(iter(unfit))}; limit it with --seconds")
    result = (prove if options.prove else solve)(_problem(options), method, **_given(options, BUDGETS))
    print(json.dumps(result._report()) if options.json else result._text(most=None), flush=True)
    if options.output:
        result.save(options.output)
    if options.plot:
        save_figure(result.plot() if result.problem.coordinates is None else result.plot_layout(), options.plot)
    return 130 if result.stopped == "interrupted" else 0
