"""Compiled copies of a heuristic's function and of its helpers. The originals stay plain Python."""

from collections.abc import Callable
from types import CellType, FunctionType, ModuleType
from typing import Any

import numba

from qaplab._numba.compiler import KernelCompiler
from qaplab._numba.heuristic import errors
from qaplab._numba.heuristic.safeguards import SafeCompiler
from qaplab.engine.heuristic.dependencies import as_helper, closure_of, outside_values
from qaplab.engine.loop import loop_over

_OPTIONS: dict[str, Any] = {
    "boundscheck": True,
    "forceinline": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "pipeline_class": SafeCompiler,
}


def compiled_loop(function: FunctionType, step_of: Callable[[Any], Any]) -> Any:
    """The engine's loop round a copy of the function, in which every index is checked."""
    errors.require_compilable(function)
    jit: Any = numba.njit
    step = jit(inline="always")(step_of(_copy(function, jit(**_OPTIONS), {})))
    return jit(nogil=True, no_cfunc_wrapper=True, pipeline_class=KernelCompiler)(loop_over(step))


def plain_copy(function: FunctionType) -> FunctionType:
    """An `@njit` helper checks no index, so this copy calls its Python instead."""
    return _copy(function, lambda copy: copy, {})


def _copy(function: FunctionType, finish: Callable[[FunctionType], Any], done: dict[FunctionType, Any]) -> Any:
    if function not in done:
        done[function] = function  # for a helper that calls itself
        code, names, cells = function.__code__, dict(function.__globals__), closure_of(function)
        for use, value in outside_values(function):
            if helper := as_helper(value):
                home = cells if use.path[0] in cells else names
                home[use.path[0]] = _leading_to(_copy(helper, finish, done), home[use.path[0]], use.path[1:])
        # numba has no keyword-only parameters.
        code = code.replace(co_argcount=code.co_argcount + code.co_kwonlyargcount, co_kwonlyargcount=0)
        defaults = (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values())
        closure = tuple(CellType(cells[name]) if name in cells else CellType() for name in code.co_freevars)
        done[function] = finish(FunctionType(code, names, None, defaults or None, closure))
    return done[function]


def _leading_to(helper: Any, value: Any, attributes: tuple[str, ...]) -> Any:
    """What must stand for `value` for these attributes to give the helper: itself, or a copy of its module."""
    if not isinstance(value, ModuleType):
        return helper
    copy, (first, *rest) = ModuleType(value.__name__), attributes
    vars(copy).update(vars(value) | {first: _leading_to(helper, getattr(value, first), tuple(rest))})
    return copy
