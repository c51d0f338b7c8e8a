import json
import signal
import subprocess
import sys
from functools import partial

import pytest

import qaplab
from qaplab.cli import main
from qaplab.cli.methods import parse_method
from qaplab.files.folders import shipped_folder

TRIPS, ROOMS = (str(shipped_folder("instances") / f"office-{name}.csv") for name in ("trips", "rooms"))
OFFICE = ["solve", "--flow", TRIPS, "--distance", ROOMS, "--seed", "1"]


def test_json_is_what_the_library_gives(capsys):
    assert (
        main(
            [
                "solve",
                "tai20a",
                "--method",
                "robust-tabu",
                "--tenure",
                "18,22",
                "--iterations",
                "1e3",
                "--seed",
                "4",
                "--json",
            ]
        )
        == 0
    )
    report = json.loads(capsys.readouterr().out)
    result = qaplab.solve(qaplab.load("tai20a"), qaplab.RobustTabu((18, 22)), seed=4, iterations=1000)
    assert (report["cost"], report["assignment"]) == (result.cost, result.assignment.tolist())


@pytest.mark.parametrize(
    ("text", "method"),
    [
        ("fast_ants", qaplab.FastAnts()),
        ("Descent(rule=first)", qaplab.Descent("first")),
        ("RobustTabu((3, 5), aspiration=0)", qaplab.RobustTabu((3, 5), 0)),
        ("iterated-tabu(delay=on)", qaplab.IteratedTabu(delay=0.7)),
    ],
)
def test_methods_are_spelled_freely(text, method):
    assert parse_method(text) == method


def test_tables_with_rules_output_and_a_plot(tmp_path, capsys):
    files = ["--output", str(tmp_path / "plan.csv"), "--plot", str(tmp_path / "plan.png")]
    assert main([*OFFICE, "--pin", "reception=Garage", "--forbid", "0=Corner", *files]) == 0
    assert "Reception → Garage" in capsys.readouterr().out
    assert "Reception,Garage" in (tmp_path / "plan.csv").read_text("utf-8-sig")
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")
    assert len(list(tmp_path.iterdir())) == 2


def test_a_saved_solution_can_be_checked(tmp_path, capsys):
    path = tmp_path / "best.sln"
    main(["solve", "tai12a", "--seed", "1", "--target", "224416", "--output", str(path)])
    assert main(["check", "tai12a", str(path)]) == 0
    path.write_text(path.read_text().replace("224416", "224000"))
    assert main(["check", "tai12a", str(path)]) == 1
    assert "states a cost of 224000, but its assignment costs 224416" in capsys.readouterr().out


def test_the_course_is_copied_and_a_learners_edits_are_kept(tmp_path):
    assert main(["course", str(tmp_path), "--no-open"]) == 0
    first, second = sorted((tmp_path / "notebooks").glob("*.ipynb"))[:2]
    first.write_text("my edits")
    second.unlink()
    assert main(["course", str(tmp_path), "--no-open"]) == 0
    assert first.read_text() == "my edits"
    assert second.read_bytes() == (shipped_folder("notebooks") / second.name).read_bytes()
    assert (tmp_path / "instances" / "office-trips.csv").exists()


def test_instances_are_listed(capsys):
    assert main(["instances", "tai-c"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == ["name", "tai64c", "tai256c"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["course", TRIPS], "is a file, not a folder"),
        (["course", "my", "lessons"], "'lessons' is one word too many"),
        (["solve"], "give an instance"),
        (["solve", "tai41a"], "did you mean tai40a"),
        (["solve", "tai12a", "--flow", TRIPS], "give either"),
        (["solve", TRIPS], "a problem needs two"),
        (["solve", "tai12a", "--method", "robust"], "did you mean RobustTabu"),
        (["solve", "tai12a", "--method", "Descent", "--tenure", "3"], "Descent has no parameter tenure; it has rule"),
        (["solve", "tai12a", "--method", "FastAnts", "--reinforcement", "-1"], "reinforcement must be at least 0"),
        (["solve", "tai12a", "--iterations", "many"], "iterations must be a whole number"),
        (["solve", "tai12a", "--seconds", "600", "--output", "no/such/plan.csv"], "does not exist"),
        (["solve", "tai12a", "--seconds", "600", "--plot", "plan.doc"], "must end in .png"),
        ([*OFFICE, "--pin", "Sale=Lobby"], "did you mean Sales"),
        ([*OFFICE, "--output", TRIPS], "which is an input"),
        (["check", "tai12a", "missing.sln"], "missing.sln"),
    ],
)
def test_bad_input_gets_one_line_and_a_failing_status(arguments, message, capsys):
    assert main(arguments) == 2
    out, error = capsys.readouterr()
    assert (out, error.count("\n")) == ("", 1)
    assert message in error


@pytest.mark.parametrize(
    "command",
    ["solve", "inspect", "instances", "check", "compare", "reproduce", "course", "prepare", "progress", "grade"],
)
def test_every_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert f"usage: qaplab {command}" in capsys.readouterr().out


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_prints_the_best_so_far(monkeypatch):
    monkeypatch.setenv("QAPLAB_QUIET", "0")
    command = [sys.executable, "-m", "qaplab", "solve", "tai60a", "--seconds", "600", "--workers", "2", "--json"]
    restore = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, preexec_fn=restore) as child:
        assert b"Auto()" in child.stderr.read(60)  # the progress bar
        child.send_signal(signal.SIGINT)
        report = json.loads(child.communicate()[0])
    assert (child.returncode, report["stopped"]) == (130, "interrupted")
    assert report["cost"] == qaplab.load("tai60a").cost(report["assignment"])
