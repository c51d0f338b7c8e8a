"""Sharing the time among several searches. Which does best shows only as they run."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from qaplab.engine.stages import Stage, Trajectory


class Round(NamedTuple):
    """What one turn of a contender came to."""

    work: float  # in swaps of a tabu search, so that no clock decides anything
    cost: Any


class Contender(NamedTuple):
    """A search that goes on until nothing better can be found."""

    rounds: Iterator[Stage[Round]]
    share: float  # its work while it lags, for each unit of the leader's
    wait: float  # how much the leader does before it begins


def race(trajectory: Trajectory, lines: Mapping[str, Contender], leader: str) -> Stage[None]:
    """The contender with the best plan of its own leads, and does most of the work. If one ends, all do."""
    spent, best = {name: line.wait * (name != leader) for name, line in lines.items()}, dict.fromkeys(lines, math.inf)
    while True:
        name = min(lines, key=lambda name: (spent[name], name != leader))
        trajectory.memory = {"line": name}
        if (turn := next(lines[name].rounds, None)) is None:
            return
        last = yield from turn
        spent[name] += last.work / (1 if name == leader else lines[name].share)
        best[name] = min(best[name], last.cost)
        if best[name] < best[leader]:
            leader = name
