"""The triangle that holds a point with no past, such as a release: a descent through nested boxes."""

import numpy as np

from drifter.engine.grids.mesh.cells import CLEARANCE, Cells, pulled_inside, topology_of, weights_in
from drifter.numerics.arrays import Float64s, Int64s
from drifter.numerics.elementary import minimum
from drifter.numerics.jit import compiled
from drifter.ocean.mesh.model import Mesh

_LEAF = 4  # triangles in a smallest box


def nested_boxes(mesh: Mesh) -> Float64s:
    """Rows of least x, least y, −greatest x and −greatest y. Box 1 holds all, and box n holds 2n and 2n + 1."""
    corners = mesh.points[mesh.triangles.T]
    low, high = corners.min(axis=0), corners.max(axis=0)
    sides = np.hstack([low, -high]) - np.tile(2 * CLEARANCE * (high - low), 2)
    leaves = np.minimum.reduceat(sides, np.arange(0, len(sides), _LEAF))
    width = 1 << (len(leaves) - 1).bit_length()
    boxes = np.full((2 * width, 4), np.inf)
    boxes[width : width + len(leaves)] = leaves
    while width := width // 2:
        boxes[width : 2 * width] = np.minimum(boxes[2 * width : 4 * width : 2], boxes[2 * width + 1 : 4 * width : 2])
    return boxes


@compiled
def find_cells(cells: Cells, boxes: Float64s, x: Float64s, y: Float64s, found: Int64s) -> None:
    """−1 for a point off the mesh. One that misses it by a hair is moved onto it."""
    topology, first_leaf = topology_of(cells), len(boxes) // 2
    for p in range(x.size):
        box, best, margin = 1, -1, -CLEARANCE
        while box and margin < 0:
            if x[p] >= boxes[box, 0] and y[p] >= boxes[box, 1] and -x[p] >= boxes[box, 2] and -y[p] >= boxes[box, 3]:
                if box < first_leaf:
                    box *= 2
                    continue
                first = (box - first_leaf) * _LEAF
                for cell in range(first, min(first + _LEAF, cells.dry.shape[1])):
                    a, b, c = weights_in(topology.shapes, cell, x[p], y[p])
                    least = minimum(a, minimum(b, c))
                    if least > margin:
                        best, margin = cell, least
            while box & 1:
                box >>= 1
            box += box > 0
        if best >= 0 and margin < -1e-12:
            x[p], y[p] = pulled_inside(topology, best, x[p], y[p])
        found[p] = best
