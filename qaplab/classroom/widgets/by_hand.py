"""Lessons 01 and 02: swaps in the hospital, one at a time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from qaplab.classroom.moves import swapped
from qaplab.classroom.plot import heat_map
from qaplab.classroom.widgets.explorer import Explorer, button, choice, cursor
from qaplab.figures.layouts import plot_layout
from qaplab.figures.style import GREY, INDIGO, INK, label, legend
from qaplab.instances.loading import load
from qaplab.kernels.basics.random import Random
from qaplab.methods import Descent
from qaplab.solve import solve


def _two_departments() -> dict[str, Any]:
    names = [(name, i) for i, name in enumerate(load("hospital").facilities or ())]
    return {"i": choice("swap", names, 2), "j": choice("with", names, 8)}


class SwapByHand(Explorer):
    """Swap departments yourself, against a computer that only ever takes the best swap."""

    step_name = "your swaps"

    def __init__(self) -> None:
        self._dealt = -1
        super().__init__(_two_departments(), ["hospital"], [button("Swap", self.swap)])

    def swap(self) -> None:
        """Swap the chosen two in the layout on show. Later swaps are dropped, so stepping back undoes."""
        self.history[self.step.value + 1 :] = [swapped(self.history[self.step.value], *self.chosen)]
        self.refresh()
        self.step.value = self.step.max

    def compute(self, **values: Any) -> int:
        self.chosen = values["i"], values["j"]
        if self._dealt != self.seed:
            self._dealt, self.history = self.seed, [Random(self.seed).permutation(self.problem.n)]
            self.rival = solve(self.problem, Descent(), start=self.history[0]).cost
        return len(self.history) - 1

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        costs, optimum = [self.problem.cost(p) for p in self.history], self.problem.best_known or 0
        plot_layout(self.problem, self.history[step], left, f"{costs[step]:,} metres a day", marked=self.chosen)
        right.plot(np.array(costs) / 1000, "o-", color=INDIGO, label="you")
        right.axhline(self.rival / 1000, color=GREY, linestyle="--", label="the computer")
        right.axhline(optimum / 1000, color=INK, linestyle=":", label="the optimum")
        cursor(right, step, costs[step] / 1000)
        right.set_xlim(-0.5, max(10, len(costs)))
        right.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        label(right, "swaps", "walking (km a day)")
        legend(right, loc="upper right")
        lead = self.rival - costs[step]
        if costs[step] == optimum:
            return "That is the optimum. Nobody can do better."
        standing = f"{abs(lead):,} metres {'ahead of' if lead > 0 else 'behind'}" if lead else "level with"
        return f"You are {standing} the computer, which got to {self.rival:,} from the same start."


class SwapTerms(Explorer):
    """Pick a swap, and see which terms of the cost it changes."""

    step_name = "departments counted"

    def __init__(self) -> None:
        super().__init__(_two_departments(), ["hospital"])

    def compute(self, **values: Any) -> int:
        problem, self.chosen = self.problem, (values["i"], values["j"])
        self.before = Random(self.seed).permutation(problem.n)
        before, after = (problem.distance[np.ix_(p, p)] for p in (self.before, swapped(self.before, *self.chosen)))
        self.change = problem.flow * (after - before)
        return problem.n

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        plot_layout(self.problem, self.before, left, "before the swap", marked=self.chosen)
        counted = np.isin(np.arange(self.problem.n), [*range(step), *self.chosen])
        shown = self.change * np.outer(counted, counted)
        heat_map(right, shown, "change (metres a day)", top=np.abs(self.change).max(), signed=True)
        for k in self.chosen:
            for edge in k - 0.5, k + 0.5:
                right.axhline(edge, color=GREY, linewidth=0.6)
                right.axvline(edge, color=GREY, linewidth=0.6)
        label(right, "to department", "from department", "the change in each term")
        so_far = "in all" if step == self.problem.n else f"counting the departments before number {step}"
        return f"{np.count_nonzero(shown)} of {shown.size} terms change, by {shown.sum():+,} metres {so_far}."
