"""Operations that go straight to LLVM: vectors, and an atomic counter."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 16  # as in `kernels/simd.py`


class _Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: _Vector) -> None:
        lane = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, LANES))


def _compile(function: Any, typer: Callable[..., Any], emit: Callable[..., Any], *argument_types: Any) -> None:
    type_callable(function)(lambda context: typer)
    lower_builtin(function, *argument_types)(emit)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.gep(data, [context.cast(builder, args[1], signature.args[1], types.intp)])


def _shuffle(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), LANES), lanes))


def _pick(builder: Any, comparison: str, first: Any, second: Any) -> Any:
    compare = builder.icmp_signed if isinstance(first.type.element, ir.IntType) else builder.fcmp_ordered
    return builder.select(compare(comparison, first, second), first, second)


def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    pointer = context.get_value_type(signature.return_type).as_pointer()
    return builder.load(builder.bitcast(_address(context, builder, signature, args), pointer), align=1)


def _store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    address = builder.bitcast(_address(context, builder, signature, args), args[2].type.as_pointer())
    builder.store(args[2], address, align=1)
    return context.get_dummy_value()


def _spread(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    number = builder.load(_address(context, builder, signature, args))
    empty = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
    return _shuffle(builder, builder.insert_element(empty, number, cgutils.int32_t(0)), [0] * LANES)


def _lowest(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    vector, half = args[0], LANES // 2
    while half:
        vector = _pick(builder, "<", vector, _shuffle(builder, vector, [k ^ half for k in range(LANES)]))
        half //= 2
    return builder.extract_element(vector, cgutils.int32_t(0))


def _lanewise(operation: str, context: Any, builder: Any, signature: Any, args: Any) -> Any:
    if operation in "<>":
        return _pick(builder, operation, *args)
    return getattr(builder, operation if isinstance(args[0].type.element, ir.IntType) else f"f{operation}")(*args)


def compile_as_vectors(load: Any, store: Any, spread: Any, lower: Any, higher: Any, lowest: Any) -> None:
    """Give these functions, and +, - and *, their compiled meanings."""
    _compile(load, lambda array, start: _Vector(array.dtype), _load, types.Array, types.Integer)
    _compile(store, lambda array, start, vector: types.none, _store, types.Array, types.Integer, _Vector)
    _compile(spread, lambda array, position: _Vector(array.dtype), _spread, types.Array, types.Integer)
    _compile(lowest, lambda vector: vector.dtype, _lowest, _Vector)
    operations = {operator.add: "add", operator.sub: "sub", operator.mul: "mul", lower: "<", higher: ">"}
    for function, operation in operations.items():
        emit = partial(_lanewise, operation)
        _compile(function, lambda a, b: a if isinstance(a, _Vector) and a == b else None, emit, _Vector, _Vector)


def compile_as_atomic(fetch_and_add: Any) -> None:
    """Likewise."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = context.make_array(signature.args[0])(context, builder, args[0]).data
        return builder.atomic_rmw("add", address, context.get_constant(types.int64, 1), "monotonic")

    _compile(fetch_and_add, lambda counter: types.int64, emit, types.Array)
