"""Fields at particles that have been located."""

from typing import NamedTuple

import numpy as np

from drifter.engine.grids.structured.squares import find_floor, find_sizes
from drifter.engine.grids.structured.stencils import Some, Square, centre_stencil, face_stencil, find_squares, near_land
from drifter.engine.grids.structured.tiles import TileIndex
from drifter.engine.sampling.interpolation import Stencil, blend_lanes, interpolate
from drifter.engine.sampling.levels import LevelPosition, LevelTable, find_levels
from drifter.numerics.arrays import Bytes, Float32s, Float64s, Int32s
from drifter.numerics.elementary import ONE, clip, lerp
from drifter.numerics.jit import Real, compiled
from drifter.numerics.memory import BLOCK, Pointer, floats, ints, pointer, row, subroutine

# Rows of a place: the fractions across the square, those shared among its wet corners, and `find_floor`'s results.
FX, FY, NEAR, FAR, ACROSS, FLOOR, WATER, RISE = range(8)
PLACE_ROWS = 12  # the spare ones let eight fractions be loaded at once, however few particles there are


class Location(NamedTuple):
    """What `locate` found. Kept, so that each further field costs only its loads."""

    node: Int32s
    rows: Float32s


@subroutine
def stencil_at(node: Int32s, rows: Float32s, first: int) -> Stencil:
    size = rows.shape[1]
    near = pointer(rows, NEAR * size + first)
    return Stencil(pointer(node, first), near, pointer(near, size), pointer(near, 2 * size))


@compiled
def locate(
    layout: TileIndex,
    corners: Bytes,
    surface: Float32s,
    later: float,
    x: Float64s,
    y: Float64s,
    depth: Float64s,
    place: Location,
) -> bool:
    """Fill in `place`, and hold `depth` between surface and floor. Returns whether all are in the loaded window."""
    loaded, rows, wet, which = True, place.rows, pointer(corners, 0), ints()
    for first in range(0, x.size, BLOCK):
        n, stencil = min(BLOCK, x.size - first), stencil_at(place.node, rows, first)
        fx, fy, water, z = row(rows, FX, first), row(rows, FY, first), row(rows, WATER, first), pointer(depth, first)
        loaded &= find_squares(layout, pointer(x, first), pointer(y, first), n, stencil.node, fx, fy)
        centre_stencil(wet, fx, fy, n, near_land(wet, stencil.node, n, which), stencil)
        floor, rise = row(rows, FLOOR, first), row(rows, RISE, first)
        find_floor(pointer(surface, 0), int(layout.stride), stencil, np.float32(later), n, floor, water, rise)
        for p in range(n):
            z[p] = clip(z[p], 0.0, np.float64(water[p]))
    return loaded


@compiled
def locate_height(table: LevelTable, depth: Float64s, place: Location, height: LevelPosition) -> None:
    for first in range(0, depth.size, BLOCK):
        floor, water = row(place.rows, FLOOR, first), row(place.rows, WATER, first)
        level, fraction = pointer(height.level, first), pointer(height.fraction, first)
        find_levels(table, pointer(depth, first), floor, water, min(BLOCK, depth.size - first), level, fraction)


@compiled
def sample(
    pair: Float32s, levels: int, later: float, stride: int, place: Location, height: LevelPosition, out: Float32s
) -> None:
    """A field at cell centres."""
    values, weight, one = pointer(pair, 0), np.float32(later), np.int64(1)
    for first in range(0, out.size, BLOCK):
        n, stencil = min(BLOCK, out.size - first), stencil_at(place.node, place.rows, first)
        level, fraction = pointer(height.level, first), pointer(height.fraction, first)
        interpolate(values, levels, one, stride, stencil, level, fraction, weight, n, pointer(out, first))


@compiled
def sample_flat(pair: Float32s, later: float, stride: int, place: Location, out: Float32s) -> None:
    """A field with no depth. Its one level is stored twice, so that a node has four lanes."""
    before, after, _, _ = lanes = floats(), floats(), floats(), floats()
    for first in range(0, out.size, BLOCK):
        n, to = min(BLOCK, out.size - first), pointer(out, first)
        blend_lanes(pointer(pair, 0), stride, stencil_at(place.node, place.rows, first), n, lanes)
        for p in range(n):
            to[p] = lerp(before[p], after[p], later)


@subroutine
def interpolate_faces(
    pair: Pointer,
    levels: int,
    is_v: bool,
    stride: int,
    faces: Pointer,
    square: Square,
    coastal: Some,
    level: Pointer,
    fraction: Pointer,
    later: Real,
    n: int,
    out: Pointer,
) -> None:
    """One component of a C-grid's current."""
    room = Stencil(ints(), floats(), floats(), floats())
    step, beside = (stride, 1) if is_v else (1, stride)
    stencil = face_stencil(faces, is_v, step, square, n, coastal, room)
    interpolate(pair, levels, beside, step, stencil, level, fraction, later, n, out)


@compiled
def sample_faces(
    pair: Float32s,
    levels: int,
    later: float,
    stride: int,
    faces: Bytes,
    is_v: bool,
    place: Location,
    at: LevelPosition,
    out: Float32s,
) -> None:
    values, bits, weight, everyone = pointer(pair, 0), pointer(faces, 0), np.float32(later), ints()
    for p in range(BLOCK):
        everyone[p] = p
    for first in range(0, out.size, BLOCK):
        square = pointer(place.node, first), row(place.rows, FX, first), row(place.rows, FY, first)
        n, level, fraction = min(BLOCK, out.size - first), pointer(at.level, first), pointer(at.fraction, first)
        coastal, to = (everyone, n), pointer(out, first)
        interpolate_faces(values, levels, is_v, stride, bits, square, coastal, level, fraction, weight, n, to)


@compiled
def sample_lanes(values: Float32s, stride: int, place: Location, normalise: bool, out: Float32s) -> None:
    """An array with four lanes at each centre, as (4, particles)."""
    lanes = floats(), floats(), floats(), floats()
    for first in range(0, place.node.size, BLOCK):
        n, fx, fy = min(BLOCK, place.node.size - first), row(place.rows, FX, first), row(place.rows, FY, first)
        blend_lanes(pointer(values, 0), stride, Stencil(pointer(place.node, first), fx, fx, fy), n, lanes)
        a, b, c, d = row(out, 0, first), row(out, 1, first), row(out, 2, first), row(out, 3, first)
        for p in range(n):
            x, y, z = lanes[0][p], lanes[1][p], lanes[2][p]
            scale = ONE / np.sqrt(x * x + y * y + z * z) if normalise else ONE
            a[p], b[p], c[p], d[p] = x * scale, y * scale, z * scale, lanes[3][p]


@compiled
def sample_sizes(sizes: Float32s, place: Location, out: Float32s) -> None:
    for first in range(0, place.node.size, BLOCK):
        n, fx, fy = min(BLOCK, place.node.size - first), row(place.rows, FX, first), row(place.rows, FY, first)
        find_sizes(pointer(sizes, 0), pointer(place.node, first), fx, fy, n, row(out, 0, first), row(out, 1, first))
