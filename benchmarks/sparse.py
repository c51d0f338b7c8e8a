"""Set-up time and peak memory of `SparseTabu`, each in a process of its own. For speed, `qaplab reproduce paul`."""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import qaplab


def measure(n: int, index: str) -> str:
    """One row of the table. The peak includes Python, the libraries and the problem."""
    method = qaplab.SparseTabu(index=index)
    qaplab.solve(qaplab.generators.regular(16), method, iterations=1)
    problem, began = qaplab.generators.regular(n), time.perf_counter()
    result = qaplab.solve(problem, method, seed=0, iterations=3000, progress=False)
    setup = time.perf_counter() - began - result.seconds
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return f"| {n:,} | {index} | {setup:.2f} | {result.seconds / 3000 * 1e6:,.0f} | {peak / 1e6:,.0f} |"


def main() -> None:
    print("| N | index | set-up, s | µs per iteration | peak memory, MB |\n|--:|---|--:|--:|--:|")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        pool.submit(measure, 16, "rows"), pool.submit(measure, 16, "queues")  # compiling takes memory too
        for n in 2500, 5000, 10_000:
            for index in "rows", "queues":
                print(pool.submit(measure, n, index).result(), flush=True)


if __name__ == "__main__":
    main()
