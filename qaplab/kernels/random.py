"""Random numbers that are the same on every platform: SplitMix64 (Steele, Lea and Flood, 2014).

The state is an array of one uint64, so that Python and compiled code share one stream.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from qaplab.kernels.jit import kernel
from qaplab.model.validation import whole_number

STEP = np.uint64(0x9E3779B97F4A7C15)


@kernel
def scramble(bits: Any) -> Any:
    """Mix a uint64 so that each bit of the result depends on each bit of the input."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@kernel
def uniform(state: np.ndarray) -> float:
    """A number from 0 up to, but not including, 1."""
    state[0] += STEP
    return float(scramble(state[0]) >> np.uint64(11)) * 2.0**-53


@kernel
def below(state: np.ndarray, bound: int) -> int:
    """A whole number from 0 to `bound - 1`."""
    return int(uniform(state) * bound)


@kernel
def between(state: np.ndarray, least: int, most: int) -> int:
    """A whole number from `least` to `most`, both included."""
    return least + below(state, most - least + 1)


@kernel
def permute(state: np.ndarray, order: np.ndarray) -> None:
    """Fill `order` with a random permutation of its positions (Fisher and Yates, inside out)."""
    bits, bound = state[0], 0.0
    for k in range(np.uint64(len(order))):
        # `below(state, k + 1)`, with the state held in a register.
        bits, bound = bits + STEP, bound + 2.0**-53
        other = np.uint64(np.int64(float(np.int64(scramble(bits) >> np.uint64(11))) * bound))
        order[k] = order[other]
        order[other] = k
    state[0] = bits


@kernel
def skip(state: np.ndarray, draws: int) -> None:
    """Pass over this many draws, in O(1)."""
    state[0] += np.uint64(draws) * STEP


@kernel
def _fill_uniform(state: np.ndarray, numbers: np.ndarray) -> None:
    for k in range(len(numbers)):
        numbers[k] = uniform(state)


class Random:
    """The stream of random numbers that `solve` draws from when it is given the same seed.

    >>> rng = Random(1)
    >>> rng.permutation(5), rng.between(10, 20)
    (array([0, 3, 4, 1, 2]), 18)
    """

    def __init__(self, seed: int) -> None:
        self.state = np.array([whole_number("seed", seed, 0, 2**64 - 1)], np.uint64)

    def uniform(self, shape: int | tuple[int, ...] | None = None) -> Any:
        """A number from 0 up to 1, or an array of them."""
        if shape is None:
            return uniform(self.state)
        numbers = np.empty(shape)
        _fill_uniform(self.state, numbers.reshape(-1))
        return numbers

    def below(self, bound: int) -> int:
        """A whole number from 0 to `bound - 1`."""
        return below(self.state, whole_number("bound", bound, 1, 2**53))

    def between(self, least: int, most: int) -> int:
        """A whole number from `least` to `most`, both included."""
        return least + self.below(whole_number("most", most, least) - least + 1)

    def permutation(self, n: int) -> np.ndarray:
        """The numbers 0 to `n - 1` in random order."""
        order = np.zeros(n, np.int64)
        permute(self.state, order)
        return order

    def shuffled(self, items: Iterable[Any]) -> list[Any]:
        """A list of the items in random order."""
        listed = list(items)
        return [listed[k] for k in self.permutation(len(listed))]
