"""The floor and the size of the square that each particle of a block is in."""

import numpy as np

from drifter.engine.grids.structured.tile_index import SIDE
from drifter.engine.sampling.interpolation import Stencil, blend_lanes, fetch_lanes
from drifter.numerics.elementary import lerp, maximum
from drifter.numerics.jit import Real, Whole
from drifter.numerics.memory import Pointer, floats, subroutine
from drifter.numerics.precision import multiply_add

SHALLOWEST = np.float32(0.01)  # m of water that a drying cell keeps


@subroutine
def find_floor(
    surface: Pointer, stencil: Stencil, later: Real, n: Whole, floor: Pointer, water: Pointer, rise: Pointer
) -> None:
    """The floor's depth at rest and below the present surface, and how much that surface rises between records."""
    at_rest, before, after, _ = lanes = floats(), floats(), floats(), floats()
    blend_lanes(surface, SIDE, stencil, n, lanes)
    for p in range(n):
        floor[p], rise[p] = maximum(at_rest[p], SHALLOWEST), after[p] - before[p]
        water[p] = maximum(at_rest[p] + lerp(before[p], after[p], later), SHALLOWEST)


@subroutine
def find_sizes(
    sizes: Pointer, node: Pointer, fx: Pointer, fy: Pointer, n: int, width: Pointer, height: Pointer
) -> None:
    """Metres in one unit of x, and of y."""
    first_width, widening, first_height, heightening = lanes = floats(), floats(), floats(), floats()
    fetch_lanes(sizes, np.int64(4), node, n, lanes)
    for p in range(n):
        width[p] = multiply_add(fy[p], widening[p], first_width[p])
        height[p] = multiply_add(fx[p], heightening[p], first_height[p])
