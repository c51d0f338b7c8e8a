"""numba's compiler, less the work that kernels do not need.

numba optimises each function and turns it into machine code, and then does both again inside each
of its callers. Here they happen once, to the kernel that Python calls. That halves the wait.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any

from llvmlite import binding as llvm
from numba.core import cgutils, compiler, config, types
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from qaplab._numba.cache import cached_jit, source_digest
from qaplab._numba.references import Reference

IS_ON = not vars(config)["DISABLE_JIT"]
_PART_FLAGS = {
    "no_compile": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "nrt": False,
    "boundscheck": False,
    "forceinline": False,
    "error_model": "numpy",
}


class _Part(JITCodeLibrary):
    """Code that is only ever copied into a caller."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self.codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Whole(JITCodeLibrary):
    """A kernel with all its parts, and its entry from Python."""

    _optimize_functions = _Part._optimize_functions
    readable: dict[str, int]  # the bytes behind each argument that is passed by address

    def add_ir_module(self, module: Any) -> None:
        for function in (function for function in module.functions if function.blocks):
            if function.linkage in ("", "external"):
                # The entry writes what the kernel takes for constants (see `references`), so keep them apart.
                function.attributes.add("noinline")
            # Knowing that it cannot fail, LLVM reads a field once before a loop, even if the loop might not need it.
            for argument in (argument for argument in function.args if argument.name in self.readable):
                argument.attributes.dereferenceable, argument.attributes.align = self.readable[argument.name], 8
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = llvm.Linkage.internal
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        options.loop_vectorization = True
        options.slp_vectorization = options.loop_unrolling = options.loop_interleaving = False  # our loops are short
        builder = llvm.create_pass_builder(self.codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class KernelCompiler(compiler.Compiler):
    """Compiles a function that Python calls."""

    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx
        self.state.library = library = _Whole(context.codegen(), function.__qualname__)
        library.enable_object_caching()
        library.readable = {
            f"arg.{name}": context.get_abi_sizeof(context.data_model_manager[kind].layout)
            for name, kind in zip(function.__code__.co_varnames, self.state.args, strict=False)
            if isinstance(kind, Reference)
        }
        return super().compile_extra(function)


def entry(function: Callable[..., Any], by_address: bool) -> Callable[..., Any]:
    """What Python and compiled code call in place of a kernel.

    Reference counting is off: it would cost an atomic operation for each array at each call,
    which on small problems is more than the search itself.
    """
    source_digest(function)  # now, as the files may be edited before the first call

    @cache
    def dispatcher() -> Any:
        return cached_jit(function, _nrt=False, no_cfunc_wrapper=True, pipeline_class=KernelCompiler)

    name = wraps(function)(lambda *arguments: dispatcher()(*arguments))
    _call_by_address(name, dispatcher) if by_address else compile_in_callers(name, function)
    return name


def compile_in_callers(name: Callable[..., Any], function: Callable[..., Any], **options: bool) -> None:
    """Let compiled code that calls `name` have its own copy of `function`. The options are numba's flags."""

    @cache
    def compiled(argument_types: tuple[Any, ...]) -> Any:
        flags, context = compiler.Flags(), cpu_target.target_context
        for flag, value in (_PART_FLAGS | options).items():
            setattr(flags, flag, value)
        library = _Part(context.codegen(), function.__qualname__)
        return compiler.compile_extra(
            cpu_target.typing_context, context, function, argument_types, None, flags, {}, library
        )

    @_calls_to(name, compiled)
    def _(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        part = compiled(signature.args)
        context.add_linking_libs([part.library])
        return context.call_internal(builder, part.fndesc, signature, arguments)


def _call_by_address(name: Callable[..., Any], dispatcher: Callable[[], Any]) -> None:
    """Let compiled code that calls `name` jump to the dispatcher's machine code. Such a caller cannot be cached."""

    def compiled(argument_types: tuple[Any, ...]) -> Any:
        dispatcher().compile(argument_types)
        return dispatcher().overloads[argument_types]

    @_calls_to(name, compiled)
    def _(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole, shape = compiled(signature.args), (signature.return_type, signature.args)
        address = whole.library.get_pointer_to_function(whole.fndesc.llvm_func_name)
        pointer = context.add_dynamic_addr(builder, address, info=name.__name__)
        callee = builder.bitcast(pointer, context.call_conv.get_function_type(*shape).as_pointer())
        status, result = context.call_conv.call_function(builder, callee, *shape, arguments)
        with cgutils.if_unlikely(builder, status.is_error):
            context.call_conv.return_status_propagate(builder, status)
        return result


def _calls_to(name: Callable[..., Any], compiled: Callable[[tuple[Any, ...]], Any]) -> Any:
    """Tell numba the types of a call, and return the decorator for the function that writes it."""

    class _Call(AbstractTemplate):
        key = name

        def generic(self, argument_types: tuple[Any, ...], keywords: Any) -> Any:
            return compiled(tuple(map(types.unliteral, argument_types))).signature

    infer_global(name, types.Function(_Call))
    return lower_builtin(name, types.VarArg(types.Any))
