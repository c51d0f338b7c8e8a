"""Sending a heuristic's function to a worker, which has neither it nor the cell that it was written in."""

import linecache
import pickle
from types import CodeType, FunctionType
from typing import Any

from qaplab.engine.heuristic.dependencies import Dependencies


def pack(function: FunctionType, memory: Any) -> bytes:
    """With the source of the function and its helpers, to quote in an error."""
    import cloudpickle

    files = [(reached, reached.__code__.co_filename) for reached in Dependencies(function).functions]
    return cloudpickle.dumps((function, memory, files, {file: linecache.getlines(file) for _, file in files}))


def unpack(parcel: bytes) -> tuple[FunctionType, Any]:
    """The function and its memory."""
    function, memory, files, sources = pickle.loads(parcel)
    for reached, file in files:
        if reached.__code__.co_filename != file:  # cloudpickle leaves it out
            reached.__code__ = _in_file(reached.__code__, file)
        if not linecache.getlines(file):
            linecache.cache[file] = (0, None, sources[file], file)
    return function, memory


def _in_file(code: CodeType, file: str) -> CodeType:
    constants = tuple(_in_file(part, file) if isinstance(part, CodeType) else part for part in code.co_consts)
    return code.replace(co_filename=file, co_consts=constants)
