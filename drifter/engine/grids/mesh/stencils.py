"""Which nodes, levels and weights a position has. Each function is a short loop over one block of particles."""

# mypy: disable-error-code="arg-type, assignment, return-value"
# To numba a float32 is a float and an int64 an int; to mypy they are not.

from typing import NamedTuple

import numpy as np

from drifter.engine.grids.mesh.cells import Topology
from drifter.engine.sampling.field_view import FieldView, ask_between, later_weight
from drifter.numerics.arrays import Float32s
from drifter.numerics.elementary import ONE, ZERO, maximum, minimum
from drifter.numerics.memory import Pointer, floats, ints, pointer, quads, subroutine
from drifter.numerics.vectors import mix4

SHALLOWEST = np.float32(0.01)  # m of water that a drying cell keeps


class TriangleStencil(NamedTuple):
    """For each particle: its triangle's nodes, the weights of the last two, and what `find_water` gives."""

    a: Pointer
    b: Pointer
    c: Pointer
    second: Pointer
    third: Pointer
    water: Pointer
    rise: Pointer
    nominal: Pointer


class MeshLevelTable(NamedTuple):
    """A set of levels, as their depths in water of each node's nominal depth, in the layout of a RecordPair."""

    depths: Float32s
    typical: Float32s
    """Shares of the water's depth at a typical node: a first guess. Empty for a field that has no levels."""
    fixed: bool
    """The depths are metres below the surface, however deep the water."""


@subroutine
def set_corners(topology: Topology, cell: int, second: float, third: float, stencil: TriangleStencil, p: int) -> None:
    nodes = pointer(topology.links, 6 * cell)
    stencil.a[p], stencil.b[p], stencil.c[p] = nodes[0], nodes[1], nodes[2]
    stencil.second[p], stencil.third[p] = np.float32(second), np.float32(third)


@subroutine
def find_water(surface: Pointer, stencil: TriangleStencil, later: float, n: int) -> None:
    """The floor's depth below the present surface, how much that surface rises between records, and nominal depth."""
    (a, b, c, second, third, water, rise, nominal), lanes = stencil, quads()
    for p in range(n):
        mix4(surface, 4 * a[p], 4 * b[p], 4 * c[p], second[p], third[p], pointer(lanes, 4 * p))
    for p in range(n):
        gain = lanes[4 * p + 2] - lanes[4 * p + 1]
        water[p] = maximum(lanes[4 * p] + (lanes[4 * p + 1] + later * gain), SHALLOWEST)
        rise[p], nominal[p] = gain, lanes[4 * p + 3]


@subroutine
def gather(pair: Pointer, levels: int, stencil: TriangleStencil, level: Pointer, n: int, lanes: Pointer) -> None:
    """Four lanes for each particle: the level above it in the earlier and the later record, then the level below."""
    a, b, c, second, third, size = stencil.a, stencil.b, stencil.c, stencil.second, stencil.third, 2 * levels
    for p in range(n):
        at = pointer(pair, 2 * level[p])
        mix4(at, a[p] * size, b[p] * size, c[p] * size, second[p], third[p], pointer(lanes, 4 * p))


@subroutine
def interpolate(
    field: FieldView, elapsed: float, stencil: TriangleStencil, level: Pointer, fraction: Pointer, n: int, out: Pointer
) -> None:
    if not ask_between(field, level, n):
        for p in range(n):
            out[p] = 0
        return
    lanes, later = quads(), later_weight(field.timing, elapsed)
    gather(pointer(field.values, -2 * field.first), field.levels, stencil, level, n, lanes)
    for p in range(n):
        above = lanes[4 * p] + later * (lanes[4 * p + 1] - lanes[4 * p])
        below = lanes[4 * p + 2] + later * (lanes[4 * p + 3] - lanes[4 * p + 2])
        out[p] = above + fraction[p] * (below - above)


@subroutine
def guess_levels(table: MeshLevelTable, stencil: TriangleStencil, depth: Pointer, n: int, level: Pointer) -> None:
    share, water = floats(), stencil.water
    for p in range(n):
        level[p], share[p] = 0, np.float32(depth[p]) / (ONE if table.fixed else water[p])
    for k in range(1, table.typical.size - 1):
        limit = table.typical[k]
        for p in range(n):
            level[p] = np.int32(level[p] + (share[p] >= limit))


@subroutine
def _fraction(lanes: Pointer, later: float, target: float) -> float:
    top, bottom = lanes[0] + later * (lanes[1] - lanes[0]), lanes[2] + later * (lanes[3] - lanes[2])
    return (target - top) / maximum(bottom - top, np.float32(1e-12))


@subroutine
def find_levels(
    table: MeshLevelTable,
    stencil: TriangleStencil,
    later: float,
    depth: Pointer,
    n: int,
    level: Pointer,
    fraction: Pointer,
) -> None:
    """The level above each particle, and how far it is towards the next. `level` holds a guess, which is mostly right.

    The others are searched for by halves, all together, so that no search waits for its own loads.
    """
    depths, count = pointer(table.depths, 0), table.typical.size
    (a, b, c, second, third, water, _, nominal), size = stencil, 2 * count
    target, lanes, missed, misses = floats(), quads(), ints(), 0
    if not count:
        for p in range(n):
            fraction[p] = ZERO
        return
    gather(depths, count, stencil, level, n, lanes)
    for p in range(n):
        target[p] = np.float32(depth[p]) * (ONE if table.fixed else nominal[p] / water[p])
        fraction[p] = _fraction(pointer(lanes, 4 * p), later, target[p])
    for p in range(n):
        missed[misses] = p
        misses += (fraction[p] < ZERO) & (level[p] > 0) | (fraction[p] > ONE) & (level[p] < count - 2)
    for m in range(misses):
        level[missed[m]] = 0
    left = count - 1
    while misses and left:
        half = left >> 1  # the last round, with no half, gives the fraction
        for m in range(misses):
            p, found = np.int64(missed[m]), pointer(lanes, 4 * m)
            at = pointer(depths, 2 * (level[p] + half))
            mix4(at, a[p] * size, b[p] * size, c[p] * size, second[p], third[p], found)
            fraction[p] = _fraction(found, later, target[p])
            level[p] += half * (found[0] + later * (found[1] - found[0]) <= target[p])
        left = left - half if half else 0
    for p in range(n):
        fraction[p] = minimum(maximum(ZERO, fraction[p]), ONE)
