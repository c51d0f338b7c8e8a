"""Film the tenure widget for the README: `python tools/animate.py docs/tenure.gif`. It needs Chromium."""

import io
import os
import shutil
import sys

from PIL import Image
from playwright.sync_api import sync_playwright

from qaplab.classroom import widgets
from qaplab.classroom.widgets.parts import javascript

TICK = 75  # milliseconds between pictures


def film() -> list[Image.Image]:
    """A few steps, the loop closing, and then the slider moving until the search is free."""
    widget, pictures = widgets.Tenure(), []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 900, "height": 600})
        page.clock.install(time=0)
        page.set_content(f"<style>{javascript.style()}</style>")
        page.clock.pause_at(60)
        view = f"new ({javascript.bundle('view')}.View)(document.body, {{report() {{}}}}, JSON.parse(recording))"
        page.evaluate(f"recording => {{ window.view = {view} }}", widget.box.recording)

        def shoot(action: str, ticks: int) -> None:
            page.evaluate(f"recording => {action}", widget.box.recording)
            for _ in range(ticks):
                page.clock.run_for(TICK)
                box = page.locator(".qaplab-view").bounding_box()
                pictures.append(Image.open(io.BytesIO(page.screenshot(clip=box))).convert("RGB"))

        for frame in range(7, 11):
            shoot(f"view.set({{frame: {frame}}})", 20)
        shoot("view.set({frame: 30})", 20)
        for tenure in 4, 5, 6, 8, 10, 14, 20:
            widget.controls["tenure"].value = tenure
            shoot("view.show(JSON.parse(recording))", 8 if tenure < 20 else 24)
    return pictures


if __name__ == "__main__":
    pictures = film()
    palette = pictures[0].quantize(96, Image.Quantize.MAXCOVERAGE)
    first, *rest = (picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures)
    first.save(sys.argv[1], save_all=True, append_images=rest, duration=TICK, loop=0)
