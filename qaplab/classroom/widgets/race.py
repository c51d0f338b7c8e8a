"""Lesson 12: five methods on one budget."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from qaplab.classroom.widgets.explorer import Explorer, choice
from qaplab.figures.style import FONT, INK, METHOD_COLOURS, label
from qaplab.figures.traces import GAP
from qaplab.methods import ConcentricTabu, FastAnts, IteratedTabu, Memetic, RobustTabu
from qaplab.solve import solve

METHODS = RobustTabu(), IteratedTabu.combined(), ConcentricTabu(), FastAnts(), Memetic()
MOMENTS = 30


class Race(Explorer):
    """The best so far of each method as the evaluations are spent, and a tally of the winners."""

    step_name = "moment"
    panel_widths = (1, 1)

    def __init__(self) -> None:
        self.winners: dict[tuple[Any, int], dict[int, list[str]]] = {}
        budgets = [(f"{count:,}", count) for count in (100_000, 1_000_000, 5_000_000)]
        super().__init__({"budget": choice("evaluations", budgets, 1_000_000)}, ["tai30a", "nug30", "tai30b", "ste36a"])

    def compute(self, **values: Any) -> int:
        self.moments, self.gaps = np.geomspace(3000, values["budget"], MOMENTS + 1), {}
        run = partial(solve, self.problem, seed=self.seed, evaluations=values["budget"], starts=None, progress=False)
        with ThreadPoolExecutor(2) as pool:  # the kernels let go of the interpreter
            traces = [result.trace for result in pool.map(run, METHODS)]
        for method, trace in zip(METHODS, traces, strict=True):
            costs = trace.cost[np.searchsorted(trace.evaluations, self.moments, side="right") - 1]
            self.gaps[type(method).__name__] = self.problem.gap(costs)
        self.tally = self.winners.setdefault((self.problem.name, values["budget"]), {})
        least = min(gaps[-1] for gaps in self.gaps.values())
        self.tally[self.seed] = [name for name, gaps in self.gaps.items() if gaps[-1] == least]
        return MOMENTS

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        top = 1.1 * max(gaps[MOMENTS // 8] for gaps in self.gaps.values())
        for row, (name, gaps) in enumerate(self.gaps.items()):
            left.plot(self.moments[: step + 1], gaps[: step + 1], color=METHOD_COLOURS[name], linewidth=2)
            right.barh(row, gaps[step], 0.4, color=METHOD_COLOURS[name])
            right.text(0, row - 0.27, f" {name}: {gaps[step]:.2f}", fontsize=FONT - 1, color=INK)
        left.set(xscale="log", xlim=self.moments[[0, -1]], ylim=(0, top))
        left.minorticks_off()
        label(left, "evaluations", GAP, f"{self.problem.name}, seed {self.seed}")
        right.set(yticks=[], ylim=(len(METHODS) - 0.6, -0.7), xlim=(0, None))
        label(right, GAP, title=f"after {self.moments[step]:,.0f} evaluations")
        wins = Counter(name for names in self.tally.values() for name in names).most_common()
        scores = ", ".join(f"{name} {count}" for name, count in wins)
        return f"Races run: {len(self.tally)}. Wins, counting ties: {scores}."
