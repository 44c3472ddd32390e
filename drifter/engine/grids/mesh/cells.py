"""A mesh's triangles, laid out for the compiled loops."""

from typing import NamedTuple

import numpy as np

from drifter.numerics.arrays import Bytes, Float32s, Float64s, Int32s
from drifter.numerics.elementary import maximum
from drifter.numerics.memory import Pointer, pointer, row, subroutine
from drifter.ocean.mesh.model import Mesh
from drifter.ocean.mesh.projection import DIAMETER

ROUNDING = 1e-9  # of a triangle; a point this far outside it is still in it
CLEARANCE = 1e-4  # of a triangle, kept from the shore so that rounding never puts a particle on land
NOMINAL_DEPTH = 1.0  # m; the least depth that a node's levels are stored for
_ONE, _PER_DIAMETER = np.float32(1), 1 / DIAMETER


class Cells(NamedTuple):
    shapes: Float64s
    """Six for each triangle: x and y of its first corner, then `Mesh.slopes`."""
    links: Int32s
    """Six for each triangle: its nodes, then its neighbours."""
    points: Float64s
    surface: Float32s
    """Four for each node: floor depth, the elevation in the earlier and the later record, and nominal depth."""
    dry: Bytes
    """By record, the earlier and the later, and by triangle."""
    nearer: int
    """The record that decides which triangles are dry."""
    sine: float
    cosine: float
    """Of the latitude at which the plane touches."""

    @classmethod
    def of(cls, mesh: Mesh) -> "Cells":
        shapes = np.hstack([mesh.points[mesh.triangles[:, 0]], mesh.slopes().reshape(-1, 4)]).ravel()
        links = np.hstack([mesh.triangles, mesh.neighbours]).ravel()
        still = np.zeros_like(mesh.floor)
        surface = np.stack([mesh.floor, still, still, np.maximum(mesh.floor, NOMINAL_DEPTH)], axis=-1).ravel()
        sine, cosine = float(mesh.plane.centre[2]), float(mesh.plane.north[2])
        dry = np.zeros((2, len(mesh.triangles)), np.uint8)
        return cls(shapes, links, mesh.points.ravel(), surface, dry, 0, sine, cosine)


class Topology(NamedTuple):
    """The arrays of Cells as pointers, which are cheaper to hand from one compiled function to the next."""

    shapes: Pointer
    links: Pointer
    points: Pointer
    surface: Pointer
    dry: Pointer


@subroutine
def topology_of(cells: Cells) -> Topology:
    shapes, links, points = pointer(cells.shapes, 0), pointer(cells.links, 0), pointer(cells.points, 0)
    return Topology(shapes, links, points, pointer(cells.surface, 0), row(cells.dry, cells.nearer, 0))


@subroutine
def weights_in(shapes: Pointer, cell: int, x: float, y: float) -> tuple[float, float, float]:
    """The weights of a triangle's corners at a point. One is negative if the point is beyond the opposite edge."""
    shape = pointer(shapes, 6 * cell)
    x, y = x - shape[0], y - shape[1]
    second, third = shape[2] * x + shape[3] * y, shape[4] * x + shape[5] * y
    return 1.0 - second - third, second, third


@subroutine
def is_inside(weights: tuple[float, float, float]) -> bool:
    return (weights[0] >= -ROUNDING) & (weights[1] >= -ROUNDING) & (weights[2] >= -ROUNDING)


@subroutine
def pulled_inside(topology: Topology, cell: int, x: float, y: float) -> tuple[float, float]:
    """A point on or near a triangle's edge, moved just clear of it."""
    a, b, c = weights_in(topology.shapes, cell, x, y)
    a, b, c = maximum(CLEARANCE, a), maximum(CLEARANCE, b), maximum(CLEARANCE, c)
    nodes, total = pointer(topology.links, 6 * cell), a + b + c
    p, q, r = (
        pointer(topology.points, 2 * nodes[0]),
        pointer(topology.points, 2 * nodes[1]),
        pointer(topology.points, 2 * nodes[2]),
    )
    return (a * p[0] + b * q[0] + c * r[0]) / total, (a * p[1] + b * q[1] + c * r[1]) / total


@subroutine
def metre_north(sine: float, cosine: float, x: float, y: float) -> tuple[float, float]:
    """One metre northward on the Earth as a step on the plane. If this is (a, b), one metre eastward is (b, −a)."""
    a, b, s, c = np.float32(x * _PER_DIAMETER), np.float32(y * _PER_DIAMETER), np.float32(sine), np.float32(cosine)
    along_x, along_y = -(a + a) * (s + b * c), c * (_ONE + a * a - b * b) - (b + b) * s
    scale = (_ONE + (a * a + b * b)) / np.sqrt(along_x * along_x + along_y * along_y + np.float32(1e-30))
    return along_x * scale, along_y * scale
