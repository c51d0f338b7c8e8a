"""Microseconds per tabu iteration: the textbook's, `RobustTabu`'s through `solve`, and one bare pass.

To measure without AVX-512, set NUMBA_CPU_NAME=haswell and NUMBA_CPU_FEATURES=+avx2,+fma,+bmi2.
"""

import statistics
import time

import numpy as np
from numba import njit

import qaplab
from qaplab.experiments.textbook import TextbookTabu
from qaplab.kernels import Random
from qaplab.kernels.dense.table import new_table
from qaplab.kernels.forms.standard import StandardForm
from qaplab.kernels.simd import LANES, aligned_zeros, load, padded, store

ROUNDS = 7


def problems() -> list[qaplab.Problem]:
    """Small to large, symmetric and not, integers and floats."""
    flow, distance = Random(0).uniform((2, 100, 100))
    floats = qaplab.Problem(flow + flow.T, distance + distance.T, name="floats100")
    return [*map(qaplab.load, ["nug30", "bur26a", "tai50a", "tai100a", "tai100b", "tho150", "tai256c"]), floats]


@njit
def _add_to_all(numbers: np.ndarray, addend: np.ndarray, passes: int) -> None:
    for _ in range(passes):
        vector = load(addend, 0)
        for at in range(0, len(numbers), LANES):
            store(numbers, at, load(numbers, at) + vector)


def bare_pass(problem: qaplab.Problem) -> float:
    """Microseconds to read and write the move table and the deltas once, which no iteration can beat."""
    entries = new_table(StandardForm(problem), np.arange(problem.n)).entries
    numbers = aligned_zeros((entries.size + padded(problem.n * (problem.n - 1) // 2),), entries.dtype)
    addend, times = np.ones(LANES, entries.dtype), []
    for _ in range(ROUNDS):
        began = time.perf_counter()
        _add_to_all(numbers, addend, 10_000)
        times.append((time.perf_counter() - began) * 100)
    return statistics.median(times)


def measure(problem: qaplab.Problem) -> tuple[float, float, float]:
    """The medians of interleaved rounds: the textbook's time, ours, and their ratio."""
    few, many = 10_000_000 // problem.n**2, 500_000_000 // problem.n**2
    slow, fast = [], []
    for seed in range(ROUNDS):
        textbook = TextbookTabu(problem, seed)
        slow.append(textbook.advance(few) / few * 1e6)
        same = qaplab.solve(problem, qaplab.RobustTabu(), seed=seed, iterations=few)
        # On floats the textbook mistakes rounding for a new best, and soon goes its own way.
        assert same.cost == textbook.best or isinstance(same.cost, float), "the two searches differ"
        fast.append(qaplab.solve(problem, qaplab.RobustTabu(), seed=seed, iterations=many).seconds / many * 1e6)
    ratios = [a / b for a, b in zip(slow, fast, strict=True)]
    return statistics.median(slow), statistics.median(fast), statistics.median(ratios)


def main() -> None:
    print("| instance | textbook, µs | qaplab, µs | ratio | bare pass, µs |\n|---|--:|--:|--:|--:|")
    for problem in problems():
        slow, fast, ratio = measure(problem)
        print(f"| {problem.name} | {slow:.1f} | {fast:.2f} | {ratio:.0f} | {bare_pass(problem):.2f} |", flush=True)


if __name__ == "__main__":
    main()
