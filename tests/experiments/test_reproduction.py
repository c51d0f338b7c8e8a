import numpy as np
import pytest

import qaplab
from qaplab.cli import main
from qaplab.experiments import reproduce
from qaplab.experiments.papers import PAPERS, printed_rows
from qaplab.experiments.reproduction import _cells, judge


@pytest.mark.parametrize(
    ("paper", "cells"), [("watanabe", 38 + 24), ("misevicius", 243), ("drezner", 152), ("taillard", 69)]
)
def test_every_printed_cell_can_be_run(paper, cells):
    known = {entry.name: entry for entry in qaplab.catalogue()}
    assert len(list(_cells(paper))) == cells
    for cell in _cells(paper):
        for name, best_known in cell.members():
            assert known[name].best_known <= best_known < 1.005 * known[name].best_known
            assert PAPERS[paper].setting(cell.table, cell.column, known[name].n, best_known)


def test_the_data_gives_the_papers_own_averages():
    """The paper's "Average" row divides its nine values by ten."""
    assert sum(float(row["RoTS"]) for row in printed_rows("misevicius", "1")) / 10 == pytest.approx(0.877, abs=5e-4)
    assert sum(float(row["ETS_C"]) for row in printed_rows("misevicius", "3")) / 10 == pytest.approx(0.150, abs=5e-4)


@pytest.mark.parametrize(
    ("printed", "verdict"), [("5.0", "agrees"), ("5.01", "better"), ("-1.01", "worse"), ("-1", "agrees")]
)
def test_the_margin_is_three_standard_errors_plus_rounding(printed, verdict):
    ours = np.array([1.0, 3.0])  # mean 2, s = √2; with two runs each the standard error is √2
    row = judge(printed, 2, 2, (ours - 2) / np.sqrt(2) + 2)
    assert row["verdict"] == verdict
    assert row["margin"] == pytest.approx(3.05 if printed == "5.0" else 3.005)


def test_the_result_does_not_depend_on_the_workers():
    one, two = (reproduce("watanabe", instances=["tai40a"], runs=5, workers=workers) for workers in (1, 2))
    assert one.equals(two)
    assert list(one.column) == ["2-exchange", "2-exchange N", "variable depth", "variable depth N"]


def test_the_command_prints_paper_ours_margin_and_verdict(capsys):
    assert main(["reproduce", "taillard", "--instances", "tai50a", "--runs", "10"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[1].split() == ["instance", "column", "runs", "paper", "ours", "margin", "verdict"]
    assert lines[2].split()[:4] == ["tai50a", "ants", "10", "3.710"]


def test_an_unknown_instance_is_named(capsys):
    assert main(["reproduce", "drezner", "--instances", "nug31"]) == 2
    assert "there is no instance 'nug31'" in capsys.readouterr().err
