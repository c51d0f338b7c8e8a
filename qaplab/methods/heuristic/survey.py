"""What a heuristic's function reaches: its helpers, and the outside values that numba will take for constants."""

import dis
import hashlib
import random
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.basics.random import Random

# numba has versions of its own of these packages' functions.
LIBRARIES = {"numpy", "numba", "scipy", "random", "heapq"}


class Use(NamedTuple):
    """A name from outside a function, with the attributes that follow it, as in `np.random.rand`."""

    path: tuple[str, ...]
    line: int


@lru_cache(4096)
def _read(code: CodeType, _file: str) -> tuple[list[Use], frozenset[str], str]:
    """The outside names that some code uses, every attribute that it names, and what it does, as text."""
    uses: list[Use] = []
    names, chained, line = set(code.co_names), False, code.co_firstlineno
    for step in dis.get_instructions(code):
        line = (step.positions and step.positions.lineno) or line
        if step.opname == "LOAD_GLOBAL" or (step.opname == "LOAD_DEREF" and step.argval in code.co_freevars):
            uses.append(Use((step.argval,), line))
            chained = True
        elif chained := chained and step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            uses[-1] = Use((*uses[-1].path, step.argval), line)
    text = [code.co_code.hex(), *code.co_names, *code.co_varnames]
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            inner_uses, inner_names, constant = _read(constant, _file)
            uses += [use for use in inner_uses if use.path[0] not in code.co_cellvars]
            names |= inner_names
        text.append(repr(sorted(map(repr, constant)) if isinstance(constant, frozenset) else constant))
    return uses, frozenset(names), " ".join(text)


def closure_of(function: FunctionType) -> dict[str, Any]:
    """The function's closure, by name."""
    cells = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # not assigned yet
            cells[name] = cell.cell_contents
    return cells


def outside_values(function: FunctionType) -> Iterator[tuple[Use, Any]]:
    """Each use of a global or a closure variable, with its value. A module is followed to what is taken from it."""
    cells = closure_of(function)
    for use in _read(function.__code__, function.__code__.co_filename)[0]:
        name, *attributes = use.path
        value = cells[name] if name in cells else function.__globals__.get(name)
        while attributes and isinstance(value, ModuleType):
            value = getattr(value, attributes.pop(0), None)
        yield use, value


def as_helper(value: Any) -> FunctionType | None:
    """The Python function to compile for this value, if it is one. Even an `@njit` function gets our checks."""
    function = getattr(value, "py_func", value)
    is_own = isinstance(function, FunctionType) and (function.__module__ or "").partition(".")[0] not in LIBRARIES
    return function if is_own else None


def is_other_randomness(value: Any) -> bool:
    """Whether this draws numbers that the run's seed does not decide."""
    sources = np.random.Generator, np.random.RandomState, random.Random, Random
    is_from_numpy = str(getattr(value, "__module__", "")).startswith("numpy.random")
    return (
        is_from_numpy
        or isinstance(getattr(value, "__self__", value), sources)
        or any(value is kind for kind in sources)
    )


class Survey:
    """A function with all that it reaches, as it is at this moment.

    Attributes:
        functions: the function, then its helpers.
        names: every attribute that any of them names.
        calls_njit: whether a helper is compiled already.
        fingerprint: differs if the compiled code could.
    """

    def __init__(self, function: FunctionType) -> None:
        self.functions, self.names, self.calls_njit = [function], frozenset[str](), False
        self._parts: list[Any] = []
        for reached in self.functions:
            _uses, names, text = _read(reached.__code__, reached.__code__.co_filename)
            self.names |= names
            self._parts += [text, reached.__defaults__ if reached is not function else None]
            for _use, value in outside_values(reached):
                if helper := as_helper(value):
                    self.calls_njit |= helper is not value
                    self.functions += [helper] * (helper not in self.functions)
                    value = self.functions.index(helper)
                self._parts.append(value)

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(described(self._parts).encode()).hexdigest()[:32]


def described(value: Any) -> str:
    """Text that is the same for equal values in any process."""
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, tuple | list):
        return f"({','.join(map(described, value))})"
    if isinstance(value, dict):
        return described(list(value.items()))
    if value is None or isinstance(value, int | float | str | np.generic):
        return repr(value)
    return str(getattr(value, "__name__", type(value).__name__))
