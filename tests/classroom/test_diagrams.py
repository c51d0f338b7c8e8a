import re
from itertools import combinations

import pytest

from qaplab.classroom import diagram
from qaplab.classroom.diagrams import _STORIES
from tests.lessons import LESSONS, cells


@pytest.mark.parametrize("name", _STORIES)
def test_no_words_of_a_diagram_overlap_or_are_cut_off(name):
    figure = diagram(name)
    figure.png()
    boxes = [text.get_window_extent() for ax in figure.axes for text in ax.texts]
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


@pytest.mark.parametrize("name", ["chain", "tabu", "mutation"])
def test_the_escapes_that_the_captions_promise_do_happen(name):
    stuck = list(_STORIES["descent"]())[-1]
    first, second, *rest = (scene.problem.cost(scene.p) for scene in _STORIES[name]())
    assert min(rest) < first == stuck.problem.cost(stuck.p) < second


@pytest.mark.parametrize("lesson", LESSONS[2:], ids=lambda path: path.stem)
def test_a_lesson_draws_its_mechanism(lesson):
    assert any(re.fullmatch(r'diagram\(".+"\)', cell.source) for cell in cells(lesson))


def test_an_unknown_name_is_refused():
    with pytest.raises(ValueError, match="did you mean chain"):
        diagram("chains")
