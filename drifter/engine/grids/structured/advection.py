"""One Runge–Kutta step through the current, a block of particles at a time."""

from typing import NamedTuple

import numpy as np

from drifter.engine.grids.domain import ALONG_X, ALONG_Y, DOWN
from drifter.engine.grids.moves import advance_depth, stage_seconds
from drifter.engine.grids.structured.interpolation import (
    CENTRES,
    FLOOR,
    FX,
    FY,
    RISE,
    WATER,
    Location,
    interpolate_faces,
    stencil_at,
)
from drifter.engine.grids.structured.poles import pole_beside
from drifter.engine.grids.structured.squares import find_floor, find_sizes
from drifter.engine.grids.structured.stencils import centre_stencil, near_land, shift_along, split_position
from drifter.engine.grids.structured.tile_index import TileIndex, find_nodes
from drifter.engine.loops import loop
from drifter.engine.sampling.field_view import FieldView, Timing, later_weight
from drifter.engine.sampling.interpolation import Stencil, interpolate
from drifter.engine.sampling.levels import (
    Bracket,
    LevelPosition,
    LevelTable,
    find_levels,
    follow_levels,
    remember_levels,
)
from drifter.numerics.arrays import Bytes, Float32s, Float64s
from drifter.numerics.jit import Real
from drifter.numerics.memory import BLOCK, Pointer, doubles, floats, ints, pointer, row, subroutine
from drifter.numerics.precision import multiply_add


class GridFlow(NamedTuple):
    """The tiles and the current on them."""

    tiles: TileIndex
    corners: Bytes
    faces: Bytes
    """Empty off a C-grid."""
    waters: Bytes
    sizes: Float32s
    surface: Float32s
    tide: Timing
    u: FieldView
    v: FieldView
    w: FieldView
    levels: LevelTable
    w_levels: LevelTable
    vertical: bool
    """If false, depths are held and `w` is not used."""


@subroutine
def _advance(
    speed: Pointer, size: Pointer, start: Pointer, share: Real, ahead: Real, n: int, total: Pointer, trial: Pointer
) -> None:
    """Add a stage's `share` of the step in seconds to `total`, and look `ahead` seconds on from the start."""
    for p in range(n):
        squares = speed[p] / size[p]
        total[p], trial[p] = multiply_add(share, squares, total[p]), multiply_add(ahead, squares, start[p])


@loop
def advect(
    flow: GridFlow,
    stages: Float64s,
    dt: float,
    some: tuple[int, int],
    position: tuple[Float64s, Float64s, Float64s],
    location: Location,
    height: LevelPosition,
    moves: Float64s,
) -> None:
    """Add the step's displacement to `moves`."""
    (start, stop), extent = some, flow.tiles.extent
    staggered, vertical, follows_terrain = flow.faces.size > 0, flow.vertical, flow.levels.critical >= 0
    corners, faces, surface = pointer(flow.corners, 0), pointer(flow.faces, 0), pointer(flow.surface, 0)
    whole_x, whole_y, ahead_x, ahead_y, sum_x, sum_y = floats(), floats(), floats(), floats(), floats(), floats()
    column, line, trial_depth = floats(), floats(), doubles()
    u, v, w, width, height_m, w_level, w_fraction = floats(), floats(), floats(), floats(), floats(), ints(), floats()
    trial_stencil, trial_height = Stencil(ints(), floats(), floats(), floats()), (ints(), floats())
    trial_rows = floats(), floats(), floats(), floats(), floats()
    bracket = Bracket(ints(), floats(), floats(), floats(), floats())
    w_bracket = Bracket(ints(), floats(), floats(), floats(), floats())
    rows, waters, which = location.rows, pointer(flow.waters, 0), ints()

    for first in range(start, stop, BLOCK):
        n = min(BLOCK, stop - first)
        x, y, depth = pointer(position[0], first), pointer(position[1], first), pointer(position[2], first)
        move_x, move_y, move_down = row(moves, ALONG_X, first), row(moves, ALONG_Y, first), row(moves, DOWN, first)
        # The first stage is where the particles are, and that has been located already.
        stencil, fx, fy = stencil_at(location.node, rows, first), row(rows, FX, first), row(rows, FY, first)
        floor, water, rise = row(rows, FLOOR, first), row(rows, WATER, first), row(rows, RISE, first)
        level, fraction, z = pointer(height.level, first), pointer(height.fraction, first), depth
        start_node, start_x, start_y = stencil.node, fx, fy
        split_position(x, extent.last_x, n, whole_x)
        split_position(y, extent.last_y, n, whole_y)
        for p in range(n):
            sum_x[p] = sum_y[p] = 0
        coastal = near_land(waters, stencil.node, n if staggered else 0, which)
        if follows_terrain or vertical:
            remember_levels(flow.levels, level, n, bracket)
        if vertical:
            find_levels(flow.w_levels, z, floor, water, n, w_level, w_fraction)
            remember_levels(flow.w_levels, w_level, n, w_bracket)
        for stage in range(len(stages)):
            elapsed, share, ahead = stage_seconds(stages, stage, dt)
            if stage:
                node, (fx, fy, floor, water, rise) = trial_stencil.node, trial_rows
                shift_along(whole_x, ahead_x, extent.last_x, extent.period, n, column, fx)
                shift_along(whole_y, ahead_y, extent.last_y, 0.0, n, line, fy)
                if not find_nodes(flow.tiles, column, line, n, node):
                    break
                stencil, coastal = Stencil(node, fx, fx, fy), near_land(waters, node, n, which)
                if coastal[1]:
                    stencil = trial_stencil
                    centre_stencil(corners, fx, fy, n, coastal, stencil)
                if follows_terrain or vertical:
                    find_floor(surface, stencil, later_weight(flow.tide, elapsed), n, floor, water, rise)
                    (level, fraction), z = trial_height, trial_depth if vertical else depth
                    follow_levels(flow.levels, bracket, z, floor, water, n, level, fraction)
                if vertical:
                    follow_levels(flow.w_levels, w_bracket, z, floor, water, n, w_level, w_fraction)
            for part in range(2):
                field, out = (flow.v, v) if part else (flow.u, u)
                if staggered:
                    square = stencil.node, fx, fy
                    interpolate_faces(field, elapsed, part == 1, faces, square, coastal, level, fraction, n, out)
                else:
                    interpolate(field, elapsed, CENTRES, stencil, level, fraction, n, out)
            find_sizes(pointer(flow.sizes, 0), stencil.node, fx, fy, n, width, height_m)

            _advance(u, width, start_x, np.float32(share), np.float32(ahead), n, sum_x, ahead_x)
            _advance(v, height_m, start_y, np.float32(share), np.float32(ahead), n, sum_y, ahead_y)
            for p in range(n if extent.period else 0):  # by a pole, all stages keep the axes of the start
                if pole_beside(extent, pointer(flow.sizes, 0), start_node[p], y[p]):
                    ahead_x[p], ahead_y[p] = start_x[p], start_y[p]
            if vertical:
                interpolate(flow.w, elapsed, CENTRES, stencil, w_level, w_fraction, n, w)
                advance_depth(w, rise, flow.tide[1], share, ahead, n, (depth, move_down, trial_depth))
        for p in range(n):
            move_x[p], move_y[p] = move_x[p] + sum_x[p], move_y[p] + sum_y[p]
