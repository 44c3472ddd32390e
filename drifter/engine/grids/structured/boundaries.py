"""Applying a step: along its whole path, a particle passes through no land, floor or open edge."""

import numpy as np

from drifter.engine.grids.domain import ALONG_X, ALONG_Y, DOWN, EAST, NORTH, SHORTEN, SLIDE
from drifter.engine.grids.moves import take_moves
from drifter.engine.grids.structured.interpolation import FX, FY, Location
from drifter.engine.grids.structured.poles import straighten
from drifter.engine.grids.structured.squares import find_floor, find_sizes
from drifter.engine.grids.structured.stencils import wet_fractions
from drifter.engine.grids.structured.tile_index import SIDE, TileIndex, inside, square_of
from drifter.engine.grids.structured.tiles import ALL_WET
from drifter.engine.loops import FAULTY, LONG_MOVES, loop
from drifter.engine.population import LARVA, LEFT_DOMAIN, STRANDED
from drifter.engine.sampling.field_view import Timing
from drifter.engine.sampling.interpolation import Stencil, blend_lanes
from drifter.numerics.arrays import Bytes, Float32s, Float64s, Int64s
from drifter.numerics.elementary import HALF, maximum, minimum
from drifter.numerics.jit import Real, Whole, inlined
from drifter.numerics.memory import BLOCK, Pointer, floats, ints, pointer, row, subroutine

CLEARANCE = 1e-4  # of a cell, kept from the shore so that rounding never puts a particle on land
LONGEST_MOVE = 1e6  # cells; anything beyond is a fault, not a drift
_MARGIN = np.float32(1e-4)  # far more than float32 fractions are rounded by
_REACH = np.float32(0.99)  # cells: from the middle of a square, this is within its four cells
_UNKNOWN = ALL_WET + 1  # a corner that no square has, so that the move is traced
_ARRIVED, _LAND_IN_X, _LAND_IN_Y, _EDGE, _UNLOADED = range(5)


@subroutine
def _first_crossing(at: float, move: float) -> tuple[float, float, float]:
    """The next multiple of a half that a path meets, the step to the one after, and the share of the path to it."""
    step = 0.5 if move > 0 else -0.5
    line = np.floor(2 * at) / 2 + (0.5 if move > 0 else 0.0)
    return line, step, (line - at) / move if move != 0 else np.inf


@subroutine
def _trace(
    index: TileIndex, corners: Pointer, surface: Pointer, later: Real, x: float, y: float, dx: float, dy: float
) -> tuple[int, float, float]:
    """Follow a straight path through quarter cells: what stopped it, at what share, and the least water on the way."""
    stencil, floor, water, rise = Stencil(ints(), floats(), floats(), floats()), floats(), floats(), floats()
    extent, least = index.extent, np.inf
    line_x, step_x, share_x = _first_crossing(x, dx)
    line_y, step_y, share_y = _first_crossing(y, dy)
    while min(share_x, share_y) <= 1:
        in_x = share_x <= share_y
        share = share_x if in_x else share_y
        if in_x:
            line_x += step_x
            share_x = (line_x - x) / dx
        else:
            line_y += step_y
            share_y = (line_y - y) / dy
        ahead_x, ahead_y = line_x - step_x / 2, line_y - step_y / 2  # the middle of the quarter now entered
        if not (0 < ahead_x < extent.last_x or extent.period) if in_x else not 0 < ahead_y < extent.last_y:
            return _EDGE, share, least
        ahead_x, ahead_y = inside(index.extent, ahead_x, ahead_y)
        node, fx, fy, loaded = square_of(index, ahead_x, ahead_y)
        if not loaded:
            return _UNLOADED, share, least
        if not corners[node] >> ((fx > 0.5) + 2 * (fy > 0.5)) & 1:
            return (_LAND_IN_X if in_x else _LAND_IN_Y), share, least
        at_x, at_y = inside(index.extent, x + share * dx, y + share * dy)
        node, fx, fy, loaded = square_of(index, at_x, at_y)
        if not loaded:
            return _UNLOADED, share, least
        stencil.node[0] = node
        stencil.near[0], stencil.far[0], stencil.across[0] = wet_fractions(np.int64(corners[node]), fx, fy)
        find_floor(surface, stencil, np.float32(later), np.int64(1), floor, water, rise)
        least = min(least, water[0])
    return _ARRIVED, 1.0, least


@subroutine
def _short_of(share: Real, move: float) -> float:
    return maximum(share - CLEARANCE / abs(move), 0.0)


@subroutine
def _travel(
    index: TileIndex,
    corners: Pointer,
    surface: Pointer,
    later: Real,
    coast: int,
    x: float,
    y: float,
    dx: float,
    dy: float,
) -> tuple[float, float, float, int]:
    """Where a move near a coast, an edge or far away ends, the least water on the way, and an ending state or 0."""
    least = np.inf
    while True:
        stop, share, water = _trace(index, corners, surface, later, x, y, dx, dy)
        if stop == _UNLOADED:
            return x, y, least, 0
        if stop not in (_LAND_IN_X, _LAND_IN_Y):
            return x + share * dx, y + share * dy, min(least, water), LEFT_DOMAIN if stop == _EDGE else 0
        share = _short_of(share, dx if stop == _LAND_IN_X else dy)
        if coast == SHORTEN:  # halve the step until it ends at sea (Butler's thesis, Paper II)
            halved = 0.5
            while halved > share and halved >= 2.0**-20:
                halved /= 2
            if halved > share:
                return x, y, least, 0
            dx, dy = halved * dx, halved * dy
            continue
        x, y, least = x + share * dx, y + share * dy, min(least, water)
        if coast != SLIDE:
            return x, y, least, STRANDED
        dx, dy = (0.0, (1 - share) * dy) if stop == _LAND_IN_X else ((1 - share) * dx, 0.0)


