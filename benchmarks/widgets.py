"""Seconds from moving a control to a new picture, with the kernels already compiled."""

import statistics
import time
from typing import Any

import ipywidgets as ui

from qaplab.classroom import widgets


def settings(control: Any) -> list[Any]:
    """Values to try, ending with the present one."""
    if isinstance(control, ui.Dropdown):
        values = [option[1] if isinstance(option, tuple) else option for option in control.options]
    else:
        values = [True, False] if isinstance(control, ui.Checkbox) else [control.min, control.max]
    return [value for value in values if value != control.value] + [control.value]


def main() -> None:
    print("| widget | median, s | slowest, s |\n|---|--:|--:|")
    for name in widgets.__all__:
        widget, seconds = getattr(widgets, name)(), []
        for control in [*widget.controls.values(), widget.step]:
            for value in settings(control):
                began = time.perf_counter()
                control.value = value
                seconds.append(time.perf_counter() - began)
        print(f"| {name} | {statistics.median(seconds):.2f} | {max(seconds):.2f} |", flush=True)


if __name__ == "__main__":
    main()
