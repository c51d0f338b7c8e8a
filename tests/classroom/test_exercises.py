import ast
import json
import logging
import sys
from itertools import combinations, permutations

import numba
import numpy as np
import pytest

from qaplab.classroom import check
from qaplab.classroom.exercises import EXERCISES
from qaplab.classroom.exercises.checker import Attempt, assess, judge, names_used_by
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
    attempts = [EXERCISES[name].attempt(answer, case) for case in cases_for(name, seed)]
    sent = [Attempt(decoded(json.loads(json.dumps(encoded(result)))), *rest) for result, *rest in attempts]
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


def test_what_an_answer_prints_stays_off_the_page(capsys):
    def prints(p):
        print(*np.argsort(p), sep="\n" * 500)

    def chatters(p):
        print("trying", p, file=sys.stdout), print("hm", file=sys.stderr)
        return np.argsort(p)

    for judged in lambda answer: assess(EXERCISES["occupants"], answer), lambda answer: marked("occupants", answer, 1):
        assert "prints, but returns nothing" in judged(prints).message and len(judged(prints).message.splitlines()) < 8
        assert judged(chatters)
        assert "printed  trying [1, 2, 0]\n" in judged(lambda p: (chatters(p), p)[1]).message
        assert len(judged(lambda p: list(range(10**5))).message) < 700
    assert capsys.readouterr() == ("", "")


def test_what_an_answer_logs_counts_as_printed(caplog):
    message = assess(EXERCISES["occupants"], lambda p: logging.warning(p)).message
    assert "prints, but returns nothing" in message and not caplog.records


def best_completion(problem, placed):
    return min(problem.cost([*placed, *rest]) for rest in permutations(set(range(problem.n)) - set(placed)))


def by_free_rooms(problem, placed):
    """Every trip that is not placed yet has an end in a free room."""
    k, free = len(placed), ~np.isin(range(problem.n), placed)
    among, lengths = problem.flow[:k, :k], problem.distance[(free | free[:, None]) & ~np.eye(problem.n, dtype=bool)]
    return (among * problem.distance[np.ix_(placed, placed)]).sum() + (problem.flow.sum() - among.sum()) * lengths.min()


def by_upper_triangle(problem, placed):
    among, lengths = problem.flow[: len(placed), : len(placed)], problem.distance[np.triu_indices(problem.n, 1)]
    return (among * problem.distance[np.ix_(placed, placed)]).sum() + (problem.flow.sum() - among.sum()) * lengths.min()


def rotated_cost(problem, p, i, j, k):
    q = p.copy()
    q[[i, j, k]] = p[[j, k, i]]
    return problem.cost(q) - problem.cost(p)


def by_entries(changes, u, v):
    new = changes.copy()
    for i in range(len(u)):
        for j in range(len(u)):
            new[i, j] -= (u[i] - u[j]) * (v[i] - v[j])
    return new


def by_grids(changes, u, v):
    (u1, u2), (v1, v2) = (np.meshgrid(vector, vector) for vector in (u, v))
    return changes - (u1 - u2) * (v1 - v2)


def touched(wired, r, s):
    return {r, s, *wired[r], *wired[s]}


def one_by_one(wired, r, s):
    count, left, marked = 0, len(wired), touched(wired, r, s)
    for i in range(len(wired)):
        if i in marked:
            left -= 1
            count += left
    return count


def by_listing(wired, r, s):
    marked = touched(wired, r, s)
    return sum(i in marked or j in marked for i in range(len(wired)) for j in range(i))


def pairs(n):
    return len(list(combinations(range(n), 2)))


def by_each_mover(centre, p, i, j):
    return sum(int(p[b] != centre[a]) - int(p[a] != centre[a]) for a, b in ((i, j), (j, i)))


def by_every_facility(centre, p, i, j):
    return sum(int(p[{i: j, j: i}.get(k, k)] != at) - int(p[k] != at) for k, at in enumerate(centre))


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("quick_bound", best_completion, "✓"),
        ("quick_bound", by_free_rooms, "✓"),
        ("quick_bound", lambda *case: best_completion(*case) + 1, "not right"),
        ("quick_bound", lambda *case: EXERCISES["quick_bound"].solution(*case) - 1, "not right"),
        ("quick_bound", lambda *case: EXERCISES["quick_bound"].solution(*case) + 1, "not right"),
        ("quick_bound", by_upper_triangle, "not right"),
        ("rotation_delta", lambda problem, *move: rotated_cost(problem, *move), "cost makes it slow"),
        ("updated_deltas", lambda changes, u, v: by_grids(changes, u, v).T, "not right"),
        ("updated_deltas", by_grids, "✓"),
        ("updated_deltas", by_entries, "takes a loop"),
        ("updated_deltas", numba.njit(by_entries), "takes a loop"),
        ("updated_deltas", lambda *case: by_entries(*case), "takes a loop"),
        ("updated_deltas", lambda c, u, v: [c[i] - (u[i] - u) * (v[i] - v) for i in range(len(u))], "takes a loop"),
        ("affected", one_by_one, "✓"),
        ("affected", by_listing, "do not list"),
        ("affected", lambda w, *rs: pairs(len(w)) - pairs(len(w) - len(touched(w, *rs))), "makes it slow"),
        ("ring_change", by_each_mover, "✓"),
        ("ring_change", by_every_facility, "those two alone"),
    ],
)
def test_a_check_asks_for_what_its_exercise_states_and_no_more(name, answer, words):
    assert words in assess(EXERCISES[name], answer).message and words in marked(name, answer, 1).message
