"""Starting JupyterLab on loopback, and running a notebook in it."""

import json
import os
import subprocess
import time
from contextlib import contextmanager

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
PANEL = "(window.jupyterapp?.shell.currentWidget)"
PICTURE = ".jp-Notebook img.widget-image"


@contextmanager
def serving(command, folder, home, environment=os.environ):
    """Run a command that starts JupyterLab with private settings in `home`; yield its address for a path."""
    settings = home / "lab" / "user-settings" / "@jupyterlab" / "apputils-extension"
    settings.mkdir(parents=True)
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    private = dict.fromkeys(("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"), str(home))
    with (
        open(home / "log", "w") as log,
        subprocess.Popen([*command, *OFFLINE_LAB], cwd=folder, env=environment | private, stderr=log) as server,
    ):
        try:
            deadline = time.monotonic() + 120
            while not list(home.glob("jpserver-*-open.html")):
                assert server.poll() is None and time.monotonic() < deadline, (home / "log").read_text()
                time.sleep(0.1)
            info = json.loads(next(home.glob("jpserver-*.json")).read_text())
            yield lambda path: f"{info['url']}{path}?reset&token={info['token']}"
        finally:
            server.terminate()


def open_notebook(page, address):
    page.goto(address)
    page.wait_for_function(f"{PANEL}?.sessionContext?.kernelDisplayStatus === 'idle'")


def run_all(page):
    page.evaluate("() => window.jupyterapp.commands.execute('notebook:run-all-cells').then(() => {})")


def outputs(page):
    """The outputs of the open notebook, as they would be saved."""
    cells = page.evaluate(f"{PANEL}.model.toJSON().cells")
    return [output for cell in cells for output in cell.get("outputs", [])]


def complaints(page):
    return [output for output in outputs(page) if output["output_type"] == "error" or output.get("name") == "stderr"]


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
    output = page.locator(".jp-OutputArea", has=page.locator("img.widget-image"))
    assert output.locator("img").count() == 1
    assert "Error" not in output.inner_text()
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0


def drag(page, name, share):
    slider = page.locator(".widget-slider", has=page.get_by_text(name, exact=True))
    track = slider.locator(".noUi-base").bounding_box()
    slider.locator(".noUi-handle").hover()
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], track["y"], steps=5)
    page.mouse.up()
