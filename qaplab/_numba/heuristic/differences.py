"""Operations that mean one thing to numba and another to Python. Compiled code notes when one does, for a warning."""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import cgutils, ir, types
from numba.core.errors import TypingError

from qaplab._numba.heuristic.binding import OURS
from qaplab._numba.references import Reference
from qaplab.engine.heuristic.mistakes import READ_ONLY

STABLE = {"mergesort", "stable"}
_tests: list[tuple[np.ndarray, str, int, str]] = []  # for each in the code: its flag, file, line and warning
_any_fired = np.zeros(1, np.uint8)


def noted() -> list[tuple[str, int, str]]:
    """What compiled code has noted since this was last asked."""
    fired, _any_fired[0] = [test for test in _tests if test[0][0]] if _any_fired[0] else [], 0
    for flag, *_ in fired:
        flag[0] = 0
    return [test[1:] for test in fired]


def _from_an_array(lowering: Any, variables: list[Any]) -> bool:
    """Whether one of them may be a number of NumPy's in Python. What `search` returns is not."""
    names = [variable.name for variable in variables]
    for name in names:
        for source in lowering.func_ir._definitions.get(name, ()):
            callee = lowering.typeof(source.func.name) if getattr(source, "op", "") == "call" else None
            if not isinstance(getattr(callee, "this", None), Reference):
                parts = [source] if isinstance(source, ir.Var) else getattr(source, "list_vars", list)()
                names += [part.name for part in parts if part.name not in names]
    return any(isinstance(lowering.fndesc.typemap.get(name), types.Array) for name in names)


def _has_ties(order: Any, values: Any) -> bool:
    ties = False
    for k in range(1, len(order)):
        ties |= values[order[k]] == values[order[k - 1]]
    return ties


def _difference(operation: Any, kinds: list[Any], result: Any) -> tuple[Any, str] | None:
    """A test, on the result and the first operands, of whether Python would differ; and what to say if so."""
    are = {kind for kind in (types.Integer, types.Boolean, types.Number) if all(isinstance(k, kind) for k in kinds)}
    if operation in (operator.pow, pow, np.power) and types.Integer in are and len(kinds) == 2:
        words = "a whole number to a negative power is 0 here, unlike in Python; write a float, as in 10.0 ** k"
        return lambda result, base, power: power < 0 and abs(base) != 1, words
    if operation is operator.add and types.Boolean in are:
        words = "True + True is 2 here, but True in Python if one comes from an array; write int(a) + b"
        return lambda result, first, second: first and second, words
    if operation in (np.argsort, "array.argsort") and not STABLE & {getattr(k, "literal_value", "") for k in kinds}:
        return _has_ties, "argsort puts ties in another order here than in Python; give it kind='mergesort'"
    if getattr(operation, "__module__", "") == "math" and types.Number in are and isinstance(result, types.Float):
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
    given = [lowering.typeof(operand.name) for operand in operands]
    given = [kind.this if isinstance(kind, types.BoundFunction) else kind for kind in given]
    if changes and given and isinstance(given[0], types.Array) and not given[0].mutable:
        raise TypingError(OURS + READ_ONLY, expression.loc)
    result = lower()
    kinds = [kind.type if isinstance(kind, types.Optional) else kind for kind in given]
    difference = _difference(operation, kinds, result_type) if kinds else None
    if difference and (operation is not operator.add or _from_an_array(lowering, operands)):
        context, builder, (test, words) = lowering.context, lowering.builder, difference
        tested = list(zip(operands, given, kinds, strict=True))[: test.__code__.co_argcount - 1]
        values = [context.cast(builder, lowering.loadvar(operand.name), *cast) for operand, *cast in tested]
        signature = types.boolean(result_type, *kinds[: len(values)])
        _tests.append((flag := np.zeros(1, np.uint8), expression.loc.filename, expression.loc.line, words))
        with cgutils.if_unlikely(builder, context.compile_internal(builder, test, signature, [result, *values])):
            for array in flag, _any_fired:
                builder.store(cgutils.int8_t(1), context.add_dynamic_addr(builder, array.ctypes.data, info="flag"))
    return result
