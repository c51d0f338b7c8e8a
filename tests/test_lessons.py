"""What nbval does not check in a notebook."""

import json
import re

import pytest

from tests.lessons import LESSONS, ROOT, cells, solutions_of

NOTEBOOKS = LESSONS + [solutions_of(lesson) for lesson in LESSONS[1:]]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: str(path.relative_to(ROOT)))
def test_a_notebook_is_saved_whole_and_clean(path):
    text, code = path.read_text(encoding="utf-8"), cells(path)
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert not any(out.output_type == "error" or out.get("name") == "stderr" for cell in code for out in cell.outputs)
    assert "widget-view" not in text
    assert "widgets" not in json.loads(text)["metadata"]
    assert len(text) < 700_000
    assert max(len(cell.source.splitlines()) for cell in code) <= 24


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: str(path.relative_to(ROOT)))
def test_only_timings_and_widgets_are_exempt_from_nbval(path):
    for cell in cells(path):
        if any(tag.startswith("nbval") for tag in cell.metadata.get("tags", [])):
            assert re.search(r"widgets\.|seconds", cell.source), cell.source


@pytest.mark.parametrize("lesson", LESSONS[1:], ids=lambda path: path.stem)
def test_a_lesson_has_three_exercises_with_hints(lesson):
    prose = "\n".join(cell.source for cell in cells(lesson, "markdown"))
    assert len(re.findall(r"^### \d\. ", prose, re.MULTILINE)) == prose.count("<summary>Hint") >= 3


@pytest.mark.parametrize("number", range(len(LESSONS)))
def test_a_lesson_links_to_the_previous_and_the_next(number):
    last = cells(LESSONS[number], "markdown")[-1].source
    before, after = LESSONS[:number][-1:], LESSONS[number + 1 :][:1] or LESSONS[:1]
    assert re.findall(r"\]\((.+?)\)", last) == [lesson.name for lesson in before + after]


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_each_key_press_in_a_slide_show_reveals_one_cell(lesson):
    # A cell with no type would appear with the one before it, and so give away a prediction.
    kinds = {cell.metadata.slideshow.slide_type for cell in cells(lesson) + cells(lesson, "markdown")}
    assert kinds == {"slide", "fragment", "skip"}


@pytest.mark.parametrize("path", [*NOTEBOOKS, ROOT / "README.md", *ROOT.glob("docs/*.md")], ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    text = path.read_text("utf-8") if path.suffix == ".md" else "\n".join(c.source for c in cells(path, "markdown"))
    links = re.findall(r"\]\(([\w./-]+\.\w+)[#)]", text)
    assert [link for link in links if not (path.parent / link).exists()] == []
