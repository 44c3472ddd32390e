"""Between degrees and grid coordinates, and the size and direction of cells.

A position is bilinear in the grid's coordinates: in degrees where the axes are longitude and latitude, and in unit
vectors otherwise, which holds at the poles and the dateline.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from drifter.engine.grids.structured.poles import OFF_THE_POLE
from drifter.numerics.arrays import Float64s, Int64s
from drifter.numerics.elementary import clip
from drifter.numerics.jit import compiled, inlined
from drifter.numerics.threads import in_pieces
from drifter.ocean.model import StructuredGrid
from drifter.physics.earth import METRES_PER_DEGREE, distance, east_and_north, unit_vectors, wrap_longitude

_SLACK = 1e-4  # of a cell: a point given on the edge stays inside, though the file's axes were rounded


class Geometry(ABC):
    """`rows` and `columns` are runs of them, one for each tile. `zenith` and `sizes` leave out each run's ends."""

    turned: bool
    """Whether x and y may be other than east and north."""

    @abstractmethod
    def to_grid(self, lon: Float64s, lat: Float64s) -> tuple[Float64s, Float64s]:
        """NaN outside."""

    @abstractmethod
    def to_degrees(self, x: Float64s, y: Float64s) -> tuple[Float64s, Float64s]: ...

    @abstractmethod
    def points(self, rows: Int64s, columns: Int64s) -> Float64s:
        """The centres as unit vectors."""

    @abstractmethod
    def edges(self, rows: Int64s, columns: Int64s) -> tuple[Float64s, Float64s]:
        """Metres from each centre to the next in x, and in y."""

    def zenith(self, rows: Int64s, columns: Int64s) -> Float64s:
        return self.points(rows[:, 1:-1], columns[:, 1:-1])

    def sizes(self, rows: Int64s, columns: Int64s) -> Float64s:
        """A square's width in m on its first row, and the gain to its second; then its height, and that gain."""
        width, height = (np.maximum(edge, 1e-3) for edge in self.edges(rows[:, 1:], columns[:, 1:]))
        return np.stack([width[:, :-1], np.diff(width, axis=1), height[..., :-1], np.diff(height)], axis=-1)


class Rectilinear(Geometry):
    turned = False

    def __init__(self, grid: StructuredGrid) -> None:
        self.lon = np.append(grid.lon, grid.lon[0] + 360) if grid.periodic else np.asarray(grid.lon, float)
        self.lat = np.asarray(grid.lat, float)

    def to_grid(self, lon: Float64s, lat: Float64s) -> tuple[Float64s, Float64s]:
        lon = wrap_longitude(lon, self.lon[0] - _SLACK * (self.lon[1] - self.lon[0]))
        south, north = OFF_THE_POLE * (np.abs(self.lat[[0, -1]]) > 90 - 1e-6)
        return _index_of(lon, self.lon), np.clip(_index_of(lat, self.lat), south, self.lat.size - 1 - north)

    def to_degrees(self, x: Float64s, y: Float64s) -> tuple[Float64s, Float64s]:
        return wrap_longitude(_along(x, self.lon)), _along(y, self.lat)

    def points(self, rows: Int64s, columns: Int64s) -> Float64s:
        return unit_vectors(self.lon[columns][..., None, :], self.lat[rows][..., None])

    def edges(self, rows: Int64s, columns: Int64s) -> tuple[Float64s, Float64s]:
        lat, steps = self.lat[rows][..., None], np.diff(self.lon).take(columns, mode="clip")[..., None, :]
        east, north = np.cos(np.radians(lat)) * steps[..., :-1], np.diff(lat, axis=-2) * np.ones_like(steps)
        return east * METRES_PER_DEGREE, north * METRES_PER_DEGREE


def _index_of(values: Float64s, axis: Float64s) -> Float64s:
    slack = _SLACK * np.abs(np.diff(axis)).min()
    inside = (values >= axis[0] - slack) & (values <= axis[-1] + slack)
    return np.where(inside, np.interp(values, axis, np.arange(len(axis))), np.nan)


@compiled
def _along(index: Float64s, axis: Float64s) -> Float64s:
    values = np.empty(index.size)
    for p in range(index.size):
        i = min(int(index[p]), axis.size - 2)
        values[p] = axis[i] + (index[p] - i) * (axis[i + 1] - axis[i])
    return values


