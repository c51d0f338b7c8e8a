"""Paul's Figures 2 to 4: the time of one tabu iteration on sparse problems."""

import time
from collections.abc import Sequence

import numpy as np
import pandas as pd

from qaplab.engine.search import Search
from qaplab.experiments.textbook import TextbookTabu
from qaplab.instances import generators
from qaplab.kernels.basics.jit import kernel
from qaplab.kernels.sparse.adjacency import Layout, move
from qaplab.kernels.sparse.move_queues import MoveQueues, reprice
from qaplab.methods import RobustTabu, SparseTabu
from qaplab.methods.method import Method
from qaplab.problem import Problem
from qaplab.solve import solve
from qaplab.support.progress import Progress

METHODS = {"dense": RobustTabu(), "queues": SparseTabu(index="queues"), "rows": SparseTabu()}


def _microseconds(problem: Problem, method: Method, iterations: int) -> tuple[float, float]:
    result = solve(problem, method, seed=0, iterations=iterations, progress=False)
    if result.stopped == "interrupted":
        raise KeyboardInterrupt
    return result.seconds / iterations * 1e6, result.cost


def iteration_times(problem: Problem, iterations: int) -> dict[str, float]:
    """Microseconds per iteration of each implementation, set-up aside."""
    few = max(3, min(iterations, 30_000_000 // problem.n**2))  # the textbook's time does not depend on the move
    times, costs = {"textbook": TextbookTabu(problem, 0).advance(few) / few * 1e6}, set()
    for name, method in METHODS.items():
        times[name], cost = _microseconds(problem, method, iterations)
        costs.add(cost)
    if len(costs) > 1:
        raise AssertionError(f"the implementations end at different costs on {problem.name}: {costs}")
    return times


@kernel
def _replay(queues: MoveQueues, layout: Layout, moves: np.ndarray) -> None:
    for k in range(len(moves)):
        touched = move(layout, moves[k, 0], moves[k, 1], layout.cost[0] * 0, k + 1, k, k)
        reprice(queues, layout, touched, k + 1, False)


def queue_share(problem: Problem, iterations: int) -> float:
    """The share of time in Paul's queues: what is saved by making the same moves with the queues left alone."""
    search = Search(problem, METHODS["queues"], 0, None)
    moves = np.array([search.engine.state.layout.touched[:2].copy() for _ in search.iterate(iterations)])
    del search  # its queues are large
    search = Search(problem, METHODS["queues"], 0, None)
    search.begin()
    state = search.engine.state
    _replay(state.index, state.layout, moves[:0])
    began = time.perf_counter()
    _replay(state.index, state.layout, moves)
    without = (time.perf_counter() - began) / iterations * 1e6
    del search, state
    return 1 - without / _microseconds(problem, METHODS["queues"], iterations)[0]


def slope(x: Sequence[float], y: Sequence[float]) -> float:
    """The exponent of the power law that fits best."""
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def reproduce_paul(full: bool, progress: bool) -> pd.DataFrame:
    """The times by size and by degree, then the fitted figures beside the paper's. It uses one core."""
    sizes = (400, 676, 900, 1296, 1600, 2116, 2500) if full else (400, 676, 900, 1600)
    degrees, iterations = (3, 6, 9, 12, 15, 18), 10_000 if full else 3000
    cases = list(dict.fromkeys([(n, 3) for n in sizes] + [(400, k) for k in degrees]))
    times: dict[tuple[int, int], dict[str, float]] = {}
    with Progress("paul", progress) as bar:
        for n, k in cases:
            bar.show(len(times) / (len(cases) + 2), f"N = {n}, k = {k}")
            times[n, k] = iteration_times(generators.regular(n, k), iterations)
        share = queue_share(generators.regular(sizes[-1]), iterations)
    by_size = pd.DataFrame([{"N": n} | times[n, 3] for n in sizes])
    by_degree = pd.DataFrame([{"k": k} | times[400, k] for k in degrees])
    ratios = by_size[["N"]].copy()
    for slow in "textbook", "dense":
        for fast in "queues", "rows":
            ratios[f"{slow} / {fast}"] = by_size[slow] / by_size[fast]

    printed = {"textbook / queues": 1.0, "textbook": 2.5, "queues": 1.5}
    claims = [
        (f"slope in N: {name}", printed.get(name, np.nan), slope(sizes, table[name]))
        for table in (ratios, by_size)
        for name in table.columns[1:]
    ]
    claims += [
        (f"slope in k: {name}", 1.0 if name == "queues" else np.nan, slope(degrees, by_degree[name]))
        for name in ("queues", "rows")
    ]
    claims.append((f"% of time in the queues at N = {sizes[-1]}", 2.0 if full else np.nan, 100 * share))
    tables = {
        "figure 2: ratios of times": ratios,
        "figure 3: µs per iteration, k = 3": by_size,
        "figure 4: µs per iteration, N = 400": by_degree,
        "fits": pd.DataFrame(claims, columns=["quantity", "paper", "ours"]),
    }
    frame = pd.concat([table.assign(table=name) for name, table in tables.items()], ignore_index=True)
    return frame[["table", "N", "k", *frame.columns.drop(["table", "N", "k"])]]
