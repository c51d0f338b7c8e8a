"""Reading a widget's recording as the browser gets it."""

import json
from itertools import product

from qaplab.classroom import widgets

READY_MADE = [name for name in widgets.__all__ if name != "Watch"]


def recording_of(widget):
    return json.loads(widget.box.recording)


def set_up(name, settings):
    """A widget whose controls have been set from Python."""
    widget = getattr(widgets, name)()
    for control, value in settings.items():
        if control != "seed":
            widget.controls[control].value = value
    widget.seed = settings.get("seed", widget.seed)
    return widget


def at_the_ends(name):
    """Its recordings with all the controls at their lowest, and all at their highest, on each instance."""
    widget = getattr(widgets, name)()
    offered = {control["name"]: control["values"] for control in recording_of(widget)["controls"]}
    yield recording_of(widget)
    for instance, end in product(offered.pop("instance", [None]), (0, -1)):
        settings = {control: values[end] for control, values in offered.items()} | {"seed": -end}
        widget._set(settings | ({"instance": instance} if instance else {}))
        yield recording_of(widget)


def plans(recording):
    """The assignment in each frame."""
    plan = recording["panels"][0]
    places, path = [-1] * len(plan["names"]), []
    for moves in plan["moves"]:
        for facility, location in zip(moves[::2], moves[1::2], strict=True):
            places[facility] = location
        path.append(places.copy())
    return path
