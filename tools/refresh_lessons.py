"""Run notebooks from the top and save their outputs: `python tools/refresh_lessons.py NOTEBOOK...`.

Widgets are saved as their pictures. Their state would break GitHub's preview, and a view without
its state shows as an error in JupyterLab.
"""

import os
import sys
import time
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    options: dict[str, Any] = {"record_timing": False, "store_widget_state": False, "coalesce_streams": True}
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}, **options).execute()
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python"}
    nbformat.write(notebook, path)


if __name__ == "__main__":
    os.environ["QAPLAB_QUIET"] = "1"
    for name in sys.argv[1:]:
        began = time.perf_counter()
        refresh(Path(name))
        print(f"{name}: {time.perf_counter() - began:.0f} s")
