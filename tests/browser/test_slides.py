"""Each lesson from top to bottom in JupyterLab, and then as a slide show. `--basetemp=DIR` keeps the screenshots."""

import shutil

import nbformat
import pytest

import qaplab
from tests.browser.driving import PANEL, changes_the_picture, complaints, open_notebook, run_all
from tests.lessons import LESSONS, ROOT

pytestmark = pytest.mark.browser

SCREEN = {"width": 1280, "height": 720}
ON_SCREEN = ".jp-Deck .jp-Cell.jp-deck-mod-onscreen"
# Whatever sticks out of the window, or has to be scrolled within its own box.
OVERFLOW = """cells => cells.flatMap(cell => {
    const {top, bottom} = cell.getBoundingClientRect();
    const boxes = [...cell.querySelectorAll('.cm-scroller, .jp-OutputArea-output, .jp-RenderedMarkdown')];
    const cut = boxes.some(box => box.scrollWidth > box.clientWidth + 1) || cell.matches('.jp-mod-outputsScrolled');
    return top < 0 || bottom > innerHeight || cut ? [cell.innerText.slice(0, 60)] : [];
})"""


@pytest.fixture(autouse=True)
def as_in_class(monkeypatch):
    """QAPLIB is at hand, and progress bars are on."""
    qaplab.load("nug12")
    monkeypatch.delenv("QAPLAB_QUIET")


def slide_types(lesson):
    return [cell.metadata.slideshow.slide_type for cell in nbformat.read(lesson, as_version=4).cells]


def present(page, lab, folder, lesson):
    """Do as the teaching guide says: run all the cells, go back to the first, and press the deck button."""
    shutil.copytree(ROOT / "instances", folder / "instances")
    (folder / "notebooks").mkdir()
    shutil.copy(lesson, folder / "notebooks")
    page.set_viewport_size(SCREEN)
    open_notebook(page, lab(f"lab/tree/notebooks/{lesson.name}"))
    run_all(page)
    assert complaints(page) == []
    page.evaluate(f"() => {{ {PANEL}.content.activeCellIndex = 0 }}")
    page.locator("[data-command='deck:toggle']").click()
    page.wait_for_selector(ON_SCREEN)


def advance(page, cell):
    page.keyboard.press("Space")
    page.wait_for_function(f"cell => {PANEL}.content.widgets[cell].hasClass('jp-deck-mod-visible')", arg=cell)


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_every_slide_fits_and_its_widget_is_live(page, lab, tmp_path, lesson):
    present(page, lab, tmp_path, lesson)
    shown = [(cell, kind) for cell, kind in enumerate(slide_types(lesson)) if kind != "skip"]
    overflowing, widgets = [], 0
    for (cell, _), (following, kind) in zip(shown, [*shown[1:], (None, "slide")], strict=True):
        if kind == "slide":  # so the present one is complete
            page.screenshot(path=tmp_path / f"{lesson.stem[:2]}-{cell:02}.png", animations="disabled")
            overflowing += page.locator(ON_SCREEN).evaluate_all(OVERFLOW)
            if page.locator(f"{ON_SCREEN} img.widget-image").count():
                widgets += 1
                changes_the_picture(page, page.get_by_text("New seed", exact=True).last.click)
        if following:
            advance(page, following)
    assert overflowing == []
    assert widgets == lesson.read_text("utf-8").count('"widgets.')
