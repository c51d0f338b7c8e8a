"""Any problem as the one kind that the kernels solve: square, unconstrained, to be minimised.

- Pinned facilities are taken out; their flows to the others become fixed costs.
- Spare locations get dummy facilities with no flow.
- A forbidden place costs more than any allowed assignment can. A search starts from an allowed
  assignment, so its best is always allowed, and yet it can cross forbidden ground.
- A greatest cost is the least of its negative.
"""

import math
from typing import Any

import numpy as np

from qaplab.kernels.basics.random import Random
from qaplab.kernels.basics.rounding import in_whole_numbers
from qaplab.problem import LARGEST_EXACT_COST, Problem, cost_bound, sum_of_terms
from qaplab.support import validation
from qaplab.support.constraints import allowed_places


class StandardForm:
    """A problem's matrices in standard form, and the way back to its own terms.

    Attributes:
        n: the number of free locations, and of facilities with the dummies.
        real: how many facilities are not dummies. They come first.
        bound: no cost is farther from zero.
        penalty: what a forbidden place costs.
        tolerance: a change in cost smaller than this may be rounding; 0 if sums are exact.
        cost_type: the type in which costs are added up.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        pins, m = problem.pinned, len(problem.distance)
        self._facilities = np.setdiff1d(np.arange(problem.n), list(pins))
        self._locations = np.setdiff1d(np.arange(m), list(pins.values()))
        self.real, self.n = len(self._facilities), len(self._locations)
        self._allowed = None
        if problem.forbidden:
            allowed = allowed_places(pins, problem.forbidden, (problem.n, m))
            self._allowed = self._with_dummies(allowed[np.ix_(self._facilities, self._locations)], True)

        flow, distance, linear = self._without_pins()
        flow = self._with_dummies(flow, 0)
        linear = None if linear is None else self._with_dummies(linear, 0)
        self.bound = cost_bound(flow, distance, linear)
        # At worst every real facility pays the penalty, which is twice the bound.
        penalties = 0 if self._allowed is None else int((~self._allowed).any(axis=1).sum())
        growth = 1 + 2.001 * penalties

        self._scale, self._error, exact = 1.0, 0.0, True
        self._whole = all(part is None or part.dtype.kind == "i" for part in (flow, distance, linear))
        if not self._whole:
            if scaled := in_whole_numbers(flow, distance, linear, self.bound * growth):
                flow, distance, linear, self._scale, self._error = scaled
                self.bound *= self._scale
            exact = scaled is not None
        elif self.bound * growth > LARGEST_EXACT_COST:
            raise ValueError("costs are too large to stay exact with forbidden places; use a coarser unit, or floats")
        if problem.maximize:
            flow, linear, self._scale = -flow, None if linear is None else -linear, -self._scale
        self.penalty = math.inf
        if self._allowed is not None:
            self.penalty = penalty = math.ceil(2.0005 * self.bound) + 1 if exact else 2.0005 * self.bound
            linear = np.where(
                self._allowed, 0 if linear is None else linear, penalty + (0 if linear is None else linear)
            )
            self.bound += penalties * penalty
        self.flow, self.distance, self.linear = flow, distance, linear
        self.tolerance = 0.0 if exact else self.bound * 2.0**-48
        self.cost_type: Any = np.int64 if exact and self.bound > 2**49 else np.float64

    def _with_dummies(self, matrix: np.ndarray, value: Any) -> np.ndarray:
        if matrix.shape == (self.n, self.n):
            return matrix
        return np.pad(matrix, [(0, self.n - length) for length in matrix.shape], constant_values=value)

    def _without_pins(self) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        flow, distance, linear = self._problem.flow, self._problem.distance, self._problem.linear
        pins, free, places = self._problem.pinned, self._facilities, self._locations
        self._offset = 0
        if not pins:
            return flow, distance, linear
        held, spots = np.array(list(pins.items())).T
        self._offset = (flow[np.ix_(held, held)] * distance[np.ix_(spots, spots)]).sum().item()
        fixed = flow[np.ix_(free, held)] @ distance[np.ix_(places, spots)].T
        fixed += flow[np.ix_(held, free)].T @ distance[np.ix_(spots, places)]
        if linear is not None:
            self._offset += linear[held, spots].sum().item()
            fixed = fixed + linear[np.ix_(free, places)]
        return flow[np.ix_(free, free)], distance[np.ix_(places, places)], fixed

    def cost(self, permutation: np.ndarray) -> Any:
        """The cost of a permutation, on this form's scale."""
        total = sum_of_terms(self.flow, self.distance, permutation)
        return self.cost_type(total if self.linear is None else total + self.linear[range(self.n), permutation].sum())

    def random_permutation(self, rng: Random) -> np.ndarray:
        """A random permutation that uses no forbidden place."""
        permutation = rng.permutation(self.n)
        if self._allowed is None or self._allowed[range(self.n), permutation].all():
            return permutation
        from scipy.optimize import linear_sum_assignment

        return linear_sum_assignment(np.where(self._allowed, rng.uniform((self.n, self.n)), np.inf))[1]

    def permutation(self, start: Any) -> np.ndarray:
        """The permutation for a user's assignment, which must keep to the problem's constraints."""
        problem = self._problem
        places = validation.assignment("start", start, problem.n, len(problem.distance))
        problem._require_allowed("start", places)
        taken = np.searchsorted(self._locations, places[self._facilities])
        return np.concatenate([taken, np.setdiff1d(np.arange(self.n), taken)])

    def assignment(self, permutation: np.ndarray) -> np.ndarray:
        """The user's assignment for a permutation."""
        places, pins = np.empty(self._problem.n, np.int64), self._problem.pinned
        places[self._facilities] = self._locations[permutation[: self.real]]
        places[list(pins)] = list(pins.values())
        return places

    def assignments(self, permutations: Any) -> np.ndarray:
        """A row for each permutation."""
        return np.array(list(map(self.assignment, permutations)), np.int64).reshape(-1, self._problem.n)

    def users_facilities(self, facilities: np.ndarray) -> np.ndarray:
        """The user's numbers for these facilities; -1 for a dummy."""
        return np.append(self._facilities, -1)[np.minimum(facilities, self.real)]

    def users_table(self, table: np.ndarray, *axes: str) -> np.ndarray:
        """An array whose axes are each "facility" or "location", by the user's numbers. Pinned ones hold 0."""
        kept = [self._facilities if axis == "facility" else self._locations for axis in axes]
        shape = [self._problem.n if axis == "facility" else len(self._problem.distance) for axis in axes]
        whole = np.zeros(shape, table.dtype)
        whole[np.ix_(*kept)] = table[tuple(slice(len(numbers)) for numbers in kept)]
        return whole

    def users_costs(self, costs: np.ndarray) -> np.ndarray:
        """Costs on this form's scale, as the user counts them."""
        if self._whole:
            return costs.astype(np.int64) * int(self._scale) + self._offset
        return costs / self._scale + self._offset

    def units(self) -> tuple[float, float]:
        """A scale and an offset: `cost / scale + offset` is the user's cost, or its negative if that is maximised."""
        return abs(self._scale), math.copysign(1, self._scale) * self._offset

    def threshold(self, target: float) -> Any:
        """The highest cost on this form's scale that meets a user's target."""
        if self._whole:
            level: float = math.floor((target - self._offset) * int(self._scale))
        else:
            level = (target - self._offset) * self._scale + self.tolerance
            level += (abs(level) + abs(self._offset * self._scale)) * (self._error + 1e-13)
        return self.cost_type(min(max(level, -2 * self.bound - 1), 2 * self.bound + 1))
