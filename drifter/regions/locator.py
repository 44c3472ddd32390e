"""Point in region: a raster answers for points far from any border, and shapely's tree for the rest."""

import math
import threading

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from drifter.numerics.arrays import Float64s, Int32s
from drifter.physics.earth import wrap_longitude

_NEAR_BORDER = -2
_PIXELS = 4_000_000
_PIXELS_PER_VERTEX = 4_000  # so that a few boxes do not pay for a large raster
_BORDER_PIXELS = 1_000_000
_CHUNK = 8192


class Locator:
    """Finds the smallest polygon that covers each point."""

    def __init__(self, polygons: NDArray[np.object_]) -> None:
        self._polygons = polygons
        # Single precision lets areas that differ only by rounding tie.
        order = np.argsort(relative_areas(polygons).astype(np.float32), kind="stable")
        self._by_rank = np.append(order, -1).astype(np.int32)
        self._parts, self._ranks = shapely.get_parts(polygons[order], return_index=True)
        shapely.prepare(self._parts)
        self._tree = shapely.STRtree(self._parts)
        self._lock = threading.Lock()  # GEOS indexes a prepared polygon on first use, without a lock of its own
        self._draw_raster()

    def __reduce__(self) -> tuple[type["Locator"], tuple[NDArray[np.object_]]]:
        """Dask's workers get the polygons, and index them again."""
        return Locator, (self._polygons,)

    def locate(self, lon: ArrayLike, lat: ArrayLike) -> Int32s:
        """The polygon's index for each point, or -1."""
        with np.errstate(invalid="ignore"):
            lon, lat = np.broadcast_arrays(wrap_longitude(lon), np.asarray(lat, float))
        x, y = lon.ravel(), lat.ravel()
        found = self._raster[self._pixel(x, y)]
        near = np.flatnonzero(found == _NEAR_BORDER)
        found[near] = self._search(x[near], y[near])
        dateline = np.flatnonzero((x == -180) & (found < 0))
        found[dateline] = self._search(-x[dateline], y[dateline])
        return found.reshape(lon.shape)

    def _pixel(self, x: Float64s, y: Float64s) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Row and column. Distant and missing points land on the raster's rim, which is outside every polygon."""
        rows, columns = self._raster.shape
        row = np.fmin(np.fmax((y - self._south) / self._size, 0), rows - 1)
        column = np.fmin(np.fmax((x - self._west) / self._size, 0), columns - 1)
        return row.astype(np.intp), column.astype(np.intp)

    def _search(self, x: Float64s, y: Float64s) -> Int32s:
        rank = np.full(x.size, len(self._polygons))
        for start in range(0, x.size, _CHUNK):
            points = shapely.points(x[start : start + _CHUNK], y[start : start + _CHUNK])
            with self._lock:
                point, part = self._tree.query(points)
                inside = shapely.intersects(self._parts[part], points[point])
            np.minimum.at(rank, start + point[inside], self._ranks[part[inside]])
        return self._by_rank[rank]

    def _draw_raster(self) -> None:
        west, south, east, north = shapely.total_bounds(self._parts)
        width, height = east - west, north - south
        pixels = min(_PIXELS, _PIXELS_PER_VERTEX * int(shapely.get_num_coordinates(self._parts).sum()))
        size = max(
            math.sqrt(width * height / pixels),
            max(width, height) / 8192,
            shapely.length(self._parts).sum() / _BORDER_PIXELS,
        )
        self._size, self._west, self._south = size, west - 2 * size, south - 2 * size
        self._raster = np.full((int(height / size) + 6, int(width / size) + 6), -1, np.int32)

        # Every point of a border is within a quarter of a pixel of one of these.
        x, y = shapely.get_coordinates(shapely.segmentize(shapely.boundary(self._parts), size / 2)).T
        for dx, dy in 0.26 * size * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)]):
            self._raster[self._pixel(x + dx, y + dy)] = _NEAR_BORDER

        # A run of pixels that no border touches has one answer. Runs that go on into the next row are on the rim.
        flat = self._raster.ravel()
        clear = flat != _NEAR_BORDER
        starts = np.append(0, np.flatnonzero(clear[1:] != clear[:-1]) + 1)
        answers = flat[starts]
        row, column = np.divmod(starts[clear[starts]], self._raster.shape[1])
        answers[clear[starts]] = self._search(self._west + (column + 0.5) * size, self._south + (row + 0.5) * size)
        flat[:] = np.repeat(answers, np.diff(starts, append=flat.size))


def relative_areas(polygons: NDArray[np.object_]) -> Float64s:
    """Areas on the unit sphere, exact for boxes and close enough to rank other shapes."""
    equal_area = shapely.transform(
        polygons, lambda xy: np.column_stack([np.radians(xy[:, 0]), np.sin(np.radians(xy[:, 1]))])
    )
    return shapely.area(equal_area)
