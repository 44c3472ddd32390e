"""The vector loads that the inner loops are built from, in LLVM's own terms, so that they suit any processor.

A node's values lie side by side, so one load fetches them all. The `_eight` forms then turn four values for each of
eight particles into eight values for each of four arrays, which plain loops can go on with. Their offsets are
taken as unsigned 32-bit numbers.
"""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from drifter.numerics.memory import PointerType, address_of, advanced, intrinsic

OVERHANG = 16  # values by which a vector load may run past the last that it wants
_ADDRESS, _INDICES = PointerType(types.float32), PointerType(types.int32)
_STEPS, _THREE, _FOUR = types.UniTuple(types.int64, 2), types.UniTuple(_ADDRESS, 3), types.UniTuple(_ADDRESS, 4)


def _load(builder: Any, address: Any, at: Any, lanes: int) -> Any:
    """`at` is added last, so that the rest of the address can leave the caller's loop."""
    first = address_of(builder, advanced(builder, address, at), lanes)
    return builder.load(builder.bitcast(first, ir.VectorType(ir.FloatType(), lanes).as_pointer()), align=4)


def _store(builder: Any, vector: Any, address: Any) -> None:
    first = address_of(builder, address, vector.type.count)
    builder.store(vector, builder.bitcast(first, vector.type.as_pointer()), align=4)


def _shuffle(builder: Any, a: Any, b: Any, order: Sequence[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.VectorType(ir.IntType(32), len(order))(list(order)))


def _spread(builder: Any, number: Any, lanes: int) -> Any:
    one = builder.insert_element(ir.VectorType(ir.FloatType(), 1)(ir.Undefined), number, ir.IntType(32)(0))
    return _shuffle(builder, one, one, [0] * lanes)


def _bilinear(builder: Any, load: Callable[[Any], Any], values: Any, steps: Any, fractions: Sequence[Any]) -> Any:
    """`steps` is (inner, outer) and `fractions` (near, far, across).

    Go by `near` from a node to the one `inner` after it, by `far` along the edge that lies `outer` away, and by
    `across` between those two edges.
    """
    (inner, outer), (near, far, across) = cgutils.unpack_tuple(builder, steps), fractions
    kind = ir.FunctionType(near.type, [near.type] * 3)
    fused = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{near.type.count}f32")

    def lerp(a: Any, b: Any, fraction: Any) -> Any:
        return builder.call(fused, [builder.fsub(b, a), fraction, a])

    def edge(start: Any, fraction: Any) -> Any:
        return lerp(load(start), load(advanced(builder, start, inner)), fraction)

    return lerp(edge(values, near), edge(advanced(builder, values, outer), far), across)


@intrinsic
def blend16(typing: Any, values: Any, at: Any, steps: Any, fractions: Any, out: Any) -> Any:
    """Interpolate sixteen neighbouring values for one particle."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        values, at, steps, fractions, out = args
        spread = [_spread(builder, one, 16) for one in cgutils.unpack_tuple(builder, fractions)]
        _store(builder, _bilinear(builder, lambda start: _load(builder, start, at, 16), values, steps, spread), out)

    return types.void(_ADDRESS, types.int64, _STEPS, types.UniTuple(types.float32, 3), _ADDRESS), build


def _halves(builder: Any, at: Any, first: Any, pair: int) -> Callable[[Any], Any]:
    """Loads four values for particle `pair` of the eight, beside four for particle `pair + 4`."""
    places = (advanced(builder, at, builder.add(first, first.type(pair + half))) for half in (0, 4))
    low, high = (builder.zext(builder.load(address_of(builder, place, 1)), first.type) for place in places)
    return lambda start: _shuffle(builder, _load(builder, start, low, 4), _load(builder, start, high, 4), range(8))


def _store_transposed(builder: Any, pairs: Sequence[Any], outs: Any, first: Any) -> None:
    a, b, c, d = pairs
    lower, upper = (0, 8, 1, 9, 4, 12, 5, 13), (2, 10, 3, 11, 6, 14, 7, 15)
    even, odd = (0, 1, 8, 9, 4, 5, 12, 13), (2, 3, 10, 11, 6, 7, 14, 15)
    mixed = [(_shuffle(builder, a, b, order), _shuffle(builder, c, d, order)) for order in (lower, upper)]
    rows = [_shuffle(builder, *both, order) for both in mixed for order in (even, odd)]
    for row, out in zip(rows, cgutils.unpack_tuple(builder, outs), strict=True):
        _store(builder, row, advanced(builder, out, first))


@intrinsic
def blend_eight(typing: Any, values: Any, at: Any, steps: Any, fractions: Any, first: Any, outs: Any) -> Any:
    """Interpolate four neighbouring values for each of the eight particles from `first` on."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        values, at, steps, fractions, first, outs = args
        eights, pairs = [_load(builder, one, first, 8) for one in cgutils.unpack_tuple(builder, fractions)], []
        for pair in range(4):
            spread = [_shuffle(builder, one, one, [pair] * 4 + [pair + 4] * 4) for one in eights]
            pairs.append(_bilinear(builder, _halves(builder, at, first, pair), values, steps, spread))
        _store_transposed(builder, pairs, outs, first)

    return types.void(_ADDRESS, _INDICES, _STEPS, _THREE, types.int64, _FOUR), build


@intrinsic
def fetch_eight(typing: Any, values: Any, at: Any, first: Any, outs: Any) -> Any:
    """Copy four neighbouring values for each of the eight particles from `first` on."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        values, at, first, outs = args
        _store_transposed(builder, [_halves(builder, at, first, pair)(values) for pair in range(4)], outs, first)

    return types.void(_ADDRESS, _INDICES, types.int64, _FOUR), build


def _mix(lanes: int) -> Callable[..., None]:
    def mix(typing: Any, values: Any, a: Any, b: Any, c: Any, second: Any, third: Any, out: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
            values, *offsets, second, third, out = args
            first, *others = (_load(builder, values, offset, lanes) for offset in offsets)
            total = first
            for other, weight in zip(others, (second, third), strict=True):
                total = builder.fadd(total, builder.fmul(builder.fsub(other, first), _spread(builder, weight, lanes)))
            _store(builder, total, out)

        return types.void(_ADDRESS, *[types.int64] * 3, types.float32, types.float32, _ADDRESS), build

    return intrinsic(mix)


# Neighbouring values at a triangle's nodes a, b and c, weighted by `second` on b, `third` on c, and the rest on a.
mix4 = _mix(4)
mix16 = _mix(16)
