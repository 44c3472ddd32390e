"""Which corners and weights a position has. Each function is a short loop over one block of particles."""

import numpy as np

from drifter.engine.grids.structured.tile_index import TileIndex, find_nodes, inside, square_along
from drifter.engine.grids.structured.tiles import ALL_WET
from drifter.engine.sampling.interpolation import Stencil
from drifter.numerics.elementary import HALF, ONE, ZERO, maximum, minimum
from drifter.numerics.jit import Real, Whole
from drifter.numerics.memory import Pointer, floats, subroutine

Some = tuple[Pointer, int]
"""Places in a block, and how many there are."""
Square = tuple[Pointer, Pointer, Pointer]
"""For each particle, its square's first node and the fractions across it in x and y."""


@subroutine
def find_squares(index: TileIndex, x: Pointer, y: Pointer, n: int, node: Pointer, fx: Pointer, fy: Pointer) -> bool:
    """The square that holds each position, and the fractions across it. Returns whether all are held."""
    extent, columns, rows = index.extent, floats(), floats()
    for p in range(n):
        at_x, at_y = inside(extent, x[p], y[p])
        i, j = square_along(at_x, extent.last_x), square_along(at_y, extent.last_y)
        columns[p], rows[p], fx[p], fy[p] = i, j, at_x - i, at_y - j
    return find_nodes(index, columns, rows, n, node)


@subroutine
def split_position(at: Pointer, last: float, n: int, whole: Pointer) -> None:
    """The number along one axis of each particle's square."""
    for p in range(n):
        whole[p] = square_along(at[p], last)


@subroutine
def shift_along(
    whole: Pointer, ahead: Pointer, edge: float, wrapping: float, n: int, number: Pointer, fraction: Pointer
) -> None:
    """As `find_squares` for one axis, for a position `ahead` squares past the start of square `whole`.

    Counting from a nearby square keeps float32 exact enough, and twice as many of those fit in a vector.
    """
    last, period = np.float32(edge - 1), np.float32(wrapping)
    per_period = ONE / period if period else ZERO
    for p in range(n):
        squares = np.floor(ahead[p])
        free = whole[p] + squares
        free -= period * np.floor((free + HALF) * per_period)
        inner = minimum(maximum(ZERO, free), last)
        number[p], fraction[p] = inner, minimum(maximum(ZERO, (ahead[p] - squares) + (free - inner)), ONE)


@subroutine
def wet_fractions(wet: Whole, fx: Real, fy: Real) -> tuple[Real, Real, Real]:
    """Bilinear weights shared out among the wet corners, so that land leaks into nothing and the coast has no drag."""
    near = fx if wet & 3 == 3 else np.float32(wet >> 1 & 1)
    far = fx if wet & 12 == 12 else np.float32(wet >> 3 & 1)
    first = ((ONE - fx) * np.float32(wet & 1) + fx * np.float32(wet >> 1 & 1)) * (ONE - fy)
    second = ((ONE - fx) * np.float32(wet >> 2 & 1) + fx * np.float32(wet >> 3 & 1)) * fy
    return near, far, second / (first + second) if first + second > 0 else np.float32(wet & 3 == 0)


@subroutine
def near_land(waters: Pointer, node: Pointer, n: int, which: Pointer) -> Some:
    """The particles whose square is not ALL_WET in `waters`. Only these need more than plain bilinear weights."""
    count = 0
    for p in range(n):
        if waters[node[p]] != ALL_WET:
            which[count] = p
            count += 1
    return which, count


@subroutine
def centre_stencil(corners: Pointer, fx: Pointer, fy: Pointer, n: int, coastal: Some, stencil: Stencil) -> None:
    """Fill in the fractions for fields at cell centres."""
    node, near, far, across = stencil
    for p in range(n):
        near[p], far[p], across[p] = fx[p], fx[p], fy[p]
    for c in range(coastal[1]):
        p = coastal[0][c]
        if corners[node[p]] != ALL_WET:
            near[p], far[p], across[p] = wet_fractions(np.int64(corners[node[p]]), fx[p], fy[p])


@subroutine
def face_stencil(
    faces: Pointer, is_v: bool, step: int, square: Square, n: int, coastal: Some, room: Stencil
) -> Stencil:
    """The stencil for one component of a C-grid, whose faces are `step` nodes apart.

    Where one of two neighbouring faces is closed, a particle takes the face of its own cell. So the flow through
    a coast is zero all along it, and the flow beside it is not slowed.
    """
    (node, near, far, across), (centre, fx, fy) = room, square
    normal, along = (fy, fx) if is_v else (fx, fy)
    for p in range(n):
        beyond = normal[p] >= HALF
        node[p], across[p] = centre[p] + (step if beyond else 0), normal[p] + (-HALF if beyond else HALF)
    if not coastal[1]:
        return Stencil(node, along, along, across)
    for p in range(n):
        near[p] = far[p] = along[p]
    for c in range(coastal[1]):
        p = coastal[0][c]
        opened, own = faces[node[p]] >> 4 * is_v, np.float32(along[p] >= HALF)
        near[p] = along[p] if opened & 5 == 5 else own
        far[p] = along[p] if opened & 10 == 10 else own
    return room
