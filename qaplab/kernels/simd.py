"""Vectors of `LANES` numbers for the hot loops.

numba's own vectoriser adds a prologue and a remainder to every row, and widens int32 to int64.
These vectors go straight to LLVM, which maps them onto AVX-512, AVX2, NEON or whatever the
processor has. With the JIT off they are NumPy slices. Nothing here checks bounds.
"""

import math
from typing import Any

import numpy as np

from qaplab.kernels.jit import COMPILES

LANES = 16


def padded(length: int) -> int:
    """The least multiple of `LANES` that holds `length` numbers."""
    return -(-length // LANES) * LANES


def aligned_zeros(shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 64, np.uint8)
    skip = -memory.ctypes.data % 64
    return memory[skip : skip + size].view(dtype).reshape(shape)


def load(array: np.ndarray, start: int) -> Any:
    """The vector at flat position `start`."""
    return array.reshape(-1)[start : start + LANES].copy()


def store(array: np.ndarray, start: int, vector: Any) -> None:
    """Write a vector at flat position `start`."""
    array.reshape(-1)[start : start + LANES] = vector


def spread(array: np.ndarray, position: int) -> Any:
    """The number at a flat position, in every lane."""
    return np.full(LANES, array.reshape(-1)[position])


def lower(first: Any, second: Any) -> Any:
    """The lane-wise minimum."""
    return np.minimum(first, second)


def higher(first: Any, second: Any) -> Any:
    """The lane-wise maximum."""
    return np.maximum(first, second)


def lowest(vector: Any) -> Any:
    """The least of a vector's numbers."""
    return vector.min()


if COMPILES:
    from qaplab._numba import intrinsics

    intrinsics.compile_as_vectors(load, store, spread, lower, higher, lowest)
