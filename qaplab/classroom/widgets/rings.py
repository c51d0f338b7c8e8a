"""Lesson 08: one concentric sweep, ring by ring."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from qaplab.classroom.widgets.explorer import Explorer, slider
from qaplab.engine.search import Search
from qaplab.figures.style import GREY, INK, PALE, PINK, WINE, label, legend
from qaplab.figures.traces import GAP
from qaplab.methods import ConcentricTabu, Descent
from qaplab.methods.concentric_tabu.ring_lists import span
from qaplab.solve import solve

Member = tuple[int, int]  # its ring, and its place on that ring's list


def _family_tree(parents: dict[Member, Member]) -> dict[Member, float]:
    """An angle for each member: the childless are spread evenly, and a parent is in the midst of its children."""
    angles: dict[Member, float] = {}
    childless = len(parents.keys() - parents.values())
    free_angles = iter(np.linspace(0, 2 * np.pi, max(childless, 1), endpoint=False))

    def place(member: Member) -> float:
        children = [place(child) for child, parent in parents.items() if parent == member]
        angles[member] = sum(children) / len(children) if children else next(free_angles)
        return angles[member]

    place((0, 0))
    return angles


class Rings(Explorer):
    """A whole sweep outwards from a local optimum: who is on each list, and who descends from whom."""

    step_name = "ring"
    panel_widths = (2, 3)

    def __init__(self) -> None:
        super().__init__({"size": slider("list size K", 3, 1, 10)}, ["nug20", "tai20a", "nug30", "tai20b", "hospital"])

    def compute(self, **values: Any) -> int:
        self.size, centre = values["size"], solve(self.problem, Descent(), seed=self.seed)
        search = Search(self.problem, ConcentricTabu(self.size), self.seed, centre.assignment)
        search.begin()
        search.engine.state.scan.best_cost = -1  # unbeatable, so that we see the whole sweep
        lists, ring = search.engine.state.lists, 0
        self.gaps: dict[Member, float] = {(0, 0): self.problem.gap(centre.cost)}
        self.parents: dict[Member, Member] = {}
        search.advance(1)  # one step is one ring
        while search.status.iterations == 0:
            ring += 1
            for k, at in enumerate(range(*span(lists, ring))):
                parent_list, parent = divmod(int(lists.members[at]["parent"]), lists.size)
                self.parents[ring, k] = ring - (ring - parent_list) % 3, parent
                self.gaps[ring, k] = self.problem.gap(self.problem.cost(lists.places[at]))
            search.advance(1)
        self.angles = _family_tree(self.parents)
        return ring

    def _point(self, member: Member) -> tuple[float, float]:
        return member[0] * np.sin(self.angles[member]), member[0] * np.cos(self.angles[member])

    def _ancestry(self, ring: int) -> set[Member]:
        """The members of a ring, and all from whom they descend."""
        line = {member for member in self.gaps if member[0] == ring}
        for member in sorted(self.parents, reverse=True):
            if member in line:
                line.add(self.parents[member])
        return line

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        n, shown = self.problem.n, [member for member in self.gaps if member[0] <= step]
        turn, rings = np.linspace(0, 2 * np.pi, 80), range(2, n - 1)
        circles = [ring * np.column_stack([np.sin(turn), np.cos(turn)]) for ring in rings]
        left.add_collection(LineCollection(circles, colors=[INK if ring == step else PALE for ring in rings], lw=0.6))
        left.set(xlim=(1 - n, n - 1), ylim=(1 - n, n - 1), aspect="equal")
        left.set_axis_off()
        ancestry = self._ancestry(step)
        for ax, point in (left, self._point), (right, lambda member: (member[0], self.gaps[member])):
            for members, colour, width in (shown, PINK, 0.7), (sorted(ancestry), WINE, 1.8):
                links = [[point(self.parents[member]), point(member)] for member in members[1:]]
                ax.add_collection(LineCollection(links, color=colour, linewidth=width, zorder=2))
                ax.plot(*zip(*map(point, members), strict=True), "o", color=colour, markersize=2.5 + width)
        label(left, title=f"K = {self.size}: who descends from whom")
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
