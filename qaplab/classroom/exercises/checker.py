"""Trying a learner's function on small inputs, smallest first, and saying what went wrong."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from inspect import isfunction
from itertools import islice
from types import CodeType
from typing import Any, Literal

import numpy as np

from qaplab.classroom.exercises.attempts import Attempt, Case, attempt, same
from qaplab.kernels.random import Random
from qaplab.problem import Problem

LONGEST = 400  # characters of one value in a message


@dataclass(frozen=True)
class Exercise:
    """What an answer must do.

    Attributes:
        solution: a right answer, whose name is the exercise's.
        cases: yields arguments by name, the smallest inputs first. Given other random numbers, it yields others.
        mistakes: for each usual mistake, its explanation and a function that makes it.
        too_slow: names that an answer may not use, because they would defeat the exercise.
        trial: calls an answer with a case's arguments, and returns what is to be compared.
        accepts: if there are other right results, says whether one is, given it and then the case's arguments.
        effort: the most lines of Python that an answer may run on any case, and what to say if it runs more.
    """

    solution: Callable[..., Any]
    cases: Callable[[Random], Iterable[Case]]
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    too_slow: tuple[str, ...] = ()
    trial: Callable[..., Any] = operator.call
    accepts: Callable[..., bool] = lambda *_: False
    effort: tuple[int, str] | None = None

    def attempt(self, function: Callable[..., Any], case: Case) -> Attempt:
        return attempt(self.trial, function, case, counted=bool(self.effort))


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
    return judge(exercise, cases, [exercise.attempt(answer, case) for case in cases], names_used_by(answer))


def names_used_by(answer: Callable[..., Any]) -> list[str]:
    """In its comprehensions and inner functions too, and in the helpers that it calls from its own notebook."""
    home, codes = getattr(answer, "__globals__", {}), [answer.__code__] if hasattr(answer, "__code__") else []
    for code in codes:
        helpers = [each for each in map(home.get, code.co_names) if isfunction(each) and each.__globals__ is home]
        inner = [each for each in code.co_consts if isinstance(each, CodeType)]
        codes += [each for each in (*inner, *(helper.__code__ for helper in helpers)) if each not in codes]
    return [name for code in codes for name in code.co_names]


def judge(exercise: Exercise, cases: Sequence[Case], attempts: Sequence[Attempt], used: Sequence[str]) -> Feedback:
    """It needs only what the answer did, so that the answer may run in another process."""
    name, results = exercise.solution.__name__, [each.result for each in attempts]
    if all(result is None or result is ... or isinstance(result, NotImplementedError) for result in results):
        if printed := next((each.printed for each in attempts if each.printed.strip()), ""):
            advice = f"✗ {name} prints, but returns nothing. Hand the result back with return, in place of print."
            return Feedback("wrong", "\n".join([advice, *_printout(printed)]))
        nothing = "returns nothing" if exercise.trial is operator.call else "does nothing"
        return Feedback("untouched", f"○ {name} {nothing} yet. When you are ready, replace the ... and run again.")
    for case, (got, changed, printed, _) in zip(cases, attempts, strict=True):
        expected = exercise.attempt(exercise.solution, case).result
        if not changed and (same(got, expected) or exercise.accepts(got, *case.values())):
            continue
        lines = [f"✗ {name} is not right yet. The smallest input on which it fails:"]
        lines += [f"    {argument} = {_cut(_shown(value))}" for argument, value in case.items()]
        lines += _printout(printed)
        if changed:
            lines.append(f"  It changes its argument {changed}, which the caller still needs. Work on a copy.")
        else:
            lines += [f"  expected {_cut(_shown(expected))}", f"  got      {_cut(_shown(got))}"]
            lines += islice(_causes(exercise, cases, results), 1)
        return Feedback("wrong", "\n".join(lines))
    if slow := next((other for other in exercise.too_slow if other in used), None):
        return Feedback("wrong", f"✗ {name} gives the right answers, but {slow} makes it slow. Try to do without it.")
    if exercise.effort and (most := max(each.lines for each in attempts)) > exercise.effort[0]:
        ran = f"✗ {name} gives the right answers, but runs {most:,} lines of Python on the largest input."
        return Feedback("wrong", f"{ran} {exercise.effort[1]}")
    return Feedback("right", f"✓ {name} is right on all {len(cases)} test inputs.")


def _causes(exercise: Exercise, cases: Sequence[Case], results: Sequence[Any]) -> Iterator[str]:
    """Of the usual mistakes, those that give these very results."""
    for cause, mistake in exercise.mistakes.items():
        if all(same(got, exercise.attempt(mistake, case).result) for case, got in zip(cases, results, strict=True)):
            yield f"  Likely cause: {cause}"


def _printout(printed: str) -> list[str]:
    lines = printed.strip().splitlines()
    return [f"  {'' if k else 'printed':8} {line}" for k, line in enumerate(lines[:4] + ["…"] * (len(lines) > 4))]


def _cut(text: str) -> str:
    text = " ".join(text.splitlines())
    return text if len(text) <= LONGEST else f"{text[:LONGEST]}…"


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
