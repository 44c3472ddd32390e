"""A point well out at sea."""

import math

import numpy as np

from drifter.errors import InputError
from drifter.ocean.mesh.model import Mesh
from drifter.ocean.model import Ocean, Window
from drifter.ocean.structured.horizontal_grid import HorizontalGrid
from drifter.physics.earth import lon_lat, wrap_longitude

_SEARCHED = 300  # cells on a side of the blocks in which a sea point is sought


def sea_point(ocean: Ocean) -> tuple[float, float]:
    """Longitude and latitude of the cell furthest from land and the edges, in the most central block that has sea."""
    from scipy.ndimage import distance_transform_edt

    grid, best = ocean.grid, (0.0, 0.0, 0.0)
    if isinstance(grid, Mesh):
        return _in_open_water(grid)
    spans = [np.array_split(np.arange(size), math.ceil(size / _SEARCHED)) for size in grid.shape]
    blocks = [(rows, columns) for rows in spans[0] for columns in spans[1]]
    for block in sorted(blocks, key=lambda pair: math.dist([2 * part.mean() for part in pair], grid.shape)):
        window = Window(*(slice(int(part[0]), int(part[-1]) + 1) for part in block))
        clear = distance_transform_edt(np.pad(grid.floor(window) > 0, 1))[1:-1, 1:-1]
        at = np.unravel_index(clear.argmax(), clear.shape)
        lon, lat = (float(part[at]) for part in HorizontalGrid.of(grid).positions(window))
        if (best := max(best, (clear[at], float(wrap_longitude(lon)), lat)))[0] >= 10:
            break
    if not best[0]:
        raise InputError(f"{ocean.source} has no sea: its currents are missing everywhere", "Check the files' area.")
    return round(best[1], 5), round(best[2], 5)


def _in_open_water(mesh: Mesh) -> tuple[float, float]:
    """The middle of the triangle furthest from the mesh's edges and from shallows that the tide may leave dry."""
    from scipy.spatial import KDTree

    avoided = mesh.floor < min(5.0, float(np.median(mesh.floor)))
    cells, sides = np.nonzero(mesh.neighbours < 0)
    avoided[mesh.triangles[cells, (sides + 1) % 3]] = True
    middles = mesh.points[mesh.triangles[:: len(mesh.triangles) // 20_000 + 1]].mean(axis=1)
    lon, lat = lon_lat(mesh.plane.zenith(*middles[KDTree(mesh.points[avoided]).query(middles)[0].argmax()]))
    return round(float(lon), 5), round(float(lat), 5)
