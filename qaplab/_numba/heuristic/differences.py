"""Operations that mean one thing to numba and another to Python. Compiled code notes when one does, for a warning."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import cgutils, types
from numba.core.errors import TypingError

from qaplab._numba.heuristic.binding import OURS
from qaplab.engine.heuristic.mistakes import READ_ONLY

_places: list[tuple[str, int, str]] = [("", 0, "")]  # the file, the line and the warning of each test in the code
_noted = np.zeros(1, np.int64)  # the last of them that fired


def noted() -> tuple[str, int, str] | None:
    """What compiled code has noted since this was last asked."""
    place, _noted[0] = int(_noted[0]), 0
    return _places[place] if place else None


def _has_ties(order: Any, values: Any) -> bool:
    ties = False
    for k in range(1, len(order)):
        ties |= values[order[k]] == values[order[k - 1]]
    return ties


def _difference(operation: Any, kinds: list[Any], result: Any) -> tuple[Any, str] | None:
    """A test, on the result and the first operands, of whether Python would differ; and what to say if so."""
    are = {kind for kind in (types.Integer, types.Boolean, types.Number) if all(isinstance(k, kind) for k in kinds)}
    if operation in (operator.pow, pow) and types.Integer in are and len(kinds) == 2:
        words = "a whole number to a negative power is 0 here, unlike in Python; write a float, as in 10.0 ** k"
        return lambda result, base, power: power < 0, words
    if operation is operator.add and types.Boolean in are:
        words = "True + True is 2 here, but True in Python if both come from arrays; write int(a) + b"
        return lambda result, first, second: first and second, words
    if operation in (np.argsort, "array.argsort") and len(kinds) == 1:
        return _has_ties, "argsort puts ties in another order here than in Python; give it kind='mergesort'"
    if getattr(operation, "__module__", "") == "math" and types.Number in are and result == types.float64:
        words = f"math.{operation.__name__} gives inf or nan here, where Python raises an error; NumPy's never does"
        return lambda result, first: math.isfinite(first) and not math.isfinite(result), words
    return None


def watched(lowering: Any, expression: Any, result_type: Any, lower: Callable[[], Any]) -> Any:
    """What `lower()` writes for an expression, followed by its test if it needs one."""
    if expression.op in ("binop", "inplace_binop"):
        operation = expression.fn if expression.op == "binop" else expression.immutable_fn
        operands, changes = [expression.lhs, expression.rhs], False
    elif expression.op == "call" and not expression.vararg:
        callee = lowering.typeof(expression.func.name)
        operation, is_method = getattr(callee, "typing_key", None), isinstance(callee, types.BoundFunction)
        operands = [expression.func] * is_method + [*expression.args, *dict(expression.kws).values()]
        is_numpys = is_method or str(getattr(operation, "__module__", "")).startswith("numpy")
        changes = is_numpys and result_type == types.none  # as `fill_diagonal` and `sort` do
    else:
        return lower()
    kinds = [lowering.typeof(operand.name) for operand in operands]
    kinds = [kind.this if isinstance(kind, types.BoundFunction) else kind for kind in kinds]
    if changes and isinstance(kinds[0], types.Array) and not kinds[0].mutable:
        raise TypingError(OURS + READ_ONLY, expression.loc)
    result = lower()
    if kinds and (difference := _difference(operation, kinds, result_type)):
        context, builder, (test, words) = lowering.context, lowering.builder, difference
        count = test.__code__.co_argcount - 1
        kinds, values = kinds[:count], [result, *(lowering.loadvar(operand.name) for operand in operands[:count])]
        _places.append((expression.loc.filename, expression.loc.line, words))
        with cgutils.if_unlikely(
            builder, context.compile_internal(builder, test, types.boolean(result_type, *kinds), values)
        ):
            address = context.add_dynamic_addr(builder, _noted.ctypes.data, info="noted")
            builder.store(cgutils.intp_t(len(_places) - 1), builder.bitcast(address, cgutils.intp_t.as_pointer()))
    return result
