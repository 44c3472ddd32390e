"""Pointers that know the ends of their memory, and raise IndexError past them. For tests, under NUMBA_BOUNDSCHECK=1."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.core.typeconv import Conversion
from numba.extending import intrinsic, lower_cast, models, overload, register_model

_NO_ALLOCATION: Any = {"_nrt": False}  # as in a `subroutine`


class CheckedPointer(types.Type):
    """In machine code: the address, how many values lie before it, and how many in all."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"checked {dtype}*")

    def can_convert_to(self, typing: Any, other: Any) -> Any:
        return Conversion.safe if other == types.CPointer(self.dtype) else None


@register_model(CheckedPointer)
class _Model(models.StructModel):
    def __init__(self, manager: Any, kind: CheckedPointer) -> None:
        members = [("address", types.CPointer(kind.dtype)), ("before", types.int64), ("size", types.int64)]
        super().__init__(manager, kind, members)


@lower_cast(CheckedPointer, types.CPointer)
def _unchecked(context: Any, builder: Any, source: Any, target: Any, pointer: Any) -> Any:
    return builder.extract_value(pointer, 0)


def bounded(builder: Any, address: Any, size: Any) -> Any:
    return cgutils.make_anonymous_struct(builder, [address, size.type(0), size])


def advanced(builder: Any, pointer: Any, offset: Any) -> Any:
    address, before, size = cgutils.unpack_tuple(builder, pointer, 3)
    return cgutils.make_anonymous_struct(builder, [builder.gep(address, [offset]), builder.add(before, offset), size])


def address_of(builder: Any, pointer: Any, count: int) -> Any:
    address, before, size = cgutils.unpack_tuple(builder, pointer, 3)
    last = builder.sub(size, ir.IntType(64)(count))
    outside = builder.or_(builder.icmp_signed("<", before, before.type(0)), builder.icmp_signed(">", before, last))
    with builder.if_then(outside, likely=False):
        cpu_target.target_context.call_conv.return_user_exc(builder, IndexError, ("a pointer is out of bounds",))
    return address


@intrinsic
def _checked(typing: Any, pointer: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return address_of(builder, advanced(builder, *args), 1)

    return types.CPointer(pointer.dtype)(pointer, types.int64), build


@overload(operator.getitem, jit_options=_NO_ALLOCATION)
def _get(pointer, index):  # type: ignore[no-untyped-def]  # numba compares the two signatures
    if isinstance(pointer, CheckedPointer):
        return lambda pointer, index: _checked(pointer, index)[0]
    return None


@overload(operator.setitem, jit_options=_NO_ALLOCATION)
def _set(pointer, index, value):  # type: ignore[no-untyped-def]
    def store(pointer, index, value):  # type: ignore[no-untyped-def]
        _checked(pointer, index)[0] = value

    return store if isinstance(pointer, CheckedPointer) else None
