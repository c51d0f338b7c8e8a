import numpy as np
import pytest

import qaplab
from qaplab.cli import main
from qaplab.experiments import reproduce
from qaplab.experiments.papers import PAPERS, printed_rows
from qaplab.experiments.reproduction import long_runs
from qaplab.experiments.reproduction.cells import cells_of
from qaplab.experiments.reproduction.verdicts import judge


@pytest.mark.parametrize(
    ("paper", "cells"), [("watanabe", 38 + 2 * 24), ("misevicius", 243 + 81), ("drezner", 152), ("taillard", 69)]
)
def test_every_printed_cell_can_be_run(paper, cells):
    known = {entry.name: entry for entry in qaplab.catalogue()}
    assert len(list(cells_of(paper))) == cells
    for cell in cells_of(paper):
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
    assert lines[5] == "agrees: 3, better: 0, worse: 0"
    assert lines[7] == "Effects"
    assert lines[10].split()[:7] + lines[10].split()[-1:] == [
        "regular",
        "RTS",
        "40n",
        "-",
        "ants",
        "10",
        "-1.930",
        "holds",
    ]


def test_an_unknown_instance_is_named(capsys):
    assert main(["reproduce", "drezner", "--instances", "nug31"]) == 2
    assert "there is no instance 'nug31'" in capsys.readouterr().err


def test_without_claims_there_are_only_the_papers_own_tables():
    selection = {"full": True, "instances": ["sko56"], "runs": 2}
    assert list(reproduce("watanabe", **selection).table.unique()) == ["1", "figure 1"]
    with_claims = reproduce("watanabe", **selection, claims=True)
    assert list(with_claims.table.unique()) == ["1", "figure 1", "figure 1, pair", "effects"]


@pytest.mark.parametrize(
    ("paper", "table", "column", "field", "value"),
    [
        ("watanabe", "figure 1, pair", "L=2", "bars", "pair"),
        ("misevicius", "1, exploitation", "ETS", "restart_from", "best"),
    ],
)
def test_a_reading_reaches_its_method(paper, table, column, field, value):
    def method(table):
        entrant, _options = PAPERS[paper].setting(table, column, 50, 1)
        return getattr(entrant, "args", [entrant])[0]

    assert getattr(method(table), field) == value != getattr(method(table.partition(",")[0]), field)


def test_drezners_table_3_lists_the_cells_of_his_other_tables_that_have_no_hit():
    missed = {(cell.instance, cell.column) for cell in cells_of("drezner") if cell.row[f"{cell.column} hits"] == "0"}
    assert {(row["instance"], row["column"]) for row in printed_rows("drezner", "3")} == missed
    frame = reproduce("drezner", instances=["tho40"], columns=["K=6"], runs=2, claims=True).set_index("table")
    assert (frame.paper["3"].round(2), frame["paper hits %"]["3"]) == (0.01, 7.5)
    assert frame.ours["3"] <= frame.ours["2"]


def test_times_are_ratios():
    drezner = reproduce("drezner", tables=["times"], instances=["nug30"], runs=2).set_index("column")
    assert list(drezner.loc["K=1 / K=1", ["paper", "ours", "textbook", "evaluations"]]) == [1, 1, 1, 1]
    assert drezner.paper["K=10 / K=1"] == pytest.approx(2.8 / 3.7)
    assert list(reproduce("taillard", tables=["times"], instances=["nug20"], runs=2).paper) == [1.1]


def test_long_runs_are_measured_from_his_record(monkeypatch):
    monkeypatch.setattr(long_runs, "ANTS", (2, 20))
    frame = reproduce("taillard", tables=["long runs"], instances=["tai150b"], runs=2)
    costs = [qaplab.solve(qaplab.load("tai150b"), qaplab.FastAnts(), seed=seed, iterations=20).cost for seed in (0, 1)]
    assert list(frame.column) == ["2 ants", "20 ants"]
    assert frame["our least"][1] == pytest.approx(100 * (min(costs) / 498998296 - 1))


@pytest.mark.parametrize(
    ("selection", "message"),
    [
        ({"tables": ["time"]}, "there is no table 'time'.*did you mean times"),
        ({"tables": ["times"], "columns": ["ants"]}, "has no columns"),
        ({"tables": ["long runs"], "instances": ["nug20"]}, "there is no instance 'nug20' among tai150b; tai256c"),
    ],
)
def test_a_selection_that_does_not_fit_is_named(selection, message):
    with pytest.raises(ValueError, match=message):
        reproduce("taillard", **selection)
