"""How a structured grid is cut into tiles, and which node of the tiles that are held a position has."""

from typing import NamedTuple

import numpy as np

from drifter.engine.loops import MISSED
from drifter.numerics.arrays import Bytes, Float64s, Int32s, Int64s
from drifter.numerics.elementary import HALF, maximum, minimum
from drifter.numerics.jit import Real, Whole, compiled, inlined
from drifter.numerics.memory import BLOCK, Pointer, ints, pointer, subroutine
from drifter.numerics.precision import multiply_add

SQUARES = 30  # along a tile's side. A square lies between four centres of cells
SIDE = SQUARES + 2  # nodes along it: a C-grid's faces reach a node further than the centres do
NODES = SIDE * SIDE
NEAR, ENTERED = 1, 2  # marks on the tiles that are asked for
_SQUARES, _PER_SQUARES, _SIDE = np.float32(SQUARES), np.float32(1 / SQUARES), np.float32(SIDE)


class Extent(NamedTuple):
    """The grid's size, in the floats in which the loops do their index arithmetic."""

    last_x: float
    last_y: float
    period: float
    """In x, or 0."""
    across: float
    """Tiles in a row of them."""


class TileIndex(NamedTuple):
    extent: Extent
    first_node: Int32s
    """By tile. It is 0, the start of an empty slot, for one that is not held."""
    asked: Bytes
    status: Int64s


@subroutine
def inside(extent: Extent, x: float, y: float) -> tuple[float, float]:
    """The position wrapped round a periodic grid and held within the edges. NaN becomes 0."""
    if extent.period:
        x -= extent.period * np.floor(x / extent.period)
    return minimum(maximum(0.0, x), extent.last_x), minimum(maximum(0.0, y), extent.last_y)


@inlined
def square_along(at: float, last: float) -> float:
    """The number of the square that holds a position, along one axis."""
    return minimum(np.floor(at), last - 1)


@inlined
def _tile_of(across: Real, i: Real, j: Real) -> tuple[Whole, Whole]:
    """The tile of a square, and the square's first node within it."""
    column, row = np.floor((i + HALF) * _PER_SQUARES), np.floor((j + HALF) * _PER_SQUARES)
    within = multiply_add(multiply_add(row, -_SQUARES, j), _SIDE, multiply_add(column, -_SQUARES, i))
    return np.int32(multiply_add(row, across, column)), np.int32(within)


@subroutine
def find_nodes(index: TileIndex, i: Pointer, j: Pointer, n: int, node: Pointer) -> bool:
    """The first node of each square (i, j). Returns whether all are held, and asks for the tiles that are not."""
    tile, across, first_node = ints(), np.float32(index.extent.across), pointer(index.first_node, 0)
    for p in range(n):
        tile[p], node[p] = _tile_of(across, i[p], j[p])
    lowest = highest = tile[0]
    for p in range(n):
        lowest, highest = min(lowest, tile[p]), max(highest, tile[p])
    least = first_node[lowest]
    if lowest == highest:  # particles are sorted by tile
        for p in range(n):
            node[p] += least
    else:
        for p in range(n):
            node[p], least = node[p] + first_node[tile[p]], min(least, first_node[tile[p]])
    for p in range(0 if least else n):
        if not first_node[tile[p]]:
            index.asked[tile[p]], index.status[MISSED] = ENTERED, 1
    return least > 0


@subroutine
def square_of(index: TileIndex, x: float, y: float) -> tuple[Whole, Real, Real, bool]:
    """As `find_nodes` for one position: the node, the fractions across its square, and whether it is held."""
    i, j = square_along(x, index.extent.last_x), square_along(y, index.extent.last_y)
    tile, node = _tile_of(np.float32(index.extent.across), np.float32(i), np.float32(j))
    first_node = index.first_node[tile]
    if not first_node:
        index.asked[tile], index.status[MISSED] = ENTERED, 1
    return np.int32(first_node + node), np.float32(x - i), np.float32(y - j), bool(first_node)


@subroutine
def _tile_at(extent: Extent, x: float, y: float) -> Whole:
    x, y = inside(extent, x, y)
    i, j = np.float32(square_along(x, extent.last_x)), np.float32(square_along(y, extent.last_y))
    return _tile_of(np.float32(extent.across), i, j)[0]


@compiled
def ask_for_surroundings(extent: Extent, x: Float64s, y: Float64s, margin: float, asked: Bytes) -> None:
    """Mark the tiles within `margin` cells of the positions. It may be up to half a tile."""
    tile, marks = ints(), pointer(asked, 0)
    for first in range(0, x.size, BLOCK):
        n, at_x, at_y = min(BLOCK, x.size - first), pointer(x, first), pointer(y, first)
        for corner in range(4 if margin else 1):
            dx, dy = margin if corner & 1 else -margin, margin if corner & 2 else -margin
            for p in range(n):
                tile[p] = _tile_at(extent, at_x[p] + dx, at_y[p] + dy)
            for p in range(n):
                if not marks[tile[p]]:
                    marks[tile[p]] = NEAR
