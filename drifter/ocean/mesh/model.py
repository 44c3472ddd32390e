"""What a mesh reader gives the engine. Every field but DRY is on the nodes, and is read as (levels, 1, nodes)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from drifter.ocean.mesh.projection import Stereographic

COAST, OPEN = -1, -2  # in place of a neighbour

# Fields that the mesh itself needs. Their names are as messages give them.
DRY = "the dry mask"  # on the files' faces: 1 where dry, and 0 where wet
MOVING_LEVELS = "the height of the levels"  # as MeshLevels.shares, at each record


@dataclass(frozen=True, eq=False)
class MeshLevels:
    """Levels that lie at a share of the water's depth under each node: 0 at the surface and 1 at the floor."""

    shares: NDArray[np.float32]
    """(levels, nodes), never decreasing. For the levels of MOVING_LEVELS these are only its first record."""
    layers: bool = False
    """They are the middles of the model's cells, not the boundaries between them."""

    @property
    def typical(self) -> NDArray[np.float32]:
        """The shares under a middling node."""
        return np.median(self.shares[:, :: self.shares.shape[1] // 1000 + 1], axis=1)


@dataclass(frozen=True, eq=False)
class Mesh:
    lon: NDArray[np.float64]
    lat: NDArray[np.float64]
    floor: NDArray[np.float32]
    """Depth of each node in m at rest. It is negative on a shore that only the tide covers."""
    plane: Stereographic
    points: NDArray[np.float64]
    """(nodes, 2): where the nodes are on the plane."""
    triangles: NDArray[np.int32]
    """(triangles, 3) nodes, anticlockwise."""
    faces: NDArray[np.int32]
    """The files' face that each triangle is, or is half of."""
    neighbours: NDArray[np.int32]
    """(triangles, 3): what lies across the edge opposite each corner: a triangle, COAST or OPEN."""
    face_count: int
    """In the files."""

    def areas(self) -> NDArray[np.float64]:
        return signed_areas(self.points, self.triangles)

    def slopes(self) -> NDArray[np.float64]:
        """(triangles, 2, 2): how the weights of the second and the third corner change along the plane's x and y."""
        first, second, third = self.points[self.triangles.T]
        (ax, ay), (bx, by) = (second - first).T, (third - first).T
        return (np.array([[by, -bx], [-ay, ax]]) / (ax * by - ay * bx)).transpose(2, 0, 1)


def signed_areas(points: NDArray[np.float64], triangles: NDArray[np.integer]) -> NDArray[np.float64]:
    """Positive for anticlockwise triangles."""
    first, second, third = points[triangles.T]
    (ax, ay), (bx, by) = (second - first).T, (third - first).T
    return (ax * by - ay * bx) / 2
