"""Methods and their parameters, from the words of a command line. It reads the methods' own fields."""

import ast
import dataclasses
import os
import re
import runpy
import sys
import traceback
from collections.abc import Mapping
from typing import Any

from qaplab import methods
from qaplab.engine.heuristic import Heuristic
from qaplab.engine.method import Method
from qaplab.model.labels import suggestion

METHODS: dict[str, type[Method]] = {name: getattr(methods, name) for name in methods.__all__}
CHOICES = f"{', '.join(METHODS)}; or a @qaplab.heuristic of your own, as my.py:Name or 'my.py:Name(heat=20)'"


def _plain(name: str) -> str:
    return re.sub(r"[-_ ]", "", name).lower()


def parse_value(text: str) -> Any:
    """A number, True, False, None, a range such as 36,44 or 36:44, or else the word itself."""
    words = {"true": True, "on": True, "false": False, "off": False, "none": None}
    try:
        return words[text.lower()] if text.lower() in words else ast.literal_eval(text.replace(":", ","))
    except (ValueError, SyntaxError):
        return text


def _methods_in(file: str) -> Mapping[str, type[Method]]:
    """Run a user's file, as Python would but not as `__main__`, and return its heuristics by name."""
    if not os.path.isfile(file):
        raise FileNotFoundError(f"there is no file {file}")
    path = os.path.abspath(file)
    sys.path.insert(0, os.path.dirname(path))
    try:
        names = runpy.run_path(path)
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == path]
        place = f"{file}, line {lines[-1]}" if lines else file
        raise ValueError(f"{place}: {type(error).__name__}: {error}") from None
    found = {name: made for name, made in names.items() if isinstance(made, type) and issubclass(made, Heuristic)}
    if not found:
        raise ValueError(f"{file} has no method; write @qaplab.heuristic above its function")
    return found


def parse_method(text: str, **parameters: Any) -> Method:
    """A method from `robust-tabu`, `RobustTabu(tenure=(36, 44))` or `my.py:Cooling(heat=20)`."""
    own = re.fullmatch(r"(.+?\.py)(?::(.*))?", text, re.IGNORECASE)
    name, bracket, rest = ((own[2] or "") if own else text).partition("(")
    choices = _methods_in(own[1]) if own else METHODS
    found = choices.get(name) or next((choices[known] for known in choices if _plain(known) == _plain(name)), None)
    if found is None:
        hint = suggestion(name, choices) or f"; choose from {', '.join(choices)}"
        raise ValueError(f"there is no method {name!r}{f' in {own[1]}' if own else ''}{hint}")
    try:
        call = ast.parse(f"f({rest if bracket else ')'}", mode="eval").body
        if not isinstance(call, ast.Call):
            raise SyntaxError
        values = [parse_value(ast.unparse(value)) for value in call.args]
        named = {str(item.arg): parse_value(ast.unparse(item.value)) for item in call.keywords} | parameters
    except SyntaxError:
        raise ValueError(f"cannot read {text!r}; write it as in Python: {found.__name__}(name=value)") from None
    known = [field.name for field in dataclasses.fields(found)]
    for stranger in sorted(named.keys() - set(known)):
        raise ValueError(f"{found.__name__} has no parameter {stranger}; it has {', '.join(known) or 'none'}")
    needed = [field.name for field in dataclasses.fields(found) if field.default is dataclasses.MISSING][len(values) :]
    if missing := [f"{name}=..." for name in needed if name not in named]:
        raise ValueError(f"{found.__name__} needs values; write it in quotes as {found.__name__}({', '.join(missing)})")
    return found(*values, **named)
