"""A first look at a member's swaps, in vectors, so that most facilities need no second one."""

from typing import NamedTuple

import numpy as np

from qaplab.kernels.dense.swaps import Swaps
from qaplab.kernels.jit import by_reference, inline_kernel
from qaplab.kernels.simd import LANES, aligned_zeros, higher, load, lower, spread, store


@by_reference
class Screen(NamedTuple):
    """A facility is at home if it stands where the centre has it."""

    home: np.ndarray  # 0 or 1
    hidden: np.ndarray  # for partners away and at home: `never` for those of the other sort, else below any delta
    least: np.ndarray  # likewise: each facility's least delta with a later partner of that sort
    limits: np.ndarray  # a delta is of use if it is below this, for swaps with 0, 1 or 2 facilities at home


def new_screen(swaps: Swaps) -> Screen:
    """Room for one member."""
    width, dtype = len(swaps.least), swaps.deltas.dtype
    hidden, least = aligned_zeros((2, 2, width), dtype)
    return Screen(np.zeros(width, np.uint8), hidden, least, np.zeros(3, dtype))


@inline_kernel
def least_by_partner(screen: Screen, swaps: Swaps, centre: np.ndarray) -> None:
    """Fill `home` and `least`."""
    n, width, never = len(centre), len(screen.home), swaps.table.matrices.never
    for k in range(n):
        screen.home[k] = at_home = swaps.table.place[k] == centre[k]
        screen.hidden[0, k], screen.hidden[1, k] = never if at_home else -never, -never if at_home else never
    for first in range(0, n, LANES):
        away = home = spread(swaps.floor, 0)
        for j in range(first + 1, n):
            deltas = load(swaps.deltas, first * n + j * LANES)
            away = lower(away, higher(deltas, spread(screen.hidden, j)))
            home = lower(home, higher(deltas, spread(screen.hidden, width + j)))
        store(screen.least, first, away)
        store(screen.least, width + first, home)
