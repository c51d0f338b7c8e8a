"""Telling whether any of the code behind a file of qaplab has changed."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^ *from (qaplab[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


@cache
def _read(path: Path) -> tuple[str, list[Path]]:
    """A file's text, and the files of qaplab that it imports from."""
    text, imported = path.read_text("utf-8"), []
    for module, names in _IMPORT.findall(text):
        place = _ROOT.joinpath(*module.split("."))
        stems = [place, *(place / name for name in re.findall(r"\w+", names) if place.is_dir())]
        imported += [
            file for stem in stems for file in (stem.with_suffix(".py"), stem / "__init__.py") if file.is_file()
        ]
    return text, imported


@cache
def digest(file: str) -> str:
    """Of this file and all that it can call, as they were when this was first asked."""
    reached = [Path(file)]
    for path in reached:
        reached += [other for other in dict.fromkeys(_read(path)[1]) if other not in reached]
    return hashlib.sha256("".join(_read(path)[0] for path in reached).encode()).hexdigest()[:16]
