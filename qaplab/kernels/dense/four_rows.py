"""Adding an outer product to a table four rows at a time, so that they share each load of the other factor."""

from typing import Any

import numpy as np

from qaplab.kernels.jit import inline_kernel
from qaplab.kernels.simd import load, spread, store


@inline_kernel
def load_four(entries: np.ndarray, at: int) -> Any:
    """The vector at flat position `at`, and the three below it."""
    width = entries.shape[1]
    return load(entries, at), load(entries, at + width), load(entries, at + 2 * width), load(entries, at + 3 * width)


@inline_kernel
def store_four(entries: np.ndarray, at: int, vectors: Any) -> None:
    """The reverse of `load_four`."""
    width = entries.shape[1]
    store(entries, at, vectors[0])
    store(entries, at + width, vectors[1])
    store(entries, at + 2 * width, vectors[2])
    store(entries, at + 3 * width, vectors[3])


@inline_kernel
def spread_four(factors: np.ndarray, at: int) -> Any:
    """A vector for each of four factors that stand side by side."""
    return spread(factors, at), spread(factors, at + 1), spread(factors, at + 2), spread(factors, at + 3)


@inline_kernel
def any_of_four(factors: np.ndarray, first: int) -> bool:
    """Whether one of them is not 0."""
    w, x, y, z = np.uint64(first), np.uint64(first + 1), np.uint64(first + 2), np.uint64(first + 3)
    return bool((factors[w] != 0) | (factors[x] != 0) | (factors[y] != 0) | (factors[z] != 0))


@inline_kernel
def plus_multiples(vectors: Any, factors: Any, vector: Any) -> Any:
    """Each of four vectors, plus its factor times `vector`."""
    w, x, y, z = vectors
    return w + factors[0] * vector, x + factors[1] * vector, y + factors[2] * vector, z + factors[3] * vector
