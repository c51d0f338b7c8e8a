"""Lesson 09: the reinforcement r*, with the trace as a heat map."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from qaplab.classroom.plot import heat_map, ring_cells
from qaplab.classroom.widgets.explorer import Explorer, cursor, gaps_along, slider
from qaplab.engine.search import Search
from qaplab.figures.style import GREY, INK, RED, label, legend
from qaplab.figures.traces import GAP
from qaplab.methods import FastAnts

ANTS = 150


class Reinforcement(Explorer):
    """Each ant's result, and the trace that the next ant will follow."""

    step_name = "ant"

    def __init__(self) -> None:
        super().__init__(
            {"r": slider("reinforcement r*", 4, 0, 100)}, ["tai30b", "tai20b", "nug30", "tai30a", "hospital"]
        )

    def compute(self, **values: Any) -> int:
        search, n = Search(self.problem, FastAnts(values["r"]), self.seed, None), self.problem.n
        path, weights = [search.run.best.copy()], [1.0]
        self.traces, self.bests = [np.ones((n, n))], path.copy()
        for _ in search.iterate(ANTS):
            state = search.engine.state
            path.append(search.engine.place.copy())
            weights.append(state.weights.r)
            self.traces.append(state.trace.copy())
            self.bests.append(search.run.best.copy())
        self.gaps, self.copied = gaps_along(self.problem, path), np.flatnonzero(np.diff(weights) > 0) + 1
        return ANTS

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        gaps, copied = self.gaps[: step + 1], self.copied[self.copied <= step]
        wipes = "best rebuilt: wipe" if len(self.copied) else ""
        left.vlines(copied, 0, 0.87, GREY, "dotted", transform=left.get_xaxis_transform(), label=wipes)
        left.plot(gaps, "o", color=RED, markersize=3.5, label="ant")
        left.step(range(step + 1), np.minimum.accumulate(gaps), where="post", color=INK, linewidth=1, label="best")
        cursor(left, step, gaps[-1])
        left.set(xlim=(0, ANTS + 2), ylim=(0, 1.25 * self.gaps[1:].max() + 0.1))
        label(left, "ant", GAP, f"{self.problem.name}: best {gaps.min():.2f} %")
        legend(left, loc="upper center", ncols=3, columnspacing=0.8, handlelength=1, handletextpad=0.3)
        share = 100 * self.traces[step] / self.traces[step].sum(axis=1, keepdims=True)
        heat_map(right, share, "share of its row (%)", top=100)
        ring_cells(right, self.bests[step])
        label(right, "location", "facility", "the trace; ○ the best so far")
        on_best = share[range(len(share)), self.bests[step]].mean()
        return f"{on_best:.0f} % of the trace lies on the best so far. Wipes for rebuilding it: {len(copied)}."
