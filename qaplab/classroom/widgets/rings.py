"""Lesson 08: one concentric scan, ring by ring."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from qaplab.classroom.widgets.explorer import Explorer, slider
from qaplab.figures.style import GREY, INK, PALE, PINK, WINE, label, legend
from qaplab.figures.traces import GAP
from qaplab.methods import ConcentricTabu, Descent
from qaplab.search import Search
from qaplab.solve import solve

Member = tuple[int, int]  # its ring, and its place on that ring's list


class Rings(Explorer):
    """A whole scan outwards from a local optimum: who is on each list, and who descends from whom."""

    step_name = "ring"
    panel_widths = (2, 3)

    def __init__(self) -> None:
        super().__init__({"size": slider("list size K", 3, 1, 10)}, ["nug20", "tai20a", "nug30", "tai20b", "hospital"])

    def compute(self, **values: Any) -> int:
        self.size, centre = values["size"], solve(self.problem, Descent(), seed=self.seed)
        search = Search(self.problem, ConcentricTabu(self.size), self.seed, centre.assignment)
        search.begin()
        search.engine.state.scan.best_cost = -1  # unbeatable, so that we see the whole scan
        lists, ring = search.engine.state.lists, 0
        self.gaps: dict[Member, float] = {(0, 0): self.problem.gap(centre.cost)}
        self.parents: dict[Member, Member] = {}
        search.advance(1)  # one step is one ring
        while search.status.iterations == 0:
            ring += 1
            for k in range(lists.filled[ring % 3]):
                at = ring % 3 * lists.size + k
                parent_list, parent = divmod(int(lists.members[at]["parent"]), lists.size)
                self.parents[ring, k] = ring - (ring - parent_list) % 3, parent
                self.gaps[ring, k] = self.problem.gap(self.problem.cost(lists.places[at]))
            search.advance(1)
        return ring

    def _point(self, member: Member) -> tuple[float, float]:
        angle = 2 * np.pi * member[1] / self.size
        return member[0] * np.sin(angle), member[0] * np.cos(angle)

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        n, shown = self.problem.n, [member for member in self.gaps if member[0] <= step]
        links = [(self.parents[member], member) for member in shown[1:]]
        turn = np.linspace(0, 2 * np.pi, 80)
        circles = [ring * np.column_stack([np.sin(turn), np.cos(turn)]) for ring in range(2, n - 1)]
        left.add_collection(
            LineCollection(circles, colors=[INK if ring == step else PALE for ring in range(2, n - 1)], lw=0.8)
        )
        left.set(xlim=(1 - n, n - 1), ylim=(1 - n, n - 1), aspect="equal")
        left.set_axis_off()
        for ax, point in (left, self._point), (right, lambda member: (member[0], self.gaps[member])):
            ax.add_collection(LineCollection([[point(a), point(b)] for a, b in links], color=PINK, linewidth=1))
            ax.plot(*zip(*map(point, shown), strict=True), "o", color=WINE, markersize=4)
        label(left, title=f"K = {self.size}: each list, and its parents")
        centre, low = self.gaps[0, 0], min(shown, key=self.gaps.__getitem__)
        right.axhline(centre, color=GREY, linestyle="--", label="the centre")
        if escape := next((member for member in shown if self.gaps[member] < centre), None):
            right.plot(escape[0], self.gaps[escape], "*", color=INK, markersize=14, label="first to beat it")
        right.set(xlim=(-0.5, n - 1), ylim=(0, 1.25 * max(self.gaps.values()) + 0.1))
        right.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        label(right, "ring: facilities out of place", GAP)
        legend(right, loc="upper center", ncols=2)
        outcome = f"the lowest is {self.gaps[low]:.2f} %, in ring {low[0]}" if escape else "nothing is lower"
        return f"The centre is at {centre:.2f} %. Out to ring {step}, {outcome}."
