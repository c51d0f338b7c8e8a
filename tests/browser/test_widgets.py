"""The widgets in real JupyterLab, in headless Chromium."""

import numpy as np
import pytest
from nbformat.v4 import new_markdown_cell

import qaplab
from qaplab.classroom import swapped, take, widgets
from tests.browser import views
from tests.browser.driving import PANEL, complaints, evaluate_in_kernel, open_cells, run_all
from tests.recordings import READY_MADE, recording_of, set_up

pytestmark = pytest.mark.browser

HOSPITAL = qaplab.load("hospital")


@pytest.fixture
def shown(page, lab, tmp_path):
    """Show a widget, which the kernel knows as `widget`, and return its view."""

    def show(source):
        open_cells(page, lab, tmp_path, f"import qaplab\nfrom qaplab.classroom import widgets\n(widget := {source})")
        views.settle(view := page.locator(views.VIEW))
        return view

    return show


def test_every_view_draws_the_librarys_run(shown, page):
    view = shown("widgets.SwapByHand()")
    for source in *(f"{name}()" for name in READY_MADE), "Watch(qaplab.load('tai20a'), qaplab.RobustTabu())":
        page.evaluate(f"source => {PANEL}.model.cells.get(0).sharedModel.setSource(source)", f"widgets.{source}")
        run_all(page)
        about = eval(f"widgets.{source}", {"qaplab": qaplab, "widgets": widgets})._for_the_site()
        page.wait_for_selector(f"{views.VIEW}[aria-label={about['widget']}]")
        views.use(view, about)
        assert complaints(page) == []


def test_the_comparison_fails_on_another_run(shown):
    view = shown("widgets.Tenure()")
    wrong = recording_of(set_up("Tenure", {"seed": 1})) | {"sentences": [""] * 201}
    with pytest.raises(AssertionError):
        views.assert_shows(view, wrong)


def test_python_sets_and_observes_the_controls(shown, page):
    view = shown("widgets.Tenure()")
    evaluate_in_kernel(page, "setattr(widget.controls['tenure'], 'value', 17), setattr(widget.step, 'value', 40)")
    views.until(view, "view.dataset.frame === '40'")
    assert view.locator("output").text_content() == "17"
    expected = take(40, qaplab.walk(HOSPITAL, qaplab.RobustTabu(17, aspiration=0), seed=0))[-1]
    assert views.drawn_plan(view) == expected.tolist()

    evaluate_in_kernel(page, "widget.controls['tenure'].observe((seen := []).append, 'value')")
    views.press(view, "Hold as ghost")
    view.get_by_label("tenure", exact=True).press("End")
    views.press(view, "Step")
    assert views.frame(view) == 41
    assert "held: tenure 17, seed 0" in view.text_content()
    assert evaluate_in_kernel(page, "seen[-1].new, widget.step.value, widget.ghost.value") == "(200, 41, True)"


def test_a_swap_is_priced_before_it_is_made_and_the_keyboard_makes_one_too(shown, page):
    view = shown("widgets.SwapByHand()")
    start = views.drawn_plan(view)
    views.carry(view, 2, 8)
    views.settle(view)
    price = view.locator(".price").text_content().replace("−", "-").replace(",", "")
    assert int(price) == HOSPITAL.cost(after := swapped(start, 2, 8)) - HOSPITAL.cost(start)
    assert views.frame(view) == 0
    page.mouse.up()
    assert views.drawn_plan(view) == after.tolist()
    for key in "ArrowRight", "Enter", "ArrowRight", "Enter":
        page.keyboard.press(key)
    after = swapped(after, *np.argsort(after)[:2]).tolist()
    assert views.drawn_plan(view) == after
    assert evaluate_in_kernel(page, "widget.history[-1].tolist()") == str(after)


def test_a_views_keys_are_its_own(page, lab, tmp_path):
    heading, source = new_markdown_cell("# A lesson"), "from qaplab.classroom import widgets\nwidgets.Tenure()"
    open_cells(page, lab, tmp_path, heading, source, "'below'")
    view = page.locator(views.VIEW)
    for slider, read in (
        (".slider input", lambda: views.settings(view)["tenure"]),
        (".scrubber", lambda: views.frame(view)),
    ):
        page.get_by_text("'below'").first.click()
        view.locator(slider).click()
        values = [read()]
        for key in "ArrowLeft", "ArrowDown", "ArrowRight", "ArrowUp":
            page.keyboard.press(key)
            values.append(read())
        assert values[0] > values[1] > values[2] < values[3] < values[4]
    views.press(view, "Step")
    for key in "ArrowLeft", "ArrowLeft", "d", "d", "x", "m":
        page.keyboard.press(key)
    assert view.is_visible() and page.evaluate(f"{PANEL}.content.activeCell.model.sharedModel.source") == source


def test_a_slider_ends_where_the_instance_does(shown):
    view = shown("widgets.Depth()")
    for instance, most in ("hospital", "12"), ("tai40a", "40"), ("tai20a", "20"):
        view.get_by_label("instance").select_option(instance)
        views.settle(view)
        view.get_by_label("depth L").press("End")
        views.settle(view)
        assert view.locator("output").text_content() == most


def test_names_stay_text(shown, page):
    names = ["<img src=x>", "</script>$x^$"]
    problem = f"qaplab.Problem([[0, 1], [2, 0]], coordinates=[0, 1], facilities={names}, locations={names})"
    view = shown(f"widgets.Watch({problem}, [[0, 1], [1, 0]])")
    views.press(view, "Step")
    assert views.frame(view) == 1
    assert view.locator(".sentence").text_content().startswith(" and ".join(names))
    assert view.locator("img, script, mjx-container").count() == 0


def test_a_failed_run_and_a_dead_kernel_are_reported_in_the_view(shown, page):
    view = shown("widgets.Tenure()")
    evaluate_in_kernel(page, "setattr(widget, '_record', lambda **values: int('<i>'))")
    views.press(view, "New seed")
    view.get_by_text("ValueError: invalid literal for int() with base 10: '<i>'").wait_for()
    page.evaluate(f"() => {PANEL}.sessionContext.shutdown()")
    views.press(view, "New seed")
    view.get_by_text("Python is not answering").wait_for(timeout=20_000)
    before = int(view.get_attribute("data-frame"))
    views.press(view, "Step")
    views.until(view, f"view.dataset.frame === '{before + 1}'")
