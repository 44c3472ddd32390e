"""A structured grid as the engine sees it."""

import math
from collections.abc import Mapping

import numpy as np

from drifter.engine.grids.domain import Position, SeaFloor
from drifter.engine.grids.structured import windows
from drifter.engine.grids.structured.geometry import Curvilinear, Rectilinear
from drifter.engine.grids.structured.interpolation import FX, FY
from drifter.engine.grids.structured.sampler import StructuredSampler
from drifter.engine.grids.structured.tiles import BOTTOMLESS, Box, Patch
from drifter.engine.sampling.frames import Frames, Pair
from drifter.engine.sampling.levels import LevelTable
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s, Int64s
from drifter.ocean.model import Field, Levels, StructuredGrid
from drifter.physics.earth import lon_lat, wrap_longitude

LOADED_WHOLE = 50_000  # cells; a window of a smaller grid saves less than it costs
MOST_POINTS = 100_000_000  # in a window; the whole of a global ocean at 1/25° has 63 million
LIKELY_SPEED = 1.0  # m/s; sizes the window only. A faster particle has its steps taken again in a wider one
_NO_LEVELS = Levels(np.zeros(1), np.zeros(1))
_PICTURE_SIDE, _PICTURE_MARGIN = 400, 500


def _level_table(levels: Levels) -> LevelTable:
    """A single level is stored twice."""
    offset = levels.offset if len(levels.offset) > 1 else levels.offset + np.arange(2)
    return LevelTable.of(offset, levels.share, levels.critical_depth)


class _LevelTables(dict[str, LevelTable]):
    """Fields on the same levels get the same LevelTable, so that particles are located among them once."""

    def __init__(self, fields: Mapping[str, Field]) -> None:
        self._fields = fields

    def __missing__(self, name: str) -> LevelTable:
        levels = self._fields[name].levels or _NO_LEVELS
        assert isinstance(levels, Levels)
        table = _level_table(levels)
        same = (known for known in list(self.values()) if np.array_equal(known.table, table.table))
        return self.setdefault(name, next((known for known in same if known.critical == table.critical), table))


