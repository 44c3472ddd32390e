"""Arithmetic that keeps the precision of its argument.

To numba every written constant is a float64, and it drags a float32 along. With these an equation is written once, and
runs in float64 for the column models and in float32, twice as many to a vector, on the ocean's float32 fields.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from drifter.numerics.memory import intrinsic


def _kind(example: Any) -> Any:
    return types.float32 if example == types.float32 else types.float64


def _fused(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """One instruction where the processor has it: in a vector lane and out of one alike."""
    name = f"llvm.fmuladd.{a.type.intrinsic_name}"
    return builder.call(
        cgutils.get_or_insert_function(builder.module, ir.FunctionType(a.type, [a.type] * 3), name), [a, b, c]
    )


@intrinsic
def like(typing: Any, example: Any, numbers: Any) -> Any:
    """A number, or a tuple of them, in the precision of `example`."""
    kind = types.UniTuple(_kind(example), len(numbers)) if isinstance(numbers, types.BaseTuple) else _kind(example)
    return kind(example, numbers), lambda context, builder, _, args: context.cast(builder, args[1], numbers, kind)


@intrinsic
def by_precision(typing: Any, example: Any, single: Any, double: Any) -> Any:
    """One of two values, chosen while compiling."""
    place = 1 if example == types.float32 else 2
    return (example, single, double)[place](example, single, double), lambda _, __, ___, args: args[place]


@intrinsic
def multiply_add(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, in the precision of a."""
    kind = _kind(a)
    return kind(kind, kind, kind), lambda context, builder, _, args: _fused(builder, *args)


@intrinsic
def polynomial(typing: Any, x: Any, coefficients: Any) -> Any:
    """c₀ + c₁x + c₂x² + …, paired up so that the terms do not wait for one another (Estrin's scheme)."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        power = args[0]
        terms: Sequence[Any] = cgutils.unpack_tuple(builder, args[1])
        while len(terms) > 1:
            paired = [_fused(builder, high, power, low) for low, high in zip(terms[::2], terms[1::2], strict=False)]
            terms, power = [*paired, *terms[2 * len(paired) :]], builder.fmul(power, power)
        return terms[0]

    return _kind(x)(_kind(x), types.UniTuple(_kind(x), len(coefficients))), build


def _format(kind: Any) -> tuple[Any, Any]:
    """The integer type as wide as a float, and the number of bits in that float's fraction."""
    whole = ir.IntType(kind.bitwidth)
    return whole, whole(int(np.finfo(str(kind)).nmant))


@intrinsic
def power_of_two(typing: Any, exponent: Any) -> Any:
    """2ⁿ, for a float that holds a whole number n."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        (whole, fraction_bits), real = _format(exponent), args[0].type
        bias = int(np.finfo(str(exponent)).maxexp) - 1
        in_low_bits = builder.fadd(args[0], real(2.0**fraction_bits.constant + bias))
        return builder.bitcast(builder.shl(builder.bitcast(in_low_bits, whole), fraction_bits), real)

    return exponent(exponent), build


@intrinsic
def split_binary(typing: Any, x: Any) -> Any:
    """(m, n) with x = m·2ⁿ and m between 1/√2 and √2, for a positive, normal x. Both are floats."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        (whole, fraction_bits), real = _format(_kind(x)), args[0].type
        bits = builder.bitcast(args[0], whole)
        n = builder.ashr(builder.sub(bits, builder.bitcast(real(math.sqrt(0.5)), whole)), fraction_bits)
        mantissa = builder.bitcast(builder.sub(bits, builder.shl(n, fraction_bits)), real)
        rounder = real(1.5 * 2.0**fraction_bits.constant)  # AVX2 cannot convert an int64, so n is put in its low bits
        exponent = builder.fsub(builder.bitcast(builder.add(n, builder.bitcast(rounder, whole)), real), rounder)
        return context.make_tuple(builder, signature.return_type, [mantissa, exponent])

    return types.UniTuple(_kind(x), 2)(_kind(x)), build
