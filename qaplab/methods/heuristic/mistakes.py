"""Telling an author, in a few lines, where their function went wrong and why."""

import builtins
import linecache
import os
import re
import traceback
from collections import ChainMap
from collections.abc import Iterable, Sequence
from functools import cache
from types import CodeType, FunctionType
from typing import Any

from qaplab.methods.heuristic.binding import OURS
from qaplab.methods.heuristic.survey import as_helper, closure_of, is_other_randomness, outside_values

KINDS = (
    IndexError,
    KeyError,
    NameError,
    AttributeError,
    ZeroDivisionError,
    OverflowError,
    AssertionError,
    ValueError,
    TypeError,
)
PLAIN_PYTHON = "To run it as plain Python instead, pass compiled=False."

NO_RETURN = "what the function returns would be ignored; move with search.swap or search.jump"
READ_ONLY = "this array is read-only; change a copy, or move with search.swap or search.jump"

# Python's complaints that leave a beginner guessing, and what they mean here.
PYTHONS_CAUSES = [
    ("read-only", READ_ONLY),
    (r"local variable '(\w+)'", r"\1 has not been set in this iteration; what must last goes in search.memory"),
    (r"'Memory' object (is not subscriptable|does not support item)", "write search.memory.name, with a dot"),
    (r"'(float|int|numpy.ndarray)' object is not callable", "this is a value, not a function; leave out the ()"),
    (r".*('method'|method object).*", r"\g<0>; is a () missing?"),
    ("math range error", "the result is too large for math's function; NumPy's gives inf, as compiled code does"),
]
# numba's, and what they mean to someone who has never met numba.
NUMBAS_CAUSES = [
    (re.escape(OURS) + "(.*)", r"\1"),
    (r"Untyped global name '(\w+)'.* <class '(?:[\w.]*\.)?(\w+)'>", r"compiled code cannot use \1, a \2 from outside"),
    (r"Untyped global name '(\w+)'", r"compiled code cannot use \1"),
    (r"Cannot unify (.*?) and (.*?) for '(\w+)", r"\3 is given both \1 and \2, but a compiled variable keeps one type"),
    (r"Cannot unify (.*?) and (.*?) for", r"this is either \1 or \2, but a compiled value has one type"),
    (r"function that may escape", "a compiled lambda cannot use the variables around it; write a loop"),
    (r"format spec in f-string", "compiled code cannot format numbers; print them as they are"),
    (r"[gs]etitem\(Memory\(", "write search.memory.name, with a dot"),
    (r"Cannot modify readonly|setitem\(readonly", READ_ONLY),
    (r"array index type (\w+)|[gs]etitem\(.*\), (float64)[,)]", r"an index must be a whole number, not a \1\2"),
    (r"Use of unsupported NumPy function '(.*?)'", r"compiled code cannot use \1"),
    (r"Unknown attribute '(\w+)' of type Module", r"compiled code cannot use \1"),
    (r"Unknown attribute '(\w+)' of type (.*)", r"compiled code has no .\1 for \2"),
    (r"found for signature:\s*>>> (.*)", r"compiled code cannot do \1"),
    (r"Cannot infer the type of variable '(\w+)", r"compiled code cannot tell what \1 will hold; use a NumPy array"),
    (r"yield in a closure", "compiled code has no generator expressions; use square brackets, or a loop"),
    (r"unsupported opcode|UnsupportedBytecode", "compiled code cannot use this part of Python"),
]
# And its names for types.
PLAINER = [
    (r"Literal\[(\w+)\]\(.*?\)", r"\1"),
    (r"(?:readonly )?array\((\w+), (\d)d, \w\)", r"\2-D array of \1"),
    (r"unicode_type", "str"),
    (r"_Handle\(position.*", "search)"),
    (r"(.{160}).{4,}", r"\1..."),
]


class Mistake(Exception):
    """The base of errors in an author's function. Each is also an `IndexError`, a `TypeError` or the like."""

    def __str__(self) -> str:
        return str(self.args[0])

    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of the traceback, whose frames would all be the library's."""
        return [f"{type(self).__name__}: {self}"]

    def __reduce__(self) -> Any:
        return _mistake, (type(self).__bases__[1], str(self))


@cache
def _class(kind: type) -> type[Mistake]:
    return type(kind.__name__, (Mistake, kind), {"__module__": "builtins"})


