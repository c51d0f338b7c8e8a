"""What is added to an author's compiled code, so that it behaves as their Python would."""

from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir as llvm
from numba.core import cgutils, ir, types
from numba.core.analysis import compute_cfg_from_blocks, compute_use_defs
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.errors import TypingError
from numba.core.ir_utils import build_definitions, get_definition, guard
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering
from numba.core.untyped_passes import InlineClosureLikes
from numba.extending import intrinsic
from numba.np.arrayobj import load_item

from qaplab._numba.heuristic import differences
from qaplab._numba.heuristic.binding import OURS, assign
from qaplab._numba.references import Reference
from qaplab.kernels.jit import inline_kernel

# In rounds of an innermost loop: what one of any other counts for, when Ctrl-C is due, and when a range is long.
OUTER_ROUND, BETWEEN_CHECKS, LONG_RANGE = 2**8, 2**20, 2**16
DTYPES = {int: np.int64, float: np.float64, bool: np.bool_}  # numba does not know `np.zeros(n, int)`


def _count_rounds(builder: Any, rounds: Any) -> Any:
    """Add to the rounds since the last check, and return that counter."""
    if (counter := builder.module.globals.get("qaplab.rounds")) is None:
        counter = llvm.GlobalVariable(builder.module, cgutils.intp_t, "qaplab.rounds")
        counter.linkage, counter.initializer = "internal", cgutils.intp_t(0)
    builder.store(builder.add(builder.load(counter), rounds), counter)
    return counter


def _check_signals(context: Any, builder: Any) -> Any:
    """Now and then, let Python handle its signals. A loop that never ends can then be interrupted."""
    number, counter = cgutils.int32_t, _count_rounds(builder, cgutils.intp_t(OUTER_ROUND))
    with cgutils.if_unlikely(
        builder, builder.icmp_unsigned(">", builder.load(counter), cgutils.intp_t(BETWEEN_CHECKS))
    ):
        builder.store(cgutils.intp_t(0), counter)
        python = context.get_python_api(builder)
        check = cgutils.get_or_insert_function(builder.module, llvm.FunctionType(number, []), "PyErr_CheckSignals")
        lock = python.gil_ensure()
        raised = cgutils.is_not_null(builder, builder.call(check, []))
        python.gil_release(lock)
        with cgutils.if_unlikely(builder, raised):
            context.call_conv.return_exc(builder)


@intrinsic
def _heed_ctrl_c(typing_context: Any) -> Any:
    return types.none(), lambda context, builder, *_: _check_signals(context, builder) or context.get_dummy_value()


def _call(function: Any, arguments: list[Any], block: Any, loc: Any) -> list[Any]:
    """numba's statements for a call. An argument is a variable or a constant."""
    statements = []

    def variable(value: Any) -> Any:
        statements.append(ir.Assign(value, block.scope.redefine("$qaplab", loc), loc))
        return statements[-1].target

    callee = variable(ir.Global(function.__name__, function, loc))
    passed = [value if isinstance(value, ir.Var) else variable(ir.Const(value, loc)) for value in arguments]
    variable(ir.Expr.call(callee, passed, (), loc))
    return statements


def _route_assignments(function: Any) -> None:
    """`owner.name = value` goes through `assign`."""
    for block in function.blocks.values():
        for k, line in reversed(list(enumerate(block.body))):
            if isinstance(line, ir.SetAttr):
                block.body[k : k + 1] = _call(assign, [line.target, line.attr, line.value], block, line.loc)


def _spell_out_dtypes(function: Any) -> None:
    for call in [call for block in function.blocks.values() for call in block.find_exprs("call")]:
        for argument in [*call.args, *dict(call.kws).values()]:
            source = guard(get_definition, function, argument)
            if isinstance(source, ir.Global) and isinstance(source.value, type):
                source.value = DTYPES.get(source.value, source.value)


def _open_loops_to_ctrl_c(function: Any) -> None:
    blocks, graph = function.blocks, compute_cfg_from_blocks(function.blocks)
    for label, loop in graph.loops().items():
        # An innermost `for` loop is where the time goes, so `lower_expr` checks it only if it is long.
        is_innermost = len(graph.in_loops(label)) > 1 and len(loop.body & graph.loops().keys()) == 1
        if not (is_innermost and any(blocks[label].find_exprs("iternext"))):
            blocks[label].body[:0] = _call(_heed_ctrl_c, [], blocks[label], blocks[label].loc)


@inline_kernel
def _require_set(is_set: bool) -> None:
    if not is_set:
        raise UnboundLocalError("a variable is read before it is set")


def _maybe_unset(blocks: dict[int, Any]) -> list[str]:
    """The variables that some path from the start reads before it sets them."""
    graph, (reads, writes) = compute_cfg_from_blocks(blocks), compute_use_defs(blocks)
    needed, before = {label: set(reads[label]) for label in blocks}, None
    while before != (before := sum(map(len, needed.values()))):
        for label in blocks:
            needed[label].update(*(needed[following] - writes[label] for following, _ in graph.successors(label)))
    return sorted(name for name in needed[min(blocks)] if not name.startswith("$"))


