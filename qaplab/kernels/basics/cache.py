"""Where compiled kernels are kept.

numba notices an edit to a function's own file, but not to a callee in another. So a kernel's folder
is named after a digest of its file and of every file of qaplab that this imports, however indirectly.
Its path plays no part, so copies of one release share their kernels.
"""

import hashlib
import os
import pickle
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from qaplab.support.folders import cache_folder, replacing

_ROOT = Path(__file__).parents[3]
_IMPORT = re.compile(r"^ *from (qaplab[\w.]*) import (\([^)]*|.*)", re.MULTILINE)


def compiled_folder() -> Path:
    """It has a folder for each digest."""
    return Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder() / "compiled")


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


class _Cache(NullCache):
    """A file for each function, set of types and processor. numba's has an index, which processes race for."""

    def __init__(self, function: Callable[..., Any], allocates: bool) -> None:
        self._folder, self._allocates = compiled_folder() / digest(function.__code__.co_filename), allocates
        self._name = f"{function.__module__.removeprefix('qaplab.')}.{function.__name__}"

    def _file(self, types: Any, context: Any) -> Path:
        key = repr((types, context.codegen().magic_tuple(), numba.__version__, np.__version__, sys.version_info[:2]))
        return self._folder / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}.nbc"

    def load_overload(self, types: Any, context: Any) -> Any:
        if self._allocates:
            context.refresh()  # sets up numba's memory manager, and takes half a second
        try:
            stored = pickle.loads(self._file(types, context).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        return CompileResult._rebuild(context, *stored)

    def save_overload(self, types: Any, compiled: Any) -> None:
        with suppress(OSError):  # a folder that cannot be written only costs time
            self._folder.mkdir(parents=True, exist_ok=True)
            with replacing(self._file(types, compiled.target_context)) as scratch:
                scratch.write_bytes(dumps(compiled._reduce()))


def cached_jit(function: Callable[..., Any], **options: Any) -> Any:
    """`numba.njit`, with our cache."""
    dispatcher = numba.njit(**options)(function)
    if dispatcher is not function:  # as it is with the JIT off
        dispatcher._cache = _Cache(function, allocates=options.get("_nrt", True))
    return dispatcher
