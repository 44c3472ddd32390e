"""Applying a step."""

# mypy: disable-error-code="arg-type, assignment, return-value"
# To numba a float32 is a float and an int64 an int; to mypy they are not.

import numpy as np

from drifter.engine.grids.domain import ALONG_X, ALONG_Y, DOWN, EAST, NORTH, STRAND
from drifter.engine.grids.mesh.cells import Cells, is_inside, metre_north, topology_of, weights_in
from drifter.engine.grids.mesh.interpolation import Whereabouts
from drifter.engine.grids.mesh.paths import travel
from drifter.engine.grids.moves import take_moves
from drifter.engine.loops import FAULTY, LONG_MOVES, loop
from drifter.engine.population import LARVA, STRANDED
from drifter.numerics.arrays import Float64s, Int64s
from drifter.numerics.elementary import minimum
from drifter.numerics.memory import BLOCK, ints, pointer, row

LONGEST_MOVE = 1e9  # m; anything beyond is a fault, not a drift


@loop
def apply_moves(
    cells: Cells,
    later: float,
    coast: int,
    metres: bool,
    where: Whereabouts,
    states: Int64s,
    moves: Float64s,
    status: Int64s,
) -> None:
    """A particle whose triangle has fallen dry lies still until the water returns, or strands if that is chosen."""
    topology, sine, cosine, missed = topology_of(cells), cells.sine, cells.cosine, ints()
    for first in range(0, states.size, BLOCK):
        n, state, cell = min(BLOCK, states.size - first), pointer(states, first), pointer(where[2], first)
        x, y, depth = pointer(where[0], first), pointer(where[1], first), pointer(where[3], first)
        dx, dy, down = row(moves, ALONG_X, first), row(moves, ALONG_Y, first), row(moves, DOWN, first)
        east, north, misses = row(moves, EAST, first), row(moves, NORTH, first), 0
        for p in range(n * metres):
            a, b = metre_north(sine, cosine, x[p], y[p])
            dx[p] += east[p] * b + north[p] * a
            dy[p] += north[p] * b - east[p] * a
            east[p] = north[p] = 0.0
        for p in range(n):  # a move that ends in the triangle it began in has met nothing
            free = (state[p] <= LARVA) & (abs(down[p]) < np.inf) & (not topology.dry[cell[p]])
            missed[misses] = p
            misses += not (free & is_inside(weights_in(topology.shapes, cell[p], x[p] + dx[p], y[p] + dy[p])))
        for m in range(misses):
            p = np.int64(missed[m])
            if state[p] <= LARVA:
                if not (abs(dx[p]) + abs(dy[p]) < LONGEST_MOVE and abs(down[p]) < np.inf):
                    status[FAULTY] = 1
                    return
                if not topology.dry[cell[p]]:
                    shape = pointer(topology.shapes, 6 * cell[p])
                    per_area = shape[2] * shape[5] - shape[3] * shape[4]  # one over twice the area
                    status[LONG_MOVES] += (dx[p] * dx[p] + dy[p] * dy[p]) * per_area > 1
                    cell[p], x[p], y[p], least, ending = travel(
                        topology, later, coast, cell[p], x[p], y[p], dx[p], dy[p]
                    )
                    depth[p], state[p] = minimum(depth[p] + down[p], least), max(state[p], ending)
                elif coast == STRAND:
                    state[p] = STRANDED
            dx[p] = dy[p] = down[p] = 0.0
        take_moves((x, y, depth), (dx, dy, down), n)
