"""The decorator that compiles and caches every kernel."""

import hashlib
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from qaplab.support.folders import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# numba compiles a function again for each integer type, and each literal, that it is called with.
as_index: Any = np.int64


def _code_folder() -> str:
    # numba notices an edit to a function's own file, but not to a callee in another file.
    # Every shared callee lives in this package, so its digest names the folder.
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(source.read_bytes())
    root = os.environ.get("NUMBA_CACHE_DIR") or cache_folder() / "compiled"
    return str(Path(root) / digest.hexdigest()[:12])


_CODE_FOLDER = _code_folder()
_config: Any = numba.config


def _compile(function: Function, **options: bool) -> Function:
    users_folder, _config.CACHE_DIR = _config.CACHE_DIR, _CODE_FOLDER
    try:
        jit = cast(Any, numba.njit)(cache=True, nogil=True, error_model="numpy", **options)
        return cast(Function, jit(function))
    finally:
        _config.CACHE_DIR = users_folder


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing.

    Reference counting is off: it would cost an atomic operation for each array in each
    namedtuple at each call, which on small problems is more than the search itself.
    """
    return _compile(function, _nrt=False, no_cfunc_wrapper=True)


def inline_kernel(function: Function) -> Function:
    """A part of other kernels, compiled into each caller. Called from Python, it runs as Python.

    Copying a namedtuple into a call can outweigh the work, and an entry from Python is slow to compile.
    """
    return cast(Function, register_jitable(_nrt=False, forceinline=True, error_model="numpy")(function))


def checked_kernel(function: Function) -> Function:
    """Compile a function that users call: a wrong index raises an error instead of crashing."""
    return _compile(function, boundscheck=True)


_Void: Any = np.void  # NumPy's stubs call it final, though its own `record` is a subclass


class _Record(_Void):
    """Fields as attributes, as in compiled code. `np.record` does the same, several times more slowly."""

    def __getattr__(self, name: str) -> Any:
        if name not in (self.dtype.names or ()):
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


@cache
def _record_type(fields: tuple[tuple[str, np.dtype], ...]) -> np.dtype:
    # numba knows a record's type by its identity, and would work out each new one afresh.
    return np.dtype((_Record, np.dtype(list(fields), align=True)))


def record(**fields: Any) -> Any:
    """Named scalars that a kernel can change in place. Each value sets its field's type."""
    dtype = _record_type(tuple((name, np.asarray(value).dtype) for name, value in fields.items()))
    return np.array([tuple(fields.values())], dtype)[0]


@kernel
def copy_into(target: np.ndarray, source: np.ndarray) -> None:
    """`target[:] = source` for vectors, which numba cannot do without reference counts."""
    for k in range(len(source)):
        target[k] = source[k]
