"""Learners keep their own copies of the lessons. Those of each release must run to the end on today's library.

A statement is left out if one of today's lessons, which `make test` runs, has the same one on the same values.
"""

import io
import shutil
import subprocess
import tarfile
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from qaplab.cli import main
from tests.classroom.pupils import WALKING
from tests.clones import cell_with, editing
from tests.lessons import LESSONS, ROOT, cells
from tests.slicing import Program

pytestmark = pytest.mark.released

COMMITS = sorted(path.parent.name for path in Path(__file__).parent.glob("*/surface.json"))
NOTEBOOKS = sorted(
    str(path.relative_to(ROOT))
    for path in (ROOT / "notebooks").glob("**/[0-9]*.ipynb")
    if "checkpoint" not in path.name
)


@pytest.fixture(scope="module", params=COMMITS)
def course(request, tmp_path_factory):
    """A learner's folder, as that release made it."""
    folder = tmp_path_factory.mktemp(request.param)
    archive = subprocess.check_output(["git", "archive", request.param, "notebooks", "instances"], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def run(path, statements):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(each.form) for each in statements])
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()


def not_run_by(today, path):
    """The statements of a notebook that today's does not cover, with those that they need."""
    old, new = Program(path), Program(today)
    covered = set(map(new.fingerprint, range(len(new.statements))))
    left = [k for k in range(len(old.statements)) if old.fingerprint(k) not in covered]
    return [old.statements[k] for k in old.with_needs(left)]


def data(folder):
    return {path.name: path.read_bytes() for path in (folder / "instances").glob("*.*") if path.suffix != ".md"}


def test_no_lesson_has_lost_its_name(course):
    assert {str(path.relative_to(course)) for path in course.glob("notebooks/**/*.ipynb")} <= set(NOTEBOOKS)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_it_runs_to_the_end(course, name):
    if not (course / name).exists():
        pytest.skip("newer than this release")
    if not data(course).items() <= data(ROOT).items():
        run(course / name, Program(course / name).statements)
    elif statements := not_run_by(ROOT / name, course / name):
        run(course / name, statements)
    else:
        pytest.skip("make test runs all of it")


@pytest.mark.parametrize(
    ("sound", "broken", "error"),
    [
        ("import qaplab\n", "import qaplab\nfrom qaplab import withdrawn\n", "withdrawn"),
        ('load("hospital")', "load", "facilities"),
    ],
)
def test_a_lesson_that_no_longer_runs_would_be_noticed(tmp_path, sound, broken, error):
    """The second fails only in a later statement, which is the same as today's."""
    with editing(path := Path(shutil.copy(LESSONS[0], tmp_path))) as old:
        cell = next(cell for cell in old if sound in cell.source)
        cell.source = cell.source.replace(sound, broken)
    with pytest.raises(CellExecutionError, match=error):
        run(path, not_run_by(LESSONS[0], path))


def test_an_update_makes_it_todays_course_and_keeps_an_answer(course, tmp_path, capsys):
    shutil.copytree(course, copy := tmp_path / "copy")
    with editing(copy / "notebooks" / LESSONS[1].name) as old:
        cell_with(old, "def walking").source = WALKING
    assert main(["progress", str(copy)]) == 0 and "\n1 of " in capsys.readouterr().out
    assert main(["course", str(copy), "--update"]) == 0 and capsys.readouterr().err == ""
    for name in NOTEBOOKS:
        for kind in "code", "markdown":
            mine, ours = ([cell.source for cell in cells(folder / name, kind)] for folder in (copy, ROOT))
            assert mine == [WALKING if "def walking" in text and "solutions" not in name else text for text in ours]
    assert data(copy) == data(ROOT)
