"""The decorators that compile kernels, and records for their scalars."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeVar, cast

import numpy as np

from qaplab.kernels.basics.cache import cached_jit, digest
from qaplab.kernels.basics.compiler import KernelCompiler, call_by_address, compile_in_callers

Function = TypeVar("Function", bound=Callable[..., Any])

# numba compiles a function again for each integer type that it is called with.
as_index: Any = np.int64

_OPTIONS = {"nogil": True, "error_model": "numpy", "forceinline": False, "fastmath": False}  # or a caller's would apply


def _for_python(function: Callable[..., Any]) -> tuple[Any, Callable[[], Any]]:
    """A function that calls the compiled one, and one that gives numba's dispatcher, made when first needed."""
    digest(function.__code__.co_filename)  # now, as the files may be edited before the first call

    @cache
    def dispatcher() -> Any:
        return cached_jit(function, _nrt=False, no_cfunc_wrapper=True, pipeline_class=KernelCompiler, **_OPTIONS)

    return wraps(function)(lambda *arguments: dispatcher()(*arguments)), dispatcher


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, for Python and for other kernels to call.

    Reference counting is off: it would cost an atomic operation for each array at each call,
    which on small problems is more than the search itself.
    """
    entry, _dispatcher = _for_python(function)
    compile_in_callers(entry, function)
    return cast(Function, entry)


def ready_kernel(function: Function) -> Function:
    """A large kernel for users' compiled code, which calls it as it is and so compiles quickly."""
    entry, dispatcher = _for_python(function)
    call_by_address(entry, dispatcher)
    return cast(Function, entry)


def inline_kernel(function: Function) -> Function:
    """A part of other kernels, written out in each caller. Called from Python, it runs as Python."""
    compile_in_callers(function, function, forceinline=True)
    return function


def array_kernel(function: Function) -> Function:
    """An `inline_kernel` that may make or return arrays. Only users' compiled code can call it."""
    compile_in_callers(function, function, forceinline=True, nrt=True)
    return function


def checked_kernel(function: Function) -> Function:
    """Compile a function that users call: a wrong index raises an error instead of crashing."""
    return cast(Function, cached_jit(function, boundscheck=True, **_OPTIONS))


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


@inline_kernel
def copy_into(target: np.ndarray, source: np.ndarray) -> None:
    """`target[:] = source` for vectors, which numba cannot do without reference counts."""
    for k in range(len(source)):
        target[k] = source[k]
