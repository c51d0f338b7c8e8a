"""Methods and their parameters, from the words of a command line. It reads the methods' own fields."""

import ast
import dataclasses
import re
from typing import Any

from qaplab import methods
from qaplab.methods.method import Method
from qaplab.support.labels import suggestion

METHODS: dict[str, type[Method]] = {name: getattr(methods, name) for name in methods.__all__}


def _plain(name: str) -> str:
    return re.sub(r"[-_ ]", "", name).lower()


def parse_value(text: str) -> Any:
    """A number, True, False, None, a range such as 36,44 or 36:44, or else the word itself."""
    words = {"true": True, "on": True, "false": False, "off": False, "none": None}
    try:
        return words[text.lower()] if text.lower() in words else ast.literal_eval(text.replace(":", ","))
    except (ValueError, SyntaxError):
        return text


def parse_method(text: str, **parameters: Any) -> Method:
    """A method from `robust-tabu`, `RobustTabu` or `RobustTabu(tenure=(36, 44))`."""
    name, bracket, rest = text.partition("(")
    found = next((method for known, method in METHODS.items() if _plain(known) == _plain(name)), None)
    if found is None:
        raise ValueError(
            f"there is no method {name!r}{suggestion(name, METHODS) or '; choose from ' + ', '.join(METHODS)}"
        )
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
        raise ValueError(f"{found.__name__} has no parameter {stranger}; it has {', '.join(known)}")
    return found(*values, **named)
