"""The squares that meet at a pole of a global grid of longitudes and latitudes.

East and north turn quickly there, so a step is taken as a straight line on the plane that touches the pole.
"""

import math

import numpy as np

from drifter.engine.grids.structured.tile_index import Extent
from drifter.numerics.memory import Pointer, subroutine

OFF_THE_POLE = 1e-4  # of a cell: the nearest that a particle comes, so that it always has an east


@subroutine
def pole_beside(extent: Extent, sizes: Pointer, node: int, y: float) -> int:
    """1 in a square that narrows to a point at the last row, −1 at the first, and otherwise 0."""
    if 1 <= y <= extent.last_y - 1:
        return 0
    first, second = sizes[4 * node], sizes[4 * node] + sizes[4 * node + 1]
    return 1 if second < 1e-4 * first else -1 if first < 1e-4 * second else 0


@subroutine
def straighten(extent: Extent, sizes: Pointer, node: Pointer, y: Pointer, n: int, dx: Pointer, dy: Pointer) -> None:
    """Turn moves along the axes at a particle's start into the change of its coordinates, also across the pole."""
    radians = 2 * math.pi / extent.period
    for p in range(n):
        pole = pole_beside(extent, sizes, node[p], y[p])
        if pole != 0 and abs(dx[p]) + abs(dy[p]) > 0:
            radius = extent.last_y - y[p] if pole > 0 else y[p]
            outward, sideways = radius - pole * dy[p], radius * radians * dx[p]
            dx[p] = np.arctan2(sideways, outward) / radians
            dy[p] = pole * (radius - max(math.sqrt(outward**2 + sideways**2), OFF_THE_POLE))
