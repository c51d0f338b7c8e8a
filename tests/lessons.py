"""Reading the lessons, for the tests that check them."""

from pathlib import Path

import nbformat

ROOT = Path(__file__).parent.parent
LESSONS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def cells(path, kind="code"):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == kind]


def solutions_of(lesson):
    return lesson.parent / "solutions" / lesson.name