class Curvilinear(Geometry):
    turned = True

    def __init__(self, grid: StructuredGrid) -> None:
        nodes, lon, lat = np.empty((*grid.shape, 3)), grid.lon.ravel(), grid.lat.ravel()
        in_pieces(lambda some: np.copyto(nodes.reshape(-1, 3)[some], unit_vectors(lon[some], lat[some])), lon.size)
        self.nodes = np.concatenate([nodes, nodes[:, :1]], axis=1) if grid.periodic else nodes
        self._period = grid.shape[1] if grid.periodic else 0

    def to_grid(self, lon: Float64s, lat: Float64s) -> tuple[Float64s, Float64s]:
        rows, columns, _ = self.nodes.shape
        x, y = np.full(lon.size, (columns - 1) / 2), np.full(lon.size, (rows - 1) / 2)
        _invert(self.nodes, self._period, lon, lat, x, y)
        if (lost := np.flatnonzero(np.isnan(x))).size:  # the middle is too far a start on a strongly bent grid
            every, tree = self._tree
            nearest = tree.query(unit_vectors(lon[lost], lat[lost]))[1]
            again_y, again_x = (every * index.astype(float) for index in np.divmod(nearest, -(-columns // every)))
            _invert(self.nodes, self._period, lon[lost], lat[lost], again_x, again_y)
            x[lost], y[lost] = again_x, again_y
        return x, y

    @cached_property
    def _tree(self) -> tuple[int, Any]:
        from scipy.spatial import KDTree

        every = max(1, math.isqrt(self.nodes.size // 3 // 250_000))
        return every, KDTree(np.nan_to_num(self.nodes[::every, ::every].reshape(-1, 3)), balanced_tree=False)

    def to_degrees(self, x: Float64s, y: Float64s) -> tuple[Float64s, Float64s]:
        return _degrees(self.nodes, x, y)

    def points(self, rows: Int64s, columns: Int64s) -> Float64s:
        return self.nodes[rows[..., None], columns[..., None, :]]

    def edges(self, rows: Int64s, columns: Int64s) -> tuple[Float64s, Float64s]:
        nodes = self.points(rows, columns)
        return distance(nodes[:, :, 1:], nodes[:, :, :-1]), distance(nodes[:, 1:], nodes[:, :-1])

    def axes(self, rows: Int64s, columns: Int64s) -> Float64s:
        """The east and north parts of the x axis's unit vector, then of the y axis's."""
        nodes = self.points(rows, columns)
        east, north = east_and_north(nodes[:, 1:-1, 1:-1])
        parts = []
        for along in (nodes[:, 1:-1, 2:] - nodes[:, 1:-1, :-2], nodes[:, 2:, 1:-1] - nodes[:, :-2, 1:-1]):
            bearing = np.arctan2((along * north).sum(-1), (along * east).sum(-1))
            parts += [np.cos(bearing), np.sin(bearing)]
        return np.stack(parts, axis=-1)


@inlined
def _bilinear(nodes: Float64s, j: int, i: int, part: int, fx: float, fy: float) -> tuple[float, float, float]:
    """One part of the position vector, and its change with x and with y."""
    corner = nodes[j, i, part]
    along_x, along_y = nodes[j, i + 1, part] - corner, nodes[j + 1, i, part] - corner
    twist = nodes[j + 1, i + 1, part] - corner - along_x - along_y
    return corner + fx * along_x + fy * (along_y + fx * twist), along_x + fy * twist, along_y + fx * twist


@compiled
def _degrees(nodes: Float64s, x: Float64s, y: Float64s) -> tuple[Float64s, Float64s]:
    lon, lat = np.empty(x.size), np.empty(x.size)
    for p in range(x.size):
        i, j = min(int(x[p]), nodes.shape[1] - 2), min(int(y[p]), nodes.shape[0] - 2)
        a = _bilinear(nodes, j, i, 0, x[p] - i, y[p] - j)[0]
        b = _bilinear(nodes, j, i, 1, x[p] - i, y[p] - j)[0]
        c = _bilinear(nodes, j, i, 2, x[p] - i, y[p] - j)[0]
        lon[p], lat[p] = math.degrees(math.atan2(b, a)), math.degrees(math.atan2(c, math.sqrt(a * a + b * b)))
    return lon, lat


@compiled
def _invert(nodes: Float64s, period: int, lon: Float64s, lat: Float64s, x: Float64s, y: Float64s) -> None:
    """Newton's method from the guesses in x and y, until the position is neither east nor north of the target."""
    last_x, last_y = nodes.shape[1] - 1.0, nodes.shape[0] - 1.0
    for p in range(lon.size):
        sin_lon, cos_lon = math.sin(math.radians(lon[p])), math.cos(math.radians(lon[p]))
        sin_lat, cos_lat = math.sin(math.radians(lat[p])), math.cos(math.radians(lat[p]))
        at_x, at_y = x[p], y[p]
        x[p] = y[p] = np.nan
        for _ in range(30):
            i, j = int(min(at_x, last_x - 1)), int(min(at_y, last_y - 1))
            a, a_x, a_y = _bilinear(nodes, j, i, 0, at_x - i, at_y - j)
            b, b_x, b_y = _bilinear(nodes, j, i, 1, at_x - i, at_y - j)
            c, c_x, c_y = _bilinear(nodes, j, i, 2, at_x - i, at_y - j)
            out, out_x, out_y = a * cos_lon + b * sin_lon, a_x * cos_lon + b_x * sin_lon, a_y * cos_lon + b_y * sin_lon
            e, e_x, e_y = b * cos_lon - a * sin_lon, b_x * cos_lon - a_x * sin_lon, b_y * cos_lon - a_y * sin_lon
            n, n_x, n_y = c * cos_lat - out * sin_lat, c_x * cos_lat - out_x * sin_lat, c_y * cos_lat - out_y * sin_lat
            scale = 1 / (e_x * n_y - e_y * n_x)
            step_x, step_y = (e_y * n - e * n_y) * scale, (e * n_x - e_x * n) * scale
            if not abs(step_x) + abs(step_y) < 1e9 or out * cos_lat + c * sin_lat <= 0:
                break
            next_x = (at_x + step_x) % period if period else clip(at_x + step_x, 0.0, last_x)
            next_y = clip(at_y + step_y, 0.0, last_y)
            if abs(next_x - at_x) + abs(next_y - at_y) < 1e-5:
                if abs(step_x) + abs(step_y) < _SLACK:
                    x[p], y[p] = next_x, next_y
                break
            at_x, at_y = next_x, next_y
