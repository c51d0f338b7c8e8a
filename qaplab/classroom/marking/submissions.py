"""Finding each learner's work in a folder. A file is known by what it holds, whatever it is called."""

import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from qaplab.classroom.course.editions import lessons
from qaplab.classroom.course.folder import BACKUPS
from qaplab.classroom.marking.notebooks import Notebook, read_notebook

NOT_WORK = "solutions", BACKUPS, "__MACOSX", "__pycache__", "site-packages"
ARCHIVES = ".zip", ".gz", ".tgz", ".tar", ".7z", ".rar"
LARGEST_HELPER = 5_000_000  # bytes


@dataclass(eq=False)
class Submission:
    """One learner's files. `remarks` tell of those that could not be read."""

    learner: str
    home: Path
    notebooks: list[Notebook] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def add(self, path: Path) -> None:
        try:
            if _holds_code(path):
                self.notebooks.append(read_notebook(path))
            if path.suffix.lower() in ARCHIVES:
                self.remarks.append(f"{self.name_of(path)} is an archive; unpack it, and mark again")
            elif path.suffix != ".ipynb" and path.stat().st_size <= LARGEST_HELPER and os.access(path, os.R_OK):
                self.others.append(path)
        except (OSError, ValueError) as error:
            self.remarks.append(f"{self.name_of(path)} cannot be read: {getattr(error, 'strerror', error)}")

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.home).as_posix()

    def helpers(self, notebook: Notebook) -> dict[Path, Path]:
        """The modules and data that a notebook may open, by their paths from it."""
        folder = notebook.path.parent
        near = [
            path for path in self.others if path.is_relative_to(folder) or path.parent == folder.parent / "instances"
        ]
        return {Path(os.path.relpath(path, folder)): path for path in near}


def one_learner(folder: Path) -> Submission:
    """Everything in a folder, at any depth."""
    submission = Submission(folder.name, folder)
    for path in _files_in(folder):
        submission.add(path)
    return submission


def whole_class(folder: Path) -> list[Submission]:
    """A folder for each learner, or files such as ada-05-tabu-search.ipynb."""
    entries = [path for path in sorted(folder.iterdir()) if _is_work(path) and path.name != "instances"]
    titles, nameless = {lesson.name for lesson in lessons().values()}, [p for p in entries if not _owner(p)]
    if len(nameless) == len(entries) > 1 or any((folder / "notebooks" / title).exists() for title in titles):
        raise ValueError(f"{folder} is one learner's course. Give a folder of learners, or use qaplab progress.")
    found = [one_learner(path) for path in entries if path.is_dir()]
    by_name = {submission.learner.casefold(): submission for submission in found}
    for path in (path for path in entries if not path.is_dir()):
        name = _owner(path) or path.stem
        submission = by_name.setdefault(name.casefold(), Submission(name, folder))
        submission.home = folder
        submission.add(path)
        if path in nameless:
            submission.remarks.append("the file's name does not say whose it is")
    for submission in (each for each in by_name.values() if each.home == folder and each not in found):
        if submission.notebooks or submission.remarks:
            found.append(submission)
        else:
            warnings.warn(f"{submission.learner} is no notebook, and was not marked", stacklevel=1)
    for submission in (each for each in found if not each.notebooks and not each.remarks):
        submission.remarks.append("there is no notebook among the files (a folder called solutions is skipped)")
    return sorted(found, key=lambda submission: submission.learner.casefold())


def _owner(path: Path) -> str:
    """A file's name, less the lesson's and what copying adds to it."""
    stem = path.name.partition(".ipynb")[0] if ".ipynb" in path.name else path.stem
    if from_canvas := re.match(r"([a-z-]+)(?:_late)?(_\d+)_\d{4,}_", stem, re.IGNORECASE):
        return from_canvas[1] + from_canvas[2]
    titles = "|".join(lesson.stem.replace("-", "[-_ ]") for lesson in lessons().values())
    lesson = rf"[-_ ]*(Copy of )?({titles})([- ]Copy ?\d*|-\d$| ?\(\d+\))?"
    return re.sub(lesson, "", stem, flags=re.IGNORECASE).strip("-_ ")


def _is_work(path: Path) -> bool:
    made_by_a_tool = any(os.path.exists(path / sign) for sign in ("pyvenv.cfg", "marking.json"))
    return not (path.name.startswith(".") or path.name in NOT_WORK or made_by_a_tool)


def _files_in(folder: Path) -> Iterator[Path]:
    """It follows no link to a folder, which might be another learner's."""
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if _is_work(Path(parent, name)))
        yield from (Path(parent, name) for name in sorted(files) if not name.startswith("."))


def _holds_code(path: Path) -> bool:
    if not path.is_file():
        raise ValueError("it is not an ordinary file")
    with path.open("rb") as file:
        opening = file.read(4096).removeprefix(b"\xef\xbb\xbf").lstrip()
    is_notebook = opening.startswith(b"{") and (b'"nbformat"' in opening or b'"cell_type"' in opening)
    return is_notebook or path.suffix.lower() in (".ipynb", ".py")
