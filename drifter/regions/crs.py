"""From a file's coordinate system to longitude and latitude."""

import numpy as np
import shapely
from numpy.typing import NDArray

from drifter.errors import InputError

_LONGEST_EDGE = 5_000.0  # m: an edge straight on the map then strays from its course by about a metre
_ADDED_VERTICES = 2_000_000


def to_degrees(polygons: NDArray[np.object_], crs: str | None, source: str) -> tuple[NDArray[np.object_], bool]:
    """The polygons in WGS 84 degrees, and whether they were in a map projection."""
    projected = False
    if crs and not crs.upper().endswith((":4326", "CRS84")):
        polygons, projected = _transform(polygons, crs, source)
    lon, lat = np.abs(shapely.get_coordinates(polygons)).max(axis=0)
    if not (lon <= 540 and lat <= 360):
        raise InputError(
            f"{source}: coordinates reach {max(lon, lat):,.0f}, so they are not degrees",
            "No projection is named. Convert them to WGS 84 (EPSG:4326), or for a shapefile restore its .prj file.",
        )
    if lat > 90.001:
        raise InputError(f"{source}: latitudes reach {lat:g}°", "Write each position as longitude, then latitude.")
    return polygons, projected


def _transform(polygons: NDArray[np.object_], crs: str, source: str) -> tuple[NDArray[np.object_], bool]:
    import pyproj

    try:
        system = pyproj.CRS(crs)
        transformer = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f'{source}: the coordinate system "{crs[:80]}" is not known', "Export it again in WGS 84 (EPSG:4326)."
        ) from None
    if system.is_projected:
        if np.abs(shapely.total_bounds(polygons)).max() <= 360:
            raise InputError(
                f"{source} says it is in {system.name}, but its coordinates look like degrees",
                "Set its coordinate system to WGS 84 (EPSG:4326).",
            )
        edge = _LONGEST_EDGE / system.axis_info[0].unit_conversion_factor
        edge = max(edge, shapely.length(polygons).sum() / _ADDED_VERTICES)
        polygons = shapely.segmentize(shapely.make_valid(polygons, method="structure", keep_collapsed=False), edge)
    points = np.column_stack(transformer.transform(*shapely.get_coordinates(polygons).T))
    if not (points.size and np.isfinite(points).all()):
        raise InputError(
            f"{source} has no area within its coordinate system, {system.name}, or reaches beyond it",
            "Check that this is the system the polygons were drawn in.",
        )
    return shapely.set_coordinates(polygons.copy(), points), system.is_projected
