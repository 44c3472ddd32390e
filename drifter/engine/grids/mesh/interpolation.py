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
from drifter.engine.loops import loop
from drifter.engine.sampling.field_view import FieldView
from drifter.engine.sampling.levels import LevelPosition
from drifter.numerics.arrays import Float32s, Float64s, Int32s, Int64s
from drifter.numerics.elementary import clip
from drifter.numerics.memory import BLOCK, Pointer, pointer, row, subroutine
from drifter.numerics.vectors import OVERHANG, mix16
from drifter.ocean.mesh.projection import on_the_sphere

Whereabouts = tuple[Float64s, Float64s, Int64s, Float64s]  # x, y, cell and depth

SECOND, THIRD, WATER, RISE, NOMINAL = range(5)
_on_the_sphere = subroutine(on_the_sphere)


class MeshLocation(NamedTuple):
    """What `locate` found, as the rows of a TriangleStencil. Kept, so that each further field costs only its loads."""

    nodes: Int32s
    rows: Float32s


@subroutine
def stencil_at(location: MeshLocation, first: int) -> TriangleStencil:
    a, second, size = pointer(location.nodes, first), pointer(location.rows, first), location.nodes.shape[1]
    water = pointer(second, WATER * size)
    column = water, pointer(water, size), pointer(water, 2 * size)
    return TriangleStencil(a, pointer(a, size), pointer(a, 2 * size), second, pointer(second, size), *column)


@loop
def locate(cells: Cells, later: float, where: Whereabouts, location: MeshLocation) -> None:
    """Fill in `location`, and hold the depths between surface and floor."""
    topology, count = topology_of(cells), where[0].size
    for first in range(0, count, BLOCK):
        n, stencil, depth = min(BLOCK, count - first), stencil_at(location, first), pointer(where[3], first)
        x, y, cell = pointer(where[0], first), pointer(where[1], first), pointer(where[2], first)
        for p in range(n):
            _, second, third = weights_in(topology.shapes, cell[p], x[p], y[p])
            set_corners(topology, cell[p], second, third, stencil, p)
        find_water(topology.surface, stencil, np.float32(later), n)
        for p in range(n):
            depth[p] = clip(depth[p], 0.0, np.float64(stencil.water[p]))


@loop
def locate_height(
    table: MeshLevelTable, later: float, depth: Float64s, location: MeshLocation, height: LevelPosition
) -> None:
    for first in range(0, depth.size, BLOCK):
        n, stencil, z = min(BLOCK, depth.size - first), stencil_at(location, first), pointer(depth, first)
        level, fraction = pointer(height.level, first), pointer(height.fraction, first)
        guess_levels(table, stencil, z, n, level)
        find_levels(table, stencil, np.float32(later), z, n, level, fraction)


@loop
def sample(field: FieldView, location: MeshLocation, height: LevelPosition, out: Float32s) -> None:
    for first in range(0, out.size, BLOCK):
        n, level, fraction = min(BLOCK, out.size - first), pointer(height.level, first), pointer(height.fraction, first)
        interpolate(field, 0.0, stencil_at(location, first), level, fraction, n, pointer(out, first))


@loop
def sample_columns(
    pair: Float32s,
    levels: int,
    later: float,
    location: MeshLocation,
    start: int,
    floor: Float32s,
    are_depths: bool,
    out: Float32s,
) -> None:
    """Every level under the particles from `start` on, which have this `floor`, as flat (particle, level).

    A level table's depths are stretched to the water. Other values come twice, as both records of a pair.
    """
    size, weight, batch, source = 2 * levels, np.float32(later), 32, pointer(pair, 0)
    room = np.empty(batch * size + OVERHANG, np.float32)
    for first in range(0, floor.size, batch):
        n = min(batch, floor.size - first)
        a, b, c, second, third, water, _, nominal = stencil_at(location, start + first)
        for p in range(n):
            for lane in range(0, size, 16):  # what runs past one particle's levels is overwritten by the next's
                at, to = pointer(source, lane), pointer(room, p * size + lane)
                mix16(at, a[p] * size, b[p] * size, c[p] * size, second[p], third[p], to)
        both, values = pointer(room, 0), pointer(out, first * (levels if are_depths else size))
        for m in range(0 if are_depths else n * levels):
            values[2 * m] = values[2 * m + 1] = _between_records(both, m, weight)
        for p in range(n if are_depths else 0):
            factor = water[p] / nominal[p]
            for m in range(p * levels, (p + 1) * levels):
                values[m] = _between_records(both, m, weight) * factor


@subroutine
def _between_records(both: Pointer, m: int, later: float) -> float:
    return both[2 * m] + later * (both[2 * m + 1] - both[2 * m])


@loop
def sample_zenith(axes: Float64s, x: Float64s, y: Float64s, out: Float32s) -> None:
    """Unit vectors from the Earth's centre, as (3, particles), from a Stereographic's three."""
    for part in range(3):
        to, east, north, up = row(out, part, 0), axes[0, part], axes[1, part], axes[2, part]
        for p in range(x.size):
            a, b, c = _on_the_sphere(x[p], y[p])
            to[p] = a * east + b * north + c * up


@loop
def sample_north(sine: float, cosine: float, x: Float64s, y: Float64s, out: Float32s) -> None:
    """`metre_north` as (2, particles)."""
    along_x, along_y = row(out, 0, 0), row(out, 1, 0)
    for p in range(x.size):
        along_x[p], along_y[p] = metre_north(sine, cosine, x[p], y[p])
