"""`qaplab progress`."""

import argparse
import tempfile
from pathlib import Path
from typing import Any

from qaplab.cli.grade import add_limits, checked_limits


def add_to(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "progress",
        help="see which exercises you have got right",
        description="Check the answers in your saved notebooks, as `qaplab grade` would. No file is changed.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path, nargs="?", default=Path(), help="default: this folder")
    add_limits(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    from qaplab.classroom.marking import grading, script, sheets
    from qaplab.classroom.marking.examiner import Examiner
    from qaplab.classroom.marking.ledger import Ledger
    from qaplab.classroom.marking.submissions import one_learner

    limits = checked_limits(options)
    # A clone's other folders hold the library, whose own answers are not the learner's.
    work = one_learner(folder if (folder := options.folder / "notebooks").is_dir() else options.folder)
    if work.home != options.folder:
        work.home = options.folder
        for path in sorted(options.folder.glob("*.ipynb")):
            work.add(path)
    grading.exercises([work])  # refuses a folder that has none
    with tempfile.TemporaryDirectory() as scratch:
        (report,) = Examiner(Ledger(Path(scratch), None), *limits).mark([work], list(script.lesson_of()))
    print(sheets.overview(report))
