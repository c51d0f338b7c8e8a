"""What `@qaplab.heuristic` costs: its time against the library's or the textbook's, and its wait after an edit."""

import statistics
import time
from collections.abc import Callable
from functools import partial
from types import FunctionType
from typing import Any

import qaplab
from benchmarks import own_methods as own
from qaplab.experiments.textbook import TextbookTabu
from qaplab.kernels import all_deltas

ROUNDS = 21


def seconds(problem: qaplab.Problem, method: Any, iterations: int, seed: int) -> float:
    """For one iteration."""
    return qaplab.solve(problem, method, seed=seed, iterations=iterations, starts=None).seconds / iterations


def ratio(first: Callable[[int], float], second: Callable[[int], float]) -> float:
    """The median over rounds that time both, one straight after the other."""
    return statistics.median(first(seed) / second(seed) for seed in range(ROUNDS))


def cooling_like_the_library(problem: qaplab.Problem, iterations: int) -> Any:
    """One cooling over about the range that `Annealing` chooses, so that about as many swaps are made."""
    start = qaplab.solve(problem, qaplab.Descent(), seed=0).assignment
    heat = 0.1 * all_deltas(problem.flow, problem.distance, start).mean()
    return own.Cooling(heat, 0.3 ** (1 / iterations))


def against_the_library(problem: qaplab.Problem) -> dict[str, float]:
    tries = 10**6
    rivals = [
        (own.Cycles(), qaplab.Annealing(), tries),
        (cooling_like_the_library(problem, tries), qaplab.Annealing(), tries),
        (own.Downhill(), qaplab.Descent(), 2000),
        (own.FirstDownhill(), qaplab.Descent("first"), 6000),
        (own.Ants(), qaplab.FastAnts(), 500_000 // problem.n**2),
    ]
    return {
        f"{type(ours).__name__} / {theirs!r}": ratio(
            *(partial(seconds, problem, method, count) for method in (ours, theirs))
        )
        for ours, theirs, count in rivals
    }


def wait_after_an_edit(problem: qaplab.Problem, made: Any) -> float:
    """Seconds to compile the same function again, after a change to its code."""
    function = made._function
    edited = function.__code__.replace(co_consts=(*function.__code__.co_consts, "edited"))
    method = qaplab.heuristic(
        FunctionType(edited, function.__globals__, None, function.__defaults__), memory=made._memory
    )()
    began = time.perf_counter()
    qaplab.solve(problem, method, iterations=0)
    return time.perf_counter() - began


def main() -> None:
    problems = [qaplab.load(name) for name in ("nug30", "sko64", "tai100a")]
    columns = list(map(against_the_library, problems))
    print(
        f"| time against the library's | {' | '.join(str(problem.name) for problem in problems)} |\n|---|--:|--:|--:|"
    )
    for name in columns[0]:
        print(f"| {name} | {' | '.join(f'{column[name]:.2f}' for column in columns)} |")
    problem = problems[-1]
    textbook = TextbookTabu(problem, 0)
    for method in own.PlainTabu(), own.Robust():
        gain = ratio(lambda seed: textbook.advance(100) / 100, partial(seconds, problem, method, 1000))
        print(f"{method!r} on {problem.name}: {gain:.1f} times as fast as the textbook")
    for made in own.Cooling, own.Downhill, own.Robust, own.Ants:
        print(f"{made.__name__} compiles again in {wait_after_an_edit(problem, made):.1f} s")


if __name__ == "__main__":
    main()
