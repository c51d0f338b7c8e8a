"""Lessons 04 and 06: chains of swaps."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from qaplab.classroom.moves import swapped
from qaplab.classroom.widgets.explorer import Explorer, choice, cursor, gaps_along, repeat_visits, slider
from qaplab.engine.search import Search
from qaplab.figures.style import BROWN, GREY, INK, ORANGE, PALE, label, legend
from qaplab.figures.traces import GAP
from qaplab.methods import AdaptiveTabu, Descent, VariableDepth
from qaplab.methods.method import Method
from qaplab.solve import solve

INSTANCES = ["tai40a", "tai20a", "nug30", "tai40b", "hospital"]


class _Chains(Explorer):
    step_name = "chains made"
    panel_widths = (1, 1)

    def record(self, method: Method, most: int) -> int:
        """Run a method, keeping where each chain started and who was in it."""
        search = Search(self.problem, method, self.seed, None)
        self.path, self.members, self.evaluations = [search.run.best.copy()], [], [0]
        for _ in search.iterate(most):
            chain = search.engine.state.chain
            self.members.append(chain.members[: chain.used.sum()].copy())
            self.path.append(search.engine.place.copy())
            self.evaluations.append(int(search.status.evaluations))
        self.gaps = gaps_along(self.problem, self.path)
        return len(self.members) - 1

    def draw_chain(self, ax: Axes, step: int, colour: str) -> str:
        (traveller, *partners), points = self.members[step], [self.path[step]]
        for partner in partners:
            points.append(swapped(points[-1], traveller, partner))
        heights = gaps_along(self.problem, points)
        kept = next(k for k, p in enumerate(points) if np.array_equal(p, self.path[step + 1]))
        ax.axhline(heights[0], color=GREY, linewidth=0.8)
        ax.plot(heights, "o-", color=PALE, markeredgecolor=GREY, markersize=4, label="tried")
        ax.plot(heights[: kept + 1], "o-", color=colour, linewidth=2, markersize=5, label="kept")
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        label(ax, "swaps along the chain", GAP, f"the next chain: facility {traveller} travels")
        legend(ax, loc="upper left")
        return f"The next chain keeps {kept} of its {len(partners)} swaps, ending at {heights[kept]:.2f} %."


class Depth(_Chains):
    """Variable-depth descent, a chain at a time, beside plain descent."""

    def __init__(self) -> None:
        super().__init__({"depth": slider("depth L", 40, 2, 40)}, INSTANCES)

    def opening_step(self) -> int:
        return 1

    def compute(self, **values: Any) -> int:
        self.plain = solve(self.problem, Descent(), seed=self.seed)
        return self.record(VariableDepth(values["depth"]), 1000)

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        plain, thousands = self.plain, np.array(self.evaluations) / 1000
        gaps = self.problem.gap(plain.trace.cost)
        right.plot(plain.trace.evaluations / 1000, gaps, ".-", color=GREY, label=f"descent: {plain.gap:.2f} %")
        right.plot(thousands, self.gaps, ".-", color=ORANGE, label=f"chains: {self.gaps[-1]:.2f} %")
        cursor(right, thousands[step + 1], self.gaps[step + 1])
        right.set_ylim(bottom=0)
        label(right, "evaluations (thousands)", GAP, "the whole run")
        legend(right, loc="upper right")
        return self.draw_chain(left, step, ORANGE)


class DepthAndTenure(_Chains):
    """Chains with a tabu list: the present chain, and the run with its repeat visits."""

    def __init__(self) -> None:
        schedule = choice("L is", ["constant", "shrinking"], "constant")
        controls = {"depth": slider("depth L", 10, 2, 40), "schedule": schedule, "tenure": slider("tenure", 1, 0, 19)}
        super().__init__(controls, INSTANCES)

    def compute(self, **values: Any) -> int:
        self.controls["depth"].disabled = shrinking = values["schedule"] == "shrinking"
        horizon = 150 * self.problem.n**2 // 2
        method = AdaptiveTabu("shrinking" if shrinking else values["depth"], values["tenure"], horizon)
        self.tenure = min(values["tenure"], (self.problem.n - 2) // 2)
        return self.record(method, 150)

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        gaps = self.gaps[1 : step + 2]
        repeats = repeat_visits(self.path[1 : step + 2])
        right.plot(gaps, color=BROWN, linewidth=1.2)
        right.plot(np.minimum.accumulate(gaps), color=INK, linewidth=1)
        right.plot(repeats, gaps[repeats], "o", color=ORANGE, markersize=3.5, label="been here before")
        cursor(right, step, gaps[-1])
        right.set(xlim=(0, len(self.members) + 1), ylim=(0, 1.1 * self.gaps[1:].max()))
        label(right, "chain", GAP, f"best {gaps.min():.2f} %")
        legend(right, loc="upper right")
        resting = sorted(int(i) for members in self.members[max(step - self.tenure, 0) : step] for i in members[:2])
        return f"{self.draw_chain(left, step, BROWN)} Resting: {', '.join(map(str, resting)) or 'nobody'}."
