"""One Runge–Kutta step through the current, a block of particles at a time."""

from typing import NamedTuple

import numpy as np

from drifter.engine.grids.domain import ALONG_X, ALONG_Y, DOWN
from drifter.engine.grids.moves import advance_depth, later_weight, stage_seconds
from drifter.engine.grids.structured.interpolation import (
    FLOOR,
    FX,
    FY,
    RISE,
    WATER,
    Location,
    interpolate_faces,
    stencil_at,
)
from drifter.engine.grids.structured.squares import find_floor, find_sizes
from drifter.engine.grids.structured.stencils import axes_of, centre_stencil, near_land, shift_along, split_position
from drifter.engine.grids.structured.tiles import TileIndex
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
from drifter.numerics.jit import Real, compiled
from drifter.numerics.memory import BLOCK, Pointer, doubles, floats, ints, pointer, row, subroutine
from drifter.numerics.precision import multiply_add

U, V, W, TIDE = range(4)  # rows of `timing`


class GridFlow(NamedTuple):
    """The patch and the current on it. `w` is empty if depths are held."""

    layout: TileIndex
    corners: Bytes
    faces: Bytes
    waters: Bytes
    sizes: Float32s
    surface: Float32s
    u: Float32s
    v: Float32s
    table: LevelTable
    w: Float32s
    w_levels: LevelTable


@subroutine
def _advance(
    speed: Pointer, size: Pointer, start: Pointer, share: Real, ahead: Real, n: int, total: Pointer, trial: Pointer
) -> None:
    """Add a stage's `share` of the step in seconds to `total`, and look `ahead` seconds on from the start."""
    for p in range(n):
        squares = speed[p] / size[p]
        total[p], trial[p] = multiply_add(share, squares, total[p]), multiply_add(ahead, squares, start[p])


@compiled
def advect(
    flow: GridFlow,
    timing: Float64s,
    stages: Float64s,
    dt: float,
    start: int,
    stop: int,
    position: tuple[Float64s, Float64s, Float64s],
    place: Location,
    height: LevelPosition,
    moves: Float64s,
) -> bool:
    """Add the step's displacement to `moves`. Returns whether every stage stayed in the loaded window."""
    layout, stride, one, levels = flow.layout, int(flow.layout.stride), np.int64(1), len(flow.table.table)
    staggered, vertical, follows_terrain = flow.faces.size > 0, flow.w.size > 0, flow.table.critical >= 0
    corners, faces, surface = pointer(flow.corners, 0), pointer(flow.faces, 0), pointer(flow.surface, 0)
    axis_x, axis_y = axes_of(layout)
    whole_x, whole_y, ahead_x, ahead_y, sum_x, sum_y = floats(), floats(), floats(), floats(), floats(), floats()
    column, line, trial_depth = floats(), floats(), doubles()
    u, v, w, width, height_m, w_level, w_fraction = floats(), floats(), floats(), floats(), floats(), ints(), floats()
    trial_stencil, trial_height = Stencil(ints(), floats(), floats(), floats()), (ints(), floats())
    trial_rows = floats(), floats(), floats(), floats(), floats()
    bracket = Bracket(ints(), floats(), floats(), floats(), floats())
    w_bracket = Bracket(ints(), floats(), floats(), floats(), floats())
    loaded, rows, waters, which = True, place.rows, pointer(flow.waters, 0), ints()

    for first in range(start, stop, BLOCK):
        n = min(BLOCK, stop - first)
        x, y, depth = pointer(position[0], first), pointer(position[1], first), pointer(position[2], first)
        move_x, move_y, move_down = row(moves, ALONG_X, first), row(moves, ALONG_Y, first), row(moves, DOWN, first)
        # The first stage is where the particles are, and that has been located already.
        stencil, fx, fy = stencil_at(place.node, rows, first), row(rows, FX, first), row(rows, FY, first)
        floor, water, rise = row(rows, FLOOR, first), row(rows, WATER, first), row(rows, RISE, first)
        level, fraction, z = pointer(height.level, first), pointer(height.fraction, first), depth
        start_x, start_y = fx, fy
        split_position(x, layout.last_x, n, whole_x)
        split_position(y, layout.last_y, n, whole_y)
        for p in range(n):
            sum_x[p] = sum_y[p] = 0
        coastal = near_land(waters, stencil.node, n if staggered else 0, which)
        if follows_terrain or vertical:
            remember_levels(flow.table, level, n, bracket)
        if vertical:
            find_levels(flow.w_levels, z, floor, water, n, w_level, w_fraction)
            remember_levels(flow.w_levels, w_level, n, w_bracket)
        for stage in range(len(stages)):
            elapsed, share, ahead = stage_seconds(stages, stage, dt)
            if stage:
                node, (fx, fy, floor, water, rise) = trial_stencil.node, trial_rows
                loaded &= shift_along(whole_x, ahead_x, axis_x, n, column, fx)
                loaded &= shift_along(whole_y, ahead_y, axis_y, n, line, fy)
                for p in range(n):
                    node[p] = np.int32(line[p]) * stride + np.int32(column[p])
                stencil, coastal = Stencil(node, fx, fx, fy), near_land(waters, node, n, which)
                if coastal[1]:
                    stencil = trial_stencil
                    centre_stencil(corners, fx, fy, n, coastal, stencil)
                if follows_terrain or vertical:
                    later = later_weight(timing, TIDE, elapsed)
                    find_floor(surface, stride, stencil, later, n, floor, water, rise)
                    (level, fraction), z = trial_height, trial_depth if vertical else depth
                    follow_levels(flow.table, bracket, z, floor, water, n, level, fraction)
                if vertical:
                    follow_levels(flow.w_levels, w_bracket, z, floor, water, n, w_level, w_fraction)
            for part in range(U, V + 1):
                pair, out = (pointer(flow.v, 0), v) if part else (pointer(flow.u, 0), u)
                later = later_weight(timing, part, elapsed)
                if staggered:
                    square, is_v = (stencil.node, fx, fy), part == 1
                    interpolate_faces(
                        pair, levels, is_v, stride, faces, square, coastal, level, fraction, later, n, out
                    )
                else:
                    interpolate(pair, levels, one, stride, stencil, level, fraction, later, n, out)
            find_sizes(pointer(flow.sizes, 0), stencil.node, fx, fy, n, width, height_m)

            _advance(u, width, start_x, np.float32(share), np.float32(ahead), n, sum_x, ahead_x)
            _advance(v, height_m, start_y, np.float32(share), np.float32(ahead), n, sum_y, ahead_y)
            if vertical:
                later, count = later_weight(timing, W, elapsed), len(flow.w_levels.table)
                interpolate(pointer(flow.w, 0), count, one, stride, stencil, w_level, w_fraction, later, n, w)
                advance_depth(w, rise, timing[TIDE, 1], share, ahead, n, (depth, move_down, trial_depth))
        for p in range(n):
            move_x[p], move_y[p] = move_x[p] + sum_x[p], move_y[p] + sum_y[p]
    return loaded
