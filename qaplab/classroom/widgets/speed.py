"""Lessons 10 and 11: what one swap changes."""

from typing import Any

import numpy as np

from qaplab import kernels
from qaplab.classroom.recording import runs
from qaplab.classroom.recording.panels import Story, chart, heat, layer, names_of, plan, scene
from qaplab.classroom.widgets.parts.controls import choice, slider
from qaplab.classroom.widgets.parts.explorer import Explorer
from qaplab.figures.colours import ORANGE
from qaplab.instances import generators
from qaplab.methods import RobustTabu, SparseTabu


class MoveTable(Explorer):
    """The move table during a tabu search, and the outer product that the next swap adds to it."""

    _pace = 1200

    def __init__(self) -> None:
        super().__init__({}, ["hospital", "tai20a", "nug20"])

    def _record(self, **values: Any) -> Story:
        problem, names = self.problem, names_of(self.problem)
        steps = runs.observed(problem, RobustTabu(), self.seed, 41)
        tables = np.array([kernels.move_table(problem.flow, problem.distance, step.assignment) for step in steps])
        added, swaps = np.diff(tables, axis=0), [" and ".join(names[i] for i in step.moved) for step in steps[1:]]
        sentences = [
            f"Swapping {swap} changes {change.any(axis=1).sum()} of the {problem.n} rows. "
            "Each changes by a multiple of the same pattern."
            for swap, change in zip(swaps, added, strict=True)
        ]
        frames, places = range(len(added)), [step.assignment for step in steps]
        axes, top = ("location", "facility"), np.quantile(np.abs(added), 0.99)
        panels = [
            heat("Table", "The move table; ○ stands here", *axes, tables[:-1], frames, names, "{}", ringed=places),
            heat("Change", "What the next swap adds to the table", *axes, added, frames, names, "±{}", top=top),
        ]
        return Story(sentences, panels, 0, main=1)


class Sparsity(Explorer):
    """The facilities that a move touches, and the deltas that it can change."""

    _pace = 600

    def __init__(self) -> None:
        degree = slider("degree k", 3, range(1, 21), few=[1, 2, 3, 4, 6, 10, 20])
        super().__init__({"n": choice("facilities n", [36, 64, 100, 196, 400], 100), "degree": degree})

    def _record(self, **values: Any) -> Story:
        problem = self.problem = generators.regular(n := values["n"], values["degree"], seed=self.seed)
        steps, frames = runs.observed(problem, SparseTabu(), self.seed, 101), []
        box = (-0.5, n - 0.5) * 2
        stripes: dict[str, Any] = {"colour": ORANGE, "stripes": True, "opacity": 0.8}
        for before, step in zip(steps, steps[1:], strict=False):
            p, movers = before.assignment.tolist(), list(step.moved)
            wires = [(movers[k], other) for k, other in np.argwhere(problem.flow[movers]).tolist()]
            touched = sorted({*movers, *(other for _, other in wires)})
            share = 1 - (n - len(touched)) * (n - len(touched) - 1) / (n * (n - 1))
            frames.append((
                f"The next swap touches {len(touched)} of the {n} facilities, "
                f"so it can change {100 * share:.0f} % of the deltas.",
                p, [movers, touched], [[p[i], p[j], "wire", ""] for i, j in wires],
                scene(box, layer("rules", touched, [], **stripes), layer("levels", [], touched, **stripes)),
            ))  # fmt: skip
        sentences, path, marks, links, scenes = map(list, zip(*frames, strict=True))
        panels = [
            plan(problem, "The next swap, and whom it touches", path, marks=marks, links=links),
            chart("Deltas", "The deltas that can change", "with facility", "swap", *scenes, by_frame=range(len(path))),
        ]
        return Story(sentences, panels, main=1)
