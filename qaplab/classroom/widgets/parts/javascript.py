"""The view's modules as one script, since neither a notebook nor a page opened as a file can import them."""

import re
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent.parent / "view"
_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./(\w+)\.js";', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|class|const) (\w+))", re.MULTILINE)


@cache
def bundle(entry: str) -> str:
    """An expression whose value is what the module `entry` exports. Only named imports and exports are understood."""
    modules: dict[str, str] = {}

    def add(name: str) -> None:
        source = (FOLDER / f"{name}.js").read_text("utf-8")
        for _, needed in _IMPORT.findall(source):
            if needed not in modules:
                add(needed)
        exports = ", ".join(exported for _, exported in _EXPORT.findall(source))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(r"const \1 = modules.\2;", source))
        modules[name] = f"modules.{name} = (() => {{\n{body}\nreturn {{ {exports} }};\n}})();\n"

    add(entry)
    return f'(() => {{\n"use strict";\nconst modules = {{}};\n{"".join(modules.values())}return modules.{entry};\n}})()'


def style() -> str:
    """The view's CSS."""
    return (FOLDER / "view.css").read_text("utf-8")
