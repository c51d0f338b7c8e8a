"""The marks in words and in rows."""

import os
import re
import textwrap
import zlib
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from qaplab.classroom.course.editions import lessons
from qaplab.classroom.marking.marks import Report
from qaplab.classroom.marking.script import lesson_of

LONGEST_LINE = 600


def tame(text: str) -> str:
    """A learner's text may hold a terminal's control codes, or half a character, or go on for pages."""
    lines = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]", "?", text).split("\n")
    return "\n".join(line if len(line) <= LONGEST_LINE else line[:LONGEST_LINE] + "…" for line in lines)


def file_name(learner: str) -> str:
    """Short enough for any file system, and still the learner's alone."""
    return learner if len(learner) <= 50 else f"{learner[:40]} {zlib.crc32(os.fsencode(learner)):08x}"


def gradebook(reports: Sequence[Report]) -> list[list[Any]]:
    """A row for each learner, with 1 or 0 for each exercise."""
    names = list(reports[0].marks)
    rows: list[list[Any]] = [["learner", "total", "out of", *(f"{lesson_of()[n]:02} {n}" for n in names), "remarks"]]
    for report in reports:
        points = (int(mark.status == "right") for mark in report.marks.values())
        rows.append([tame(report.learner), report.total, len(names), *points, tame("; ".join(report.remarks))])
    return rows


def feedback(report: Report) -> str:
    """All that one learner is told."""
    parts = [f"{report.learner}: {score(report)}"] if report.marks else [report.learner]
    for title, names in by_lesson(report):
        parts.append("\n".join([title, *(textwrap.indent(report.marks[name].message, "  ") for name in names)]))
    return tame("\n\n".join(filter(None, [*parts, report.standing, troubles(report)]))) + "\n"


def by_lesson(report: Report) -> list[tuple[str, list[str]]]:
    """Each lesson's name, with those of its exercises."""
    return [(lessons()[k].stem, list(names)) for k, names in groupby(report.marks, lesson_of().__getitem__)]


def score(report: Report) -> str:
    return f"{report.total} of {len(report.marks)} right. Only the exercises that have a check are counted."


def troubles(report: Report) -> str:
    lines = [*report.remarks, *report.notes]
    return "\n".join(["About the files", *(f"  {line}" for line in lines)]) if lines else ""
