"""What a heuristic's function reaches: its helpers, and the outside values that numba will take for constants."""

import dis
import random
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from qaplab.kernels.random import Random

# numba has versions of its own of these packages' functions.
LIBRARIES = {"numpy", "numba", "scipy", "random", "heapq"}


class Use(NamedTuple):
    """A name from outside a function, with the attributes that follow it, as in `np.random.rand`."""

    path: tuple[str, ...]
    line: int


class Reading(NamedTuple):
    """The outside names that some code uses, every attribute that it names, and what it does, as text."""

    uses: list[Use]
    names: frozenset[str]
    text: str


@lru_cache(4096)
def read(code: CodeType, _file: str) -> Reading:
    """Of its inner functions too."""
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
            inner_uses, inner_names, constant = read(constant, _file)
            uses += [use for use in inner_uses if use.path[0] not in code.co_cellvars]
            names |= inner_names
        text.append(repr(sorted(map(repr, constant)) if isinstance(constant, frozenset) else constant))
    return Reading(uses, frozenset(names), " ".join(text))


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
    for use in read(function.__code__, function.__code__.co_filename).uses:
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


class Dependencies:
    """A function with all that it reaches, as it is at this moment.

    Attributes:
        functions: the function, then its helpers.
        names: every attribute that any of them names.
        calls_njit: whether a helper is compiled already.
    """

    def __init__(self, function: FunctionType) -> None:
        self.functions, self.names, self.calls_njit = [function], frozenset[str](), False
        for reached in self.functions:
            self.names |= read(reached.__code__, reached.__code__.co_filename).names
            for _use, value in outside_values(reached):
                if helper := as_helper(value):
                    self.calls_njit |= helper is not value
                    self.functions += [helper] * (helper not in self.functions)
