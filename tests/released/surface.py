"""What a release offers to programs, as plain data: `python tests/released/surface.py > surface.json`."""

import argparse
import dataclasses
import importlib
import inspect
import json

import qaplab
from qaplab import cli

MODULES = [
    "qaplab",
    "qaplab.classroom",
    "qaplab.classroom.plot",
    "qaplab.classroom.widgets",
    "qaplab.experiments",
    "qaplab.generators",
    "qaplab.kernels",
]
IMPORTED_BY_LESSONS = {"qaplab.experiments.paul": ["iteration_times", "queue_share", "slope"]}
WIDGET_HOOKS = {"compute", "draw", "opening_step"}  # left out of the reference


def arguments(function):
    """Each parameter's name, kind and default."""
    parameters = inspect.signature(function).parameters.values()
    return [f"{p.name} {p.kind.name}" + ("" if p.default is p.empty else f" = {p.default!r}") for p in parameters]


def names():
    """Each public name, with its parameters if it can be called."""
    found = {}
    listed = {module: importlib.import_module(module).__all__ for module in MODULES}
    for module, members in (listed | IMPORTED_BY_LESSONS).items():
        for name in members:
            value = getattr(importlib.import_module(module), name)
            found[f"{module}.{name}"] = arguments(value) if callable(value) else None
            if isinstance(value, type):
                fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
                for member in sorted({*fields, *vars(value)} - WIDGET_HOOKS):
                    is_function = inspect.isroutine(getattr(value, member, None))
                    if not member.startswith("_") and (is_function or not module.endswith("widgets")):
                        found[f"{module}.{name}.{member}"] = arguments(getattr(value, member)) if is_function else None
    return found


def flags():
    """Each command's flags and positional arguments, with how many values each takes and the choices."""
    commands = argparse.ArgumentParser().add_subparsers()
    for command in cli.COMMANDS:
        command.add_to(commands)
    return {
        f"{name} {flag}": [action.nargs, action.required, sorted(action.choices or [])]
        for name, parser in commands.choices.items()
        for action in parser._actions
        for flag in action.option_strings or [action.dest]
    }


def runs():
    """Where each method gets to from one seed, but for those whose linear algebra rounds as the processor likes."""
    problem, found = qaplab.load("tai20a"), {}
    for name in (name for name in qaplab.methods.__all__ if name not in ("FrankWolfe", "Spectral")):
        result = qaplab.solve(problem, getattr(qaplab, name)(), seed=1, iterations=40)
        found[name] = [result.cost, result.iterations, result.evaluations]
    return found


if __name__ == "__main__":
    sections = []
    for part in names, flags, runs:
        rows = ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in part().items())
        sections.append(f'"{part.__name__}": {{\n{rows}\n}}')
    print("{" + ", ".join(sections) + "}")
