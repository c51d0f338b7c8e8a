import numpy as np
import pytest

import qaplab
from qaplab.classroom import take, widgets
from tests.recordings import plans, recording_of

HOSPITAL, START = qaplab.load("hospital"), list(range(12))


def rotating(p):
    """It yields one array again and again, as learners' searches often do."""
    p = np.array(p)
    while True:
        p[:] = np.roll(p, 1)
        yield p


@qaplab.heuristic
def Wander(search):
    search.swap(*search.random_pair())


def test_an_endless_generator_is_played_from_the_start_for_so_many_steps():
    path = plans(recording_of(widgets.Watch(HOSPITAL, rotating(START), START, steps=5)))
    assert path == [np.roll(START, k).tolist() for k in range(6)]


@pytest.mark.parametrize("method", [qaplab.RobustTabu(), qaplab.FastAnts(), Wander(compiled=False)], ids=repr)
def test_a_method_is_played_as_it_walks_and_takes_a_new_seed(method):
    widget = widgets.Watch(HOSPITAL, method, steps=9, seed=3)
    widget.reseed.click()
    assert plans(recording_of(widget))[1:] == [p.tolist() for p in take(9, qaplab.walk(HOSPITAL, method, seed=4))]


@pytest.mark.parametrize(
    "problem",
    [
        qaplab.Problem([[0, 1.5], [2, 0]], coordinates=[0, 1, 5], facilities=["$x_$", "<b>"], maximize=True),
        qaplab.Problem(np.eye(3)[::-1], np.arange(16).reshape(4, 4), pinned={0: 2}, linear=-np.ones((3, 4))),
        qaplab.Problem([[0]], [[0]]),
        qaplab.Problem(np.ones((3, 3)), coordinates=[(0, 0)] * 3),
        qaplab.generators.regular(100),
    ],
    ids=["maximised", "constrained", "single", "one place", "large"],
)
def test_any_problem_can_be_watched(problem):
    widget = widgets.Watch(problem, qaplab.Descent(), steps=20)
    recording = recording_of(widget)
    shown = float(recording["panels"][0]["title"][-1].split()[1].replace(",", ""))
    assert shown == pytest.approx(problem.cost(plans(recording)[-1]), rel=1e-5)
    assert widget._repr_mimebundle_()[0]["image/png"]


def test_a_search_that_fails_is_played_up_to_there_and_its_line_is_named():
    def brittle():
        yield START
        yield START[::-1]
        raise KeyError("mine")

    recording = recording_of(widgets.Watch(HOSPITAL, brittle()))
    assert plans(recording) == [START, START[::-1]]
    line = brittle.__code__.co_firstlineno + 3
    assert recording["notice"] == f"The search failed after step 1, at line {line} of brittle. KeyError: 'mine'"


def test_a_wrong_assignment_is_reported():
    assert "ValueError" in recording_of(widgets.Watch(HOSPITAL, [START, [0] * 12]))["notice"]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((rotating(START), HOSPITAL), TypeError, "the problem first"),
        ((HOSPITAL, rotating), TypeError, r"call it, as in rotating\(...\)"),
        ((HOSPITAL, qaplab.RobustTabu), TypeError, r"call it, as in RobustTabu\(...\)"),
        ((HOSPITAL, iter([])), ValueError, "only once"),
    ],
)
def test_the_usual_mistakes_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        widgets.Watch(*arguments)


def test_a_generator_that_is_used_up_is_refused_even_with_a_start():
    assert list(search := (p for p in [START])) == [START]
    with pytest.raises(ValueError, match="only once"):
        widgets.Watch(HOSPITAL, search, START)
