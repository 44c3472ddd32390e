"""Fields at particles that have been located."""

from typing import NamedTuple

import numpy as np

from drifter.engine.grids.structured.squares import find_floor, find_sizes
from drifter.engine.grids.structured.stencils import Some, Square, centre_stencil, face_stencil, find_squares, near_land
from drifter.engine.grids.structured.tile_index import SIDE, TileIndex
from drifter.engine.loops import loop
from drifter.engine.sampling.field_view import FieldView, Timing, ask_for_levels
from drifter.engine.sampling.interpolation import Stencil, blend_lanes, interpolate
from drifter.engine.sampling.levels import LevelPosition, LevelTable, find_levels
from drifter.numerics.arrays import Bytes, Float32s, Float64s, Int32s, Int64s
from drifter.numerics.elementary import ONE, clip, lerp
from drifter.numerics.jit import compiled
from drifter.numerics.memory import BLOCK, Pointer, floats, ints, pointer, row, subroutine

# Rows of a location: the fractions across the square, those shared among its wet corners, and `find_floor`'s results.
FX, FY, NEAR, FAR, ACROSS, FLOOR, WATER, RISE = range(8)
LOCATION_ROWS = 12  # the spare ones let eight fractions be loaded at once, however few particles there are
CENTRES = 1, SIDE  # from a centre's node to the next in x, and in y


class Location(NamedTuple):
    """What `locate` found. Kept, so that each further field costs only its loads."""

    node: Int32s
    rows: Float32s


@subroutine
def stencil_at(node: Int32s, rows: Float32s, first: int) -> Stencil:
    size = rows.shape[1]
    near = pointer(rows, NEAR * size + first)
    return Stencil(pointer(node, first), near, pointer(near, size), pointer(near, 2 * size))


@loop
def locate(
    index: TileIndex,
    corners: Bytes,
    surface: Float32s,
    tide: Timing,
    x: Float64s,
    y: Float64s,
    depth: Float64s,
    location: Location,
) -> None:
    """Fill in `location`, and hold `depth` between surface and floor."""
    rows, wet, which = location.rows, pointer(corners, 0), ints()
    for first in range(0, x.size, BLOCK):
        n, stencil = min(BLOCK, x.size - first), stencil_at(location.node, rows, first)
        fx, fy, water, z = row(rows, FX, first), row(rows, FY, first), row(rows, WATER, first), pointer(depth, first)
        if not find_squares(index, pointer(x, first), pointer(y, first), n, stencil.node, fx, fy):
            continue
        centre_stencil(wet, fx, fy, n, near_land(wet, stencil.node, n, which), stencil)
        floor, rise = row(rows, FLOOR, first), row(rows, RISE, first)
        find_floor(pointer(surface, 0), stencil, np.float32(tide[0]), n, floor, water, rise)
        for p in range(n):
            z[p] = clip(z[p], 0.0, np.float64(water[p]))


@compiled
def nodes_of(index: TileIndex, x: Float64s, y: Float64s, out: Int64s) -> None:
    node, fx, fy = ints(), floats(), floats()
    for first in range(0, x.size, BLOCK):
        n, to = min(BLOCK, x.size - first), pointer(out, first)
        find_squares(index, pointer(x, first), pointer(y, first), n, node, fx, fy)
        for p in range(n):
            to[p] = node[p]


@loop
def locate_height(table: LevelTable, depth: Float64s, location: Location, height: LevelPosition) -> None:
    for first in range(0, depth.size, BLOCK):
        floor, water = row(location.rows, FLOOR, first), row(location.rows, WATER, first)
        level, fraction = pointer(height.level, first), pointer(height.fraction, first)
        find_levels(table, pointer(depth, first), floor, water, min(BLOCK, depth.size - first), level, fraction)


@loop
def sample(field: FieldView, location: Location, height: LevelPosition, out: Float32s) -> None:
    """A field at cell centres."""
    for first in range(0, out.size, BLOCK):
        n, stencil = min(BLOCK, out.size - first), stencil_at(location.node, location.rows, first)
        level, fraction = pointer(height.level, first), pointer(height.fraction, first)
        interpolate(field, 0.0, CENTRES, stencil, level, fraction, n, pointer(out, first))


@loop
def sample_flat(field: FieldView, location: Location, out: Float32s) -> None:
    """A field with no depth. Its one level is stored twice, so that a node has four lanes."""
    before, after, _, _ = lanes = floats(), floats(), floats(), floats()
    for first in range(0, out.size if ask_for_levels(field, 0, 1) else 0, BLOCK):
        n, to, later = min(BLOCK, out.size - first), pointer(out, first), field.timing[0]
        blend_lanes(pointer(field.values, 0), SIDE, stencil_at(location.node, location.rows, first), n, lanes)
        for p in range(n):
            to[p] = lerp(before[p], after[p], later)


@subroutine
def interpolate_faces(
    field: FieldView,
    elapsed: float,
    is_v: bool,
    faces: Pointer,
    square: Square,
    coastal: Some,
    level: Pointer,
    fraction: Pointer,
    n: int,
    out: Pointer,
) -> None:
    """One component of a C-grid's current."""
    room = Stencil(ints(), floats(), floats(), floats())
    step, beside = (SIDE, 1) if is_v else (1, SIDE)
    stencil = face_stencil(faces, is_v, step, square, n, coastal, room)
    interpolate(field, elapsed, (beside, step), stencil, level, fraction, n, out)


@loop
def sample_faces(
    field: FieldView, faces: Bytes, is_v: bool, location: Location, height: LevelPosition, out: Float32s
) -> None:
    bits, everyone = pointer(faces, 0), ints()
    for p in range(BLOCK):
        everyone[p] = p
    for first in range(0, out.size, BLOCK):
        square = pointer(location.node, first), row(location.rows, FX, first), row(location.rows, FY, first)
        n, level, fraction = min(BLOCK, out.size - first), pointer(height.level, first), pointer(height.fraction, first)
        interpolate_faces(field, 0.0, is_v, bits, square, (everyone, n), level, fraction, n, pointer(out, first))


@loop
def sample_lanes(values: Float32s, location: Location, normalise: bool, out: Float32s) -> None:
    """An array with four lanes at each centre, as (4, particles)."""
    (node, rows), lanes = location, (floats(), floats(), floats(), floats())
    for first in range(0, node.size, BLOCK):
        n, fx, fy = min(BLOCK, node.size - first), row(rows, FX, first), row(rows, FY, first)
        blend_lanes(pointer(values, 0), SIDE, Stencil(pointer(node, first), fx, fx, fy), n, lanes)
        a, b, c, d = row(out, 0, first), row(out, 1, first), row(out, 2, first), row(out, 3, first)
        for p in range(n):
            x, y, z = lanes[0][p], lanes[1][p], lanes[2][p]
            scale = ONE / np.sqrt(x * x + y * y + z * z) if normalise else ONE
            a[p], b[p], c[p], d[p] = x * scale, y * scale, z * scale, lanes[3][p]


@loop
def sample_sizes(sizes: Float32s, location: Location, out: Float32s) -> None:
    node, rows = location
    for first in range(0, node.size, BLOCK):
        n, fx, fy = min(BLOCK, node.size - first), row(rows, FX, first), row(rows, FY, first)
        find_sizes(pointer(sizes, 0), pointer(node, first), fx, fy, n, row(out, 0, first), row(out, 1, first))
