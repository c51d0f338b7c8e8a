"""The widgets in real JupyterLab, in headless Chromium."""

import nbformat
import pytest

from tests.browser.driving import PICTURE, changes_the_picture, drag, open_notebook, run_all
from tests.lessons import LESSONS, cells

pytestmark = pytest.mark.browser


def open_widget(page, lab, folder, number):
    """Run a lesson's own imports and its widget cell."""
    code = cells(next(lesson for lesson in LESSONS if lesson.name.startswith(number)))
    chosen = [code[0], next(cell for cell in code if cell.source.startswith("widgets."))]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c.source) for c in chosen], metadata=kernel)
    nbformat.write(notebook, folder / f"{number}.ipynb")
    open_notebook(page, lab(f"lab/tree/{number}.ipynb"))
    run_all(page)
    page.wait_for_function(f"document.querySelector('{PICTURE}')?.naturalWidth > 0")


def redraws(page, action):
    changes_the_picture(page, action)
    assert page.locator(".jp-Notebook .jp-OutputArea img").count() == 1  # nothing has piled up in another cell


@pytest.mark.parametrize(
    ("lesson", "name"), [("05", "tenure"), ("04", "depth L"), ("08", "list size K"), ("09", "reinforcement r*")]
)
def test_a_slider_changes_the_picture(page, lab, tmp_path, lesson, name):
    open_widget(page, lab, tmp_path, lesson)
    redraws(page, lambda: drag(page, name, 0.5))
    redraws(page, lambda: drag(page, name, 0))
    redraws(page, page.get_by_text("New seed").click)


def test_a_run_can_be_stepped_and_played(page, lab, tmp_path):
    open_widget(page, lab, tmp_path, "05")
    redraws(page, page.get_by_title("One step back").click)
    redraws(page, lambda: drag(page, "iteration", 0.1))
    redraws(page, page.locator(".widget-play button").first.click)
