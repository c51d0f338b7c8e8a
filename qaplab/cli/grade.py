"""`qaplab grade`."""

import argparse
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qaplab.files.writing import write_rows
from qaplab.support.validation import real_number, whole_number

if TYPE_CHECKING:
    from qaplab.classroom.marking.examiner import Examiner
    from qaplab.classroom.marking.ledger import Ledger
    from qaplab.classroom.marking.marks import Report
    from qaplab.classroom.marking.submissions import Submission


def add_to(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "grade",
        help="mark a class's notebooks",
        description="Check each learner's answers on fresh inputs, and write a gradebook and their feedback. "
        "This RUNS THE LEARNERS' CODE, with your rights: use an account or a container that holds nothing of value.",
    )
    parser.add_argument("folder", metavar="FOLDER", type=Path, help="with a folder or a notebook for each learner")
    parser.add_argument("--output", metavar="DIR", type=Path, help="default: FOLDER-marks; the same command resumes")
    parser.add_argument("--lessons", metavar="1-3,5", help="default: those that anybody has handed in")
    parser.add_argument("--seed", type=int, help="for the inputs and the race (default: drawn once, and kept in DIR)")
    parser.add_argument("--rank", action="store_true", help="also race the learners' @qaplab.heuristic methods")
    parser.add_argument(
        "--budget", type=float, default=1, metavar="SECONDS", help="for each run of the race (default: 1)"
    )
    add_limits(parser)
    parser.set_defaults(run=run)


def add_limits(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seconds", type=float, default=60, help="the limit for each statement (default: 60)")
    parser.add_argument("--memory", type=float, default=1500, metavar="MB", help="for each notebook (default: 1500)")


def checked_limits(options: argparse.Namespace) -> tuple[float, float]:
    """The seconds and the megabytes, once the folder is known to be one."""
    if not options.folder.is_dir():
        raise NotADirectoryError(f"there is no folder {options.folder}")
    return real_number("--seconds", options.seconds, 1, 10**6), real_number("--memory", options.memory, 400)


def run(options: argparse.Namespace) -> None:
    from qaplab.classroom.marking import sheets
    from qaplab.classroom.marking.examiner import Examiner
    from qaplab.classroom.marking.ledger import Ledger
    from qaplab.classroom.marking.submissions import whole_class

    limits, budget = checked_limits(options), real_number("--budget", options.budget, 0.01, 10**5)
    seed = None if options.seed is None else whole_number("--seed", options.seed)
    output = options.output or Path(f"{options.folder.resolve()}-marks")
    if options.folder.resolve().is_relative_to(output.resolve()):
        raise ValueError(f"the marks need a folder of their own, but {output} holds the learners' work")
    if not (submissions := whole_class(options.folder, but=output)):
        raise ValueError(f"{options.folder} is empty; it should hold a folder or a notebook for each learner")
    if not (names := _exercises(options.lessons, submissions)) and not options.rank:
        causes = [sheets.tame(remark) for submission in submissions for remark in submission.remarks][:1]
        raise ValueError("; ".join([f"no notebook in {options.folder} has an exercise of this course", *causes]))
    examiner = Examiner(ledger := Ledger(output, seed), *limits)
    try:
        reports = examiner.mark(submissions, names)
        standings = _rank(examiner, submissions, reports, budget) if options.rank else {}
    except KeyboardInterrupt:
        print(f"What is marked is kept in {output}; the same command does the rest.", file=sys.stderr)
        raise
    _write_sheet(ledger, "gradebook", sheets.gradebook(reports))
    for report in reports:
        with ledger.writing(f"feedback/{report.learner}.txt") as file:
            file.write_text(sheets.feedback(report, standings.get(report.learner, "")), "utf-8")
        print(sheets.tame("\n    ".join([f"{report.total:2} of {len(names)}  {report.learner}", *report.remarks])))
    for path in ledger.set_aside:
        print(sheets.tame(f"A file that you had edited is now {path}."))
    print(f"The gradebook and the feedback are in {output}. The seed was {ledger.seed}.")


def _exercises(lessons: str | None, submissions: Sequence["Submission"]) -> list[str]:
    from qaplab.classroom.marking.marks import lessons_in
    from qaplab.classroom.marking.script import lesson_of

    numbers, last = lessons_in(submissions) if lessons is None else set(), max(lesson_of().values())
    for part in [] if lessons is None else lessons.split(","):
        ends = re.fullmatch(r"\s*(\d+)(?:-(\d+))?\s*", part)
        if not ends or not int(ends[1]) <= int(ends[2] or ends[1]) <= last or int(ends[2] or ends[1]) == 0:
            raise ValueError(f"--lessons takes numbers and ranges from 1 to {last}, as in 1-3,5, not {part!r}")
        numbers.update(range(int(ends[1]), int(ends[2] or ends[1]) + 1))
    return [name for name, number in lesson_of().items() if number in numbers]


def _rank(
    examiner: "Examiner", submissions: Sequence["Submission"], reports: Sequence["Report"], budget: float
) -> dict[str, str]:
    """Write the ranking, and return what each learner is told of it."""
    from qaplab.classroom.marking import contest, sheets

    entrants = [(each, entry) for each in submissions if (entry := contest.entry_of(each))]
    results = dict(zip((each.learner for each, _ in entrants), examiner.race(entrants, budget), strict=True))
    told = {}
    for report in reports:
        report.remarks += results.get(report.learner, {"remarks": ["there is no method to race"]})["remarks"]
    if entrants:
        table = contest.standings({learner: result["costs"] for learner, result in results.items()})
        methods = {each.learner: f"{entry.name} in {each.name_of(entry.notebook.path)}" for each, entry in entrants}
        rows = [["learner", "method", *table.columns]]
        for learner, figures in table.astype(object).where(table.notna(), "").to_dict("index").items():
            rows.append([sheets.tame(learner), sheets.tame(methods[learner]), *figures.values()])
            lines = (f"  {name}: {figure}" for name, figure in figures.items())
            told[learner] = "\n".join(
                [f"The race of {len(table)} methods, in which you entered {methods[learner]}", *lines]
            )
        _write_sheet(examiner.ledger, "ranking", rows)
    return told


def _write_sheet(ledger: "Ledger", name: str, rows: Sequence[Sequence[Any]]) -> None:
    for suffix in ".csv", ".xlsx":
        with ledger.writing(name + suffix) as file:
            write_rows(file, rows, name)