class StructuredDomain:
    def __init__(self, grid: StructuredGrid, fields: Mapping[str, Field]) -> None:
        if min(grid.shape) < 2:
            raise InputError("the ocean's grid is only one cell wide", "Use files with at least 2 × 2 points.")
        self._grid, self._fields = grid, fields
        self._geometry = Rectilinear(grid) if grid.lon.ndim == 1 else Curvilinear(grid)
        self._rungs = _LevelTables(fields)
        if self._rungs["u"] is not self._rungs["v"]:
            raise InputError("u and v are on different levels", "Name a matching pair under ocean.variables.")
        self._small = math.prod(grid.shape) <= LOADED_WHOLE
        self._searched: Patch | None = None
        self._patch: Patch | None = None
        self._tide: Pair | None = None
        self._caution = 1

    @property
    def partial(self) -> bool:
        return self._patch is not None and self._patch.partial

    def companions(self) -> set[str]:
        """Fixed levels are taken as depths below the surface, so only terrain-following ones need its height."""
        return {"elevation"} if not self._rungs["u"].fixed and "elevation" in self._fields else set()

    def extent(self) -> tuple[float, float, float, float]:
        lon, lat = self._grid.lon, self._grid.lat
        lon = wrap_longitude(lon, lon.flat[lon.size // 2] - 180) if lon.ndim == 2 else lon
        return float(np.nanmin(lon)), float(np.nanmax(lon)), float(np.nanmin(lat)), float(np.nanmax(lat))

    def _patch_for(self, box: Box, spare_rows: int, spare_columns: int, *known: Patch | None) -> Patch:
        """A patch that holds `box`: a known one, or a new one with room to spare."""
        for patch in known:
            if patch and windows.holds(self._grid, patch.box, box):
                return patch
        box = windows.grown(self._grid, box, spare_rows, spare_columns)
        if self._small or box.rows * box.columns > 0.6 * math.prod(self._grid.shape):
            box = windows.whole(self._grid)
        if (points := box.rows * box.columns) > MOST_POINTS:
            raise InputError(
                f"the particles spread over {points:,} points of each level, and the limit is {MOST_POINTS:,}",
                "Release them in a smaller area, or cut the files down to the area that matters.",
            )
        return Patch(self._grid, self._geometry, box)

    def find(self, lon: Float64s, lat: Float64s) -> tuple[Position, SeaFloor]:
        x, y = self._geometry.to_grid(lon, lat)
        inside = np.isfinite(x + y)
        position, floor = Position(x, y, np.zeros(x.size, np.int64)), np.full(x.size, np.nan)
        if inside.any():
            x, y = x[inside], y[inside]
            box = windows.grown(self._grid, windows.around(self._grid, x, y), 2, 2)
            patch = self._searched = self._patch_for(box, 8, 8, self._searched)
            site = StructuredSampler(patch, {}, {}, None, 0.0, Position(x, y, position.cell), np.zeros(x.size))
            node, rows = site.place
            at_sea = (
                patch.corners[node] >> ((x % 1 >= 0.5) | (rows[FX] == 1)) + 2 * ((y % 1 >= 0.5) | (rows[FY] == 1)) & 1
            )
            floor[inside] = np.where(at_sea, np.where(site.floor < BOTTOMLESS, site.floor, np.inf), np.nan)
        return position, SeaFloor(inside, floor)

    def deepest_layer(self, floor: Float64s) -> Float64s:
        table = self._rungs["u"]
        offset, share = table.table.T.astype(float)
        if not table.fixed:
            return (offset[-2:].mean() + share[-2:].mean() * floor) * floor / (floor + table.critical)
        tops = np.concatenate([[0], (offset[1:] + offset[:-1]) / 2 * (self._fields["u"].levels is not None)])
        return tops[np.maximum(np.searchsorted(offset, floor + 1e-3) - 1, 0)]

    def lon_lat(self, position: Position) -> tuple[Float64s, Float64s]:
        return self._geometry.to_degrees(position.x, position.y)

    def sort_key(self, position: Position) -> Int64s:
        return position.y.astype(np.int64) * (self._grid.shape[1] + 1) + position.x.astype(np.int64)

    def cover(self, position: Position, seconds: float, frames: Frames) -> None:
        if self._patch and not self._patch.partial:
            return
        box = windows.around(self._grid, position.x, position.y)
        rows, columns = (3 + math.ceil(self._caution * LIKELY_SPEED * seconds / size) for size in self._cell_size(box))
        needed = windows.grown(self._grid, box, rows, columns)
        known = [self._patch, self._searched if self._searched and not self._searched.partial else None]
        patch = self._patch_for(needed, rows + needed.rows // 8, columns + needed.columns // 8, *known)
        if patch is not self._patch:
            self._patch, self._tide = patch, None
            frames.read_with(lambda name, index: patch.read(name, self._fields[name], index))

    def _cell_size(self, box: Box) -> tuple[float, float]:
        """LevelPosition and width in m of a cell in the middle of the box."""
        row, column = min(box.row + box.rows // 2, self._grid.shape[0] - 2), box.column + box.columns // 2
        column = column % self._grid.shape[1] if self._grid.periodic else min(column, self._grid.shape[1] - 2)
        width, height = self._geometry.edges(row + np.arange(2), column + np.arange(2))
        return max(1.0, float(height.max())), max(1.0, float(width.max()))

    def widen(self) -> None:
        self._caution *= 2

    def load(self, frames: Frames) -> None:
        assert self._patch
        tide = frames.pairs["elevation"] if self.companions() else None
        if tide and tide is not self._tide:
            lanes = self._patch.surface.reshape(-1, 4)
            lanes[:, 1:3] = tide.values[: lanes.size].reshape(-1, 4)[:, :2]
        self._tide = tide

    def site(self, position: Position, depth: Float64s, frames: Frames, time: float) -> StructuredSampler:
        assert self._patch
        return StructuredSampler(self._patch, self._rungs, frames.pairs, self._tide, time, position, depth)

    def picture(self, lon: Float64s, lat: Float64s) -> tuple[Float64s, Float64s, Float64s]:
        x, y = self._geometry.to_grid(lon, lat)
        inside = np.isfinite(x + y)
        box = windows.around(self._grid, x[inside], y[inside]) if inside.any() else Box(0, 0, 2, 2)
        # A map has its own shape, and cells may be long and thin.
        margin = min(max(60, box.rows, box.columns), _PICTURE_MARGIN)
        patch = self._patch_for(box, margin, margin)
        every = -(-max(patch.box.rows, patch.box.columns) // _PICTURE_SIDE)
        rows, columns = (np.arange(0, size, every) for size in patch.box[2:])
        floor = patch.surface.reshape(*patch.wet.shape, 4)[..., 0][np.ix_(rows, columns)].astype(float)
        zenith = self._geometry.zenith(patch.box.row + rows, (patch.box.column + columns) % self._grid.shape[1])
        return *lon_lat(zenith), np.select([floor == 0, floor >= BOTTOMLESS], [np.nan, np.inf], floor)

    def nodes_around(self, position: Position) -> int:
        box = windows.whole(self._grid) if self._small else windows.around(self._grid, position.x, position.y)
        return min((box.rows + 40) * (box.columns + 40), math.prod(self._grid.shape))
