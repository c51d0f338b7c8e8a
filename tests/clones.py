"""A learner's clone of the project, in which the lessons can be worked in, or changed upstream."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager

import nbformat

from tests.lessons import ROOT


@contextmanager
def editing(path):
    """A notebook's cells, which are saved afterwards."""
    notebook = nbformat.read(path, as_version=4)
    yield notebook.cells
    nbformat.write(notebook, path)


def cell_with(cells, text):
    (found,) = (cell for cell in cells if text in cell.source)
    return found


class Clone:
    """Of the files as they stand here, committed or not."""

    def __init__(self, folder):
        self.folder, self.environment = folder, os.environ | {"PYTHONPATH": str(folder)}
        for part in "qaplab", "notebooks", "instances", "tools":
            shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns(".*"))
        shutil.copy(ROOT / ".gitignore", folder)
        self.git("init")
        self.commit()

    def run(self, *command, status=0):
        done = subprocess.run(command, cwd=self.folder, env=self.environment, capture_output=True, encoding="utf-8")
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    def git(self, *arguments):
        return self.run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", *arguments)

    def commit(self):
        self.git("add", "--all")
        self.git("commit", "--no-gpg-sign", "--no-verify", "--message=.")

    def qaplab(self, *arguments, status=0):
        return self.run(sys.executable, "-X", "utf8", "-m", "qaplab", *arguments, status=status)

    @contextmanager
    def pulling(self, lesson):
        """As if the authors had changed these cells of a lesson, and the learner had pulled."""
        with editing(self.folder / "notebooks" / lesson.name) as cells:
            yield cells
        self.run(sys.executable, "-m", "tools.publish")
        self.commit()
