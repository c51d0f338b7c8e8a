"""Telling whether a function, or anything that it uses, has changed."""

import hashlib
import sys
from enum import Enum, EnumType
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from qaplab.engine.heuristic.dependencies import LIBRARIES, Dependencies, as_helper, outside_values, read

PLAIN = type(None), bool, int, float, complex, str, bytes, range
LARGEST_CONSTANT = 10**6  # bytes. numba copies an array up to this size, and points at a larger one.


class Fingerprint:
    """Of some values, and of all that the functions among them reach. It is the same in any process.

    Attributes:
        unknown: the things that it cannot see through. Only if there are none does an equal digest mean equal code.
    """

    def __init__(self, *values: Any) -> None:
        self.unknown: list[str] = []
        self._seen: dict[int, tuple[int, Any]] = {}  # each value is kept, or another might get its id
        self.digest = _digest(self._text(values))

    def _text(self, value: Any) -> str:
        if type(value) in PLAIN or isinstance(value, np.number | np.bool_ | np.dtype):
            return repr(value)
        if not isinstance(value, tuple | np.ndarray):
            if id(value) in self._seen:  # it may hold itself
                return f"#{self._seen[id(value)][0]}"
            self._seen[id(value)] = len(self._seen), value
        return f"{type(value).__name__}({','.join(map(self._text, self._parts(value)))})"

    def _parts(self, value: Any) -> list[Any]:
        match value:
            case np.ndarray() | np.generic() if not value.dtype.hasobject:
                if value.nbytes > LARGEST_CONSTANT or not value.flags.forc:
                    self.unknown.append("a large or strided array")
                return [outline(np.asarray(value)), value.flags.c_contiguous]
            case Enum():
                return [type(value), value.name]
            case EnumType():
                members: Any = value.__members__
                return [issubclass(value, int), *((name, members[name].value) for name in members), *_class(value)]
            case slice():
                return [value.start, value.stop, value.step]
            case tuple() | list():
                return [None if type(value) in (tuple, list) else type(value), *value]
            case dict():
                return [
                    None if type(value) is dict else type(value),
                    getattr(value, "default_factory", None),
                    *value.items(),
                ]
            case set() | frozenset():
                return sorted(Fingerprint(item).digest for item in value)
            case type() if issubclass(value, tuple) and hasattr(value, "_fields"):
                return [value._fields, getattr(value, "_field_defaults", None), *_class(value)]
            case FunctionType(__code__=code) if as_helper(value):
                outside = [(use.path, as_helper(used) or used) for use, used in outside_values(value)]
                shape = code.co_argcount, code.co_kwonlyargcount, code.co_exceptiontable, dict(vars(value))
                return [read(code, code.co_filename).text, *shape, value.__defaults__, value.__kwdefaults__, *outside]
        name = str(getattr(value, "__name__", type(value).__name__))
        home = name if isinstance(value, ModuleType) else getattr(value, "__module__", None) or "numpy"
        module, library = sys.modules.get(home), home.partition(".")[0]
        is_library = library in LIBRARIES or _is_standard(library)
        if is_library and (value is module or value is getattr(module, name, None)):
            return [library, name]
        self.unknown.append(name)
        is_own_object = isinstance(value, SimpleNamespace) or not (is_library or callable(value) or value is module)
        return [name, getattr(value, "__wrapped__", None), getattr(value, "__dict__", None) if is_own_object else None]


def _class(kind: Any) -> list[Any]:
    """The name of an Enum or a namedtuple, and whatever its author has added to its members or fields."""
    usual: Any = kind.__members__ if isinstance(kind, EnumType) else kind._fields
    return [kind.__name__, *(item for item in vars(kind).items() if item[0][0] != "_" and item[0] not in usual)]


def _is_standard(name: str) -> bool:
    """A module of the user's may have the same name."""
    file = getattr(sys.modules.get(name), "__file__", None) or sys.base_prefix
    return name in sys.stdlib_module_names and file.startswith(sys.base_prefix)


def outline(value: Any) -> str:
    """A coarser fingerprint, which is the only one in run logs of earlier releases. It must never change."""
    if not isinstance(value, FunctionType):
        return _outlined(value)
    functions, parts = Dependencies(value).functions, list[Any]()
    for function in functions:
        code = function.__code__
        parts += [read(code, code.co_filename).text, None if function is value else function.__defaults__]
        parts += [functions.index(h) if (h := as_helper(used)) else used for _, used in outside_values(function)]
    return _digest(_outlined(parts))


def _outlined(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, tuple | list | dict):
        return f"({','.join(map(_outlined, value.items() if isinstance(value, dict) else value))})"
    if value is None or isinstance(value, int | float | str | np.generic):
        return repr(value)
    return str(getattr(value, "__name__", type(value).__name__))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
