"""Fields that come on a grid of their own, interpolated to the ocean's as they are read."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from drifter.numerics.arrays import Float32s, Float64s
from drifter.ocean.model import Window
from drifter.ocean.structured.coast import REACH, spread
from drifter.ocean.structured.fields import filled_down
from drifter.ocean.structured.horizontal_grid import HorizontalGrid
from drifter.ocean.structured.window_memory import remembered
from drifter.physics.earth import unit_vectors, wrap_longitude

_BEYOND = 1.0  # cells past the last point that still take its value


class Regridder:
    """Bilinear from `source` to `target`, with the source's land filled from its coast. NaN outside the source."""

    def __init__(self, source: HorizontalGrid, target: HorizontalGrid) -> None:
        self._source, self._target = source, target
        self._located = remembered(self._locate)

    def covers(self, window: Window) -> np.ndarray:
        return np.isfinite(np.add(*self._located(window)))

    def read(self, read: Callable[[Window], Float32s], window: Window) -> Float32s:
        (x, y), inside, (height, width) = self._located(window), self.covers(window), self._source.shape
        if not inside.any():
            return np.full((len(read(Window(slice(0, 1), slice(0, 1), window.levels))), *x.shape), np.nan, np.float32)
        x, y = np.where(inside, x, x[inside][0]), np.where(inside, y, y[inside][0])
        if self._source.periodic and np.ptp(shifted := (x + width // 2) % width) < np.ptp(x):
            x = shifted - width // 2
        i = np.floor(x).astype(int) if self._source.periodic else np.minimum(x.astype(int), width - 2)
        j = np.minimum(y.astype(int), height - 2)
        block = Window(slice(j.min(), j.max() + 2), slice(i.min(), i.max() + 2), window.levels)
        values = filled_down(self._source.padded(read, block, REACH))
        if np.isnan(values[0, REACH:-REACH, REACH:-REACH]).any():
            values = spread(values, REACH)
        fx, fy = (x - i).astype(np.float32), (y - j).astype(np.float32)
        i, j = i - i.min() + REACH, j - j.min() + REACH
        total, weights = np.zeros((len(values), *x.shape), np.float32), np.zeros(x.shape, np.float32)
        for row, column, weight in (
            (j, i, (1 - fx) * (1 - fy)),
            (j, i + 1, fx * (1 - fy)),
            (j + 1, i, (1 - fx) * fy),
            (j + 1, i + 1, fx * fy),
        ):
            corner = values[:, row, column]
            total += np.nan_to_num(corner) * weight
            weights += np.isfinite(corner[0]) * weight
        return (total / np.where(inside & (weights > 0), weights, np.float32(np.nan))).astype(np.float32, copy=False)

    def _locate(self, window: Window) -> Float64s:
        """The window's centres in the source's columns and rows."""
        source, (lon, lat) = self._source, self._target.positions(window)
        x, y = self._search(lon, lat) if source.turned else self._look_up(lon, lat)
        height, width = source.shape
        return np.array([x % width if source.periodic else _held(x, width), _held(y, height)])

    def _look_up(self, lon: Float64s, lat: Float64s) -> tuple[Float64s, Float64s]:
        source = self._source
        if source.periodic:
            return _index(wrap_longitude(lon, source.lon[0]), np.append(source.lon, source.lon[0] + 360)), _index(
                lat, source.lat
            )
        return _index(wrap_longitude(lon, source.lon[[0, -1]].mean() - 180), source.lon), _index(lat, source.lat)

    @cached_property
    def _tree(self) -> tuple[Float64s, Any]:
        from scipy.spatial import KDTree

        nodes = unit_vectors(self._source.lon, self._source.lat)
        return nodes, KDTree(nodes.reshape(-1, 3), balanced_tree=False)

    def _search(self, lon: Float64s, lat: Float64s) -> tuple[Float64s, Float64s]:
        """From the nearest point, with the grid taken as linear around it."""
        (nodes, tree), targets, (height, width) = self._tree, unit_vectors(lon, lat), self._source.shape
        j, i = np.divmod(tree.query(targets)[1], width)
        west, east, south, north = (
            np.maximum(i - 1, 0),
            np.minimum(i + 1, width - 1),
            np.maximum(j - 1, 0),
            np.minimum(j + 1, height - 1),
        )
        along_x = (nodes[j, east] - nodes[j, west]) / (east - west)[..., None]
        along_y = (nodes[north, i] - nodes[south, i]) / (north - south)[..., None]
        away, normal = targets - nodes[j, i], np.cross(along_x, along_y)
        area = np.maximum((normal * normal).sum(-1), 1e-60)
        dx, dy = (np.cross(away, along_y) * normal).sum(-1) / area, (np.cross(along_x, away) * normal).sum(-1) / area
        near = (away * away).sum(-1) < 4 * (along_x * along_x + along_y * along_y).sum(-1)
        return np.where(near, i + dx, np.nan), j + dy


def _index(values: Float64s, axis: Float64s) -> Float64s:
    cell = np.clip(np.searchsorted(axis, values) - 1, 0, len(axis) - 2)
    return cell + (values - axis[cell]) / np.diff(axis)[cell]


def _held(index: Float64s, size: int) -> Float64s:
    return np.where((index >= -_BEYOND) & (index <= size - 1 + _BEYOND), np.clip(index, 0, size - 1), np.nan)
