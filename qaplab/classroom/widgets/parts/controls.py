"""A widget's controls. They are ipywidgets, which Python can set and observe; the view draws its own."""

from collections.abc import Iterable
from typing import Any

import ipywidgets as ui


def slider(description: str, value: int, stops: Iterable[int], few: Iterable[int] | None = None) -> Any:
    """The view's slider has `stops`, and the site's only `few`. Python may set any value in their range.

    A recording lowers `most` if its instance makes the higher values all the same.
    """
    stops = list(stops)
    control = ui.IntSlider(value, min=stops[0], max=stops[-1], description=description)
    control.stops, control.few = stops, list(few or stops)
    control.most = stops[-1]
    return control


def choice(description: str, options: Any, value: Any) -> Any:
    """A drop-down list of values, or of pairs of a label and a value."""
    return ui.Dropdown(options=options, value=value, description=description)


def switch(description: str, value: bool = False) -> Any:
    """A box to tick."""
    return ui.Checkbox(value, description=description)


def described(name: str, control: Any) -> dict[str, Any]:
    """A control, as a recording lists it."""
    if isinstance(control, ui.Checkbox):
        kind, options = "switch", [("", False), ("", True)]
    elif isinstance(control, ui.Dropdown):
        kind, options = "choice", [item if isinstance(item, tuple) else (str(item), item) for item in control.options]
    else:
        kind, options = "slider", [("", stop) for stop in control.stops if stop <= control.max]
    labels, values = map(list, zip(*options, strict=True))
    about = {"name": name, "label": control.description, "kind": kind, "disabled": control.disabled}
    return about | {"values": values, "labels": labels} | ({"most": control.most} if kind == "slider" else {})
