"""Which of a notebook's statements are run: the learner's own, and those of the lesson that these need.

The lesson's experiments take up to a minute, and would be the same for everybody.
"""

from collections.abc import Iterable, Mapping
from functools import cache, partial

from qaplab.classroom.exercises import EXERCISES
from qaplab.classroom.marking import runner
from qaplab.classroom.marking.notebooks import Notebook, Statement, read_notebook
from qaplab.classroom.marking.supervisor import Step
from qaplab.support.folders import shipped_folder


@cache
def lessons() -> dict[int, Notebook]:
    """As they are handed out, by number."""
    return {int(path.name[:2]): read_notebook(path) for path in sorted(shipped_folder("notebooks").glob("*.ipynb"))}


@cache
def lesson_of() -> dict[str, int]:
    """For each exercise, in the course's order."""
    checks = ((number, statement.checks) for number, lesson in lessons().items() for statement in lesson.statements)
    return {name: number for number, names in checks for name in names if name in EXERCISES}


@cache
def _handed_out() -> set[str]:
    return {statement.form for lesson in lessons().values() for statement in lesson.statements}


@cache
def _worked() -> list[set[str]]:
    paths = shipped_folder("notebooks").glob("solutions/*.ipynb")
    return [{statement.form for statement in read_notebook(path).statements} for path in paths]


def holds_worked_solutions(notebook: Notebook) -> bool:
    """Whether it has all the code of one lesson's. A single short answer may be the same by chance."""
    forms = {statement.form for statement in notebook.statements}
    return any(worked <= forms for worked in _worked())


@cache
def names_in_lessons() -> set[str]:
    return {statement.function for lesson in lessons().values() for statement in lesson.statements}


def is_own(statement: Statement) -> bool:
    """Whether the learner has written or changed it."""
    return statement.form not in _handed_out() and not statement.only_checks


def steps(notebook: Notebook, names: Iterable[str], questions: Mapping[int, list[Step]], seconds: float) -> list[Step]:
    """The statements that `names` may depend on. `questions[k]` are asked after statement k."""
    statements = notebook.statements[: max(questions) + 1]
    chosen, wanted = {k for k, statement in enumerate(statements) if is_own(statement)}, set(names)
    while True:
        wanted = wanted.union(*(statements[k].uses for k in chosen))
        needed = {
            k for k, statement in enumerate(statements) if statement.binds & wanted or "import *" in statement.form
        }
        if needed <= chosen:
            break
        chosen |= needed
    script = []
    for k, statement in enumerate(statements):
        if k in chosen:
            action = partial(runner.execute, statement.cell, statement.source, statement.index)
            script.append(Step(f"cell {statement.cell}", action, seconds))
        script += questions.get(k, [])
    return script
