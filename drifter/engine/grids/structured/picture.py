"""The sea floor round some points of a structured grid, coarsely, for maps."""

import numpy as np

from drifter.engine.grids.structured.geometry import Geometry
from drifter.engine.grids.structured.tiles import BOTTOMLESS, floor_at
from drifter.numerics.arrays import Float64s, Int64s
from drifter.ocean.model import StructuredGrid
from drifter.physics.earth import lon_lat

_SIDE, _WIDEST_MARGIN = 400, 500  # points, and cells
_SHOWN_WHOLE = 50_000  # cells
_STRIP = 500_000  # cells read at a time


def picture(
    grid: StructuredGrid, geometry: Geometry, lon: Float64s, lat: Float64s
) -> tuple[Float64s, Float64s, Float64s]:
    x, y = geometry.to_grid(lon, lat)
    inside = np.isfinite(x + y)
    rows, columns = _surroundings(grid, *((x[inside], y[inside]) if inside.any() else np.zeros((2, 1))))
    every = -(-max(rows.size, columns.size) // _SIDE)
    height = every * max(_STRIP // (every * columns.size), 1)
    strips = [floor_at(grid, rows[j : j + height], columns)[::every, ::every] for j in range(0, rows.size, height)]
    floor = np.concatenate(strips).astype(float)
    return *lon_lat(geometry.points(rows[::every], columns[::every])), np.where(floor >= BOTTOMLESS, np.inf, floor)


def _surroundings(grid: StructuredGrid, x: Float64s, y: Float64s) -> tuple[Int64s, Int64s]:
    """The rows and columns that hold the positions, with a margin. On a periodic grid they may cross the seam."""
    height, width = grid.shape
    south, north, west, east = int(y.min()), int(y.max()) + 2, int(x.min()), int(x.max()) + 2
    if grid.periodic and east - west > width // 2:
        taken = np.flatnonzero(np.bincount(x.astype(np.int64) % width))
        gaps = np.diff(taken, prepend=taken[-1] - width)
        west = int(taken[gaps.argmax()])
        east = west + width - int(gaps.max()) + 2
    margin = min(max(60, north - south, east - west), _WIDEST_MARGIN)  # a map has its own shape
    rows = np.arange(max(south - margin, 0), min(north + margin, height))
    columns = np.arange(west - margin, east + margin)
    columns = columns if grid.periodic else columns[(columns >= 0) & (columns < width)]
    everywhere = np.arange(width + grid.periodic)
    columns = everywhere if columns.size >= width else columns
    if height * width <= _SHOWN_WHOLE or rows.size * columns.size > 0.6 * height * width:
        rows, columns = np.arange(height), everywhere
    return rows, columns % width
