"""Polygons on a globe, cut to fit the map from 180° W to 180° E."""

import math

import numpy as np
import shapely
from numpy.typing import NDArray

from drifter.numerics.arrays import Float64s


def repair(polygon: shapely.Geometry) -> shapely.Geometry:
    """The area that the rings enclose, however they cross themselves. Spikes and lines go."""
    if polygon.is_valid:
        return polygon
    return shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def polygon_parts(geometries: shapely.Geometry | NDArray[np.object_]) -> tuple[NDArray[np.object_], NDArray[np.intp]]:
    """The single polygons within geometries of any kind, and the index of the geometry that each came from."""
    parts, owners = shapely.get_parts(geometries, return_index=True)
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts, inner = shapely.get_parts(parts, return_index=True)
        owners = owners[inner]
    keep = (shapely.get_type_id(parts) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(parts)
    return parts[keep], owners[keep]


def merge(parts: NDArray[np.object_]) -> shapely.Geometry:
    """One valid geometry from valid polygons."""
    if len(parts) == 1:
        return parts[0]
    together = shapely.MultiPolygon(list(parts))
    return together if together.is_valid else shapely.union_all(parts)


def fold(area: shapely.Geometry) -> shapely.Geometry:
    """A valid area with continuous longitudes, with whatever lies beyond ±180 moved to the other side."""
    if area.is_empty:
        return area
    west, _, east, _ = area.bounds
    pieces = []
    for turn in range(math.floor((west + 180) / 360), math.ceil((east + 180) / 360)):
        shift = np.array([360.0 * turn, 0.0])
        moved = repair(shapely.transform(area, shift.__rsub__))
        pieces.append(moved.intersection(shapely.box(-180, -90, 180, 90)))
    return merge(polygon_parts(np.array(pieces, object))[0])


def onto_map(polygon: shapely.Polygon, projected: bool) -> tuple[shapely.Geometry, bool]:
    """A polygon with longitudes in any convention as a valid area within ±180, and whether an edge was taken the
    short way round. `projected` says that it came from a map projection, where every jump in longitude is false.
    """
    areas, jumped = [], False
    for ring in shapely.get_rings(polygon):
        lon, lat = shapely.get_coordinates(ring).T
        turns = np.round(np.diff(lon) / 360)
        if turns.any() and (projected or not _meant_as_drawn(ring, lon, turns)):
            jumped = True
            lon = lon - 360 * np.append(0, np.cumsum(turns))
            if turns.sum():  # it goes round a pole
                pole = math.copysign(90, lat.mean())
                lon, lat = np.append(lon, [lon[-1], lon[0]]), np.append(lat, [pole, pole])
        areas.append(fold(repair(shapely.Polygon(np.column_stack([lon, lat])))))
    return areas[0].difference(shapely.union_all(areas[1:])) if areas[1:] else areas[0], jumped


def _meant_as_drawn(ring: shapely.LinearRing, lon: Float64s, turns: Float64s) -> bool:
    """Whether the edges of over 180° really are that long, as in a box round the whole world."""
    length = np.abs(np.diff(lon))
    on_seam = np.abs(lon) == 180
    plausibly_long = (on_seam[:-1] | on_seam[1:] | (lon.max() > 180)) & (length < 270)
    crossings = turns[(length != 360) & ~plausibly_long]
    return bool(ring.is_simple) and (not crossings.any() or crossings.sum() != 0)
