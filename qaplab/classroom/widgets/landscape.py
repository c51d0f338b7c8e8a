"""Lesson 03: where descents end."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from qaplab.classroom.moves import deltas
from qaplab.classroom.studies import best_assignments, distance_to_nearest
from qaplab.classroom.widgets.explorer import Explorer, choice, gaps_along
from qaplab.figures.style import BLUE, GREY, INDIGO, INK, RED, label, legend
from qaplab.figures.traces import GAP
from qaplab.kernels.basics.random import Random
from qaplab.methods import Descent
from qaplab.problem import Problem
from qaplab.solve import solve, walk


@cache
def _survey(problem: Problem) -> tuple[np.ndarray, list[np.ndarray]]:
    return best_assignments(problem, tries=12), [solve(problem, Descent(), seed=seed).assignment for seed in range(150)]


class Landscape(Explorer):
    """One descent among the local optima of many, and the swaps that it has left."""

    step_name = "swap"

    def __init__(self) -> None:
        super().__init__({"rule": choice("rule", ["best", "first"], "best")}, ["tai20a", "nug20", "tai20b", "hospital"])

    def opening_step(self) -> int:
        return 4

    def compute(self, **values: Any) -> int:
        goals, optima = _survey(self.problem)
        start = Random(self.seed).permutation(self.problem.n)
        self.path = [start, *walk(self.problem, Descent(values["rule"]), start=start)]
        self.cloud, self.trail = (
            (distance_to_nearest(ps, goals), gaps_along(self.problem, ps)) for ps in (optima, self.path)
        )
        return len(self.path) - 1

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        (x, y), n = self.trail, self.problem.n
        left.plot(*self.cloud, "o", color=INDIGO, alpha=0.3, markeredgewidth=0, label="where 150 descents ended")
        left.plot(x[: step + 1], y[: step + 1], ".-", color=GREY, label="this descent")
        left.plot(x[step], y[step], "o", color=INK, markersize=9)
        top = max(2 * np.quantile(self.cloud[1], 0.9), 1.1 * y[step])
        left.set(xlim=(-0.5, n + 0.5), ylim=(-0.03 * top, top), xticks=range(0, n + 1, 4))
        label(left, "facilities out of place", GAP, f"correlation {np.corrcoef(*self.cloud)[0, 1]:.2f}")
        legend(left, loc="upper left")
        change = np.sort(deltas(self.problem, self.path[step])[np.triu_indices(n, 1)]) / self.problem.best_known * 100
        for part, colour in (change < 0, BLUE), (change >= 0, RED):
            right.fill_between(range(len(change)), change * part, step="mid", color=colour, alpha=0.8, linewidth=0)
        right.axhline(0, color=INK, linewidth=0.8)
        label(right, "swaps, best first", "change in cost (%)", "the neighbours from here")
        return (
            f"After {step} swaps the gap is {y[step]:.2f} %, and {np.sum(change < 0)} of {len(change)} swaps lead down."
        )
