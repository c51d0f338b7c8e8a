"""Sharing the time among lines of search. Which does best shows only as they run."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from qaplab.methods.stages import Course, Stage


class Lap(NamedTuple):
    """What one turn of a line came to."""

    work: float  # in swaps of a tabu search, so that no clock decides anything
    cost: Any


class Line(NamedTuple):
    """A search that goes on until nothing better can be found."""

    laps: Iterator[Stage[Lap]]
    share: float  # its work while it lags, for each unit of the leader's
    wait: float  # how much the leader does before it begins


def race(course: Course, lines: Mapping[str, Line], leader: str) -> Stage[None]:
    """The line with the best plan of its own leads, and does most of the work. If a line ends, all do."""
    spent, best = {name: line.wait * (name != leader) for name, line in lines.items()}, dict.fromkeys(lines, math.inf)
    while True:
        name = min(lines, key=lambda name: (spent[name], name != leader))
        course.memory = {"line": name}
        if (turn := next(lines[name].laps, None)) is None:
            return
        lap = yield from turn
        spent[name] += lap.work / (1 if name == leader else lines[name].share)
        best[name] = min(best[name], lap.cost)
        if best[name] < best[leader]:
            leader = name
