"""Fields at particles whose triangles are known."""

# mypy: disable-error-code="arg-type, assignment, return-value"
# To numba a float32 is a float and an int64 an int; to mypy they are not.

from typing import NamedTuple

import numpy as np

from drifter.engine.grids.mesh.cells import Cells, metre_north, topology_of, weights_in
from drifter.engine.grids.mesh.stencils import (
    MeshLevelTable,
    TriangleStencil,
    find_levels,
    find_water,
    guess_levels,
    interpolate,
    set_corners,
)
from drifter.engine.sampling.levels import LevelPosition
from drifter.numerics.arrays import Float32s, Float64s, Int32s, Int64s
from drifter.numerics.elementary import clip
from drifter.numerics.jit import compiled
from drifter.numerics.memory import BLOCK, pointer, row, subroutine
from drifter.numerics.vectors import OVERHANG, mix16

Whereabouts = tuple[Float64s, Float64s, Int64s, Float64s]  # x, y, cell and depth

SECOND, THIRD, WATER, RISE, NOMINAL = range(5)


class MeshLocation(NamedTuple):
    """What `locate` found, as the rows of a TriangleStencil. Kept, so that each further field costs only its loads."""

    nodes: Int32s
    rows: Float32s


@subroutine
def stencil_at(place: MeshLocation, first: int) -> TriangleStencil:
    a, second, size = pointer(place.nodes, first), pointer(place.rows, first), place.nodes.shape[1]
    water = pointer(second, WATER * size)
    column = water, pointer(water, size), pointer(water, 2 * size)
    return TriangleStencil(a, pointer(a, size), pointer(a, 2 * size), second, pointer(second, size), *column)


@compiled
def locate(cells: Cells, later: float, where: Whereabouts, place: MeshLocation) -> None:
    """Fill in `place`, and hold the depths between surface and floor."""
    topology, count = topology_of(cells), where[0].size
    for first in range(0, count, BLOCK):
        n, stencil, depth = min(BLOCK, count - first), stencil_at(place, first), pointer(where[3], first)
        x, y, cell = pointer(where[0], first), pointer(where[1], first), pointer(where[2], first)
        for p in range(n):
            _, second, third = weights_in(topology.shapes, cell[p], x[p], y[p])
            set_corners(topology, cell[p], second, third, stencil, p)
        find_water(topology.surface, stencil, np.float32(later), n)
        for p in range(n):
            depth[p] = clip(depth[p], 0.0, np.float64(stencil.water[p]))


@compiled
def locate_height(
    table: MeshLevelTable, later: float, depth: Float64s, place: MeshLocation, height: LevelPosition
) -> None:
    for first in range(0, depth.size, BLOCK):
        n, stencil, z = min(BLOCK, depth.size - first), stencil_at(place, first), pointer(depth, first)
        level, fraction = pointer(height.level, first), pointer(height.fraction, first)
        guess_levels(table, stencil, z, n, level)
        find_levels(table, stencil, np.float32(later), z, n, level, fraction)


@compiled
def sample(
    pair: Float32s, levels: int, later: float, place: MeshLocation, height: LevelPosition, out: Float32s
) -> None:
    values, weight = pointer(pair, 0), np.float32(later)
    for first in range(0, out.size, BLOCK):
        n, level, fraction = min(BLOCK, out.size - first), pointer(height.level, first), pointer(height.fraction, first)
        interpolate(values, levels, stencil_at(place, first), level, fraction, weight, n, pointer(out, first))


@compiled
def sample_columns(pair: Float32s, later: float, place: MeshLocation, start: int, stretch: bool, out: Float32s) -> None:
    """Every level under the particles from `start` on, as (particles, levels). `stretch` is for a MeshLevelTable's depths."""
    count, levels = out.shape
    size, weight, batch, source = 2 * levels, np.float32(later), 32, pointer(pair, 0)
    room = np.empty(batch * size + OVERHANG, np.float32)
    for first in range(0, count, batch):
        n, (a, b, c, second, third, water, _, nominal) = min(batch, count - first), stencil_at(place, start + first)
        for p in range(n):
            for lane in range(0, size, 16):  # what runs past one particle's levels is overwritten by the next's
                at, to = pointer(source, lane), pointer(room, p * size + lane)
                mix16(at, a[p] * size, b[p] * size, c[p] * size, second[p], third[p], to)
        both, values = pointer(room, 0), pointer(out, first * levels)
        for m in range(n * levels):
            values[m] = both[2 * m] + weight * (both[2 * m + 1] - both[2 * m])
        for p in range(n * stretch):
            column, factor = pointer(values, p * levels), water[p] / nominal[p]
            for k in range(levels):
                column[k] *= factor


@compiled
def sample_north(sine: float, cosine: float, x: Float64s, y: Float64s, out: Float32s) -> None:
    """`metre_north` as (2, particles)."""
    along_x, along_y = row(out, 0, 0), row(out, 1, 0)
    for p in range(x.size):
        along_x[p], along_y[p] = metre_north(sine, cosine, x[p], y[p])
