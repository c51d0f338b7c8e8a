"""Running a method for a recording, and the panels that most recordings share."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np

from qaplab.classroom.recording.panels import Panel, chart, layer, scene
from qaplab.engine.method import Method
from qaplab.engine.steps import Step
from qaplab.figures.colours import INK
from qaplab.methods import Descent
from qaplab.problem import Problem
from qaplab.solve import observe, solve

GAP = "gap (%)"
SURVEYED = range(100, 140)  # seeds that the reader is unlikely to be looking at


def observed(problem: Problem, method: Method, seed: int, iterations: int, start: Any = None) -> list[Step]:
    """The start of a run, and up to this many iterations."""
    return list(islice(observe(problem, method, seed=seed, start=start), iterations + 1))


def costs_of(problem: Problem, assignments: Any) -> np.ndarray:
    """Many costs at once, for a problem with no fixed costs."""
    places = np.asarray(assignments)
    return np.einsum("ij,kij->k", problem.flow, problem.distance[places[:, :, None], places[:, None, :]])


def gaps_of(problem: Problem, steps: Sequence[Step]) -> np.ndarray:
    """The gap at each step."""
    return problem.gap(np.array([step.cost for step in steps]))


def last_visits(assignments: Any) -> np.ndarray:
    """For each step, the last earlier one that stood at the same assignment, or -1."""
    seen: dict[bytes, int] = {}
    earlier = []
    for step, p in enumerate(assignments):
        earlier.append(seen.get(key := p.tobytes(), -1))
        seen[key] = step
    return np.array(earlier)


def signed(change: float) -> str:
    """+1,250 or −40."""
    return f"{change:+,.10g}".replace("-", "−")


def per_cent(chance: float) -> str:
    """Rounded, but never to a certainty that it is not."""
    return "under 1 %" if chance < 0.005 else "over 99 %" if 0.995 <= chance < 1 else f"{100 * chance:.0f} %"


def plan_title(problem: Problem, gap: float) -> str:
    """A plan without coordinates says that it is only a sketch."""
    return f"gap {gap:.2f} %" + (" (rooms sketched from the distances)" if problem.coordinates is None else "")


def course(gaps: np.ndarray, colour: str, x: Any = None, since: Any = None, label: str = "") -> Panel:
    """A run's curve: faint where it is yet to come, and what a ghost is made of."""
    x = np.arange(len(gaps)) if x is None else x
    return layer(
        "line", x, gaps, colour, label, since=x if since is None else since, preview=True, cursor=True, ghost=True
    )


def local_optimum(problem: Problem, seed: int) -> np.ndarray:
    """Where this seed's descent ends."""
    return solve(problem, Descent(), seed=seed, progress=False).assignment


@lru_cache(64)
def _surveyed(problem: Problem, methods: tuple[Method, ...], descended: bool, budget: tuple[Any, ...]) -> np.ndarray:
    starts = {seed: local_optimum(problem, seed) if descended else None for seed in SURVEYED}
    runs: list[dict[str, Any]] = [
        dict(budget, seed=seed, start=start, progress=False) for seed, start in starts.items()
    ]
    return np.array([[solve(problem, method, **options).gap for options in runs] for method in methods])


def surveyed(
    problem: Problem,
    methods: Mapping[int, Method],
    colour: str,
    descended: bool = False,
    **budget: Any,
) -> list[Panel]:
    """The mean best gap for each value of a parameter, in a band of two standard errors.

    With `descended`, each run starts from its seed's local optimum.
    """
    gaps = _surveyed(problem, tuple(methods.values()), descended, tuple(budget.items()))
    mean, error = gaps.mean(axis=1), 2 * gaps.std(axis=1, ddof=1) / np.sqrt(gaps.shape[1])
    band = layer("band", list(methods), np.maximum(mean - error, 0), colour, y2=mean + error, opacity=0.2)
    return [band, layer("line", list(methods), mean, colour, "mean ± 2 standard errors", 2)]


def survey(name: str, value: int, gap: float, curves: list[Panel], scale: str = "linear") -> Panel:
    """One run among the means of many."""
    x, top = curves[0]["x"], 1.1 * max(gap, *curves[0]["y2"]) or 1
    marks = layer("rules", [value], [], size=0.7), layer("dots", [value], [gap], INK, f"this run: {gap:.2f} %", 10)
    title = f"The best gap, over {len(SURVEYED)} other seeds"
    return chart("Many runs", title, name, GAP, scene((x[0], x[-1], 0, top), *curves, *marks), scale=scale)
