"""Which corners and weights a position has. Each function is a short loop over one block of particles."""

import numpy as np

from drifter.engine.grids.structured.tiles import ALL_WET, TileIndex
from drifter.engine.sampling.interpolation import Stencil
from drifter.numerics.elementary import HALF, ONE, ZERO, clip, greater, lesser
from drifter.numerics.jit import Real, Whole
from drifter.numerics.memory import Pointer, subroutine

Some = tuple[Pointer, int]
"""Places in a block, and how many there are."""
Square = tuple[Pointer, Pointer, Pointer]
"""For each particle, its square's first node and the fractions across it in x and y."""
Axis = tuple[float, float, float, float, float]
"""Of squares along an axis: the last, the period or 0, the window's first, and the least and most that it can trust."""


@subroutine
def inside(layout: TileIndex, x: float, y: float) -> tuple[float, float]:
    """The position wrapped round a periodic grid and held within the edges. NaN becomes 0."""
    if layout.period:
        x -= layout.period * np.floor(x / layout.period)
    return lesser(greater(0.0, x), layout.last_x), lesser(greater(0.0, y), layout.last_y)


@subroutine
def square_of(layout: TileIndex, x: float, y: float) -> tuple[Whole, Real, Real, bool]:
    """The square between four centres that holds a position, the fractions across it, and whether it is loaded."""
    i, j = lesser(np.floor(x), layout.last_x - 1), lesser(np.floor(y), layout.last_y - 1)
    fx, fy = np.float32(x - i), np.float32(y - j)
    i, j = i - layout.first_column, j - layout.first_row
    i = i + layout.period if i < 0 else i
    held_i, held_j = clip(i, layout.least_i, layout.most_i), clip(j, layout.least_j, layout.most_j)
    return np.int32(held_j * layout.stride + held_i), fx, fy, (held_i == i) & (held_j == j)


@subroutine
def find_squares(layout: TileIndex, x: Pointer, y: Pointer, n: int, node: Pointer, fx: Pointer, fy: Pointer) -> bool:
    """Returns whether every position is in the loaded window."""
    loaded = True
    for p in range(n):
        at_x, at_y = inside(layout, x[p], y[p])
        node[p], fx[p], fy[p], held = square_of(layout, at_x, at_y)
        loaded &= held
    return loaded


@subroutine
def split_position(at: Pointer, last: float, n: int, whole: Pointer) -> None:
    """The number along one axis of each particle's square."""
    for p in range(n):
        whole[p] = lesser(np.floor(at[p]), last - 1)


@subroutine
def shift_along(whole: Pointer, ahead: Pointer, axis: Axis, n: int, number: Pointer, fraction: Pointer) -> bool:
    """As `find_squares` for one axis, for a position `ahead` squares past the start of square `whole`.

    Counting from a nearby square keeps float32 exact enough, and twice as many of those fit in a vector.
    """
    last, period, first = np.float32(axis[0]), np.float32(axis[1]), np.float32(axis[2])
    least, most = np.float32(axis[3]), np.float32(axis[4])
    loaded, per_period = True, ONE / period if period else ZERO
    for p in range(n):
        squares = np.floor(ahead[p])
        free = whole[p] + squares
        free -= period * np.floor((free + HALF) * per_period)
        inner = lesser(greater(ZERO, free), last)
        local = inner - first
        local = local + period if local < 0 else local
        held = clip(local, least, most)
        number[p], fraction[p] = held, lesser(greater(ZERO, (ahead[p] - squares) + (free - inner)), ONE)
        loaded &= held == local
    return loaded


@subroutine
def axes_of(layout: TileIndex) -> tuple[Axis, Axis]:
    along_x = layout.last_x - 1, layout.period, layout.first_column, layout.least_i, layout.most_i
    return along_x, (layout.last_y - 1, 0.0, layout.first_row, layout.least_j, layout.most_j)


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
