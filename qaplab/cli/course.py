"""`qaplab course`."""

import argparse
import subprocess
import sys
from pathlib import Path
from typing import Any

from qaplab.folders import replacing, shipped_folder


def add_to(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "course",
        help="copy the lessons to a folder and open them",
        description="Copy the lessons and their data, and open JupyterLab. No file is ever replaced.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument("--no-open", action="store_true", help="only copy")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    copied = kept = 0
    for part in "notebooks", "instances":
        home = shipped_folder(part)
        for source in sorted(home.rglob("*.*")):
            relative = source.relative_to(home)
            if source.is_dir() or any(name.startswith(".") for name in relative.parts):
                continue
            if (destination := options.folder / part / relative).exists():
                kept += 1
                continue
            destination.parent.mkdir(parents=True, exist_ok=True)
            with replacing(destination) as scratch:
                scratch.write_bytes(source.read_bytes())  # not the permissions: the original may be read-only
            copied += 1
    print(f"Copied {copied} files to {options.folder}" + (f"; left {kept} as they were." if kept else "."), flush=True)
    if options.no_open:
        return 0
    command = [sys.executable, "-m", "jupyterlab", "--notebook-dir=.", "notebooks/00-start-here.ipynb"]
    with subprocess.Popen(command, cwd=options.folder) as lab:
        while lab.poll() is None:
            try:
                lab.wait()
            except KeyboardInterrupt:  # JupyterLab gets it too, and asks before it closes
                continue
    return lab.returncode
