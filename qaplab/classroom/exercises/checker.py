"""Trying a learner's function on small inputs, smallest first, and saying what went wrong."""

import copy
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from qaplab.kernels.basics.random import Random
from qaplab.problem import Problem

Case = dict[str, Any]
Attempt = tuple[Any, str]  # what a function returned or raised, and the name of an argument that it changed


@dataclass(frozen=True)
class Exercise:
    """What an answer must do.

    Attributes:
        solution: a right answer, whose name is the exercise's.
        cases: yields arguments by name, the smallest inputs first. Given other random numbers, it yields others.
        mistakes: for each usual mistake, its explanation and a function that makes it.
        too_slow: names that an answer may not use, because they would defeat the exercise.
        trial: calls an answer with a case's arguments, and returns what is to be compared.
    """

    solution: Callable[..., Any]
    cases: Callable[[Random], Iterable[Case]]
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    too_slow: tuple[str, ...] = ()
    trial: Callable[..., Any] = operator.call


@dataclass(frozen=True, repr=False)
class Feedback:
    """The outcome of a check; true if the answer is right."""

    status: Literal["right", "wrong", "untouched"]
    message: str

    def __bool__(self) -> bool:
        return self.status == "right"

    def __repr__(self) -> str:
        return self.message


def assess(exercise: Exercise, answer: Callable[..., Any]) -> Feedback:
    """Never raises for a wrong answer, so that "Run All" goes on."""
    cases = list(exercise.cases(Random(0)))
    return judge(exercise, cases, [attempt(exercise, answer, case) for case in cases], names_used_by(answer))


def names_used_by(answer: Callable[..., Any]) -> tuple[str, ...]:
    return getattr(getattr(answer, "__code__", None), "co_names", ())


def judge(exercise: Exercise, cases: Sequence[Case], attempts: Sequence[Attempt], used: Sequence[str]) -> Feedback:
    """It needs only what the answer did, so that the answer may run in another process."""
    name = exercise.solution.__name__
    results = [result for result, _ in attempts]
    if all(result is None or result is ... or isinstance(result, NotImplementedError) for result in results):
        nothing = "returns nothing" if exercise.trial is operator.call else "does nothing"
        return Feedback("untouched", f"○ {name} {nothing} yet. When you are ready, replace the ... and run again.")
    for case, (got, changed) in zip(cases, attempts, strict=True):
        expected = attempt(exercise, exercise.solution, case)[0]
        if _same(got, expected) and not changed:
            continue
        lines = [f"✗ {name} is not right yet. The smallest input on which it fails:"]
        lines += [f"    {argument} = {_shown(value)}" for argument, value in case.items()]
        if changed:
            lines.append(f"  It changes its argument {changed}, which the caller still needs. Work on a copy.")
        else:
            lines += [f"  expected {_shown(expected)}", f"  got      {_shown(got)}"]
            for cause, mistake in exercise.mistakes.items():
                if all(
                    _same(result, attempt(exercise, mistake, case)[0])
                    for case, result in zip(cases, results, strict=True)
                ):
                    lines.append(f"  Likely cause: {cause}")
                    break
        return Feedback("wrong", "\n".join(lines))
    if slow := next((other for other in exercise.too_slow if other in used), None):
        return Feedback("wrong", f"✗ {name} gives the right answers, but {slow} makes it slow. Try to do without it.")
    return Feedback("right", f"✓ {name} is right on all {len(cases)} test inputs.")


def attempt(exercise: Exercise, function: Callable[..., Any], case: Case) -> Attempt:
    arguments = {name: value if isinstance(value, Problem) else copy.deepcopy(value) for name, value in case.items()}
    try:
        result = exercise.trial(function, *arguments.values())
    except Exception as error:
        return error, ""
    changed = (
        name for name, value in case.items() if arguments[name] is not value and not _same(arguments[name], value)
    )
    return result, next(changed, "")


def _same(got: Any, expected: Any) -> bool:
    if got is None or expected is None or isinstance(got, Exception) or isinstance(expected, Exception):
        return type(got) is type(expected)
    if isinstance(expected, tuple):
        return isinstance(got, tuple | list) and len(got) == len(expected) and all(map(_same, got, expected))
    if isinstance(expected, set):
        return isinstance(got, set) and got == expected
    try:
        return np.shape(got) == np.shape(expected) and bool(np.allclose(got, expected, rtol=1e-9, atol=1e-9))
    except (TypeError, ValueError):
        return False


def _shown(value: Any) -> str:
    if isinstance(value, Problem):
        return f"Problem(flow={value.flow.tolist()}, distance={value.distance.tolist()})"
    if isinstance(value, Exception):
        return f"{type(value).__name__}: {value}"
    if isinstance(value, list | tuple):
        items = ", ".join(map(_shown, value))
        return f"[{items}]" if isinstance(value, list) else f"({items})"
    return repr(value.tolist() if isinstance(value, np.ndarray | np.generic) else value)


def small_problems(rng: Random, sizes: Iterable[int], each: int = 6) -> Iterator[tuple[Problem, np.ndarray]]:
    """Asymmetric problems with diagonals and one-digit entries, each with an assignment."""
    for n in sizes:
        for _ in range(each):
            flow, distance = (rng.uniform((2, n, n)) * 10).astype(int)
            yield Problem(flow, distance), rng.permutation(n)
