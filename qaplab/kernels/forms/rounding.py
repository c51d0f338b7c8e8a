"""Turning decimal data into whole numbers, where that loses nothing that matters.

Sums of whole numbers are exact in any order. A search on them cannot drift, sees true ties,
and often fits in 32 bits.
"""

import math
from typing import NamedTuple

import numpy as np

LARGEST_SCALED_COST = 2.0**48
LARGEST_ERROR = 2.0**-24


class Scaled(NamedTuple):
    """Whole-numbered matrices whose costs are `scale` times the true ones, each term within `error` of itself."""

    flow: np.ndarray
    distance: np.ndarray
    linear: np.ndarray | None
    scale: float
    error: float


def in_whole_numbers(flow: np.ndarray, distance: np.ndarray, linear: np.ndarray | None, bound: float) -> Scaled | None:
    """Scale the data, whose costs stay within `bound`; None if some entry would change too much."""
    flow_unit, distance_unit = decimal_unit(flow), decimal_unit(distance)
    linear_unit = 1.0 if linear is None else decimal_unit(linear)
    if flow_unit is None and distance_unit is None:
        return None
    distance_scale = distance_unit or 1.0
    flow_scale = max(flow_unit or 1.0, (linear_unit or 1.0) / distance_scale)
    room = LARGEST_SCALED_COST / max(bound * flow_scale * distance_scale, 1e-200)
    if room < 1:
        return None
    # Numbers such as square roots get all the binary digits that are left.
    spare = 2.0 ** (math.frexp(room)[1] - 1)
    if distance_unit is None:
        distance_scale *= spare
    elif flow_unit is None or linear_unit is None:
        flow_scale *= spare
    scale = flow_scale * distance_scale
    flow, flow_error = _rounded(flow, flow_scale)
    distance, distance_error = _rounded(distance, distance_scale)
    linear, linear_error = (None, 0.0) if linear is None else _rounded(linear, scale)
    error = max(flow_error + distance_error, linear_error)
    return Scaled(flow, distance, linear, scale, error) if error <= LARGEST_ERROR else None


def decimal_unit(matrix: np.ndarray) -> float | None:
    """The least power of ten, up to a million, that makes every entry whole."""
    if matrix.dtype.kind == "i":
        return 1.0
    for digits in range(7):
        if all(_error(row * 10.0**digits) < 1e-14 for row in matrix):
            return 10.0**digits
    return None


def _error(numbers: np.ndarray) -> float:
    nonzero = numbers[numbers != 0]
    return float(np.abs((np.rint(nonzero) - nonzero) / nonzero).max(initial=0))


def _rounded(matrix: np.ndarray, scale: float) -> tuple[np.ndarray, float]:
    if matrix.dtype.kind == "i" and scale == 1:
        return matrix, 0.0
    scaled = matrix * scale
    error = max(map(_error, scaled), default=0.0)
    return np.rint(scaled, out=scaled), error
