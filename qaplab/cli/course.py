"""`qaplab course`."""

import argparse
import os
import re
import signal
import subprocess
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from qaplab.support.folders import replacing, shipped_folder

FIRST_LESSON = "notebooks/00-start-here.ipynb"
_LINK_TO_SOLUTIONS = re.compile(rb"\[Worked solutions\]\(solutions/[^)]*\)")


def add_to(subcommands: Any) -> None:
    parser = subcommands.add_parser(
        "course",
        help="copy the lessons to a folder and open them",
        description="Copy the lessons and their data, and open JupyterLab. No file is ever replaced.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument("lab_flags", metavar="FLAG", nargs="*", help="for JupyterLab, after --, as in: -- --port=9000")
    parser.add_argument("--no-open", action="store_true", help="only copy")
    parser.add_argument("--no-solutions", action="store_true", help="leave out the worked solutions, for a hand-out")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    if stray := [flag for flag in options.lab_flags[:1] if not flag.startswith("-")]:
        raise ValueError(f"give one folder, and quote it if it has spaces; {stray[0]!r} is one word too many")
    if options.folder.exists() and not options.folder.is_dir():
        raise NotADirectoryError(f"{options.folder} is a file, not a folder")
    copied = kept = 0
    for source, relative in _course_files():
        if options.no_solutions and "solutions" in relative.parts:
            continue
        if os.path.lexists(destination := options.folder / relative):
            kept += 1
            continue
        destination.parent.mkdir(parents=True, exist_ok=True)
        data = source.read_bytes()  # not the permissions: the original may be read-only
        with replacing(destination) as scratch:
            scratch.write_bytes(_LINK_TO_SOLUTIONS.sub(b"", data) if options.no_solutions else data)
        copied += 1
    left = f"; left {kept} as they were. For a fresh copy of one, rename yours and run this again."
    print(f"Copied {copied} files to {options.folder}{left if kept else '.'}", flush=True)
    if options.no_solutions and (earlier := options.folder / "notebooks" / "solutions").exists():
        warnings.warn(f"{earlier} is there from an earlier copy; delete it before you hand this out", stacklevel=1)
    return 0 if options.no_open else _open_lab(options.folder, options.lab_flags)


def _course_files() -> Iterator[tuple[Path, Path]]:
    """Each shipped file, and its place in a learner's folder."""
    for part in "notebooks", "instances":
        home = shipped_folder(part)
        for source in sorted(home.rglob("*.*")):
            relative = source.relative_to(home)
            if source.is_file() and not any(name.startswith(".") for name in relative.parts):
                yield source, part / relative


def _open_lab(folder: Path, flags: list[str]) -> int:
    command = [sys.executable, "-m", "jupyterlab", "--notebook-dir=.", *flags, FIRST_LESSON]
    with subprocess.Popen(command, cwd=folder) as lab:
        signal.signal(signal.SIGTERM, lambda *_: lab.terminate())  # or the server would outlive us
        while lab.poll() is None:
            try:
                lab.wait()
            except KeyboardInterrupt:  # JupyterLab gets it too, and asks before it closes
                continue
    return lab.returncode
