"""Lessons 10 and 11: what one swap changes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from qaplab import kernels
from qaplab.classroom.moves import take
from qaplab.classroom.plot import heat_map, ring_cells
from qaplab.classroom.widgets.explorer import Explorer, choice, slider
from qaplab.figures.style import INK, ORANGE, PALE, label
from qaplab.instances import generators
from qaplab.kernels.basics.random import Random
from qaplab.methods import RobustTabu, SparseTabu
from qaplab.methods.method import Method
from qaplab.solve import walk


class _Moves(Explorer):
    panel_widths = (1, 1)

    def record(self, method: Method, iterations: int) -> int:
        start = Random(self.seed).permutation(self.problem.n)
        self.path = [start, *take(iterations + 1, walk(self.problem, method, seed=self.seed, start=start))]
        return iterations

    def movers(self, step: int) -> np.ndarray:
        return np.flatnonzero(self.path[step] != self.path[step + 1])


class MoveTable(_Moves):
    """The move table during a tabu search, and the outer product that the next swap adds to it."""

    def __init__(self) -> None:
        super().__init__({}, ["hospital", "tai20a", "nug20"])

    def compute(self, **values: Any) -> int:
        return self.record(RobustTabu(), 40)

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        before, after = (
            kernels.move_table(self.problem.flow, self.problem.distance, p) for p in self.path[step : step + 2]
        )
        heat_map(left, before, "")
        ring_cells(left, self.path[step])
        label(left, "location", "facility", "the move table; ○ stands here")
        r, s = self.movers(step)
        heat_map(right, after - before, "change in cost", signed=True)
        label(right, "location", "", f"what swap ({r}, {s}) adds")
        return f"The swap of {r} and {s} changes {np.any(after != before, axis=1).sum()} of the {len(before)} rows."


class Sparsity(_Moves):
    """The facilities that a move touches, and the deltas that it can change."""

    def __init__(self) -> None:
        super().__init__(
            {"n": choice("facilities n", [36, 64, 100, 196, 400], 100), "degree": slider("degree k", 3, 1, 20)}
        )

    def compute(self, **values: Any) -> int:
        self.problem = generators.regular(values["n"], values["degree"], seed=self.seed)
        return self.record(SparseTabu(), 150)

    def draw(self, left: Axes, right: Axes, step: int) -> str:
        flow, movers, n = self.problem.flow, self.movers(step), self.problem.n
        points = np.asarray(self.problem.coordinates)[self.path[step]]
        touched = flow[movers].any(axis=0) | np.isin(range(n), movers)
        wires = np.argwhere(np.triu(flow))
        for shown, colour in (wires, PALE), (wires[np.isin(wires, movers).any(axis=1)], ORANGE):
            left.add_collection(LineCollection(list(points[shown]), color=colour, linewidth=1))
        left.plot(*points[touched].T, "o", color=ORANGE, markersize=6)
        left.plot(*points[movers].T, "o", color=INK, markersize=8)
        left.set_aspect("equal")
        left.set_axis_off()
        label(left, title="the next swap, and whom it touches")
        changed = touched[:, None] | touched
        right.imshow(changed, cmap="Oranges", vmin=0, vmax=2, interpolation="antialiased")
        label(right, "with facility", "swap", "the deltas that can change")
        share = changed[np.triu_indices(n, 1)].mean()
        return f"The move touches {touched.sum()} of {n} facilities, and {share:.0%} of the swaps."
