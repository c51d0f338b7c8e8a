"""The frame of every widget: controls, a run that can be played, and one picture."""

import base64
import gc
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import ipywidgets as ui
import numpy as np
from matplotlib.axes import Axes

from qaplab.figures.style import DPI, INK, Picture
from qaplab.instances.loading import load
from qaplab.problem import Problem
from qaplab.result import html_text

WIDTH, HEIGHT = 10, 3.9
_load = cache(load)
_drawing = threading.RLock()  # callbacks may come from more than one thread


@contextmanager
def _collecting_afterwards() -> Iterator[None]:
    """A figure is thousands of short-lived objects. Collected midway, they count as old, and bring on a long pause."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.collect(0)
            gc.enable()


def slider(description: str, value: int, least: int, most: int) -> Any:
    """A slider that reports when it is let go, so that redraws cannot queue up."""
    style = {"description_width": "initial"}
    return ui.IntSlider(value, min=least, max=most, description=description, continuous_update=False, style=style)


def choice(description: str, options: Any, value: Any) -> Any:
    """A drop-down list."""
    style, layout = {"description_width": "initial"}, {"width": "max-content"}
    return ui.Dropdown(options=options, value=value, description=description, style=style, layout=layout)


def button(description: str, action: Callable[[], None], tooltip: str = "") -> Any:
    """A button as wide as its text."""
    widget = ui.Button(description=description, tooltip=tooltip, layout={"width": "auto"})
    widget.on_click(lambda _: action())
    return widget


def gaps_along(problem: Problem, path: Sequence[Any]) -> np.ndarray:
    """The gap of each assignment."""
    return np.array([problem.gap(problem.cost(p)) for p in path])


def repeat_visits(path: Sequence[Any]) -> np.ndarray:
    """The steps that stand where an earlier one stood."""
    return np.setdiff1d(np.arange(len(path)), np.unique(path, axis=0, return_index=True)[1])


def cursor(ax: Axes, x: float, y: float) -> None:
    """Mark where the run now stands."""
    ax.axvline(x, color=INK, linewidth=0.8)
    ax.plot(x, y, "o", color=INK, markersize=7)


class Explorer:
    """A subclass says what to `compute` when a control moves, and how to `draw` one step of it.

    The picture is an `Image` of fixed size, so the page never jumps and figures cannot pile up.
    """

    step_name = "iteration"
    panel_widths = (3, 2)

    def __init__(self, controls: Mapping[str, Any], instances: Sequence[str] = (), extras: Sequence[Any] = ()) -> None:
        self.controls, self.seed = dict(controls), 0
        if len(instances) > 1:
            self.controls["instance"] = choice("instance", instances, instances[0])
        self._instances, self._busy = instances, False
        self.step = slider(self.step_name, 0, 0, 1)
        self.play = ui.Play(interval=450, max=1)
        self.reseed = button("New seed", self._next_seed)
        self.image = ui.Image(format="png", layout={"width": f"{WIDTH * DPI}px", "max_width": "100%"})
        self.caption = ui.HTML(layout={"min_height": "30px"})
        back = button("Back", lambda: self._nudge(-1), "One step back")
        forward = button("Step", lambda: self._nudge(1), "One step on")
        wrapping = {"flex_flow": "row wrap", "grid_gap": "0 12px"}
        settings = ui.HBox([*self.controls.values(), *extras, self.reseed], layout=wrapping)
        transport = ui.HBox([self.play, back, forward, self.step], layout=wrapping)
        self.box = ui.VBox([settings, transport, self.image, self.caption])

        self._recompute()
        self.step.value = self.opening_step()
        self._redraw()
        # Linked in the browser, so that a late answer from Python cannot pull the player back.
        self.play.value = self.step.value
        self._link = ui.jslink((self.step, "value"), (self.play, "value"))
        self.step.observe(lambda _: None if self._busy else self.refresh(recompute=False), "value")
        for control in self.controls.values():
            control.observe(lambda _: self.refresh(), "value")

    def compute(self, **values: Any) -> int:
        """Make a run with `self.problem`, `self.seed` and the controls' values; return its last step."""
        raise NotImplementedError

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        """Draw one step of the run, and return a sentence about it."""
        raise NotImplementedError

    def opening_step(self) -> int:
        """The step to show first."""
        return int(self.step.max)

    def refresh(self, recompute: bool = True) -> None:
        """Bring the picture up to date. An error in a callback would otherwise vanish into the log."""
        with _drawing, _collecting_afterwards():
            try:
                if recompute:
                    self._recompute()
                self._redraw()
            except Exception as error:
                self.caption.value = f"<b>Error:</b> {html_text(str(error))}"

    def _recompute(self) -> None:
        values = {name: control.value for name, control in self.controls.items()}
        if self._instances:
            self.problem = _load(values.pop("instance", self._instances[0]))
        last, at_end = self.compute(**values), self.step.value == self.step.max
        self._busy = True
        self.step.max = self.play.max = last
        self.step.value = last if at_end else self.step.value
        self._busy = False

    def _redraw(self) -> None:
        # Fixed margins: working them out would double the time, and make the panels jitter.
        figure = Picture(figsize=(WIDTH, HEIGHT), dpi=DPI)
        margins = {"left": 0.08, "right": 0.89, "bottom": 0.15, "top": 0.9, "wspace": 0.25}
        left, right = figure.subplots(1, 2, width_ratios=self.panel_widths, gridspec_kw=margins)
        sentence = self.draw(left, right, self.step.value)
        self.image.value, self.caption.value = figure.png(), html_text(sentence)

    def _nudge(self, steps: int) -> None:
        self.step.value += steps

    def _next_seed(self) -> None:
        self.seed += 1
        self.refresh()

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        # The picture is what a page without widgets shows.
        still = {"image/png": base64.b64encode(self.image.value).decode(), "text/plain": f"<{type(self).__name__}>"}
        return self.box._repr_mimebundle_(**options) | still
