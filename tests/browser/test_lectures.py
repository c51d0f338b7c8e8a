"""The lectures of the site that `make site` has built, opened from disk. `SCREENSHOTS=DIR` keeps their pictures."""

import os
import re

import pytest

from tests.browser import views
from tests.lessons import LESSONS, ROOT

pytestmark = pytest.mark.browser

SHEET = "section.present .sheet"
# The labels inside a picture or a view's panel are part of the picture. Code, output and tables are not prose.
FAULTS = """sheet => {
    const faults = [], texts = [], walker = document.createTreeWalker(sheet, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        const parent = walker.currentNode.parentElement;
        if (parent.checkVisibility() && !parent.closest("svg")) texts.push([parent, walker.currentNode.data]);
    }
    const prose = texts.filter(([parent]) => !parent.closest("pre, table:has(tbody th), math, .live"));
    const words = prose.map(([, text]) => text).join(" ").split(/\\s+/).filter(word => /[\\p{L}\\d]/u.test(word));
    if (words.length > 40) faults.push(`${words.length} words`);
    if (texts.some(([parent]) => parseFloat(getComputedStyle(parent).fontSize) < 28)) faults.push("small type");
    const top = sheet.querySelector("h2").getBoundingClientRect().bottom;
    for (const part of sheet.querySelectorAll(".body > *, .live div.row, figcaption")) {
        const box = part.getBoundingClientRect();
        const cut = part.scrollWidth > part.clientWidth + 1;
        if (box.top < top || box.bottom > 712 || box.left < 20 || box.right > 1260 || cut) faults.push("overflow");
    }
    for (const picture of sheet.querySelectorAll(".picture img"))
        if (!picture.naturalWidth || picture.clientHeight < 490) faults.push("small picture");
    return faults;
}"""


def open_lecture(page, lesson, query=""):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto((ROOT / "site" / "lectures" / f"{lesson.stem}.html").as_uri() + query)
    page.wait_for_function("Reveal.isReady() && !document.querySelector('[data-shelf] > img')")


def place(page):
    return page.evaluate("Reveal.getIndices().h")


def try_out(view):
    """It ends with the keyboard in a slider, which must not keep the clicker's next press."""
    views.settle(view)
    assert view.evaluate(views.LEGIBILITY, 22) == []
    if view.get_by_role("button", name="Hold as ghost").count():
        views.press(view, "Hold as ghost")
        view.locator(".panel").get_by_text("held:").wait_for()
    if view.locator(".draggable:visible").count():
        before = views.drawn_plan(view), views.settings(view)
        views.carry(view, 0, 5)
        view.page.mouse.up()
        assert (views.drawn_plan(view), views.settings(view)) != before
    for slider in view.locator(".slider input").all():
        before = views.settings(view)
        slider.press("ArrowRight" if slider.input_value() == "0" else "ArrowLeft")
        assert views.settings(view) != before
    view.locator(".scrubber").press("Home")
    view.locator(".scrubber").press("ArrowRight")
    assert views.frame(view) == 1


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_a_clicker_goes_through_slides_that_can_be_read_and_are_live(page, lesson):
    faults, errors = {}, []
    page.on("pageerror", errors.append)
    page.on("requestfailed", errors.append)
    open_lecture(page, lesson)
    for number in range(page.evaluate("Reveal.getTotalSlides()")):
        assert place(page) == number
        for view in page.locator(f"{SHEET} {views.VIEW}").all():
            views.settle(view)
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{lesson.stem[:2]}-{number:02}.png")
        if found := page.locator(SHEET).evaluate(FAULTS):
            faults[page.locator(f"{SHEET} h2").inner_text()] = found
        for view in page.locator(f"{SHEET} {views.VIEW}").all():
            try_out(view)
        page.keyboard.press("PageDown")
    page.keyboard.press("PageUp")
    assert (faults, errors, place(page)) == ({}, [], number - 1)


@pytest.mark.parametrize("control", ["button:text-is('Step')", ".slider input", "select >> nth=0"])
def test_the_decks_keys_work_after_a_view_has_been_used(page, control):
    open_lecture(page, LESSONS[5], "#/7")
    page.evaluate("void (Element.prototype.requestFullscreen = () => window.filled = true)")
    for key, effect in (
        ("b", "Reveal.isPaused()"),
        ("b", "!Reveal.isPaused()"),
        ("f", "window.filled"),
        ("Escape", "Reveal.isOverview()"),
        ("Escape", "!Reveal.isOverview()"),
    ):
        page.locator(f"{SHEET} {control}").focus()
        page.keyboard.press(key)
        assert page.evaluate(effect), key
    page.locator(f"{SHEET} {control}").focus()
    with page.expect_popup():
        page.keyboard.press("s")
    assert place(page) == 7


def test_a_bad_slide_would_be_noticed(page):
    open_lecture(page, LESSONS[0])
    wordy = "<p style='font-size: 27px'>" + "word<br>" * 41
    page.locator(f"{SHEET} .body").evaluate("(body, wordy) => body.innerHTML = wordy", wordy)
    assert re.fullmatch(r"\d\d words,small type,overflow", ",".join(page.locator(SHEET).evaluate(FAULTS)))


def test_the_speaker_gets_the_notes_and_the_lessons_prose(page):
    open_lecture(page, LESSONS[5], "#/2")
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    notes = opened.value.locator(".speaker-controls-notes .value")
    notes.get_by_text("The answer is").wait_for()
    assert "From the lesson" in notes.inner_text() and "The answer is" not in page.locator(SHEET).inner_text()


def test_a_lecture_prints_a_page_for_each_slide(page):
    open_lecture(page, LESSONS[5], "?print-pdf")
    page.wait_for_selector(".pdf-page")
    pdf = page.pdf(prefer_css_page_size=True, print_background=True)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == page.locator(".sheet").count() >= 15
    assert all(view.locator(".panel:visible").count() for view in page.locator(views.VIEW).all())
