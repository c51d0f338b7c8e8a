"""Independent runs, spread over the cores."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any, NamedTuple

from qaplab.methods.method import Method
from qaplab.problem import Problem
from qaplab.progress import Progress
from qaplab.result import Result
from qaplab.solve import solve
from qaplab.validation import whole_number

Entrant = Method | Callable[..., Result]


class Job(NamedTuple):
    """One run. A function is called as `entrant(problem, seed=seed, **options)`."""

    problem: Problem
    entrant: Entrant
    seed: int
    options: Mapping[str, Any]


class Outcome(NamedTuple):
    """What is kept of a run."""

    cost: Any
    iterations: int
    evaluations: int
    seconds: float


def perform(job: Job) -> Outcome:
    """Do one run."""
    if isinstance(job.entrant, Method):
        result = solve(job.problem, job.entrant, seed=job.seed, progress=False, **job.options)
    else:
        result = job.entrant(job.problem, seed=job.seed, **job.options)
    if result.stopped == "interrupted":
        raise KeyboardInterrupt  # a run cut short must not count
    return Outcome(result.cost, result.iterations, result.evaluations, result.seconds)


def core_count(workers: int | None) -> int:
    """`workers`, or by default every core that this process may use."""
    if workers is not None:
        return whole_number("workers", workers, 1, 4096)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def finished(jobs: Sequence[Job], label: str, workers: int | None, progress: bool) -> Iterator[tuple[int, Outcome]]:
    """Yield each job's position and outcome as it ends. Threads will do, as kernels release the GIL."""
    pool = ThreadPoolExecutor(core_count(workers))
    try:
        positions = {pool.submit(perform, job): k for k, job in enumerate(jobs)}
        with Progress(label, progress) as bar:
            for done, future in enumerate(as_completed(positions), 1):
                yield positions[future], future.result()
                bar.show(done / len(jobs), f"{done:,} of {len(jobs):,} runs")
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