def _mistake(kind: type, text: str) -> Mistake:
    return _class(kind)(text)


def at_line(kind: type, function: FunctionType, line: int | None, cause: str, when: str = "") -> Mistake:
    """A mistake that quotes its line."""
    source = linecache.getline(function.__code__.co_filename, line or 0).strip()
    place = function.__name__ + (f", line {line}" if line else "") + when
    return _mistake(kind, f"{place}: {cause}" + (f"\n    {source}" if source else ""))


def _is_authors(helper: FunctionType) -> bool:
    return not str(helper.__module__).startswith("qaplab.")


def _innermost(functions: Sequence[FunctionType], places: Iterable[tuple[str, int]]) -> tuple[FunctionType, int | None]:
    """The first of these (file, line) that the author wrote, and its function."""
    authors = [functions[0], *(helper for helper in functions[1:] if _is_authors(helper))]
    for file, line in places:
        for function in authors:
            code = function.__code__
            if os.path.abspath(code.co_filename) == os.path.abspath(file) and line in _lines(code):
                return function, line
    return functions[0], None


def _lines(code: CodeType) -> set[int | None]:
    inner = (_lines(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return {line for _, _, line in code.co_lines()}.union(*inner)


def _meaning(text: str, causes: list[tuple[str, str]]) -> str | None:
    return next((match.expand(meaning) for pattern, meaning in causes if (match := re.search(pattern, text))), None)


def from_python(error: Exception, functions: Sequence[FunctionType], when: str) -> Mistake:
    """For an error that the function raised while it ran."""
    frames = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
    kind, cause = next((kind for kind in KINDS if isinstance(error, kind)), RuntimeError), str(error)
    if cause == NO_RETURN:
        file, lines = functions[0].__code__.co_filename, sorted(filter(None, _lines(functions[0].__code__)))
        frames = [(file, line) for line in lines if re.search(r"\breturn +[^#\s]", linecache.getline(file, line))][:1]
    cause = _meaning(cause, PYTHONS_CAUSES) or cause
    if kind in (KeyError, RuntimeError) or not cause:
        cause = repr(error)
    return at_line(kind, *_innermost(functions, frames[::-1]), cause, when).with_traceback(error.__traceback__)


def from_numba(error: Exception, functions: Sequence[FunctionType]) -> Mistake:
    """For a function that numba cannot compile."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", f"{error}\n{type(error).__name__}")
    places = re.findall(r'(?:File "| at |Raised from )([^\n"]+?)(?:", line | \()(\d+)', text)
    first_words = next(line for line in text.splitlines() if line.strip() and not line.startswith("Failed in"))
    cause = _meaning(text, NUMBAS_CAUSES) or f"this cannot be compiled: {first_words}"
    for pattern, plainer in PLAINER:
        cause = re.sub(pattern, plainer, cause)
    if "compiled" in cause:
        cause = f"{cause.rstrip('.')}. {PLAIN_PYTHON}"
    return at_line(TypeError, *_innermost(functions, [(file, int(line)) for file, line in places]), cause)


def require_seeded(functions: Sequence[FunctionType]) -> None:
    """Other random numbers would differ from run to run, and between compiled code and Python."""
    for function in functions:
        for use, value in outside_values(function):
            if is_other_randomness(value):
                cause = f"{'.'.join(use.path)} ignores the run's seed; use search.random or its relatives"
                raise at_line(ValueError, function, use.line, cause)


def require_compilable(function: FunctionType, callers: tuple[FunctionType, ...] = ()) -> None:
    """What numba would refuse without naming a line, and recursion, which it would let crash Python."""
    known = ChainMap(closure_of(function), function.__globals__, vars(builtins))
    for use, value in outside_values(function):
        name, helper = ".".join(use.path), as_helper(value)
        if use.path[0] not in known:
            raise at_line(NameError, function, use.line, f"the name {use.path[0]!r} is not defined")
        if isinstance(value, list | dict | set):
            cause = (
                f"compiled code cannot use {name}, a {type(value).__name__} from outside; make it a tuple or an array"
            )
            raise at_line(TypeError, function, use.line, f"{cause}. {PLAIN_PYTHON}")
        if helper in (*callers, function):
            raise at_line(TypeError, function, use.line, f"a compiled heuristic cannot use recursion. {PLAIN_PYTHON}")
        if helper and _is_authors(helper):
            require_compilable(helper, (*callers, function))
