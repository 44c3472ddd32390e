"""One Runge–Kutta step through the current, a block of particles at a time."""

# mypy: disable-error-code="arg-type, assignment, return-value"
# To numba a float32 is a float and an int64 an int; to mypy they are not.

from typing import NamedTuple

import numpy as np

from drifter.engine.grids.domain import ALONG_X, ALONG_Y, DOWN, SLIDE
from drifter.engine.grids.mesh.cells import Cells, Topology, is_inside, metre_north, topology_of, weights_in
from drifter.engine.grids.mesh.interpolation import MeshLocation, Whereabouts, stencil_at
from drifter.engine.grids.mesh.paths import travel
from drifter.engine.grids.mesh.stencils import (
    MeshLevelTable,
    TriangleStencil,
    find_levels,
    find_water,
    guess_levels,
    interpolate,
    set_corners,
)
from drifter.engine.grids.moves import Trio, advance_depth, stage_seconds
from drifter.engine.loops import loop
from drifter.engine.sampling.field_view import FieldView, Timing, later_weight
from drifter.engine.sampling.levels import LevelPosition
from drifter.numerics.arrays import Float64s
from drifter.numerics.elementary import ONE, minimum
from drifter.numerics.memory import BLOCK, doubles, floats, ints, longs, pointer, row, subroutine

_HOPS = 4


class MeshFlow(NamedTuple):
    u: FieldView
    v: FieldView
    w: FieldView
    levels: MeshLevelTable
    w_levels: MeshLevelTable
    tide: Timing
    moving_levels: Timing
    vertical: bool
    """If false, depths are held and `w` is not used."""
    w_apart: bool
    """Whether w has levels of its own."""


@subroutine
def _reach(topology: Topology, start: Trio, trial: Trio, n: int, stencil: TriangleStencil) -> None:
    """The stencils of trial points. Most lie in the triangle of the stage before, or a few hops from it.

    The rest are walked to. A trial slides along a coast and stops at an open edge, so it never jumps over land.
    """
    (x, y, cell), (to_x, to_y, to_cell), missed, misses = start, trial, ints(), 0
    for p in range(n):
        weights = weights_in(topology.shapes, to_cell[p], to_x[p], to_y[p])
        set_corners(topology, to_cell[p], weights[1], weights[2], stencil, p)
        missed[misses] = p
        misses += not is_inside(weights)
    for _ in range(_HOPS):  # no branch here depends on a particle, which makes it several times quicker than a walk
        hoppers, misses = misses, 0
        for m in range(hoppers):
            p = np.int64(missed[m])
            second, third = stencil.second[p], stencil.third[p]
            first = ONE - second - third
            edge = (minimum(second, third) < first) * (1 + (third < second))
            beyond = np.int64(topology.links[6 * to_cell[p] + 3 + edge])
            to_cell[p] = beyond if (beyond >= 0) & (topology.dry[max(beyond, 0)] == 0) else to_cell[p]
            weights = weights_in(topology.shapes, to_cell[p], to_x[p], to_y[p])
            set_corners(topology, to_cell[p], weights[1], weights[2], stencil, p)
            missed[misses] = p
            misses += not is_inside(weights)
    for m in range(misses):
        p = np.int64(missed[m])
        dx, dy = to_x[p] - x[p], to_y[p] - y[p]
        to_cell[p], at_x, at_y, _, _ = travel(topology, np.nan, np.int64(SLIDE), cell[p], x[p], y[p], dx, dy)
        _, second, third = weights_in(topology.shapes, to_cell[p], at_x, at_y)
        set_corners(topology, to_cell[p], second, third, stencil, p)


@loop
def advect(
    cells: Cells,
    flow: MeshFlow,
    stages: Float64s,
    dt: float,
    some: tuple[int, int],
    where: Whereabouts,
    location: MeshLocation,
    height: LevelPosition,
    moves: Float64s,
) -> None:
    """Add the step's dislocationment to `moves`."""
    topology, vertical, sine, cosine = topology_of(cells), flow.vertical, cells.sine, cells.cosine
    trial_x, trial_y, trial_cell, trial_depth = doubles(), doubles(), longs(), doubles()
    trial_stencil = TriangleStencil(ints(), ints(), ints(), floats(), floats(), floats(), floats(), floats())
    u, v, w, level, fraction = floats(), floats(), floats(), ints(), floats()
    w_level, w_fraction = (ints(), floats()) if flow.w_apart else (level, fraction)

    for first in range(some[0], some[1], BLOCK):
        n, cell = min(BLOCK, some[1] - first), pointer(where[2], first)
        x, y, depth = pointer(where[0], first), pointer(where[1], first), pointer(where[3], first)
        move_x, move_y, move_down = row(moves, ALONG_X, first), row(moves, ALONG_Y, first), row(moves, DOWN, first)
        # The first stage is where the particles are, and that has been located already.
        stencil, at_x, at_y, z = stencil_at(location, first), x, y, depth
        known_level, known_fraction = pointer(height.level, first), pointer(height.fraction, first)
        for p in range(n):
            trial_cell[p], level[p], fraction[p] = cell[p], known_level[p], known_fraction[p]
        if flow.w_apart:
            guess_levels(flow.w_levels, stencil, z, n, w_level)
        for stage in range(len(stages)):
            elapsed, share, ahead = stage_seconds(stages, stage, dt)
            levels_later = later_weight(flow.moving_levels, elapsed)
            if stage:
                stencil, at_x, at_y, z = trial_stencil, trial_x, trial_y, trial_depth if vertical else depth
                _reach(topology, (x, y, cell), (trial_x, trial_y, trial_cell), n, stencil)
                find_water(topology.surface, stencil, later_weight(flow.tide, elapsed), n)
                find_levels(flow.levels, stencil, levels_later, z, n, level, fraction)
            interpolate(flow.u, elapsed, stencil, level, fraction, n, u)
            interpolate(flow.v, elapsed, stencil, level, fraction, n, v)
            for p in range(n):
                a, b = metre_north(sine, cosine, at_x[p], at_y[p])
                u[p], v[p] = u[p] * b + v[p] * a, v[p] * b - u[p] * a

            for p in range(n):
                move_x[p], trial_x[p] = move_x[p] + share * u[p], x[p] + ahead * u[p]
            for p in range(n):
                move_y[p], trial_y[p] = move_y[p] + share * v[p], y[p] + ahead * v[p]
            if vertical:
                if flow.w_apart:
                    find_levels(flow.w_levels, stencil, levels_later, z, n, w_level, w_fraction)
                interpolate(flow.w, elapsed, stencil, w_level, w_fraction, n, w)
                advance_depth(w, stencil.rise, flow.tide[1], share, ahead, n, (depth, move_down, trial_depth))
