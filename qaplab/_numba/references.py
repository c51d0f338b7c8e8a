"""Namedtuples that kernels pass by address.

numba copies a namedtuple field by field at every call and assignment. A search's state has hundreds
of such fields, and writing out those copies is much of the compiler's work.
"""

import zlib
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox


class Reference(types.Type):
    """The address of a namedtuple's fields. It is good until the call from Python returns."""

    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        self.label, self.fields = name, fields
        super().__init__(f"{name}({', '.join(f'{field}: {kind}' for field, kind in fields.items())})")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return f"{self.label}_{zlib.crc32(self.name.encode()):x}", ()


def pass_by_address(cls: Any, kind: type[Reference] = Reference) -> Any:
    """Give this namedtuple's values the type `kind`."""

    @numba.extending.typeof_impl.register(cls)
    def _(value: Any, context: Any) -> Reference:
        return kind(cls.__name__, dict(zip(value._fields, map(numba.typeof, value), strict=True)))

    return cls


@register_model(Reference)
class ReferenceModel(models.PrimitiveModel):
    """A pointer, to fields that are laid out as `layout`. A namedtuple within another lies inside it."""

    def __init__(self, manager: Any, kind: Reference) -> None:
        parts = map(manager.lookup, kind.fields.values())
        self.layout: Any = ir.LiteralStructType(
            [part.layout if isinstance(part, ReferenceModel) else part.get_value_type() for part in parts]
        )
        super().__init__(manager, kind, cgutils.voidptr_t)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:  # type: ignore[override]
        return kind.fields.get(name)


@lower_getattr_generic(Reference)
def read_field(context: Any, builder: Any, kind: Reference, address: Any, name: str) -> Any:
    """Write the instructions that fetch one field."""

    def constant(*path: int) -> Any:
        # So that LLVM need not read it again after each write to an array.
        value = builder.load(cgutils.gep_inbounds(builder, slot, 0, *path))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    fields = builder.bitcast(address, context.data_model_manager[kind].layout.as_pointer())
    field, slot = kind.fields[name], cgutils.gep_inbounds(builder, fields, 0, list(kind.fields).index(name))
    if isinstance(field, Reference):
        return builder.bitcast(slot, cgutils.voidptr_t)
    if not isinstance(field, types.Array):
        return constant()
    array, position = context.get_constant_null(field), context.data_model_manager[field].get_field_position
    paths = [(position(part),) for part in ("nitems", "itemsize", "data")]
    for path in paths + [(position(part), axis) for part in ("shape", "strides") for axis in range(field.ndim)]:
        value = constant(*path)
        if path[0] == position("shape"):
            value.set_metadata("range", builder.module.add_metadata([value.type(0), value.type(2**48)]))
        array = builder.insert_value(array, value, path)
    return array


@unbox(Reference)
def _unbox(kind: Reference, value: Any, c: Any) -> NativeValue:
    fields = cgutils.alloca_once(c.builder, c.context.data_model_manager[kind].layout)
    failed = _fill(fields, kind, value, c)
    return NativeValue(c.builder.bitcast(fields, cgutils.voidptr_t), is_error=failed)


def _fill(slot: Any, kind: Any, value: Any, c: Any) -> Any:
    """Write a Python value, and return whether that failed. The caller's tuple keeps the value alive."""
    failed = cgutils.false_bit
    if isinstance(kind, Reference):
        for k, field in enumerate(kind.fields.values()):
            part = cgutils.gep_inbounds(c.builder, slot, 0, k)
            failed = c.builder.or_(failed, _fill(part, field, c.pyapi.tuple_getitem(value, k), c))
    elif isinstance(kind, types.Array):
        shape = ir.FunctionType(cgutils.int32_t, [c.pyapi.pyobj, cgutils.voidptr_t])
        read_array = cgutils.get_or_insert_function(c.builder.module, shape, "numba_adapt_ndarray")
        c.builder.call(read_array, [value, c.builder.bitcast(slot, cgutils.voidptr_t)])
    else:
        native = c.unbox(kind, value)
        c.builder.store(native.value, slot)
        failed = native.is_error
        if native.cleanup:
            native.cleanup()
    return failed
