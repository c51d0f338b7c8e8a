import ast
import json

import pytest

from qaplab.classroom import check
from qaplab.classroom.exercises import EXERCISES
from qaplab.classroom.exercises.checker import assess, attempt, judge, names_used_by
from qaplab.classroom.marking.marks import cases_for
from qaplab.classroom.marking.values import decoded, encoded
from tests.lessons import LESSONS, cells, solutions_of


def answers(notebook):
    """The functions in a notebook's exercise cells, with the notebook's imports."""
    namespace, found = {}, {}
    for cell in cells(notebook):
        for node in ast.parse(cell.source).body:
            is_answer = isinstance(node, ast.FunctionDef) and "exercise" in cell.metadata.get("tags", [])
            if is_answer or isinstance(node, ast.Import | ast.ImportFrom):
                exec(ast.unparse(node), namespace)
            if is_answer:
                found[node.name] = namespace[node.name]
    return found


@pytest.mark.parametrize("lesson", LESSONS[1:], ids=lambda path: path.stem)
def test_each_solution_passes_and_no_starter_does(lesson):
    starters, solutions = answers(lesson), answers(solutions_of(lesson))
    assert starters.keys() == solutions.keys() != set()
    for name in starters:
        assert check(solutions[name]), check(solutions[name])
        feedback = check(starters[name])
        assert feedback.status == "untouched" or "Likely cause" in feedback.message


def marked(name, answer, seed):
    """As `qaplab grade` judges it, but in this process."""
    attempts = [attempt(EXERCISES[name], answer, case) for case in cases_for(name, seed)]
    sent = [(decoded(json.loads(json.dumps(encoded(result)))), changed) for result, changed in attempts]
    return judge(EXERCISES[name], cases_for(name, seed), sent, names_used_by(answer))


@pytest.mark.parametrize("lesson", LESSONS[1:], ids=lambda path: path.stem)
def test_fresh_inputs_pass_each_solution_and_name_each_mistake(lesson):
    for name, solution in answers(solutions_of(lesson)).items():
        assert all(marked(name, solution, seed) for seed in range(10))
        for cause, mistake in EXERCISES[name].mistakes.items():
            assert marked(name, mistake, 1).message.endswith(cause)


@pytest.mark.parametrize("name", EXERCISES)
def test_each_seed_brings_inputs_that_the_learner_has_not_seen(name):
    def shown(case):
        return repr([getattr(value, "flow", value) for value in case.values()])

    first, second = ({shown(case) for case in cases_for(name, seed)} for seed in (0, 1))
    assert first - second and second - first


def test_every_check_belongs_to_a_lesson():
    assert {name for lesson in LESSONS for name in answers(lesson)} == set(EXERCISES)


@pytest.mark.parametrize("name", EXERCISES)
def test_each_usual_mistake_fails_and_is_named(name):
    assert EXERCISES[name].mistakes
    for cause, mistake in EXERCISES[name].mistakes.items():
        feedback = assess(EXERCISES[name], mistake)
        assert not feedback
        assert feedback.message.endswith(cause)


def test_feedback_shows_the_smallest_failing_input():
    message = assess(EXERCISES["occupants"], lambda p: p).message
    assert "p = [1, 2, 0]\n  expected [2, 0, 1]\n  got      [1, 2, 0]" in message


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda p: 1 / 0, "ZeroDivisionError"),
        (lambda p: "words", "got      'words'"),
        (lambda p: [[1], [1, 2]], "expected"),
        (lambda: 1, "TypeError"),
        (lambda p: p.sort() or p, "changes its argument p"),
    ],
)
def test_no_wrong_answer_stops_the_notebook(answer, words):
    assert words in assess(EXERCISES["occupants"], answer).message


def test_a_right_answer_by_the_slow_way_is_sent_back():
    exercise = EXERCISES["rotation_delta"]
    feedback = assess(exercise, exercise.solution)  # the judge prices two whole plans
    assert not feedback
    assert "cost makes it slow" in feedback.message


def test_a_misspelt_name_gets_a_suggestion():
    def walkin(problem, p): ...

    with pytest.raises(ValueError, match="did you mean walking"):
        check(walkin)
