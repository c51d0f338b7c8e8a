"""Lesson 05: the tenure, with the tabu list in view."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from qaplab.classroom.plot import heat_map, ring_cells
from qaplab.classroom.widgets.explorer import Explorer, cursor, gaps_along, repeat_visits, slider
from qaplab.engine.search import Search
from qaplab.figures.style import BLUE, INK, ORANGE, label, legend
from qaplab.figures.traces import GAP
from qaplab.methods import RobustTabu

ITERATIONS = 300


class Tenure(Explorer):
    """A tabu search with a fixed tenure: its cost, its repetitions, and what it may not do."""

    def __init__(self, tenure: int = 3) -> None:
        super().__init__(
            {"tenure": slider("tenure", tenure, 0, 200)}, ["tai20a", "tai12a", "hospital", "nug20", "tai20b"]
        )

    def compute(self, **values: Any) -> int:
        self.tenure = values["tenure"]
        search = Search(self.problem, RobustTabu(self.tenure, aspiration=0), self.seed, None)
        self.path, self.waits = [search.run.best.copy()], [np.zeros((self.problem.n,) * 2)]
        for now in search.iterate(ITERATIONS):
            self.path.append(search.engine.place.copy())
            self.waits.append(np.maximum(search.engine.state.memory.until - now, 0))
        self.gaps = gaps_along(self.problem, self.path)
        self.repeats = repeat_visits(self.path)
        return ITERATIONS

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        gaps, repeats = self.gaps[: step + 1], self.repeats[self.repeats <= step]
        left.plot(gaps, color=BLUE, linewidth=1.2, label="now")
        left.plot(np.minimum.accumulate(gaps), color=INK, linewidth=1, label="best so far")
        left.plot(repeats, gaps[repeats], "o", color=ORANGE, markersize=3.5, label="been here before")
        cursor(left, step, gaps[-1])
        left.set(xlim=(0, ITERATIONS + 3), ylim=(0, max(self.gaps[0] / 2, 1.2 * self.gaps[20:].max())))
        label(left, "iteration", GAP, f"{self.problem.name}, tenure {self.tenure}, seed {self.seed}")
        legend(left, loc="upper center", ncols=3, columnspacing=1, handlelength=1.2)
        heat_map(right, self.waits[step], "iterations still barred", top=max(self.tenure, 1))
        ring_cells(right, self.path[step])
        label(right, "location", "facility", "the tabu list; ○ stands here")
        return f"Best gap {gaps.min():.2f} %. {len(repeats)} of {step} iterations ended somewhere already visited."
