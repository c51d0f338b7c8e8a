"""Lesson 07: iterated tabu search and its five switches."""

from typing import Any

import ipywidgets as ui
import numpy as np
from matplotlib.axes import Axes

from qaplab.classroom.widgets.explorer import Explorer, cursor, gaps_along, slider
from qaplab.engine.search import Search
from qaplab.figures.style import GREEN, GREY, INDIGO, INK, ORANGE, label, legend
from qaplab.figures.traces import GAP
from qaplab.methods import IteratedTabu

ITERATIONS, LENGTH = 500, 100
SWITCHES = {
    "randomisation": "α randomisation",
    "delay": "β delay",
    "relaxation": "γ relaxation",
    "intensification": "δ intensification",
    "stagnation": "ω stagnation",
}


class Enhancements(Explorer):
    """A few short searches, and what each switch does to them and to the tabu list."""

    def __init__(self) -> None:
        boxes = {
            name: ui.Checkbox(description=text, indent=False, layout={"width": "auto"})
            for name, text in SWITCHES.items()
        }
        super().__init__({"tenure": slider("tenure", 9, 0, 60)} | boxes, ["tai30a", "tai20a", "nug30", "tai30b"])

    def compute(self, **values: Any) -> int:
        search = Search(self.problem, IteratedTabu(length=LENGTH, **values), self.seed, None)
        path, notes, barred, was_descending, last_k = [search.run.best.copy()], [(0, 0, 0, 0)], set(), False, 0
        for _ in search.iterate(ITERATIONS):
            state = search.engine.state
            k, swap = int(state.search.k), tuple(np.flatnonzero(path[-1] != search.engine.place))
            path.append(search.engine.place.copy())
            notes.append((state.tabu.length[0], k < last_k, swap in barred, was_descending and k == last_k))
            listed = state.tabu.entries[: state.tabu.length[0]]
            barred = set(zip(listed["i"].tolist(), listed["j"].tolist(), strict=True))
            was_descending, last_k = state.search.descending, k
        self.gaps, self.notes = gaps_along(self.problem, path), np.array(notes)
        return ITERATIONS

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        gaps, (listed, *events) = self.gaps[: step + 1], self.notes[: step + 1].T
        mutations, pardons, descents = map(np.flatnonzero, events)
        for ax in left, right:
            ax.vlines(mutations, 0, 0.87, GREY, "dotted", transform=ax.get_xaxis_transform(), label="mutation")
            ax.set_xlim(0, ITERATIONS + 5)
        left.plot(gaps, color=GREEN, linewidth=1)
        left.plot(np.minimum.accumulate(gaps), color=INK, linewidth=1)
        left.plot(pardons, gaps[pardons], "x", color=INDIGO, markersize=6, label="tabu swap made")
        left.plot(descents, gaps[descents], "v", color=ORANGE, markersize=4, label="descent")
        cursor(left, step, gaps[-1])
        left.set_ylim(0, 1.2 * self.gaps[1:].max())
        label(left, "iteration", GAP, f"best {gaps.min():.2f} %")
        legend(left, loc="upper center", ncols=3, columnspacing=0.8, handlelength=1, handletextpad=0.3)
        right.fill_between(range(step + 1), listed, color=GREEN, alpha=0.5, step="mid")
        right.set_ylim(0, 1.1 * self.notes[:, 0].max() + 1)
        label(right, "iteration", "swaps on the list", "the tabu list")
        return f"{len(mutations)} mutations, {len(pardons)} tabu swaps made, {len(descents)} swaps in descents."
