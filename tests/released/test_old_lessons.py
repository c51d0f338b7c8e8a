"""Learners keep their own copies of the lessons. Those of each release must run to the end on today's library."""

import io
import subprocess
import tarfile
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from tests.lessons import ROOT, cells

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


def run(path):
    NotebookClient(nbformat.read(path, as_version=4), resources={"metadata": {"path": path.parent}}).execute()


def code(path):
    return [cell.source for cell in cells(path)]


def data(folder):
    return {path.name: path.read_bytes() for path in (folder / "instances").glob("*.*") if path.suffix != ".md"}


def test_no_lesson_has_lost_its_name(course):
    assert {str(path.relative_to(course)) for path in course.glob("notebooks/**/*.ipynb")} <= set(NOTEBOOKS)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_it_runs_to_the_end(course, name):
    if not (course / name).exists():
        pytest.skip("newer than this release")
    if code(course / name) == code(ROOT / name) and data(course).items() <= data(ROOT).items():
        pytest.skip("the same code and data as today's, which make test runs")
    run(course / name)


def test_a_lesson_that_no_longer_runs_would_be_noticed(tmp_path):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("from qaplab import withdrawn")])
    nbformat.write(notebook, tmp_path / "old.ipynb")
    with pytest.raises(CellExecutionError, match="withdrawn"):
        run(tmp_path / "old.ipynb")
