"""The widgets in JupyterLab, in headless Chromium: frames a second in play, and the wait for a slider's new picture."""

import os
import shutil
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from qaplab.classroom import widgets
from tests.browser import views
from tests.browser.driving import PANEL, open_cells, run_all, serving

ARGUMENTS = {"Watch": "qaplab.load('hospital'), qaplab.RobustTabu(), steps=1000"}
SECONDS = 2

# From each input to the browser's first frame after the one that drew the new recording.
TIME_SLIDERS = """view => {
    window.waits = [];
    let moved;
    view.addEventListener("input", event => { moved = event.timeStamp; }, true);
    new MutationObserver(([change]) => {
        if (change.oldValue !== view.dataset.settings)
            requestAnimationFrame(() => waits.push(performance.now() - moved));
    }).observe(view, {attributeFilter: ["data-settings"], attributeOldValue: true});
}"""
FRAME_RATE = """(view, seconds) => new Promise(done => {
    let frames = 0;
    const began = performance.now(), count = () => {
        const taken = (performance.now() - began) / 1000;
        frames++;
        if (taken < seconds && view.ariaBusy === "true") requestAnimationFrame(count);
        else done(frames / taken);
    };
    requestAnimationFrame(() => requestAnimationFrame(count));
})"""


def frame_rate(view: Any, speed: int) -> float:
    """Of a run played from its start."""
    view.locator(".scrubber").press("Home")
    view.get_by_label("speed").select_option(str(speed))
    views.press(view, "Play")
    rate = view.evaluate(FRAME_RATE, SECONDS)
    view.locator(".scrubber").press("Home")
    return rate


def slider_waits(view: Any) -> list[float]:
    """Milliseconds, as the first slider is taken there and back without letting go."""
    slider, mouse = view.locator(".slider input").first, view.page.mouse
    views.slide(slider, 0)
    views.settle(view)
    view.evaluate(TIME_SLIDERS)
    box = slider.bounding_box()
    for step in *range(1, 13), *range(11, -1, -1):
        mouse.move(box["x"] + step / 12 * box["width"], box["y"] + box["height"] / 2)
        views.settle(view)
    mouse.up()
    return view.page.evaluate("waits")


def report(page: Any, name: str) -> str:
    """One row of the table."""
    source = f"widgets.{name}({ARGUMENTS.get(name, '')})"
    page.evaluate(f"source => {PANEL}.model.cells.get(0).sharedModel.setSource(source)", source)
    run_all(page)
    views.settle(view := page.locator(f"{views.VIEW}[aria-label={name}]"))
    rates = " | ".join(f"{frame_rate(view, speed):.0f}" for speed in (1, 10))
    waits = slider_waits(view) if view.locator(".slider").count() else []
    return f"| {name} | {rates} | {f'{statistics.median(waits):.0f} | {max(waits):.0f}' if waits else ' | '} |"


def main() -> None:
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium"))
        page, folder = browser.new_page(viewport={"width": 1500, "height": 1000}), Path(name)
        with serving([sys.executable, "-m", "jupyterlab"], folder, folder / "home") as address:
            imports = "import qaplab\nfrom qaplab.classroom import widgets"
            open_cells(page, lambda path: address(f"lab/tree/{path}"), folder, imports)
            print("| Widget | Frames a second | At 10× speed | Slider, median ms | Slowest |\n|---|--:|--:|--:|--:|")
            for widget in sys.argv[1:] or [each for each in widgets.__all__ if each != "SwapByHand"]:
                print(report(page, widget), flush=True)


if __name__ == "__main__":
    main()
