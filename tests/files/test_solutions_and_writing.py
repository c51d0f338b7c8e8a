import csv
import json

import numpy as np
import pytest
from openpyxl import load_workbook

import qaplab
from qaplab import Problem, read_solution, write_qaplib
from qaplab.files.folders import replacing
from tests.examples import example

PROBLEM = Problem([[0, 1, 0], [0, 0, 0], [0, 0, 0]], [[0, 5, 6], [7, 0, 1], [8, 9, 0]])  # [1, 2, 0] costs 1


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("3 1\n2 3 1\n", None),
        ("3 1\r\n2,\r\n3,1", None),
        ("3\n1\n2 3 1", None),
        ("3 1 2 3 1", None),
        ("3 1\n1 2 0\n", "from 0"),
        ("3 1\n3 1 2\n", "inverse"),
        ("1\n2 3 1\n", "no size"),
        ("2 3 1\n", "no cost"),
        ("3 2\n2 3 1\n", "states a cost of 2, but its assignment costs 1"),
    ],
)
def test_each_form_of_solution_is_recognised_and_reported(tmp_path, text, note):
    (tmp_path / "a.sln").write_text(text)
    solution = read_solution(PROBLEM, tmp_path / "a.sln")
    assert (list(solution.assignment), solution.cost, solution.correct) == ([1, 2, 0], 1, "3 2" not in text)
    assert [note in found for found in solution.notes] == ([True] if note else [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4 1\n2 3 1 4", "has size 4"),
        ("3 1\n2 3", "lists 2 locations"),
        ("3 1\n2 2 1", "location 2 more"),
        ("3 1\n2 4 1", "location 4"),
    ],
)
def test_a_damaged_solution_is_refused(tmp_path, text, message):
    (tmp_path / "a.sln").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_solution(PROBLEM, tmp_path / "a.sln")


@pytest.mark.parametrize("kind", ["general", "floats", "beyond float64"])
@pytest.mark.parametrize("n", [1, 2, 7])
def test_problems_and_solutions_survive_a_round_trip(tmp_path, kind, n):
    original = example(kind, n)
    write_qaplib(Problem(original.flow, original.distance), tmp_path / "p.dat")
    problem = qaplab.load(tmp_path / "p.dat")
    assert np.array_equal([problem.flow, problem.distance], [original.flow, original.distance])
    (result := qaplab.solve(problem, iterations=10, seed=0)).save(tmp_path / "p.sln")
    assert read_solution(problem, tmp_path / "p.sln")[1:] == (result.cost, result.cost, True, ())


def test_a_problem_that_the_format_cannot_hold_is_not_written(tmp_path):
    with pytest.raises(ValueError, match="cannot hold a linear term or pinned places"):
        write_qaplib(example("general", 3, pinned={0: 0}), tmp_path / "p.dat")
    assert list(tmp_path.iterdir()) == []


def test_labels_stay_text_in_every_format(tmp_path):
    names = ["=1+1", "<b>", "$x_$", '@a,"b"']
    result = qaplab.solve(Problem(np.ones((4, 4)), np.ones((4, 4)), facilities=names))
    for suffix in "csv", "xlsx", "json":
        result.save(tmp_path / f"r.{suffix}")
    rows = list(csv.reader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    assert [row[0] for row in rows] == ["facility", "'=1+1", "<b>", "$x_$", '\'@a,"b"']
    column = load_workbook(tmp_path / "r.xlsx").active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in column] == [(name, "s") for name in names]
    report = json.loads((tmp_path / "r.json").read_text())
    assert (list(report["placements"]), report["version"]) == (names, 1)
    assert list(result.to_frame().facility) == names


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "r.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
