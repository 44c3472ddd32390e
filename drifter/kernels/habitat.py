"""Habitat polygons, and the way to the nearest of them."""

from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray

from drifter.engine.api import Setup
from drifter.numerics.arrays import Float64s
from drifter.numerics.elementary import clip, maximum, unit_circle
from drifter.numerics.jit import compiled
from drifter.physics.earth import RADIUS
from drifter.regions import Regions, read_regions
from drifter.settings.snapshots import Snapshot

_PIECE = 0.01  # degrees: outlines are cut this fine, unless that would give more than…
_MOST_PIECES = 500_000


def read_habitat(
    setup: Setup, path: Path | Snapshot, name_column: str | None, feature: str | list[str] | None
) -> tuple[Regions, list[int]]:
    """The chosen regions of a file, and the index in the file of each."""
    regions = read_regions(path, name_column)
    for note in regions.notes:
        setup.assume(note)
    chosen = regions if feature is None else regions.select(feature)
    index = {name: number for number, name in enumerate(regions.names)}
    return chosen, [index[name] for name in chosen.names]


class Outline:
    """The edges of some regions as short straight pieces, in a tree of their middles."""

    def __init__(self, regions: Regions) -> None:
        from scipy.spatial import KDTree

        self._regions = regions
        rings = shapely.get_rings(shapely.get_parts(regions.polygons))
        piece = max(_PIECE, shapely.length(rings).sum() / _MOST_PIECES)
        corners, ring = shapely.get_coordinates(shapely.segmentize(rings, piece), return_index=True)
        points, joined = _frames(*corners.T.copy())[0], ring[1:] == ring[:-1]
        self._starts, self._ends = points[:-1][joined], points[1:][joined]
        self._tree = KDTree(0.5 * (self._starts + self._ends))
        self._slack = np.linalg.norm(self._ends - self._starts, axis=1).max()

    def way_in(self, lon: Float64s, lat: Float64s, within: float | None) -> Float64s:
        """Metres east and north to the nearest edge, as (2, points). Zero inside, and further than `within` m."""
        way, outside = np.zeros((2, lon.size)), np.flatnonzero(self._regions.locate(lon, lat) < 0)
        frames, sensed = _frames(lon[outside], lat[outside]), within or np.inf
        piece = self._tree.query(frames[0], distance_upper_bound=sensed / RADIUS + self._slack)[1]
        way[:, outside] = _to_pieces(frames, piece, self._starts, self._ends, sensed)
        return way


@compiled
def _frames(lon: Float64s, lat: Float64s) -> Float64s:
    """Unit vectors up, east and north, as (3, points, 3)."""
    frames = np.zeros((3, lon.size, 3))
    for p in range(lon.size):
        cos_lon, sin_lon = unit_circle(lon[p] / 360 - np.rint(lon[p] / 360))
        cos_lat, sin_lat = unit_circle(lat[p] / 360)
        frames[0, p, 0], frames[0, p, 1], frames[0, p, 2] = cos_lat * cos_lon, cos_lat * sin_lon, sin_lat
        frames[1, p, 0], frames[1, p, 1] = -sin_lon, cos_lon
        frames[2, p, 0], frames[2, p, 1], frames[2, p, 2] = -sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat
    return frames


@compiled
def _to_pieces(frames: Float64s, piece: NDArray[np.intp], starts: Float64s, ends: Float64s, within: float) -> Float64s:
    """The way to the nearest point of each one's piece. A piece past the last stands for none."""
    way = np.zeros((2, piece.size))
    for p in range(piece.size):
        k = piece[p]
        if k == len(starts):
            continue
        along = squared = east = north = chord = 0.0
        for axis in range(3):
            along += (frames[0, p, axis] - starts[k, axis]) * (ends[k, axis] - starts[k, axis])
            squared += (ends[k, axis] - starts[k, axis]) ** 2
        share = clip(along / maximum(squared, 1e-300), 0.0, 1.0)
        for axis in range(3):
            to_edge = RADIUS * (starts[k, axis] + share * (ends[k, axis] - starts[k, axis]) - frames[0, p, axis])
            east, north = east + to_edge * frames[1, p, axis], north + to_edge * frames[2, p, axis]
            chord += to_edge * to_edge
        if chord <= within * within:
            way[0, p], way[1, p] = east, north
    return way
