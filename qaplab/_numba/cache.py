"""Where compiled kernels are kept.

numba notices an edit to a function's own file, but not to a callee in another. So a kernel's folder
is named after a digest of its file and of every file of qaplab that this imports, however indirectly.
Its path plays no part, so copies of one release share their kernels.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from qaplab.files.folders import cache_folder, replacing
from qaplab.files.sources import digest

# All are stated, or a caller's would apply.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "forceinline": False, "fastmath": False}


def compiled_folder() -> Path:
    """It has a folder for each digest."""
    return Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder() / "compiled")


def source_digest(function: Callable[..., Any]) -> str:
    """Of its module, and all that this imports."""
    return digest(str(sys.modules[function.__module__].__file__))


class _Cache(NullCache):
    """A file for each function, set of types and processor. numba's has an index, which processes race for."""

    def __init__(self, function: Callable[..., Any], allocates: bool) -> None:
        self._folder, self._allocates = compiled_folder() / source_digest(function), allocates
        self._name = f"{function.__module__.removeprefix('qaplab.')}.{function.__name__}"

    def _file(self, types: Any, context: Any) -> Path:
        key = repr((types, context.codegen().magic_tuple(), numba.__version__, np.__version__, sys.version_info[:2]))
        return self._folder / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}.nbc"

    def load_overload(self, types: Any, context: Any) -> Any:
        if self._allocates:
            context.refresh()  # sets up numba's memory manager, and takes half a second
        with suppress(OSError):
            stored = (file := self._file(types, context)).read_bytes()
            if stored == _sealed(file, stored[32:]):  # damaged machine code would crash every later run
                return CompileResult._rebuild(context, *pickle.loads(stored[32:]))
        return None

    def save_overload(self, types: Any, compiled: Any) -> None:
        with suppress(OSError):  # a folder that cannot be written only costs time
            self._folder.mkdir(parents=True, exist_ok=True)
            with replacing(file := self._file(types, compiled.target_context)) as scratch:
                scratch.write_bytes(_sealed(file, dumps(compiled._reduce())))


def _sealed(file: Path, data: bytes) -> bytes:
    return hashlib.sha256(file.name.encode() + data).digest() + data


def cached_jit(function: Callable[..., Any], **options: Any) -> Any:
    """`numba.njit`, with our cache."""
    dispatcher = numba.njit(**(options | _OPTIONS))(function)
    dispatcher._cache = _Cache(function, allocates=options.get("_nrt", True))
    return dispatcher
