"""A problem as a bound sees it, and how a bound is rounded for the user."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from qaplab.kernels.basics.rounding import decimal_unit
from qaplab.problem import Problem
from qaplab.support.constraints import allowed_places
from qaplab.support.memory import require_room

TIE = 1e-10  # costs that have no smallest unit are equal if they differ by less than this share


class Terms:
    """The free facilities and locations, in floats, to be minimised. A plan `p` costs

        constant + sum of linear[i, p[i]] + sum over layers and pairs i < j of flows[i, j] * distances[p[i], p[j]]

    and a pair costs the same from either end. Unlike a `StandardForm` it has no dummies, rounds no
    data, and makes a forbidden place infinitely dear.

    Attributes:
        sign: -1 if the user maximises.
        step: every cost is a multiple of it; 0 if there is no such number.
        reach: no sum of a plan's terms is farther from zero.
        margin: rounding cannot have raised a bound by more.
    """

    def __init__(self, problem: Problem) -> None:
        require_room("this bound", problem._m, 120)
        self.problem, self.sign, pins = problem, -1 if problem.maximize else 1, problem.pinned
        self.step = _step(problem)
        self.facilities = free = np.setdiff1d(np.arange(problem.n), list(pins))
        self.locations = places = np.setdiff1d(np.arange(problem._m), list(pins.values()))
        held, spots = np.array(list(pins.items()), np.int64).reshape(-1, 2).T
        flow, distance = self.sign * problem.flow.astype(float), problem.distance.astype(float)
        linear = np.outer(flow.diagonal(), distance.diagonal())
        if problem.linear is not None:
            linear += self.sign * problem.linear
        self.reach = float(np.abs(flow).sum() * np.abs(distance).max() + np.abs(linear).max(axis=1).sum()) or 1.0
        self.margin = 2.0**-46 * problem.n * (problem.n + problem._m) * self.reach
        np.fill_diagonal(flow, 0)
        np.fill_diagonal(distance, 0)

        self.constant = float(
            (flow[np.ix_(held, held)] * distance[np.ix_(spots, spots)]).sum() + linear[held, spots].sum()
        )
        linear += flow[:, held] @ distance[:, spots].T + flow[held].T @ distance[spots]
        if problem.forbidden:
            linear[~allowed_places(pins, problem.forbidden, linear.shape)] = np.inf
        self.linear = linear[np.ix_(free, places)]
        flow, distance = flow[np.ix_(free, free)], distance[np.ix_(places, places)]
        if np.array_equal(distance, distance.T):
            layers = [(flow + flow.T, distance)]
        elif np.array_equal(flow, flow.T):
            layers = [(flow, distance + distance.T)]
        else:
            layers = [(flow, distance), (flow.T, distance.T)]
        self.flows, self.distances = (np.array(side) for side in zip(*layers, strict=True))

    def assignment(self, facilities: np.ndarray, locations: np.ndarray) -> np.ndarray:
        """The user's assignment that puts each of these facilities at the location beside it."""
        places, pins = np.zeros(self.problem.n, np.int64), self.problem.pinned
        places[self.facilities[facilities]], places[list(pins)] = self.locations[locations], list(pins.values())
        return places

    def cutoff(self, cost: Any) -> float:
        """Where a bound is above this, no plan beats the user's `cost`."""
        return float(self.sign * cost - (self.step or TIE * abs(cost)) + self.margin)

    def users_bound(self, bound: float) -> Any:
        """As the user counts costs, and safely rounded. If they come in steps of 2, a bound of 576.1 proves 578."""
        sure: Any = Fraction(bound - self.margin)
        if self.step:
            sure = math.ceil(sure / self.step) * self.step
        return self.sign * (int(sure) if is_whole(self.problem) else float(sure) - self.margin)


def is_whole(problem: Problem) -> bool:
    """Whether its costs are exact integers."""
    return all(part is None or part.dtype.kind == "i" for part in (problem._flow, problem._distance, problem.linear))


def _step(problem: Problem) -> Fraction:
    """Every cost is a multiple of this; 0 if the data have more than six decimals."""
    parts = problem.flow, problem.distance, np.zeros((1, 1), int) if problem.linear is None else problem.linear
    units = [decimal_unit(part) or 0 for part in parts]
    wholes = [part if part.dtype.kind == "i" else np.rint(part * unit) for part, unit in zip(parts, units, strict=True)]
    if not all(units) or max(np.abs(part, dtype=float).max() for part in wholes) > 2**61:
        return Fraction(0) if not is_whole(problem) else Fraction(1)
    flow, distance, linear = (part.astype(np.int64) for part in wholes)
    if np.array_equal(distance, distance.T):
        flow = np.triu(flow) + np.tril(flow, -1).T
    elif np.array_equal(flow, flow.T):
        distance = np.triu(distance) + np.tril(distance, -1).T
    of_flow, of_distance, of_linear = (int(np.gcd.reduce(part, axis=None)) for part in (flow, distance, linear))
    flow_unit, distance_unit, linear_unit = map(int, units)
    common = math.gcd(of_flow * of_distance * linear_unit, of_linear * flow_unit * distance_unit)
    return Fraction(common or 1, flow_unit * distance_unit * linear_unit)
