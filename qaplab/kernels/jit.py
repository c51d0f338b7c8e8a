"""The decorators that compile kernels, and what a kernel's state is made of.

Without numba, or with NUMBA_DISABLE_JIT=1, every kernel runs as the Python that it is written in.
"""

import threading
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from typing import Any, TypeVar, cast

import numpy as np

if HAS_NUMBA := find_spec("numba") is not None:
    from qaplab._numba import cache as stored
    from qaplab._numba import compiler, intrinsics, references

Function = TypeVar("Function", bound=Callable[..., Any])
COMPILES = HAS_NUMBA and compiler.IS_ON

FOREVER = 2**62  # later than any iteration
PLACE = np.uint32  # locations are unsigned, which spares numba a test for a negative index at each look-up
as_index: Any = np.int64  # numba compiles a function again for each integer type that it is called with


def kernel(function: Function, by_address: bool = False) -> Function:
    """Compile a function that allocates nothing, for Python and for other kernels to call."""
    if COMPILES:
        return cast(Function, compiler.entry(function, by_address))
    return np.errstate(over="ignore")(function)  # random numbers wrap round on purpose


def ready_kernel(function: Function) -> Function:
    """A large kernel for users' compiled code, which calls it as it is and so compiles quickly."""
    return kernel(function, by_address=True)


def inline_kernel(function: Function, allocates: bool = False) -> Function:
    """A part of other kernels, written out in each caller. Called from Python, it runs as Python."""
    if COMPILES:
        compiler.compile_in_callers(function, function, forceinline=True, nrt=allocates)
    return function


def array_kernel(function: Function) -> Function:
    """An `inline_kernel` that may make or return arrays. Only users' compiled code can call it."""
    return inline_kernel(function, allocates=True)


def checked_kernel(function: Function) -> Function:
    """Compile a function that users call: a wrong index raises an error instead of crashing."""
    return stored.cached_jit(function, boundscheck=True) if COMPILES else function


def by_reference(cls: Function) -> Function:
    """Mark a namedtuple that kernels may take and read, but neither make nor return."""
    if COMPILES:
        references.pass_by_address(cls)
    return cls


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
    kinds = tuple((name, np.dtype(np.int64 if type(value) is int else type(value))) for name, value in fields.items())
    return np.array([tuple(fields.values())], _record_type(kinds))[0]


@inline_kernel
def copy_into(target: np.ndarray, source: np.ndarray) -> None:
    """`target[:] = source` for vectors, which numba cannot do without reference counts."""
    for k in range(len(source)):
        target[k] = source[k]


_lock = threading.Lock()


def fetch_and_add(counter: np.ndarray) -> int:
    """Add one to `counter[0]`, an int64, and return what it was. No two threads get the same number."""
    with _lock:
        counter[0] += 1
        return int(counter[0]) - 1


if COMPILES:
    intrinsics.compile_as_atomic(fetch_and_add)
