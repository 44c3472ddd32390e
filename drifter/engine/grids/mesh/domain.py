"""A triangle mesh as the engine sees it. The whole mesh is loaded."""

from collections.abc import Mapping

import numpy as np

from drifter.engine.grids.domain import Position, SeaFloor
from drifter.engine.grids.mesh.cell_search import find_cells, nested_boxes
from drifter.engine.grids.mesh.cells import Cells
from drifter.engine.grids.mesh.levels import MeshLevelTables, nominal_depths
from drifter.engine.grids.mesh.sampler import MeshSampler
from drifter.engine.sampling.frames import Frames, Pair, Record
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s, Int64s
from drifter.ocean.mesh.model import DRY, MOVING_LEVELS, Mesh, MeshLevels
from drifter.ocean.mesh.rim import Rim
from drifter.ocean.model import Field, Window
from drifter.physics.earth import lon_lat, wrap_longitude

_PICTURE_SIDE = 400


class MeshDomain:
    partial = False

    def __init__(self, mesh: Mesh, fields: Mapping[str, Field]) -> None:
        if fields["u"].levels is not fields["v"].levels:
            raise InputError("u and v are on different levels", "Name a matching pair under ocean.variables.")
        self._mesh, self._fields, self._tables = mesh, fields, MeshLevelTables(mesh, fields)
        self._at_rest, self._boxes = Cells.of(mesh), nested_boxes(mesh)
        self._cells = (self._at_rest._replace(surface=self._at_rest.surface.copy()),) * 2
        """With the triangles that are dry in the earlier record, and with those in the later."""
        lon = wrap_longitude(mesh.lon, float(lon_lat(mesh.plane.centre)[0]) - 180)
        self._extent = float(lon.min()), float(lon.max()), float(mesh.lat.min()), float(mesh.lat.max())
        self._frames: Frames | None = None
        self._loaded: dict[str, Pair] = {}

    def companions(self) -> set[str]:
        return {name for name in ("elevation", DRY, MOVING_LEVELS) if name in self._fields}

    def extent(self) -> tuple[float, float, float, float]:
        return self._extent

    def find(self, lon: Float64s, lat: Float64s) -> tuple[Position, SeaFloor]:
        """What is off the mesh but within its extent counts as land."""
        position = Position(*self._mesh.plane.project(lon, lat), np.empty(len(lon), np.int64))
        find_cells(self._at_rest, self._boxes, *position)
        found = position.cell >= 0
        position.cell[~found] = 0
        site = MeshSampler(self._mesh.plane, self._at_rest, self._tables, {}, 0.0, position, np.zeros(len(lon)))
        west, east, south, north = self.extent()
        inside = found | ((wrap_longitude(lon, west) <= east) & (lat >= south) & (lat <= north))
        return position, SeaFloor(inside, np.where(found, site.floor.astype(float), np.nan))

    def deepest_layer(self, floor: Float64s) -> Float64s:
        """From the nodes that are about as deep, since the number of layers may change with the depth."""
        levels = self._fields["u"].levels
        if not isinstance(levels, MeshLevels):
            return np.zeros_like(floor)
        order = np.argsort(self._mesh.floor, kind="stable")
        shares = levels.shares[:, order]
        tops = np.maximum(2 * shares[-1] - 1, 0) if levels.layers else np.where(shares < 0.9999, shares, 0).max(axis=0)
        return floor * np.interp(floor, self._mesh.floor[order], tops)

    def lon_lat(self, position: Position) -> tuple[Float64s, Float64s]:
        return lon_lat(self._mesh.plane.zenith(position.x, position.y).T)

    def sort_key(self, position: Position) -> Int64s:
        return position.cell.copy()

    def cover(self, position: Position, seconds: float, frames: Frames) -> None:
        if frames is not self._frames:
            self._frames = frames
            frames.read_with(self._read)

    def _read(self, name: str, index: int) -> Record:
        values = self._fields[name].read(index, Window(slice(0, 1), slice(0, self._mesh.lon.size)))
        if name == MOVING_LEVELS:
            values = nominal_depths(self._mesh, values[:, 0])[:, None]
        return Record(values, np.ones(values.shape[1:], bool))

    def widen(self) -> None:
        """There is no more to load."""

    def load(self, frames: Frames) -> None:
        pairs = {name: frames.pairs[name] for name in self.companions()}
        new = {name: pair for name, pair in pairs.items() if pair is not self._loaded.get(name)}
        self._loaded = pairs
        if tide := new.get("elevation"):
            lanes = self._cells[0].surface.reshape(-1, 4)
            lanes[:, 1:3] = tide.values[: lanes.size].reshape(-1, 4)[:, :2]
        if dry := new.get(DRY):
            earlier, later = (dry.values[side::4].astype(np.uint8)[self._mesh.faces] for side in (0, 1))
            self._cells = self._cells[0]._replace(dry=earlier), self._cells[0]._replace(dry=later)
        if MOVING_LEVELS in new:
            self._tables.follow(new[MOVING_LEVELS])

    def site(self, position: Position, depth: Float64s, frames: Frames, time: float) -> MeshSampler:
        """A triangle is dry if it is dry in the nearer of the two records."""
        cells = self._cells[int(DRY in self._loaded and self._loaded[DRY].weight(time) >= 0.5)]
        return MeshSampler(self._mesh.plane, cells, self._tables, frames.pairs, time, position, depth)

    def picture(self, lon: Float64s, lat: Float64s) -> tuple[Float64s, Float64s, Float64s]:
        west, east, south, north = self.extent()
        lon = wrap_longitude(lon, (west + east) / 2 - 180)
        seen = (lon >= west) & (lon <= east) & (lat >= south) & (lat <= north)
        sides = []
        for low, high, points in ((west, east, lon[seen]), (south, north, lat[seen])):
            if points.size:
                margin = max(np.ptp(points) / 2, (high - low) / 4)
                low, high = max(low, points.min() - margin), min(high, points.max() + margin)
            sides.append(np.linspace(low, high, _PICTURE_SIDE))
        lons, lats = np.meshgrid(*sides)
        position, (_, floor) = self.find(lons.ravel(), lats.ravel())
        off = np.flatnonzero(np.isnan(floor))
        floor[off[Rim(self._mesh).nearest_is_open(position.x[off], position.y[off])]] = np.inf  # sea, not land
        return wrap_longitude(lons), lats, floor.reshape(lons.shape)

    def nodes_around(self, position: Position) -> int:
        return self._mesh.lon.size
