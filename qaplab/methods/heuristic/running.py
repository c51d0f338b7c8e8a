"""Running a heuristic's function an iteration after another, compiled or not."""

import io
from collections.abc import Callable
from contextlib import redirect_stdout
from threading import Lock
from typing import Any

import numba
import numpy as np

from qaplab.kernels.basics.compiler import KernelCompiler
from qaplab.kernels.basics.run import FOREVER, Run, may_go_on
from qaplab.kernels.basics.standard_form import StandardForm
from qaplab.methods.heuristic import mistakes
from qaplab.methods.heuristic.binding import compiled_search
from qaplab.methods.heuristic.compiling import compiled_copy, plain_version
from qaplab.methods.heuristic.memory import Memory
from qaplab.methods.heuristic.mistakes import NO_RETURN
from qaplab.methods.heuristic.position import close_iteration, new_position, open_iteration, start_again
from qaplab.methods.heuristic.search import Search
from qaplab.methods.heuristic.survey import Survey

WORK_IN_A_SLICE = 5 * 10**7  # an iteration can suddenly get far slower, as when an annealer is heated again

_replaying = Lock()  # threads share standard output
_loops: dict[str, Any] = {}  # by fingerprint, as each job that a worker gets is a new copy of the function


def _loop_over(iterate: Callable[..., Any]) -> Callable[..., None]:
    def loop(search: Any, arguments: tuple[Any, ...], steps: int) -> None:
        position = search._position
        position.notes.work = 0
        for _ in range(steps):
            if not may_go_on(position.run) or position.notes.work > WORK_IN_A_SLICE:
                return
            open_iteration(position)
            if iterate(search, *arguments) is not None:
                raise TypeError(NO_RETURN)
            close_iteration(position)

    return loop


class Attempt:
    """A heuristic under way. It keeps what it last started with, so that it can go through a failure again."""

    def __init__(
        self,
        survey: Survey,
        arguments: dict[str, Any],
        arrays: dict[str, np.ndarray],
        form: StandardForm,
        run: Run,
        start: np.ndarray,
    ) -> None:
        self._survey, self._arguments, self._form, self._start = survey, arguments, form, start
        self._first_arrays, self._first_run = arrays, _copy(run)
        self.arrays = {name: array.copy() for name, array in arrays.items()}
        self.position = new_position(form, run, start)
        self._search = compiled_search(self.position, self.arrays)
        self._loop: Any = None

    def restart(self, start: np.ndarray) -> None:
        """Begin again from another permutation, with the memory as it was declared."""
        self._start, self._first_run = start, _copy(self.position.run)
        for name, array in self._first_arrays.items():
            self.arrays[name][...] = array
        start_again(self.position, start)

    def advance_in_python(self, steps: int) -> None:
        """Make up to `steps` iterations, uncompiled."""
        function, search = plain_version(self._survey), Search(self.position, Memory(self.arrays))
        try:
            _loop_over(lambda search: function(search, **self._arguments))(search, (), steps)
        except Exception as error:
            raise self._explained(error) from None

    def advance(self, steps: int) -> None:
        """Make up to `steps` iterations, compiled."""
        if self._loop is None:
            self._loop = self._compiled()
        try:
            self._loop(self._search, tuple(self._arguments.values()), steps)
        except Exception as error:
            # Compiled code knows neither its lines nor what Python would have said.
            self._again(int(self.position.notes.iteration)).advance_in_python(1)
            if self.position.notes.is_open:
                raise self._explained(error) from None
            raise mistakes.from_numba(error, self._survey.functions) from None

    def _compiled(self) -> Any:
        if (key := self._survey.fingerprint) not in _loops:
            mistakes.require_compilable(self._survey.functions[0])
            jit: Any = numba.njit
            _loops[key] = jit(nogil=True, no_cfunc_wrapper=True, pipeline_class=KernelCompiler)(
                _loop_over(compiled_copy(self._survey.functions[0]))
            )
        return _loops[key]

    def _again(self, iterations: int) -> "Attempt":
        """A copy that has made only this many iterations."""
        run = _copy(self._first_run)
        run.status.iteration_limit = run.status.evaluation_limit = FOREVER
        twin = Attempt(self._survey, self._arguments, self._first_arrays, self._form, run, self._start)
        with _replaying, redirect_stdout(io.StringIO()):  # the author has seen it once
            while (left := iterations - twin.position.notes.iteration) > 0 and may_go_on(run):
                self._loop(twin._search, tuple(self._arguments.values()), left)
                run.status.logged = 0
        return twin

    def _explained(self, error: Exception) -> Exception:
        return mistakes.from_python(error, self._survey.functions, f", in iteration {self.position.notes.iteration:,}")


def _copy(run: Run) -> Run:
    return Run(run.status.copy(), run.best.copy(), run.log.copy(), run.rng.copy())