@subroutine
def _add_metres(sizes: Float32s, axes: Float32s, location: Location, first: int, n: int, moves: Float64s) -> None:
    """KernelCall the moves east and north into moves along the grid."""
    node, fx, fy = pointer(location.node, first), row(location.rows, FX, first), row(location.rows, FY, first)
    east, north, width, height = row(moves, EAST, first), row(moves, NORTH, first), floats(), floats()
    lanes = floats(), floats(), floats(), floats()
    find_sizes(pointer(sizes, 0), node, fx, fy, n, width, height)
    if axes.size:
        blend_lanes(pointer(axes, 0), SIDE, Stencil(node, fx, fx, fy), n, lanes)
        for p in range(n):
            x_east, x_north, y_east, y_north = lanes[0][p], lanes[1][p], lanes[2][p], lanes[3][p]
            area, e, m = x_east * y_north - x_north * y_east, east[p], north[p]
            east[p] = (e * y_north - m * y_east) * np.sqrt(x_east * x_east + x_north * x_north) / area
            north[p] = (m * x_east - e * x_north) * np.sqrt(y_east * y_east + y_north * y_north) / area
    for metres, size, along in ((east, width, row(moves, ALONG_X, first)), (north, height, row(moves, ALONG_Y, first))):
        for p in range(n):
            along[p] += metres[p] * np.float64(np.float32(1) / size[p])
            metres[p] = 0.0


@inlined
def _sea_needed(fx: Real, fy: Real, dx: Real, dy: Real) -> Whole:
    """The corners of its square that must be sea for a move to meet nothing. Most moves stay in their quarter of it."""
    from_x, from_y = fx - HALF, fy - HALF  # counted from the square's middle, where its four cells meet
    to_x, to_y = from_x + dx, from_y + dy
    furthest = maximum(abs(to_x), abs(to_y))
    stays = (from_x * to_x > _MARGIN) & (from_y * to_y > _MARGIN) & (furthest < HALF - _MARGIN)
    near = (abs(to_x) < _REACH) & (abs(to_y) < _REACH) & (abs(dx) < _REACH) & (abs(dy) < _REACH)
    return np.int32((0 if stays else ALL_WET) if near else _UNKNOWN)


@loop
def apply_moves(
    index: TileIndex,
    corners: Bytes,
    surface: Float32s,
    tide: Timing,
    sizes: Float32s,
    axes: Float32s,
    coast: int,
    in_metres: bool,
    position: tuple[Float64s, Float64s, Float64s],
    states: Int64s,
    location: Location,
    moves: Float64s,
) -> None:
    needed, traced, wet, floor = ints(), ints(), pointer(corners, 0), pointer(surface, 0)
    (last_x, last_y, period, _), later, status = index.extent, tide[0], pointer(index.status, 0)
    for first in range(0, states.size, BLOCK):
        n, node, state = min(BLOCK, states.size - first), pointer(location.node, first), pointer(states, first)
        if in_metres:
            _add_metres(sizes, axes, location, first, n, moves)
        x, y, depth = pointer(position[0], first), pointer(position[1], first), pointer(position[2], first)
        dx, dy, down = row(moves, ALONG_X, first), row(moves, ALONG_Y, first), row(moves, DOWN, first)
        fx, fy = row(location.rows, FX, first), row(location.rows, FY, first)
        if period:
            straighten(index.extent, pointer(sizes, 0), node, y, n, dx, dy)
        for p in range(n):
            to_x, to_y = x[p] + dx[p], y[p] + dy[p]
            within = (to_x > 0) & (to_x < last_x) & (to_y > 0) & (to_y < last_y)
            needed[p] = 0 if within & (state[p] <= LARVA) & (abs(down[p]) < np.inf) else _UNKNOWN
        for p in range(n):
            needed[p] |= _sea_needed(fx[p], fy[p], np.float32(dx[p]), np.float32(dy[p]))
        count = 0
        for p in range(n):
            traced[count] = p
            count += needed[p] & wet[node[p]] != needed[p]
        for m in range(count):
            p = traced[m]
            length = maximum(abs(dx[p]), abs(dy[p]))
            if state[p] <= LARVA:
                if not (abs(dx[p]) + abs(dy[p]) < LONGEST_MOVE and abs(down[p]) < np.inf):
                    status[FAULTY] = 1
                    return
                to_x, to_y, least, ending = _travel(index, wet, floor, later, coast, x[p], y[p], dx[p], dy[p])
                x[p], y[p] = inside(index.extent, to_x, to_y)
                depth[p], state[p] = minimum(depth[p] + down[p], least), max(state[p], ending)
                status[LONG_MOVES] += length > 1
            dx[p] = dy[p] = down[p] = 0.0
        take_moves((x, y, depth), (dx, dy, down), n)
