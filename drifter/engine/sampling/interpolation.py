"""Values at a block of particles, once their corners and weights are known."""

from typing import NamedTuple

import numpy as np

from drifter.engine.sampling.field_view import FieldView, ask_between, later_weight
from drifter.numerics.elementary import lerp
from drifter.numerics.jit import Whole
from drifter.numerics.memory import Pointer, floats, ints, pointer, subroutine
from drifter.numerics.vectors import blend_eight, fetch_eight

Lanes = tuple[Pointer, Pointer, Pointer, Pointer]
"""Four values for each particle of a block."""


class Stencil(NamedTuple):
    """For each particle, the first of four nodes and the three fractions of `blend_eight`."""

    node: Pointer
    near: Pointer
    far: Pointer
    across: Pointer


@subroutine
def _fill_up(at: Pointer, n: int) -> None:
    """Particles go in eights. Those past the last read the first node, and what they get is never used."""
    for p in range(n, (n + 7) & -8):
        at[p] = 0


@subroutine
def _blend(values: Pointer, at: Pointer, steps: tuple[Whole, Whole], stencil: Stencil, n: int, lanes: Lanes) -> None:
    _fill_up(at, n)
    for first in range(0, n, 8):
        blend_eight(values, at, steps, (stencil.near, stencil.far, stencil.across), first, lanes)


@subroutine
def blend_lanes(values: Pointer, stride: int, stencil: Stencil, n: int, lanes: Lanes) -> None:
    """Interpolate an array with four lanes at each centre."""
    at, node = ints(), stencil.node
    for p in range(n):
        at[p] = 4 * node[p]
    _blend(values, at, (np.int64(4), 4 * stride), stencil, n, lanes)


@subroutine
def fetch_lanes(values: Pointer, size: Whole, number: Pointer, n: int, lanes: Lanes) -> None:
    """For each particle, the four values that begin at its `number` times `size`."""
    at = ints()
    for p in range(n):
        at[p] = size * number[p]
    _fill_up(at, n)
    for first in range(0, n, 8):
        fetch_eight(values, at, first, lanes)


@subroutine
def interpolate(
    field: FieldView,
    elapsed: float,
    steps: tuple[Whole, Whole],
    stencil: Stencil,
    level: Pointer,
    fraction: Pointer,
    n: int,
    out: Pointer,
) -> None:
    """A field at each particle, some seconds into the step. One load fetches both levels and both records of a corner.

    `steps` go from a node to the next along an edge of the stencil, and to its other edge.
    """
    if not ask_between(field, level, n):
        for p in range(n):
            out[p] = 0
        return
    upper, upper_later, lower, lower_later = lanes = floats(), floats(), floats(), floats()
    at, node, size, first = ints(), stencil.node, np.int32(2 * field.levels), np.int32(field.first)
    for p in range(n):
        at[p] = node[p] * size + 2 * (level[p] - first)
    _blend(pointer(field.values, 0), at, (steps[0] * size, steps[1] * size), stencil, n, lanes)
    later = later_weight(field.timing, elapsed)
    for p in range(n):
        above, below = lerp(upper[p], upper_later[p], later), lerp(lower[p], lower_later[p], later)
        out[p] = lerp(above, below, fraction[p])
