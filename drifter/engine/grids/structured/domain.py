"""A structured grid as the engine sees it. Only the tiles that particles are near are held."""

import math
from collections.abc import Mapping

import numpy as np

from drifter.engine.grids.domain import Position, SeaFloor, follow_tide
from drifter.engine.grids.structured.geometry import Curvilinear, Rectilinear
from drifter.engine.grids.structured.interpolation import FX, FY, nodes_of
from drifter.engine.grids.structured.picture import picture
from drifter.engine.grids.structured.sampler import StructuredSampler
from drifter.engine.grids.structured.tile_index import ENTERED, SQUARES, Extent, TileIndex, ask_for_surroundings
from drifter.engine.grids.structured.tiles import BOTTOMLESS, Tiles, tile_counts
from drifter.engine.loops import DirectWorkspace, Workspace
from drifter.engine.sampling.frames import Frames
from drifter.engine.sampling.levels import LevelTable
from drifter.errors import InputError
from drifter.numerics.arrays import Bools, Float64s, Int64s
from drifter.numerics.threads import in_pieces
from drifter.ocean.model import Field, Levels, StructuredGrid
from drifter.physics.earth import wrap_longitude

HELD_WHOLE = 50_000  # cells; tiles of a smaller grid save less than they cost
MOST_POINTS = 100_000_000  # held at once; the whole of a global ocean at 1/25° has 63 million
LEAST_MARGIN = 1.0  # cells round the particles. It doubles whenever one outruns it, and then shrinks slowly
_LEGS_KEPT = 4  # tiles that no particle has been near for so many legs are given up together
_SPARE_SLOTS = 256
_NO_LEVELS = Levels(np.zeros(1), np.zeros(1))


class _LevelTables(dict[str, LevelTable]):
    """Fields on the same levels get the same table, so that particles are located among them once."""

    def __init__(self, fields: Mapping[str, Field]) -> None:
        self._fields = fields

    def __missing__(self, name: str) -> LevelTable:
        levels = self._fields[name].levels or _NO_LEVELS
        assert isinstance(levels, Levels)
        offset = levels.offset if len(levels.offset) > 1 else levels.offset + np.arange(2)  # one level is stored twice
        table = LevelTable.of(offset, levels.share, levels.critical_depth)
        same = (known for known in list(self.values()) if np.array_equal(known.rows, table.rows))
        return self.setdefault(name, next((known for known in same if known.critical == table.critical), table))


