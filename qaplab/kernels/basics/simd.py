"""Vectors of `LANES` numbers for the hot loops.

numba's own vectoriser adds a prologue and a remainder to every row, and widens int32 to int64.
These vectors go straight to LLVM, which maps them onto AVX-512, AVX2, NEON or whatever the
processor has. With the JIT off they are NumPy slices. Nothing here checks bounds.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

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


class _Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        lane = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, LANES))


def _compiles(function: Any, typer: Callable[..., Any], *argument_types: Any) -> Any:
    type_callable(function)(lambda context: typer)
    return lower_builtin(function, *argument_types)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(data, [context.cast(builder, args[1], signature.args[1], types.intp)])


def _shuffle(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), LANES), lanes))


def _pick(builder: Any, comparison: str, first: Any, second: Any) -> Any:
    compare = builder.icmp_signed if isinstance(first.type.element, ir.IntType) else builder.fcmp_ordered
    return builder.select(compare(comparison, first, second), first, second)


@_compiles(load, lambda array, start: _Vector(array.dtype), types.Array, types.Integer)
def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    pointer = context.get_value_type(signature.return_type).as_pointer()
    return builder.load(builder.bitcast(_address(context, builder, signature, args), pointer), align=1)


@_compiles(store, lambda array, start, vector: types.none, types.Array, types.Integer, _Vector)
def _store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address = builder.bitcast(_address(context, builder, signature, args), args[2].type.as_pointer())
    builder.store(args[2], address, align=1)
    return context.get_dummy_value()


@_compiles(spread, lambda array, position: _Vector(array.dtype), types.Array, types.Integer)
def _spread(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    number = builder.load(_address(context, builder, signature, args))
    empty = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
    return _shuffle(builder, builder.insert_element(empty, number, cgutils.int32_t(0)), [0] * LANES)


@_compiles(lowest, lambda vector: vector.dtype, _Vector)
def _lowest(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    vector, half = args[0], LANES // 2
    while half:
        vector = _pick(builder, "<", vector, _shuffle(builder, vector, [k ^ half for k in range(LANES)]))
        half //= 2
    return builder.extract_element(vector, cgutils.int32_t(0))


def _lanewise(function: Any, emit: Callable[[Any, Any, Any], Any]) -> None:
    def typer(first: Any, second: Any) -> Any:
        return first if isinstance(first, _Vector) and first == second else None

    _compiles(function, typer, _Vector, _Vector)(lambda context, builder, signature, args: emit(builder, *args))


def _arithmetic(name: str) -> Callable[[Any, Any, Any], Any]:
    def emit(builder: Any, first: Any, second: Any) -> Any:
        whole = isinstance(first.type.element, ir.IntType)
        return getattr(builder, name if whole else "f" + name)(first, second)

    return emit


_lanewise(operator.add, _arithmetic("add"))
_lanewise(operator.sub, _arithmetic("sub"))
_lanewise(operator.mul, _arithmetic("mul"))
_lanewise(lower, lambda builder, first, second: _pick(builder, "<", first, second))
_lanewise(higher, lambda builder, first, second: _pick(builder, ">", first, second))
