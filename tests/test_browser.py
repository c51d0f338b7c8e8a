"""The widgets in real JupyterLab, in headless Chromium."""

import json
import os
import shutil
import subprocess
import sys
import time

import nbformat
import pytest

from tests.lessons import LESSONS, cells

pytestmark = pytest.mark.browser

OFFLINE_LAB = [
    "--no-browser",
    "--ip=127.0.0.1",
    "--port=0",
    "--allow-root",
    "--LabApp.expose_app_in_browser=True",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
OFFLINE_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
PICTURE = ".jp-Notebook img.widget-image"
PATIENCE = 180_000  # ms; a cold start compiles


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A server on a scratch folder: its folder, and its address for a path."""
    folder, home = tmp_path_factory.mktemp("course"), tmp_path_factory.mktemp("jupyter")
    private = "JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"
    command = [sys.executable, "-m", "jupyterlab", *OFFLINE_LAB]
    environment = os.environ | dict.fromkeys(private, str(home))
    with subprocess.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL) as server:
        try:
            for _ in range(600):
                if list(home.glob("jpserver-*-open.html")):
                    break
                time.sleep(0.1)
            info = json.loads(next(home.glob("jpserver-*.json")).read_text())
            yield folder, lambda path: f"{info['url']}{path}?reset&token={info['token']}"
        finally:
            server.terminate()


@pytest.fixture
def page():
    from playwright.sync_api import sync_playwright

    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "install chromium, or name a browser in the environment variable CHROMIUM"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE_BROWSER)
        page = browser.new_page(viewport={"width": 1500, "height": 1000})
        page.set_default_timeout(PATIENCE)
        yield page
        browser.close()


def open_and_run(page, address):
    page.goto(address)
    page.wait_for_function("window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'")
    page.evaluate("() => { window.jupyterapp.commands.execute('notebook:run-all-cells') }")


def open_widget(page, lab, number):
    """Run a lesson's own imports and its widget cell."""
    folder, address = lab
    code = cells(next(lesson for lesson in LESSONS if lesson.name.startswith(number)))
    chosen = [code[0], next(cell for cell in code if cell.source.startswith("widgets."))]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c.source) for c in chosen], metadata=kernel)
    nbformat.write(notebook, folder / f"{number}.ipynb")
    open_and_run(page, address(f"lab/tree/{number}.ipynb"))
    page.wait_for_function(f"document.querySelector('{PICTURE}')?.naturalWidth > 0")


def pixels(page):
    return page.evaluate(
        "async s => [...new Uint8Array(await (await fetch(document.querySelector(s).src)).arrayBuffer())]",
        PICTURE,
    )


def changes_the_picture(page, action):
    before, source = pixels(page), page.locator(PICTURE).get_attribute("src")
    action()
    page.wait_for_function("([s, old]) => document.querySelector(s).src !== old", arg=[PICTURE, source])
    assert pixels(page) != before
    assert page.locator(".jp-Notebook .jp-OutputArea img").count() == 1
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    assert "Error" not in page.locator(".jp-OutputArea").last.inner_text()


def drag(page, name, share):
    slider = page.locator(".widget-slider", has=page.get_by_text(name, exact=True))
    track = slider.locator(".noUi-base").bounding_box()
    slider.locator(".noUi-handle").hover()
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], track["y"], steps=5)
    page.mouse.up()


@pytest.mark.parametrize(
    ("lesson", "name"), [("05", "tenure"), ("04", "depth L"), ("08", "list size K"), ("09", "reinforcement r*")]
)
def test_a_slider_changes_the_picture(page, lab, lesson, name):
    open_widget(page, lab, lesson)
    changes_the_picture(page, lambda: drag(page, name, 0.5))
    changes_the_picture(page, lambda: drag(page, name, 0))
    changes_the_picture(page, page.get_by_text("New seed").click)


def test_a_run_can_be_stepped_and_played(page, lab):
    open_widget(page, lab, "05")
    changes_the_picture(page, page.get_by_title("One step back").click)
    changes_the_picture(page, lambda: drag(page, "iteration", 0.1))
    changes_the_picture(page, page.locator(".widget-play button").first.click)
