"""A mark for each exercise: the check of the lesson, with more inputs, made outside the learner's process."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from qaplab.classroom.exercises import EXERCISES
from qaplab.classroom.exercises.checker import Case, judge
from qaplab.classroom.marking import runner, script
from qaplab.classroom.marking.notebooks import Notebook
from qaplab.classroom.marking.submissions import Submission
from qaplab.classroom.marking.supervisor import Outcome, Step, Supervisor
from qaplab.classroom.marking.values import decoded
from qaplab.kernels.basics.random import Random

STATUSES = "missing", "untouched", "failed", "wrong", "right"  # of several answers, the one furthest along counts


class Mark(NamedTuple):
    status: str
    message: str


@dataclass
class Report:
    """`remarks` are for the teacher too; `notes`, such as an error in some other cell, only for the learner."""

    learner: str
    marks: dict[str, Mark]
    remarks: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def total(self) -> int:
        return sum(mark.status == "right" for mark in self.marks.values())


def exercises_in(notebook: Notebook) -> list[str]:
    """Those that it defines or checks."""
    names = set(notebook.lost).union(*({each.function, *each.checks} for each in notebook.statements))
    return [name for name in script.lesson_of() if name in names]


def lessons_in(submissions: Sequence[Submission]) -> set[int]:
    """Those that anybody has handed in. A function that is not checked may bear an exercise's name by chance."""
    notebooks = [notebook for submission in submissions for notebook in submission.notebooks]
    checked = {name for notebook in notebooks for each in notebook.statements for name in each.checks}
    names = checked & EXERCISES.keys() or {name for notebook in notebooks for name in exercises_in(notebook)}
    return {script.lesson_of()[name] for name in names}


@cache
def cases_for(name: str, seed: int) -> list[Case]:
    """Those that the learner has seen, and as many again from the seed."""
    return [*EXERCISES[name].cases(Random(0)), *EXERCISES[name].cases(Random(seed + 1))]


def mark_notebook(
    notebook: Notebook, files: Mapping[Path, Path], names: Collection[str], seed: int, seconds: float, host: Supervisor
) -> dict[str, Any]:
    """Its `marks`, `remarks` and `notes`, in a form that JSON can hold."""
    marks: dict[str, Mark] = {}
    asked: dict[str, Step] = {}
    questions: dict[int, list[Step]] = {}
    for name in (name for name in exercises_in(notebook) if name in names):
        if any(script.is_own(each) and name in each.binds for each in notebook.statements):
            asked[name] = Step(name, partial(runner.answer, name, cases_for(name, seed)), seconds, is_question=True)
            questions.setdefault(_moment(notebook, name), []).append(asked[name])
        elif name in notebook.lost:
            marks[name] = Mark("failed", f"✗ {name} could not be run: {notebook.lost[name]}.")
        elif any(each.function == name for each in notebook.statements):
            marks[name] = Mark("untouched", f"○ {name} is as it was handed out.")
    outcomes = host.run(script.steps(notebook, asked, questions, seconds), files) if asked else {}
    marks |= {name: _judged(name, seed, outcomes[step]) for name, step in asked.items()}
    troubles = {f"{step.label} {outcome.error}": outcome.stopped for step, outcome in outcomes.items() if outcome.error}
    remarks = [trouble for trouble, stopped in troubles.items() if stopped]
    if any("classroom.exercises" in each.form for each in notebook.statements):
        remarks.append("it imports from the library's own answers")
    if script.holds_worked_solutions(notebook):
        remarks.append("it is a copy of the worked solutions")
    notes = [*notebook.faults, *(trouble for trouble, stopped in troubles.items() if not stopped)]
    return {"marks": marks, "remarks": remarks, "notes": notes}


def _moment(notebook: Notebook, name: str) -> int:
    """The learner's last check of the answer, since later cells may use its name, or its helpers', for other things."""
    for k, statement in reversed(list(enumerate(notebook.statements))):
        if name in statement.checks:
            return k
        if statement.function == name:
            break
    return len(notebook.statements) - 1


def _judged(name: str, seed: int, outcome: Outcome) -> Mark:
    if outcome.error:
        return Mark("failed", f"✗ {name} {outcome.error}.")
    try:
        attempts = [(decoded(result), changed) for result, changed in outcome.value["attempts"]]
        feedback = judge(EXERCISES[name], cases_for(name, seed), attempts, outcome.value["used"])
    except Exception:  # whatever one learner sends must not end the marking of the others
        return Mark("failed", f"✗ {name} gave results that cannot be read.")
    return Mark(feedback.status, feedback.message)


def report(submission: Submission, names: Sequence[str], results: Sequence[Mapping[str, Any]]) -> Report:
    """Gather what `mark_notebook` found in each of a learner's notebooks."""
    missing = {name: Mark("missing", f"○ {name} is in none of the notebooks.") for name in names}
    whole = Report(submission.learner, missing, list(submission.remarks))
    for notebook, result in zip(submission.notebooks, results, strict=True):
        file = submission.name_of(notebook.path)
        for name, mark in result["marks"].items():
            whole.marks[name] = max(whole.marks[name], Mark(*mark), key=lambda mark: STATUSES.index(mark.status))
        whole.remarks += [f"{file}: {remark}" for remark in [*result["remarks"], *_about_its_name(notebook)]]
        whole.notes += [f"{file}: {note}" for note in result["notes"]]
    return whole


def _about_its_name(notebook: Notebook) -> list[str]:
    held = sorted({script.lesson_of()[name] for name in exercises_in(notebook)})
    if not held or any(script.lessons()[number].path.stem in notebook.path.name for number in held):
        return []
    return [f"read as lesson {' and '.join(f'{number:02}' for number in held)}"]