def _check_unset_variables(function: Any) -> None:
    """numba reads 0 from a variable that was never set. One that might not be gets a flag that says whether it is."""
    blocks, first = function.blocks, function.blocks[min(function.blocks)]
    flags = {name: first.scope.redefine("$is_set", first.loc) for name in _maybe_unset(blocks)}
    for block in blocks.values():
        body = [ir.Assign(ir.Const(False, block.loc), flag, block.loc) for flag in flags.values() if block is first]
        for line in block.body:
            names = [variable.name for variable in line.list_vars()]
            if written := isinstance(line, ir.Assign) and line.target.name:
                names.remove(written)
            for name in filter(flags.__contains__, names):
                body += _call(_require_set, [flags[name]], block, line.loc)
            body.append(line)
            if written in flags:
                body.append(ir.Assign(ir.Const(True, line.loc), flags[written], line.loc))
        block.body = body


@register_pass(mutates_CFG=False, analysis_only=False)
class _Rewrite(FunctionPass):
    _name = "qaplab_rewrite"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        for rewrite in _spell_out_dtypes, _route_assignments, _check_unset_variables, _open_loops_to_ctrl_c:
            rewrite(state.func_ir)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        return True


class _CheckedIndices(Lower):
    """Reads an entry with one test for each index, a third of numba's work; refuses what numba leaves unchecked."""

    def lower_inst(self, statement: Any) -> None:
        part = statement.value if isinstance(statement, ir.Assign) else statement
        is_read = isinstance(part, ir.Expr) and part.op in ("getitem", "static_getitem")
        indexed = part.value if is_read else part.target if isinstance(part, ir.SetItem | ir.StaticSetItem) else None
        if indexed is not None and isinstance(self.typeof(indexed.name), types.NumpyFlatType):
            raise TypingError(f"{OURS}an index into .flat cannot be checked; use .ravel()", statement.loc)
        if isinstance(part, ir.Print) and any(isinstance(self.typeof(shown.name), Reference) for shown in part.args):
            raise TypingError(f"{OURS}compiled code can print only a part, such as search.cost", statement.loc)
        super().lower_inst(statement)

    def lower_expr(self, result_type: Any, expression: Any) -> Any:
        context, builder, lower = self.context, self.builder, partial(super().lower_expr, result_type, expression)
        if expression.op == "getiter" and isinstance(result_type, types.RangeIteratorType):
            iterator = context.make_helper(builder, result_type, lower())
            iterator.stop = builder.load(iterator.count)  # numba never reads `stop` again, so it can keep the length
            _count_rounds(builder, builder.sext(iterator.stop, cgutils.intp_t))
            return iterator._getvalue()
        if expression.op == "iternext":
            if isinstance(kind := self.typeof(expression.value.name), types.RangeIteratorType):
                length = context.make_helper(builder, kind, self.loadvar(expression.value.name)).stop
                with cgutils.if_unlikely(builder, builder.icmp_signed(">", length, length.type(LONG_RANGE))):
                    _check_signals(context, builder)
            elif not isinstance(kind, types.ArrayIterator):
                _check_signals(context, builder)
        return differences.watched(self, expression, result_type, lower)

    def lower_getitem(self, result_type: Any, expression: Any, value: Any, index: Any, signature: Any) -> Any:
        kind, index_kind = self.typeof(value.name), self.typeof(index.name)
        context, builder = self.context, self.builder
        is_tuple = isinstance(index_kind, types.BaseTuple)
        kinds = list(index_kind) if is_tuple else [index_kind]
        is_entry = isinstance(kind, types.Array) and len(kinds) == kind.ndim
        if not (is_entry and all(isinstance(part, types.Integer) for part in kinds)):
            return super().lower_getitem(result_type, expression, value, index, signature)
        array, given = context.make_array(kind)(context, builder, self.loadvar(value.name)), self.loadvar(index.name)
        parts = cgutils.unpack_tuple(builder, given) if is_tuple else [given]
        sizes = cgutils.unpack_tuple(builder, array.shape)
        indices = [
            self._within(context.cast(builder, *part, types.intp), size)
            for *part, size in zip(parts, kinds, sizes, strict=True)
        ]
        entry = load_item(context, builder, kind, cgutils.get_item_pointer(context, builder, kind, array, indices))
        return context.cast(builder, entry, kind.dtype, result_type)

    def _within(self, index: Any, size: Any) -> Any:
        builder, place = self.builder, cgutils.alloca_once_value(self.builder, index)
        with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, size)):  # as a negative index is
            builder.store(from_the_end := builder.add(index, size), place)
            with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", from_the_end, size)):
                self.context.call_conv.return_user_exc(builder, IndexError, ("an index is out of bounds",))
        return builder.load(place)


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):
    _name = "qaplab_lowering"
    lowering_class = _CheckedIndices


class SafeCompiler(CompilerBase):
    """numba's usual steps, with our rewriting and our indices."""

    def define_pipelines(self) -> list[Any]:
        steps = DefaultPassBuilder.define_nopython_pipeline(self.state)
        steps.passes = [(_Lowering if step is NativeLowering else step, text) for step, text in steps.passes]
        steps.add_pass_after(_Rewrite, InlineClosureLikes)
        steps.finalize()
        return [steps]
