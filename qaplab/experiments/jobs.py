"""One run of a method, or of somebody's own function."""

import inspect
import math
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from qaplab.engine.method import Method
from qaplab.model import validation
from qaplab.problem import Problem
from qaplab.result import Result
from qaplab.solve import solve

Entrant = Method | Callable[..., Any]


class Job(NamedTuple):
    """`options` are `solve`'s. A function gets the problem, and those of `seed` and the options that it asks for."""

    problem: Problem
    entrant: Entrant
    seed: int
    options: Mapping[str, Any]


class Outcome(NamedTuple):
    """What is kept of a run. A count is None if the entrant does not report it."""

    cost: Any
    iterations: int | None
    evaluations: int | None
    seconds: float
    assignment: tuple[int, ...]


def perform(job: Job) -> Outcome:
    """Do one run."""
    if isinstance(job.entrant, Method):
        result = _complete(solve(job.problem, job.entrant, seed=job.seed, progress=False, **job.options))
        assignment = tuple(result.assignment.tolist())
        return Outcome(result.cost, result.iterations, result.evaluations, result.seconds, assignment)
    began, iterations, evaluations = time.perf_counter(), None, None
    answer = job.entrant(job.problem, **_arguments_for(job.entrant, {"seed": job.seed, **job.options}))
    if isinstance(answer, Result):
        result = _complete(answer)
        answer, iterations, evaluations = result.assignment, result.iterations, result.evaluations
    elif isinstance(answer, Iterator):
        answer, iterations = _best_yielded(job, answer, began)
    seconds, assignment = time.perf_counter() - began, _checked(job, answer)
    return Outcome(job.problem.cost(assignment), iterations, evaluations, seconds, assignment)


def _complete(result: Result) -> Result:
    if result.stopped == "interrupted":
        raise KeyboardInterrupt  # a run cut short must not count
    return result


def _arguments_for(function: Callable[..., Any], offered: Mapping[str, Any]) -> dict[str, Any]:
    parameters = inspect.signature(function).parameters
    takes_all = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    return {name: value for name, value in offered.items() if takes_all or name in parameters}


def _best_yielded(job: Job, path: Iterator[Any], began: float) -> tuple[Any, int]:
    """Follow a search written as a generator, as in the lessons, until the budget ends."""
    options, sign = job.options, -1 if job.problem.maximize else 1
    if "iterations" not in options and "seconds" not in options:
        raise ValueError(f"{name_of(job.entrant)} yields assignments, so its budget must be iterations or seconds")
    iterations, seconds = options.get("iterations", math.inf), options.get("seconds", math.inf)
    goal = sign * options["target"] if "target" in options else -math.inf
    best, least, count, last = None, math.inf, 0, None
    for count, assignment in enumerate(path, 1):
        # An annealer mostly stands still, and pricing its plan again would take longer than its step.
        if (places := np.asarray(assignment).tolist()) != last:
            cost, last = sign * job.problem.cost(assignment), places
            if cost < least:
                best, least = places, cost
        if count >= iterations or time.perf_counter() - began >= seconds or least <= goal:
            break
    return best, count


def _checked(job: Job, answer: Any) -> tuple[int, ...]:
    problem, what = job.problem, f"the result of {name_of(job.entrant)}"
    places = validation.assignment(what, answer, problem.n, problem._m)
    problem._require_allowed(what, places)
    return tuple(places.tolist())


def name_of(entrant: Entrant) -> str:
    """What to call an entrant in a table."""
    if isinstance(entrant, Method):
        return repr(entrant)
    return str(getattr(getattr(entrant, "func", entrant), "__name__", type(entrant).__name__))
