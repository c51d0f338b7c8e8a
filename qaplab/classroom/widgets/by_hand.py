"""Lessons 00 to 02: swaps in the hospital, made by dragging."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from qaplab.classroom.moves import swapped
from qaplab.classroom.recording import runs
from qaplab.classroom.recording.panels import Story, chart, heat, layer, names_of, plan, scene
from qaplab.classroom.widgets.parts.controls import choice
from qaplab.classroom.widgets.parts.explorer import Explorer
from qaplab.figures.colours import GREEN, GREY, INDIGO
from qaplab.instances.loading import load
from qaplab.kernels.random import Random
from qaplab.methods import Descent
from qaplab.solve import solve

UNIT = "metres a day"


def _two_departments() -> dict[str, Any]:
    names = [(name, i) for i, name in enumerate(names_of(load("hospital")))]
    return {"i": choice("swap", names, 2), "j": choice("with", names, 8)}


class SwapByHand(Explorer):
    """Drag departments onto each other, against a computer that only ever takes the best swap.

    Attributes:
        history: the assignments so far, the start first.
    """

    _unit = "swap"

    def __init__(self) -> None:
        self._dealt = -1
        super().__init__(_two_departments(), ["hospital"], unseen=["i", "j"])

    def swap(self) -> None:
        """Swap the controls "i" and "j" in the layout on show. Later swaps are dropped, so stepping back undoes."""
        self._swap_at(self.step.value, self.controls["i"].value, self.controls["j"].value)

    def _swap_at(self, frame: int, i: int, j: int) -> None:
        with self._reporting_failure():
            self.history[frame + 1 :] = [swapped(self.history[frame], i, j)]
            self._record_again()
            self.step.value = self.step.max

    def _answer(self, message: Mapping[str, Any]) -> None:
        if "swap" in message:
            self._swap_at(*message["swap"])
        else:
            super()._answer(message)

    def _record(self, **values: Any) -> Story:
        problem, names = self.problem, names_of(self.problem)
        if self._dealt != self.seed:
            self._dealt, self.history = self.seed, [Random(self.seed).permutation(problem.n)]
        rival, optimum = solve(problem, Descent(), start=self.history[0]).cost, problem.best_known or 0
        costs, swaps = runs.costs_of(problem, self.history), range(len(self.history))
        sentences = ["Drag a department onto another, and they trade rooms."]
        for before, after in zip(self.history, self.history[1:], strict=False):
            sentences.append(
                f"You swapped {' and '.join(names[i] for i in np.flatnonzero(before != after)) or 'nobody'}."
            )
        progress = scene(
            (0, max(10, len(costs)), 0.9 * optimum, 1.02 * costs.max()),
            layer("line", swaps, costs, INDIGO, "you", 2, since=swaps, cursor=True),
            layer("dots", swaps, costs, INDIGO, since=swaps),
            layer("levels", [], [rival], GREY, "the computer", dashed=True),
            layer("levels", [], [optimum], GREEN, "the optimum"),
        )
        panels = [
            plan(problem, [f"{cost:,} {UNIT}" for cost in costs], self.history, drag=UNIT),
            chart("Your score", "The cost after each swap", "swaps", UNIT, progress),
        ]
        return Story(sentences, panels, game={"rival": rival, "optimum": optimum})


class SwapTerms(Explorer):
    """Choose or drag two departments, and see which terms of the cost that swap changes."""

    _unit, _pace = "step", 1500

    def __init__(self) -> None:
        super().__init__(_two_departments(), ["hospital"])

    def _record(self, **values: Any) -> Story:
        problem, names, (i, j) = self.problem, names_of(self.problem), (values["i"], values["j"])
        p = Random(self.seed).permutation(problem.n)
        before, after = (problem.distance[np.ix_(q, q)] for q in (p, swapped(p, i, j)))
        change, others = problem.flow * (after - before), [k for k in range(problem.n) if k not in (i, j)]
        counted = [np.isin(range(problem.n), [i, j, *others[:k]]) for k in range(len(others) + 1)]
        tables = [change * np.outer(mask, mask) for mask in counted]
        sentences = [f"{names[i]} and {names[j]} trade rooms. They stay as far from each other as they were."]
        links: list[Any] = [[]]
        for k, table in zip(others, tables[1:], strict=True):
            part = change[k].sum() + change[:, k].sum()
            trips = (
                f"The walks between those two and {names[k]} change by {runs.signed(part)}"
                if part
                else f"For {names[k]}, the walking stays the same"
            )
            sentences.append(f"{trips}. So far: {runs.signed(table.sum())} {UNIT}.")
            links.append(
                [[int(p[k]), int(p[m]), "next", ""] for m in (i, j) if problem.flow[k, m] + problem.flow[m, k]]
            )
        count, total = np.count_nonzero(change), runs.signed(change.sum())
        sentences.append(f"In all, {count} of the {change.size} terms change, by {total} {UNIT}.")
        frames, marks = len(sentences), [[[i, j], involved] for involved in ([], *([k] for k in others), [])]
        cross, title = [[[i, j], [i, j]]] * frames, "The change in each term"
        terms = heat(
            "Terms", title, "to department", "", [*tables, change], range(frames), names, "±{}\nmetres", crossed=cross
        )
        panels = [
            plan(problem, "Before the swap", [p] * frames, marks=marks, links=[*links, []], drag=UNIT),
            terms,
        ]
        return Story(sentences, panels, main=1)
