"""A grid of cells, for users who have no polygons."""

import math

import numpy as np
import shapely

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.regions.dateline import fold
from drifter.regions.regions import MAX_REGIONS, Regions


def grid_regions(west: float, east: float, south: float, north: float, size: float | tuple[float, float]) -> Regions:
    """Cells of `size` degrees (one number, or longitude and latitude), named by their centres, like "63.5N 21.5W".

    They run row by row from the south-west corner, and the last are cut at the edge. With `east` less than `west`
    the grid crosses the dateline.
    """
    width, height = (float(step) for step in np.broadcast_to(size, 2))
    span = east - west if east >= west else east - west + 360
    if not (0 < span <= 360 and -90 <= south < north <= 90):
        raise InputError(
            f"the grid of regions from {west:g} to {east:g}° E and {south:g} to {north:g}° N is not an area",
            "Give longitudes that differ by up to 360, and latitudes within ±90 with south less than north.",
        )
    if not (min(width, height) >= 1e-5 and math.isfinite(width + height)):
        raise InputError(f"the grid of regions cannot have cells of {size}°", "Give a size of at least 0.00001°.")
    columns, rows = (max(1, math.ceil(count - 1e-6)) for count in (span / width, (north - south) / height))
    if rows * columns > MAX_REGIONS:
        raise InputError(
            f"the grid of regions has {rows * columns:,} cells, and the limit is {MAX_REGIONS:,}",
            "Use larger cells or a smaller area.",
        )
    west = (west + 180) % 360 - 180
    lon, lat = _edges(west, west + span, width, columns), _edges(south, north, height, rows)
    cells = shapely.box(lon[:-1], lat[:-1, None], lon[1:], lat[1:, None]).ravel()
    for beyond in np.flatnonzero(np.tile(lon[1:] > 180, rows)):
        cells[beyond] = fold(cells[beyond])
    eastings = [_label((x + 180) % 360 - 180, "EW") for x in (lon[:-1] + lon[1:]) / 2]
    northings = [_label(y, "NS") for y in (lat[:-1] + lat[1:]) / 2]
    names = tuple(f"{northing} {easting}" for northing in northings for easting in eastings)
    return Regions(names, cells, (None,) * len(names), np.zeros(len(names), bool), source="the grid of regions")


def _edges(first: float, last: float, step: float, count: int) -> Float64s:
    return np.append(first + step * np.arange(count), last).round(12)


def _label(degrees: float, sides: str) -> str:
    return f"{abs(degrees):.6f}".rstrip("0").rstrip(".") + sides[bool(round(degrees, 6) < 0)]