class StructuredDomain:
    def __init__(self, grid: StructuredGrid, fields: Mapping[str, Field]) -> None:
        if min(grid.shape) < 2:
            raise InputError("the ocean's grid is only one cell wide", "Use files with at least 2 × 2 points.")
        self._grid, self._fields = grid, fields
        self._geometry = Rectilinear(grid) if grid.lon.ndim == 1 else Curvilinear(grid)
        self._tables = _LevelTables(fields)
        if self._tables["u"] is not self._tables["v"]:
            raise InputError("u and v are on different levels", "Name a matching pair under ocean.variables.")
        (rows, columns), self._counts = grid.shape, tile_counts(grid)
        period = float(columns * grid.periodic)
        self._extent = Extent(period or columns - 1.0, rows - 1.0, period, float(self._counts[1]))
        self._small = rows * columns <= HELD_WHOLE
        self._asked = np.zeros(math.prod(self._counts), np.uint8)
        self._near = np.zeros((2, self._asked.size), bool)
        """The tiles asked for in the present run of legs, and in the one before."""
        self._margin, self._leg_start, self._legs = LEAST_MARGIN, math.nan, 0
        self._searched: Tiles | None = None
        self._tiles: Tiles | None = None

    def companions(self) -> set[str]:
        """Fixed levels are taken as depths below the surface, so only terrain-following ones need its height."""
        return {"elevation"} if not self._tables["u"].fixed and "elevation" in self._fields else set()

    def extent(self) -> tuple[float, float, float, float]:
        lon, lat = self._grid.lon, self._grid.lat
        lon = wrap_longitude(lon, lon.flat[lon.size // 2] - 180) if lon.ndim == 2 else lon
        return float(np.nanmin(lon)), float(np.nanmax(lon)), float(np.nanmin(lat)), float(np.nanmax(lat))

    def _holding(self, wanted: Bools, tiles: Tiles | None) -> Tiles:
        """The same tiles if they have room, and otherwise new ones."""
        wanted = wanted | self._small
        if (points := min(int(wanted.sum()) * SQUARES**2, math.prod(self._grid.shape))) > MOST_POINTS:
            raise InputError(
                f"the particles spread over {points:,} points of each level, and the limit is {MOST_POINTS:,}",
                "Release them in a smaller area, or cut the files down to the area that matters.",
            )
        if not (tiles and tiles.use(wanted)):
            slots = 1 + min(int(wanted.sum()) * 3 // 2 + _SPARE_SLOTS, wanted.size)
            (tiles := Tiles(self._grid, self._geometry, slots)).use(wanted)
        return tiles

    def find(self, lon: Float64s, lat: Float64s) -> tuple[Position, SeaFloor]:
        position = Position(np.empty(lon.size), np.empty(lon.size), np.zeros(lon.size, np.int64))
        found, under = SeaFloor(np.empty(lon.size, bool), np.empty(lon.size)), np.zeros_like(self._asked)

        def place(some: slice) -> None:
            x, y = position.x[some], position.y[some] = self._geometry.to_grid(lon[some], lat[some])
            inside = found.inside[some] = np.isfinite(x + y)
            ask_for_surroundings(self._extent, x[inside], y[inside], 0.0, under)

        def sound(some: slice) -> None:
            inside, found.floor[some] = found.inside[some], np.nan
            found.floor[some][inside] = self._floor_at(tiles, position.x[some][inside], position.y[some][inside])

        in_pieces(place, lon.size)
        tiles = self._searched = self._holding(under > 0, self._searched)
        in_pieces(sound, lon.size)
        return position, found

    def _floor_at(self, tiles: Tiles, x: Float64s, y: Float64s) -> Float64s:
        at = Position(x, y, np.zeros(0, np.int64)), np.zeros(x.size)
        sampler = self._sampler(tiles, *at, Frames.none(), DirectWorkspace(x.size, 0.0))
        (node, rows), depth = sampler.location, np.where(sampler.floor < BOTTOMLESS, sampler.floor, np.inf)
        east, north = ((at - np.floor(at) >= 0.5) | (rows[row] == 1) for at, row in ((x, FX), (y, FY)))
        return np.where(tiles.coast.corners[node] >> east + 2 * north & 1, depth, np.nan)

    def deepest_layer(self, floor: Float64s) -> Float64s:
        table = self._tables["u"]
        offset, share = table.rows.T.astype(float)
        if not table.fixed:
            return (offset[-2:].mean() + share[-2:].mean() * floor) * floor / (floor + table.critical)
        tops = np.concatenate([[0], (offset[1:] + offset[:-1]) / 2 * (self._fields["u"].levels is not None)])
        return tops[np.maximum(np.searchsorted(offset, floor + 1e-3) - 1, 0)]

    def lon_lat(self, position: Position) -> tuple[Float64s, Float64s]:
        return self._geometry.to_degrees(position.x, position.y)

    def sort_key(self, position: Position) -> Int64s:
        assert self._tiles
        keys = np.empty(position.x.size, np.int64)
        nodes_of(self._index(self._tiles, np.zeros(1, np.int64)), position.x, position.y, keys)
        return keys

    def expect(self, position: Position) -> None:
        if not self._small:
            ask_for_surroundings(self._extent, position.x, position.y, min(self._margin, SQUARES / 2), self._asked)

    def load(self, frames: Frames, start: float, end: float) -> None:
        if (self._asked == ENTERED).any():
            self._margin = min(2 * self._margin, max(self._grid.shape))
        if start != self._leg_start:
            self._leg_start, self._margin = start, max(0.97 * self._margin, LEAST_MARGIN)
            self._legs += 1
            if self._legs % _LEGS_KEPT == 0:
                self._near[1], self._near[0] = self._near[0], False
        self._near[0] |= self._grown(self._asked > 0, math.ceil(self._margin / SQUARES - 0.5))
        self._asked[:] = 0
        self._tiles = self._holding(self._near[0] | self._near[1], self._tiles)
        frames.hold(self._tiles, start, end)
        if self.companions():
            follow_tide(frames["elevation"], self._tiles.coast.surface)

    def _grown(self, tiles: Bools, reach: int) -> Bools:
        grown = tiles.reshape(self._counts)
        for _ in range(reach):
            grown = np.pad(grown, ((0, 0), (1, 1)), "wrap" if self._grid.periodic else "edge")
            grown = np.pad(grown[:, :-2] | grown[:, 1:-1] | grown[:, 2:], ((1, 1), (0, 0)))
            grown = grown[:-2] | grown[1:-1] | grown[2:]
        return grown.ravel()

    def sampler(self, position: Position, depth: Float64s, frames: Frames, workspace: Workspace) -> StructuredSampler:
        assert self._tiles
        return self._sampler(self._tiles, position, depth, frames, workspace)

    def _index(self, tiles: Tiles, status: Int64s) -> TileIndex:
        return TileIndex(self._extent, tiles.first_node, self._asked, status)

    def _sampler(
        self, tiles: Tiles, position: Position, depth: Float64s, frames: Frames, workspace: Workspace
    ) -> StructuredSampler:
        tide = frames.timing("elevation" if self.companions() else "", workspace)
        index, at = self._index(tiles, workspace.status), (position.x, position.y, depth)
        return StructuredSampler(tiles, index, self._tables, frames, tide, at, workspace)

    def picture(self, lon: Float64s, lat: Float64s) -> tuple[Float64s, Float64s, Float64s]:
        return picture(self._grid, self._geometry, lon, lat)

    def tiles_under(self, position: Position) -> Tiles:
        ask_for_surroundings(self._extent, position.x, position.y, 0.0, under := np.zeros_like(self._asked))
        self._searched = self._holding(under > 0, self._searched)
        return self._searched
