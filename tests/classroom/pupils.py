"""Invented learners' notebooks."""

import csv

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from tests.lessons import LESSONS

WALKING = "def walking(problem, p):\n    return (problem.flow * problem.distance[np.ix_(p, p)]).sum(axis=1)\n"
OCCUPANTS = "def occupants(p):\n    return np.argsort(p)\n"


def hand_in(path, lesson=1, before=(), after=(), **answers):
    """A lesson with these answers in its exercise cells, and more cells before the first and after the last."""
    notebook = nbformat.read(LESSONS[lesson], as_version=4)
    exercises = [cell for cell in notebook.cells if "exercise" in cell.metadata.get("tags", [])]
    for name, source in answers.items():
        next(cell for cell in exercises if f"def {name}(" in cell.source).source = f"{source}\ncheck({name})"
    first = notebook.cells.index(exercises[0])
    notebook.cells[first:first] = map(new_code_cell, before)
    notebook.cells += map(new_code_cell, after)
    return _saved(notebook, path / LESSONS[lesson].name if not path.suffix else path)


def from_scratch(path, *sources):
    return _saved(new_notebook(cells=list(map(new_code_cell, sources))), path)


def _saved(notebook, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return path


def sheet(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return {row["learner"]: row for row in csv.DictReader(file)}
