"""Lesson 12: five methods on one budget."""

from collections import Counter
from functools import lru_cache
from typing import Any

import numpy as np

from qaplab.classroom.recording import runs
from qaplab.classroom.recording.panels import Story, chart, layer, ranking, scene
from qaplab.classroom.widgets.parts.controls import choice
from qaplab.classroom.widgets.parts.explorer import Explorer
from qaplab.figures.colours import INK, METHOD_COLOURS
from qaplab.methods import ConcentricTabu, FastAnts, IteratedTabu, Memetic, RobustTabu
from qaplab.problem import Problem
from qaplab.solve import solve

METHODS = RobustTabu(), IteratedTabu.combined(), ConcentricTabu(), FastAnts(), Memetic()
NAMES = [type(method).__name__ for method in METHODS]
MOMENTS, TALLIED = 60, 20


@lru_cache(256)
def _race(problem: Problem, budget: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The moments, and each method's best gap by each."""
    moments = np.geomspace(3000, budget, MOMENTS + 1)
    traces = (solve(problem, m, seed=seed, evaluations=budget, starts=None, progress=False).trace for m in METHODS)
    return moments, problem.gap(
        np.array([t.cost[np.searchsorted(t.evaluations, moments, "right") - 1] for t in traces])
    )


def _leaders(gaps: np.ndarray) -> list[str]:
    return [name for name, gap in zip(NAMES, gaps, strict=True) if gap == gaps.min()]


class Race(Explorer):
    """The best so far of each method as the evaluations are spent, and a tally of the winners."""

    _unit, _pace = "moment", 120

    def __init__(self) -> None:
        budgets = [(f"{count:,}", count) for count in (100_000, 1_000_000, 5_000_000)]
        super().__init__({"budget": choice("evaluations", budgets, 1_000_000)}, ["tai30a", "nug30", "tai30b", "ste36a"])

    def _record(self, **values: Any) -> Story:
        moments, gaps = _race(self.problem, values["budget"], self.seed)
        colours, frames, top = (
            [METHOD_COLOURS[name] for name in NAMES],
            range(MOMENTS + 1),
            1.1 * gaps[:, MOMENTS // 8].max(),
        )
        curves = [
            layer("line", moments, row, colour, name, 2.2, since=frames)
            for row, colour, name in zip(gaps, colours, NAMES, strict=True)
        ]
        rows = [
            [
                [
                    NAMES[k],
                    round(now[k] / (now.max() or 1), 3),
                    f"{now[k]:.2f}",
                    "",
                    "",
                    None if colours[k] == INK else colours[k],
                ]
                for k in np.argsort(now, kind="stable")
            ]
            for now in gaps.T
        ]
        sentences = [
            f"After {moment:,.0f} evaluations, in the lead: {', '.join(_leaders(now))}."
            for moment, now in zip(moments, gaps.T, strict=True)
        ]
        seeds = range(max(0, self.seed + 1 - TALLIED), self.seed + 1)
        wins = Counter(
            name for seed in seeds for name in _leaders(_race(self.problem, values["budget"], seed)[1][:, -1])
        )
        scores = ", ".join(f"{name} {count}" for name, count in wins.most_common())
        sentences[-1] += f" Races counted: {len(seeds)}. Wins, with ties: {scores}."
        race = scene((*moments[[0, -1]], 0, top), *curves)
        panels = [
            chart("Race", f"The best so far, from seed {self.seed}", "evaluations", runs.GAP, race, scale="log"),
            ranking("Standings", "Best gap so far (%)", rows),
        ]
        return Story(sentences, panels)
