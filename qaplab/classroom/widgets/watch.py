"""Watching a search of one's own."""

import base64
import gzip
import inspect
import traceback
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from qaplab.classroom.widgets.parts import runs
from qaplab.classroom.widgets.parts.explorer import Explorer
from qaplab.classroom.widgets.parts.panels import Story, chart, layer, names_of, plan, scene
from qaplab.figures.style import INDIGO, METHOD_COLOURS, ORANGE
from qaplab.methods.method import Method
from qaplab.problem import Problem
from qaplab.solve import observe
from qaplab.support.validation import whole_number

MOST_STEPS = 20_000


class Watch(Explorer):
    """Play any search on its floor plan: a generator of assignments, a list of them, or a method.

    If the search raises an error, the view shows that, and plays the steps before it.

    Args:
        problem: without coordinates, its rooms are sketched from the distances.
        search: such as `best_improvement(hospital, start)`, `qaplab.RobustTabu()` or a `@qaplab.heuristic`.
        start: shown as step 0. A method begins there; by default, at a random assignment.
        steps: how many to take at most, up to 20,000.
        seed: a method's first seed.
    """

    _unit = "step"

    def __init__(
        self, problem: Problem, search: Method | Iterable[Any], start: Any = None, *, steps: int = 100, seed: int = 0
    ) -> None:
        if not isinstance(problem, Problem):
            raise TypeError(f"Watch takes the problem first, and then the search; got {type(problem).__name__}")
        if not isinstance(search, Method | Iterable):
            called = (
                f": call it, as in {search.__name__}(...)" if callable(search) and hasattr(search, "__name__") else ""
            )
            raise TypeError(f"search must be a method, or yield assignments{called}")
        self.problem, self._search, self._start = problem, search, start
        self._steps = whole_number("steps", steps, 1, MOST_STEPS)
        self._taken = None if isinstance(search, Method) else self._take(self._yielded(search))
        self._seeds, self._pace = int(self._taken is not None), max(16, min(900, 60_000 // self._steps))
        super().__init__({}, seed=whole_number("seed", seed, 0))

    def _yielded(self, search: Iterable[Any]) -> Iterator[tuple[Any, str]]:
        spent = inspect.isgenerator(search) and inspect.getgeneratorstate(search) == inspect.GEN_CLOSED
        if self._start is not None and not spent:
            yield self._start, ""
        for p in islice(search, self._steps):
            yield p, ""

    def _observed(self, method: Method) -> Iterator[tuple[Any, str]]:
        for step in islice(observe(self.problem, method, seed=self.seed, start=self._start), self._steps + 1):
            yield step.assignment, step.rule if step.iteration and step.rule != type(method).__name__ else ""

    def _take(self, path: Iterator[tuple[Any, str]]) -> tuple[list[Any], str]:
        """Each assignment with its cost and rule, and what went wrong. A search may yield one array again and again."""
        taken: list[Any] = []
        try:
            for p, rule in path:
                taken.append((self.problem.cost(p), np.array(p), rule))
        except Exception as error:
            if not taken:
                raise
            frames = [
                frame
                for frame in traceback.extract_tb(error.__traceback__)
                if frame.name == getattr(self._search, "__name__", None)
            ]
            where = f", at line {frames[-1].lineno} of {frames[-1].name}" if frames else ""
            return taken, f"The search failed after step {len(taken) - 1}{where}. {type(error).__name__}: {error}"
        if not taken:
            raise ValueError("the search yielded no assignment. A generator can be used only once, so call it again")
        return taken, ""

    def _record(self, **values: Any) -> Story:
        problem, search = self.problem, self._search
        taken, notice = self._take(self._observed(search)) if isinstance(search, Method) else self._taken or ([], "")
        costs, path, rules = map(list, zip(*taken, strict=True))
        heights = problem.gap(np.array(costs)) if problem.best_known else np.array(costs, float)
        moved = [[], *(np.flatnonzero(p != q).tolist() for p, q in zip(path, path[1:], strict=False))]
        earlier, names = runs.last_visits(path), names_of(problem)
        repeats = np.flatnonzero((earlier >= 0) & [bool(movers) for movers in moved])
        best = (np.maximum if problem.maximize else np.minimum).accumulate(costs)
        sentences = [f"The search starts at a cost of {_figure(costs[0])}."]
        for now in range(1, len(path)):
            sentence = _told([names[i] for i in moved[now]], costs[now] - costs[now - 1], rules[now])
            if best[now] != best[now - 1]:
                sentence += " That is a new best."
            elif moved[now] and earlier[now] >= 0:
                sentence += f" It has been here before, at step {earlier[now]}."
            sentences.append(sentence)
        low, high = (min(0, heights.min()), heights.max()) if problem.best_known else (heights.min(), heights.max())
        layers = [runs.course(heights, METHOD_COLOURS.get(type(search).__name__, INDIGO))]
        if len(repeats):
            layers.append(layer("dots", repeats, heights[repeats], ORANGE, "been here before", 5))
        run = scene((0, max(1, len(path) - 1), low, high + (0.05 * (high - low) or 1)), *layers)
        sketch = " (rooms sketched from the distances)" * (problem.coordinates is None)
        panels = [
            plan(
                problem, [f"cost {_figure(cost)}{sketch}" for cost in costs], path, marks=[[movers] for movers in moved]
            ),
            chart("This run", f"Best: {_figure(best[-1])}", "step", runs.GAP if problem.best_known else "cost", run),
        ]
        return Story(sentences, panels, 0, ghost=f"seed {self.seed}" * isinstance(search, Method), notice=notice)

    def _for_the_site(self) -> dict[str, Any]:
        """The site cannot run the reader's code, so the recording itself is saved."""
        packed = gzip.compress(self.box.recording.encode(), mtime=0)
        return super()._for_the_site() | {"recording": base64.b64encode(packed).decode()}


def _told(movers: list[str], change: float, rule: str) -> str:
    because = f" ({rule})" * bool(rule)
    if not movers:
        return f"Nothing moves{because}."
    what = {1: "{} moves", 2: "{} and {} trade places"}.get(len(movers), f"{len(movers)} facilities move").format(
        *movers
    )
    effect = f"{'falls' if change < 0 else 'rises'} by {_figure(abs(change))}" if change else "stays the same"
    return f"{what}{because}, and the cost {effect}."


def _figure(cost: float) -> str:
    return f"{cost:,.6g}" if cost % 1 and abs(cost) < 10**5 else f"{cost:,.0f}"
