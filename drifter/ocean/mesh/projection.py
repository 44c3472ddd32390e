"""The plane that a mesh is laid out on: a stereographic projection, in metres, about the middle of the mesh.

It keeps angles, has no seam at the date line or a pole, and needs no trigonometry to find north or its scale.
"""

from typing import Any, NamedTuple

import numpy as np

from drifter.numerics.arrays import Float64s
from drifter.physics.earth import RADIUS, east_and_north, unit_vectors

DIAMETER = 2 * RADIUS


class Stereographic(NamedTuple):
    """Unit vectors from the Earth's centre: the plane's x and y axes, and the point where it touches."""

    east: Float64s
    north: Float64s
    centre: Float64s

    @classmethod
    def around(cls, lon: Float64s, lat: Float64s) -> "Stereographic":
        points = unit_vectors(lon, lat)
        centre = points.mean(axis=0)
        centre /= np.linalg.norm(centre)
        if not (points @ centre).min() > -0.5:  # a global mesh: put the one point that has no image in Antarctica
            centre = np.array([0.0, 0.0, 1.0])
        return cls(*east_and_north(centre), centre)

    def project(self, lon: Float64s, lat: Float64s) -> tuple[Float64s, Float64s]:
        # Written out, since a matrix product rounds a point differently according to its place in the array.
        a, b, c = np.moveaxis(unit_vectors(lon, lat), -1, 0)
        east, north, up = (a * axis[0] + b * axis[1] + c * axis[2] for axis in self)
        scale = DIAMETER / np.maximum(1 + up, 1e-12)
        return east * scale, north * scale

    def zenith(self, x: Float64s, y: Float64s) -> Float64s:
        """Unit vectors from the Earth's centre, as (3, points)."""
        a, b, c = on_the_sphere(x, y)
        return np.array([a * east + b * north + c * up for east, north, up in zip(*self, strict=True)])


def on_the_sphere(x: Any, y: Any) -> tuple[Any, Any, Any]:
    """The unit vector of a point in m on the plane, along the plane's own three axes. For numbers or arrays."""
    a, b = x / DIAMETER, y / DIAMETER
    twice = 2 / (1 + a * a + b * b)
    return a * twice, b * twice, twice - 1
