"""Finding each learner's work in a folder. A file is known by what it holds, whatever it is called."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from qaplab.classroom.marking.notebooks import Notebook, read_notebook
from qaplab.classroom.marking.script import lessons

NOT_WORK = "solutions", "instances", "__MACOSX", "__pycache__", "site-packages"
ARCHIVES = ".zip", ".gz", ".tgz", ".tar", ".7z", ".rar"
LARGEST_HELPER = 5_000_000  # bytes


@dataclass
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
        return {path.relative_to(folder): path for path in self.others if path.is_relative_to(folder)}


def one_learner(folder: Path) -> Submission:
    """Everything in a folder, at any depth."""
    submission = Submission(folder.name, folder)
    for path in _files_in(folder):
        submission.add(path)
    return submission


def whole_class(folder: Path, but: Path) -> list[Submission]:
    """A folder for each learner, or files such as ada-05-tabu-search.ipynb."""
    if any((folder / "notebooks" / lesson.path.name).exists() for lesson in lessons().values()):
        raise ValueError(f"{folder} is one learner's course. Give the folder that holds it, or use qaplab progress.")
    entries = [path for path in sorted(folder.iterdir()) if _is_work(path) and path.resolve() != but.resolve()]
    found = {path.name: one_learner(path) for path in entries if path.is_dir()}
    for path in (path for path in entries if not path.is_dir()):
        name = _owner(path)
        if name in found and found[name].home != folder:
            found[name].home = folder
        found.setdefault(name, Submission(name, folder)).add(path)
    for submission in found.values():
        if not submission.notebooks and not submission.remarks:
            submission.remarks.append("there is no notebook among the files")
    return sorted(found.values(), key=lambda submission: submission.learner.casefold())


def _owner(path: Path) -> str:
    stem = path.name.partition(".ipynb")[0] if ".ipynb" in path.name else path.stem
    titles = "|".join(lesson.path.stem.replace("-", "[-_ ]") for lesson in lessons().values())
    return re.sub(rf"[-_ ]*({titles})(-Copy\d+| ?\(\d+\))?", "", stem, flags=re.IGNORECASE).strip("-_ ") or stem


def _is_work(path: Path) -> bool:
    return not path.name.startswith(".") and path.name not in NOT_WORK and not (path / "pyvenv.cfg").exists()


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
