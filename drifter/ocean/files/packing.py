"""Stored values to float32 in drifter's units, compiled. It gives the bits of `RecordSeries.read`."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from drifter.numerics.jit import compiled
from drifter.numerics.memory import BLOCK, address_of, intrinsic, pointer, quads


@intrinsic
def _aside(typing: Any, scratch: Any, stored: Any, first: Any, count: Any) -> Any:
    """Copy some of `stored` to `scratch`, and give that as a pointer to the same type."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        source = builder.gep(context.make_array(stored)(context, builder, args[1]).data, [args[2]])
        to = builder.bitcast(address_of(builder, args[0], 4 * BLOCK), source.type)
        cgutils.raw_memcpy(builder, to, source, args[3], stored.dtype.bitwidth // 8)
        return to

    return types.CPointer(stored.dtype)(scratch, stored, types.int64, types.int64), build


@intrinsic
def _swapped(typing: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if value.bitwidth == 8:
            return args[0]
        return builder.bitcast(builder.bswap(builder.bitcast(args[0], ir.IntType(value.bitwidth))), args[0].type)

    return value(value), build


@intrinsic
def _beyond(typing: Any, value: Any, huge: Any) -> Any:
    """Whether a float is at least `huge` in size. An integer never is."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if isinstance(value, types.Integer):
            return cgutils.false_bit
        size = builder.call(builder.module.declare_intrinsic("llvm.fabs", [args[0].type]), [args[0]])
        return builder.fcmp_ordered(">=", size, context.cast(builder, args[1], huge, value))

    return types.boolean(value, huge), build


@compiled
def unpack(out: np.ndarray, stored: np.ndarray, fills: np.ndarray, numbers: np.ndarray, swap: bool) -> bool:
    """Gives whether any value was past the limit. `stored` may be the last bytes of `out` itself.

    `fills` has two values or none. `numbers` has the size from which a float is missing, the limit, and for the packing
    and then for the units: whether to apply them, the factor and the offset.
    """
    huge, limit, nan, filled = numbers[0], numbers[1], np.float32(np.nan), fills.size > 0
    packed, scale, offset = numbers[2] > 0, numbers[3], numbers[4]
    converted, factor, shift = numbers[5] > 0, numbers[6], numbers[7]
    either = pointer(fills if filled else stored, 0)
    one, other = either[0], either[1 if filled else 0]
    scratch, past, block = quads(), np.int32(0), 16 * BLOCK // stored.itemsize
    for number in range((stored.size + block - 1) // block):
        first = number * block
        count = block if first + block < stored.size else stored.size - first
        values, to = _aside(scratch, stored, first, count), pointer(out, first)
        if swap:
            for i in range(count):
                values[i] = _swapped(values[i])
        for i in range(count):
            raw = values[i]
            value = nan if (filled & ((raw == one) | (raw == other))) | _beyond(raw, huge) else np.float32(raw)
            value = value * scale + offset if packed else value
            value = value * factor + shift if converted else value
            too_large = abs(value) > limit
            past = np.int32(past | too_large)
            to[i] = nan if too_large else value
    return past != 0
