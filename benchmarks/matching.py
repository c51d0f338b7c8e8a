"""Graph matching: the share of nodes matched rightly by SciPy's FAQ, and by the default in the time that FAQ took."""

import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy.optimize import quadratic_assignment
from threadpoolctl import threadpool_limits

import qaplab

# Nodes, mean degree, and the share of the edges that the copy has moved.
CASES = [(n, degree, noise) for n in (100, 500, 2000) for degree, noise in ((10, 0.02), (10, 0.1), (n // 5, 0.05))]


def trial(n: int, degree: int, noise: float, seed: int) -> tuple[float, float, float]:
    rng, density = np.random.default_rng([n, seed]), degree / n
    graph, chance, truth = rng.random((n, n)) < density, rng.random((n, n)), rng.permutation(n)
    copy = np.where(graph, chance >= noise, chance < noise * density / (1 - density))
    first, second = (1.0 * (np.triu(matrix, 1) + np.triu(matrix, 1).T) for matrix in (graph, copy))
    first, began = first[np.ix_(truth, truth)], time.perf_counter()
    with threadpool_limits(1):
        theirs = quadratic_assignment(first, second, options={"maximize": True}).col_ind
    seconds = time.perf_counter() - began
    ours = qaplab.solve(qaplab.Problem(first, second, maximize=True), seed=seed, seconds=seconds, progress=False)
    return seconds, float(np.mean(theirs == truth)), float(np.mean(ours.assignment == truth))


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for case in CASES:
            runs = [pool.submit(trial, *case, seed) for seed in range(2 if case[0] > 1000 else 10)]
            seconds, theirs, ours = np.mean([run.result() for run in runs], axis=0)
            print(f"| {case[0]:,} | {case[1]} | {case[2]:.0%} | {seconds:.2f} | {theirs:.0%} | {ours:.0%} |")
