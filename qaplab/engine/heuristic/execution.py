"""A heuristic's function as a step of the engine's loop, compiled or not."""

import io
import itertools
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from threading import Lock
from typing import Any

import numpy as np

from qaplab.engine.heuristic import mistakes
from qaplab.engine.heuristic.dependencies import Dependencies
from qaplab.engine.heuristic.fingerprints import Fingerprint
from qaplab.engine.heuristic.memory import Memory
from qaplab.engine.heuristic.mistakes import NO_RETURN
from qaplab.engine.heuristic.position import close_iteration, new_position, open_iteration, start_again
from qaplab.engine.heuristic.search import Search
from qaplab.engine.loop import Run, loop_over, may_go_on
from qaplab.kernels.forms.standard import StandardForm
from qaplab.kernels.jit import COMPILES, FOREVER

if COMPILES:
    from qaplab._numba.heuristic import binding, compiling, differences, errors

# Newly compiled code is compared with Python for so many iterations or lines, on a problem of up to this size.
COMPARED_ITERATIONS, COMPARED_LINES, COMPARED_SIZE = 50, 10_000, 200

_replaying = Lock()  # threads share standard output
_loops: dict[str, Any] = {}  # by fingerprint, as each job that a worker gets is a new copy of the function


def _step_of(iterate: Callable[..., Any]) -> Callable[..., tuple[int, int]]:
    def step(state: Any, run: Run) -> tuple[int, int]:
        search, arguments = state
        open_iteration(search._position)
        if iterate(search, *arguments) is not None:
            raise TypeError(NO_RETURN)
        return close_iteration(search._position)

    return step


class Execution:
    """A heuristic under way. It keeps what it last started with, so that it can go through a failure again."""

    def __init__(
        self, uses: Dependencies, arguments: Any, arrays: Any, form: StandardForm, run: Run, start: np.ndarray
    ) -> None:
        self._uses, self._arguments, self._form, self._start = uses, arguments, form, start
        self._first_arrays, self._first_run = arrays, _copy(run)
        self.arrays = {name: array.copy() for name, array in arrays.items()}
        self.position = new_position(form, run, start)
        self._loop: Any = None

    def restart(self, start: np.ndarray) -> None:
        """Begin again from another permutation, with the memory as it was declared."""
        self._start, self._first_run = start, _copy(self.position.run)
        for name, array in self._first_arrays.items():
            self.arrays[name][...] = array
        start_again(self.position, start)

    def advance_in_python(self, steps: int) -> None:
        """Make up to `steps` iterations, uncompiled."""
        function = compiling.plain_copy(self._uses.functions[0]) if self._uses.calls_njit else self._uses.functions[0]
        loop, table = loop_over(_step_of(lambda search: function(search, **self._arguments))), self.position.swaps.table
        try:
            loop((Search(self.position, Memory(self.arrays)), ()), self.position.run, table.place, table.cost, steps)
        except Exception as error:
            raise self._explained(error) from None

    def advance(self, steps: int) -> None:
        """Make up to `steps` iterations, compiled."""
        is_new, parting = self._loop is None and self._compile(), ""
        try:
            self._advance_compiled(steps)
            parting = self._parting() if is_new and self._form.n <= COMPARED_SIZE else ""
        finally:  # a difference may also be the cause of an error
            for file, line, words in (noted := differences.noted()):
                place = mistakes.innermost(self._uses.functions, [(file, line)])
                warnings.warn(str(mistakes.at_line(ValueError, *place, words)), stacklevel=1)
        if parting and not noted:
            warnings.warn(f"{self._uses.functions[0].__name__} {parting}", stacklevel=1)

    def _advance_compiled(self, steps: int) -> None:
        try:
            self._loop(steps)
        except Exception as error:
            # Compiled code knows neither its lines nor what Python would have said.
            self._again(int(self.position.notes.iteration)).advance_in_python(1)
            if self.position.notes.is_open:
                raise self._explained(error) from None
            raise errors.from_numba(error, self._uses.functions) from None

    def _compile(self) -> bool:
        """Code is used again only if all that it depends on is understood, and unchanged. Returns whether it is new."""
        fingerprint = Fingerprint(function := self._uses.functions[0])
        if is_new := bool(fingerprint.unknown) or fingerprint.digest not in _loops:
            _loops[fingerprint.digest] = compiled = compiling.compiled_loop(function, _step_of)
        self._bind(compiled if is_new else _loops[fingerprint.digest])
        return is_new

    def _bind(self, compiled: Any) -> None:
        state = binding.compiled_search(self.position, self.arrays), tuple(self._arguments.values())
        run, table = self.position.run, self.position.swaps.table
        self._compiled, self._loop = compiled, lambda steps: compiled(state, run, table.place, table.cost, steps)

    def _again(self, iterations: int) -> "Execution":
        """A copy that has made only this many iterations."""
        run = _copy(self._first_run)
        run.status.iteration_limit = run.status.evaluation_limit = FOREVER
        twin = Execution(self._uses, self._arguments, self._first_arrays, self._form, run, self._start)
        twin._bind(self._compiled)
        with _replaying, redirect_stdout(io.StringIO()):  # the author has seen it once
            while (left := iterations - twin.position.notes.iteration) > 0 and may_go_on(run):
                twin._loop(left)
                run.status.logged = 0
        return twin

    def _parting(self) -> str:
        """How compiled code and Python part in their first iterations, if they do."""
        plain, compiled = self._again(0), self._again(0)
        files = {function.__code__.co_filename for function in self._uses.functions}
        with _replaying, redirect_stdout(io.StringIO()), np.errstate(all="ignore"), _within(COMPARED_LINES, files):
            for iteration in range(COMPARED_ITERATIONS):
                failure = None
                try:
                    plain.advance_in_python(1)
                except mistakes.Mistake as mistake:
                    failure = mistake
                compiled._loop(1)
                if failure:
                    return f"runs compiled, but would fail as plain Python: {failure}"
                ours, theirs = ([each.position.plans, *each.arrays.values()] for each in (plain, compiled))
                if not all(np.allclose(*pair, rtol=1e-6, equal_nan=True) for pair in zip(ours, theirs, strict=True)):
                    return f"does one thing compiled and another with compiled=False, from iteration {iteration} on"
        return ""

    def _explained(self, error: Exception) -> Exception:
        return mistakes.from_python(error, self._uses.functions, f", in iteration {self.position.notes.iteration:,}")


def _copy(run: Run) -> Run:
    return Run(run.status.copy(), run.best.copy(), run.log.copy(), run.rng.copy())


class _Enough(BaseException):
    pass


@contextmanager
def _within(lines: int, files: set[str]) -> Iterator[None]:
    """End the block quietly after so many lines of these files, or at an error, which the run itself will report."""
    counter, earlier = itertools.count(), sys.gettrace()

    def count(frame: Any, *_: Any) -> Any:
        if frame.f_code.co_filename not in files:
            return None
        if next(counter) > lines:
            raise _Enough
        return count

    sys.settrace(count)
    try:
        with suppress(Exception, _Enough):
            yield
    finally:
        sys.settrace(earlier)
