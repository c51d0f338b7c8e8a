"""Threads for kernels, which run without Python's lock."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

MOST_WORKERS = 12


class Workers:
    """The caller's thread, and `size - 1` more."""

    def __init__(self, workers: int) -> None:
        self.size = min(int(workers), MOST_WORKERS)
        self._pool = ThreadPoolExecutor(self.size - 1) if self.size > 1 else None

    def share(self, tasks: Sequence[Callable[[], object]]) -> None:
        """Do tasks that do not depend on one another."""
        handed = [(task, self._pool.submit(task)) for task in tasks[1:]] if self._pool else []
        for task in tasks[: len(tasks) - len(handed)]:
            task()
        for task, future in reversed(handed):
            if future.cancel():  # no thread has begun it
                task()
        for _task, future in handed:
            if not future.cancelled():
                future.result()
