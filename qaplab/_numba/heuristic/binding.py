"""`search` and `search.memory` as numba sees them."""

import inspect
from collections import namedtuple
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba.core import errors, types
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_builtin, lower_getattr_generic, register_model
from numba.np.numpy_support import as_dtype

from qaplab._numba.references import Reference, ReferenceModel, pass_by_address, read_field
from qaplab.engine.heuristic import position as at
from qaplab.engine.heuristic.memory import misfit, no_such_entry
from qaplab.engine.heuristic.search import NAMES, Search, cannot_set, no_such_name
from qaplab.kernels.jit import array_kernel, inline_kernel

OURS = "qaplab: "  # marks our own words among numba's


class _SearchType(Reference):
    pass


class _MemoryType(Reference):
    pass


register_model(_SearchType)(ReferenceModel)
register_model(_MemoryType)(ReferenceModel)


class _Handle(NamedTuple):
    position: at.Position
    memory: Any


pass_by_address(_Handle, _SearchType)


@cache
def _memory_class(names: tuple[str, ...]) -> Any:
    return pass_by_address(namedtuple("Memory", names), _MemoryType)


def compiled_search(position: at.Position, arrays: dict[str, np.ndarray]) -> Any:
    """What to pass to compiled code, where it behaves as a `Search`."""
    return _Handle(position, _memory_class(tuple(arrays))(**arrays))


def _refusal(reason: str) -> Exception:
    return errors.TypingError(OURS + reason)


def _signature(context: Any, function: Any, *kinds: Any) -> Any:
    return context.resolve_function_type(context.resolve_value_type(function), kinds, {})


def _call(context: Any, builder: Any, function: Any, kinds: Any, values: Any) -> Any:
    signature = _signature(context.typing_context, function, *kinds)
    return context.get_function(context.typing_context.resolve_value_type(function), signature)(builder, values)


def _method(name: str) -> Any:
    """The template of `search.name(...)`, which calls the kernel of that name on the position."""
    written, function = inspect.signature(getattr(Search, name)), getattr(at, name)
    written = written.replace(parameters=list(written.parameters.values())[1:])

    class _Call(AbstractTemplate):
        key = (_SearchType, name)
        this: Any

        def generic(self, positional: Any, named: Any) -> Any:
            try:
                given = written.bind(*positional, **named).arguments
            except TypeError as error:
                raise _refusal(f"search.{name}({', '.join(written.parameters)}): {error}") from None
            kinds = [_argument(name, written.parameters[key].annotation, kind) for key, kind in given.items()]
            result = _signature(self.context, function, self.this.fields["position"], *kinds).return_type
            return result(*kinds).replace(recvr=self.this, pysig=written)

    @lower_builtin(_Call.key, _SearchType, types.VarArg(types.Any))
    def _lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        search, *kinds = signature.args
        position = read_field(context, builder, search, values[0], "position")
        return _call(context, builder, function, [search.fields["position"], *kinds], [position, *values[1:]])

    return _Call


def _argument(name: str, wanted: Any, kind: Any) -> Any:
    """The type as which an argument is passed. A variable that began as None is checked when it is used."""
    kind = kind.type if isinstance(kind, types.Optional) else kind
    if wanted is int and isinstance(kind, types.Integer):
        return types.int64
    is_row = isinstance(kind, types.List | types.UniTuple) or (isinstance(kind, types.Array) and kind.ndim == 1)
    if wanted is not int and is_row and isinstance(kind.dtype, types.Integer):
        return kind
    raise _refusal(f"search.{name} needs {'whole numbers' if wanted is int else 'a row of whole numbers'}, not {kind}")


_METHODS = {name: _method(name) for name in NAMES if callable(getattr(Search, name))}


@infer_getattr
class _SearchNames(AttributeTemplate):
    key = _SearchType

    def generic_resolve(self, search: Any, name: str) -> Any:  # type: ignore[override]
        if name in _METHODS:
            return types.BoundFunction(_METHODS[name], search)
        if name in ("memory", "_position"):
            return search.fields[name.lstrip("_")]
        if name not in NAMES:
            raise _refusal(no_such_name(name))
        return _signature(self.context, getattr(at, name), search.fields["position"]).return_type


@lower_getattr_generic(_SearchType)
def _search_attribute(context: Any, builder: Any, search: Any, value: Any, name: str) -> Any:
    if name in ("memory", "_position"):
        return read_field(context, builder, search, value, name.lstrip("_"))
    position = read_field(context, builder, search, value, "position")
    return _call(context, builder, getattr(at, name), [search.fields["position"]], [position])


def _entry(memory: Any, name: str) -> Any:
    if name not in memory.fields:
        raise _refusal(no_such_entry(name, memory.fields))
    return memory.fields[name]


@infer_getattr
class _MemoryNames(AttributeTemplate):
    key = _MemoryType

    def generic_resolve(self, memory: Any, name: str) -> Any:  # type: ignore[override]
        entry = _entry(memory, name)
        return entry if entry.ndim else entry.dtype


@inline_kernel
def _number_in(entry: np.ndarray) -> Any:
    return entry[()]


@lower_getattr_generic(_MemoryType)
def _memory_attribute(context: Any, builder: Any, memory: Any, value: Any, name: str) -> Any:
    entry, array = memory.fields[name], read_field(context, builder, memory, value, name)
    return array if entry.ndim else _call(context, builder, _number_in, [entry], [array])


@inline_kernel
def _put_number(entry: np.ndarray, value: Any) -> None:
    entry[()] = value


@array_kernel
def _put_array(entry: np.ndarray, value: np.ndarray) -> None:
    if entry.shape != value.shape:
        raise ValueError("a part of the memory cannot change its shape")
    value = value.copy()  # it may be a view of the entry, such as the entry reversed
    for index in np.ndindex(entry.shape):
        entry[index] = value[index]


@intrinsic(prefer_literal=True)
def assign(context: Any, owner: Any, name: Any, value: Any) -> Any:
    """Stands in for `owner.name = value`, with which numba would cut a float to a whole number and say nothing."""
    if not isinstance(name, types.StringLiteral):
        return None
    if not isinstance(owner, _MemoryType):
        raise _refusal(cannot_set(name.literal_value))
    entry, value = _entry(owner, name.literal_value), types.unliteral(value)
    dtype, axes = (value.dtype, value.ndim) if isinstance(value, types.Array) else (value, 0)
    if not isinstance(dtype, types.Number | types.Boolean):
        raise _refusal(f"memory.{name.literal_value} can be given only a number or a NumPy array, not {value}")
    if reason := misfit(name.literal_value, as_dtype(entry.dtype), entry.ndim, as_dtype(dtype), axes):
        raise _refusal(reason)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array = read_field(context, builder, owner, values[0], name.literal_value)
        return _call(context, builder, _put_array if axes else _put_number, [entry, value], [array, values[2]])

    return types.none(owner, name, value), lower
