"""Starting JupyterLab on loopback, and running a notebook in it."""

import json
import os
import subprocess
import time
from contextlib import contextmanager

import nbformat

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


@contextmanager
def serving(command, folder, home, environment=os.environ):
    """Run a command that starts JupyterLab with private settings in `home`; yield its address for a path."""
    settings = home / "lab" / "user-settings" / "@jupyterlab" / "apputils-extension"
    settings.mkdir(parents=True, exist_ok=True)
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false"}')
    private = dict.fromkeys(("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"), str(home))
    with (
        open(home / "log", "w") as log,
        subprocess.Popen(
            [*command, *OFFLINE_LAB], cwd=folder, env=environment | private, stdout=log, stderr=log
        ) as server,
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


def run_cells(page, places):
    """One after another, by their places from 0."""
    script = f"""async place => {{
        {PANEL}.content.activeCellIndex = place;
        await window.jupyterapp.commands.execute('notebook:run-cell');
    }}"""
    for place in places:
        page.evaluate(script, place)


def select(page, text):
    """Scroll to the cell that has this text, and give it the keyboard."""
    script = f"""async text => {{
        const notebook = {PANEL}.content;
        notebook.activeCellIndex = [...notebook.model.cells].findIndex(cell => cell.sharedModel.source.includes(text));
        await notebook.scrollToItem(notebook.activeCellIndex, "center");
        await notebook.activeCell.ready;
        notebook.activeCell.node.focus();
    }}"""
    page.evaluate(script, text)


def save(page):
    page.evaluate(f"window.saving = {PANEL}.context.saveState.connect((_, state) => {{ window.saving = state }})")
    page.keyboard.press("Control+s")
    page.wait_for_function("window.saving === 'completed'")


def outputs(page):
    """The outputs of the open notebook, as they would be saved."""
    cells = page.evaluate(f"{PANEL}.model.toJSON().cells")
    return [output for cell in cells for output in cell.get("outputs", [])]


def complaints(page):
    return [output for output in outputs(page) if output["output_type"] == "error" or output.get("name") == "stderr"]


def open_cells(page, lab, folder, *sources):
    """Make a notebook of these cells, and run it."""
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    code = [nbformat.v4.new_code_cell(each) if isinstance(each, str) else each for each in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=code, metadata=kernel), folder / "trial.ipynb")
    open_notebook(page, lab("trial.ipynb"))
    run_all(page)


def evaluate_in_kernel(page, expression):
    """The value's `repr`."""
    request = {"code": f"value = {expression}", "user_expressions": {"value": "value"}}
    script = f"async request => (await {PANEL}.sessionContext.session.kernel.requestExecute(request).done).content"
    reply = page.evaluate(script, request)
    assert reply["status"] == "ok", reply
    return reply["user_expressions"]["value"]["data"]["text/plain"]
