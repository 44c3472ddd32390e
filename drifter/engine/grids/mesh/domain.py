"""A triangle mesh as the engine sees it. All its nodes are held."""

from collections.abc import Callable, Mapping

import numpy as np

from drifter.engine.grids.domain import Position, SeaFloor, follow_tide
from drifter.engine.grids.mesh.cell_search import find_cells, nested_boxes
from drifter.engine.grids.mesh.cells import Cells
from drifter.engine.grids.mesh.levels import MeshLevelTables, nominal_depths
from drifter.engine.grids.mesh.sampler import MeshSampler
from drifter.engine.loops import DirectWorkspace, Workspace
from drifter.engine.sampling.frames import Frames
from drifter.engine.sampling.record_pair import RecordPair
from drifter.errors import InputError
from drifter.numerics.arrays import Bools, Float32s, Float64s, Int64s
from drifter.ocean.mesh.model import DRY, MOVING_LEVELS, Mesh, MeshLevels
from drifter.ocean.mesh.rim import Rim
from drifter.ocean.model import Field, Window
from drifter.physics.earth import lon_lat, wrap_longitude

_PICTURE_SIDE = 400


class _WholeMesh:
    """A Tiling with one tile, of one row. The dry mask is on the files' faces, and all else on the nodes."""

    def __init__(self, mesh: Mesh) -> None:
        self.in_use, self.slots_taken, self._mesh = np.ones(1, bool), 1, mesh

    def size(self, name: str, window: Window | None = None) -> tuple[int, int]:
        return 1, self._mesh.face_count if name == DRY else self._mesh.lon.size

    def wet(self, name: str) -> Bools:
        return np.ones((1, *self.size(name)), bool)

    def groups(self, slots: Bools, levels: int, costly_calls: bool) -> list[tuple[Window, Int64s]]:
        return [(Window(slice(0, 1), slice(0, self._mesh.lon.size)), np.zeros((1, 3), np.int64))] if slots[0] else []

    def read(self, name: str, read: Callable[[Window], Float32s], window: Window) -> Float32s:
        return nominal_depths(self._mesh, read(window)[:, 0])[:, None] if name == MOVING_LEVELS else read(window)


class MeshDomain:
    def __init__(self, mesh: Mesh, fields: Mapping[str, Field]) -> None:
        if fields["u"].levels is not fields["v"].levels:
            raise InputError("u and v are on different levels", "Name a matching pair under ocean.variables.")
        self._mesh, self._fields, self._tables = mesh, fields, MeshLevelTables(mesh, fields)
        self._at_rest, self._boxes, self._tiles = Cells.of(mesh), nested_boxes(mesh), _WholeMesh(mesh)
        self._cells = self._at_rest._replace(surface=self._at_rest.surface.copy(), dry=self._at_rest.dry.copy())
        lon = wrap_longitude(mesh.lon, float(lon_lat(mesh.plane.centre)[0]) - 180)
        self._extent = float(lon.min()), float(lon.max()), float(mesh.lat.min()), float(mesh.lat.max())
        self._loaded: dict[str, RecordPair] = {}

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
        where = position, np.zeros(len(lon)), DirectWorkspace(len(lon), 0.0)
        floor = MeshSampler(self._mesh.plane, self._at_rest, self._tables, Frames.none(), *where).floor
        west, east, south, north = self.extent()
        inside = found | ((wrap_longitude(lon, west) <= east) & (lat >= south) & (lat <= north))
        return position, SeaFloor(inside, np.where(found, floor.astype(float), np.nan))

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

    def expect(self, position: Position) -> None:
        """Every node is held."""

    def load(self, frames: Frames, start: float, end: float) -> None:
        frames.hold(self._tiles, start, end)
        pairs = {name: frames[name] for name in self.companions()}
        new = {name: pair for name, pair in pairs.items() if pair is not self._loaded.get(name)}
        self._loaded = pairs
        if tide := new.get("elevation"):
            follow_tide(tide, self._cells.surface)
        if dry := new.get(DRY):
            self._cells.dry[:] = [dry.values[side::4][self._mesh.faces] for side in (0, 1)]
        if MOVING_LEVELS in new:
            self._tables.follow(new[MOVING_LEVELS])

    def sampler(self, position: Position, depth: Float64s, frames: Frames, workspace: Workspace) -> MeshSampler:
        """A triangle is dry if it is dry in the nearer of the two records."""
        nearer = workspace.at_time(lambda time: int(DRY in frames and frames[DRY].weight(time) >= 0.5))
        cells = self._cells._replace(nearer=nearer)
        return MeshSampler(self._mesh.plane, cells, self._tables, frames, position, depth, workspace)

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

    def tiles_under(self, position: Position) -> _WholeMesh:
        return self._tiles
