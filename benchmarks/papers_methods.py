"""Nanoseconds per evaluation of `FastAnts` and `ConcentricTabu`, and of textbook versions with the same moves."""

import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import qaplab
from qaplab.experiments.textbook import textbook_ants, textbook_concentric

INSTANCES = "nug30", "bur26a", "tai40a", "tai40b", "sko64", "tai100a", "tai100b"
ROUNDS = 9


def measure(slow: Callable[[int], Any], fast: Callable[..., qaplab.Result]) -> str:
    """The medians of interleaved rounds, after one to compile."""
    rounds = []
    for seed in range(ROUNDS + 1):
        began, cost = time.perf_counter(), slow(seed)
        seconds, result = time.perf_counter() - began, fast(seed=seed, progress=False)
        assert result.cost == cost, "the two searches differ"
        each = 1e9 / result.evaluations
        rounds.append((seconds * each, result.seconds * each, seconds / result.seconds))
    return "{:.0f} / {:.1f} = {:.0f}".format(*map(statistics.median, zip(*rounds[1:], strict=True)))


def main() -> None:
    print("| Instance | `FastAnts()` | `ConcentricTabu(1)` | `ConcentricTabu(10)` |\n|---|--:|--:|--:|")
    for problem in map(qaplab.load, INSTANCES):
        solve, ants = partial(qaplab.solve, problem), 10**6 // problem.n**2
        cells = [
            measure(partial(textbook_ants, problem, ants=ants), partial(solve, qaplab.FastAnts(), iterations=ants))
        ]
        for size in 1, 10:
            slow = partial(textbook_concentric, problem, size=size)
            cells.append(measure(slow, partial(solve, qaplab.ConcentricTabu(size))))
        print(f"| {problem.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
