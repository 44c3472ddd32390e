"""The ocean of a structured grid around some particles at one time."""

from collections.abc import Mapping

import numpy as np

from drifter.engine.grids.domain import COASTS, STAGES, CoastRule, Scheme
from drifter.engine.grids.structured import interpolation
from drifter.engine.grids.structured.advection import GridFlow, advect
from drifter.engine.grids.structured.boundaries import apply_moves
from drifter.engine.grids.structured.interpolation import ACROSS, FAR, FLOOR, LOCATION_ROWS, NEAR, WATER, Location
from drifter.engine.grids.structured.tile_index import SIDE, TileIndex
from drifter.engine.grids.structured.tiles import Tiles
from drifter.engine.loops import Workspace, require_loaded
from drifter.engine.once import once
from drifter.engine.sampling.field_view import Timing
from drifter.engine.sampling.frames import Frames
from drifter.engine.sampling.levels import LevelPosition, LevelTable
from drifter.engine.sampling.profile import Profile, ProfileStencil
from drifter.numerics.arrays import Float32s, Float64s, Int64s

_NO_AXES, _NO_FACES = np.zeros(0, np.float32), np.zeros(0, np.uint8)


class StructuredSampler:
    def __init__(
        self,
        tiles: Tiles,
        index: TileIndex,
        tables: Mapping[str, LevelTable],
        frames: Frames,
        tide: Timing,
        position: tuple[Float64s, Float64s, Float64s],
        workspace: Workspace,
    ) -> None:
        self._tiles, self._coast, self._index, self._tables, self._frames = tiles, tiles.coast, index, tables, frames
        self._tide, self._position, self._workspace = tide, position, workspace
        self._faces = tiles.coast.faces if tiles.staggered else _NO_FACES
        self._heights: dict[int, LevelPosition] = {}
        self.location = Location(workspace.empty(np.int32), self._empty(LOCATION_ROWS))
        self.floor = self.location.rows[WATER]
        interpolation.locate(index, self._coast.corners, self._coast.surface, tide, *position, self.location)
        require_loaded(workspace.status)

    def _empty(self, *rows: int) -> Float32s:
        return self._workspace.empty(np.float32, *rows)

    def _height(self, name: str) -> LevelPosition:
        table = self._tables[name]
        if id(table) not in self._heights:
            height = self._heights[id(table)] = LevelPosition(self._workspace.empty(np.int32), self._empty())
            interpolation.locate_height(table, self._position[2], self.location, height)
        return self._heights[id(table)]

    def sample(self, name: str) -> Float32s:
        if name in ("u", "v"):
            return self._current[name == "v"]
        if self._frames.is_flat(name):
            interpolation.sample_flat(self._frames.view(name, self._workspace), self.location, out := self._empty())
            return out
        return self._sample(name, self.location, self._height(name))

    def _sample(self, name: str, location: Location, height: LevelPosition) -> Float32s:
        field, out = self._frames.view(name, self._workspace), self._empty()
        if name in ("u", "v") and self._faces.size:
            interpolation.sample_faces(field, self._faces, name == "v", location, height, out)
        else:
            interpolation.sample(field, location, height, out)
        return out

    @once
    def _current(self) -> tuple[Float32s, Float32s]:
        return self._east_and_north(self._height("u"))

    def _east_and_north(self, height: LevelPosition) -> tuple[Float32s, Float32s]:
        u, v = (self._sample(name, self.location, height) for name in ("u", "v"))
        if not self._tiles.turned:
            return u, v
        x_east, x_north, y_east, y_north = self._axes
        return u * x_east + v * y_east, u * x_north + v * y_north

    @once
    def _axes(self) -> Float32s:
        interpolation.sample_lanes(self._tiles.lanes("axes"), self.location, False, axes := self._empty(4))
        pairs = axes.reshape(2, 2, -1)
        pairs /= np.sqrt((pairs * pairs).sum(axis=1, keepdims=True))
        return axes

    def profile(self, name: str, some: slice) -> Profile:
        table, rows = self._tables[name], self.location.rows[:, some]
        stencil = ProfileStencil(self.location.node[some], *(rows[row] for row in (NEAR, FAR, ACROSS, FLOOR, WATER)))
        if name not in ("u", "v"):
            return Profile(self._frames.view(name, self._workspace), (1, SIDE), stencil, table)
        levels = range(len(table.rows))
        own = Profile.of(levels, np.transpose([self._current_on(level)[name == "v"][some] for level in levels]))
        return own._replace(stencil=stencil._replace(node=own.stencil.node), table=table)

    def _current_on(self, level: int) -> tuple[Float32s, Float32s]:
        above, count = min(level, len(self._tables["u"].rows) - 2), self.floor.size
        return self._east_and_north(LevelPosition(np.full(count, above, np.int32), np.full(count, level - above, "f4")))

    def gradient(self, name: str) -> tuple[Float32s, Float32s]:
        """The slope of the interpolated field, from its values on opposite sides of the particle's square."""
        if name in ("u", "v"):
            raise ValueError("the gradient is for scalar fields, not for u and v")

        wet, sizes = self._coast.corners[self.location.node], self._empty(2)
        interpolation.sample_sizes(self._tiles.lanes("sizes"), self.location, sizes)
        # A fraction that land has pinned to one side stays there.
        free = {NEAR: wet & 3 == 3, FAR: wet & 12 == 12, ACROSS: (wet & 3 > 0) & (wet & 12 > 0)}

        def at_side(side: int, *fractions: int) -> Float32s:
            moved = self.location.rows.copy()
            for fraction in fractions:
                moved[fraction, free[fraction]] = side
            return self._sample(name, Location(self.location.node, moved), self._height(name))

        along_x = (at_side(1, NEAR, FAR) - at_side(0, NEAR, FAR)) / sizes[0]
        along_y = (at_side(1, ACROSS) - at_side(0, ACROSS)) / sizes[1]
        if not self._tiles.turned:
            return along_x, along_y
        x_east, x_north, y_east, y_north = self._axes
        area = x_east * y_north - x_north * y_east
        return (along_x * y_north - along_y * x_north) / area, (along_y * x_east - along_x * y_east) / area

    def zenith(self) -> Float32s:
        interpolation.sample_lanes(self._tiles.lanes("zenith"), self.location, True, lanes := self._empty(4))
        return lanes[:3]

    def advect(self, some: slice, dt: float, scheme: Scheme, vertical: bool, moves: Float64s) -> None:
        coast, w = self._coast, "w" if vertical else "u"
        u, v, upward = (self._frames.view(name, self._workspace) for name in ("u", "v", w))
        grid = coast.corners, self._faces, coast.waters, self._tiles.lanes("sizes"), coast.surface, self._tide
        flow = GridFlow(self._index, *grid, u, v, upward, self._tables["u"], self._tables[w], vertical)
        at = self._position, self.location, self._height("u")
        advect(flow, STAGES[scheme], dt, self._workspace.bounds(some), *at, moves)

    def move(self, moves: Float64s, in_metres: bool, state: Int64s, coast: CoastRule) -> None:
        grid = self._index, self._coast.corners, self._coast.surface, self._tide, self._tiles.lanes("sizes")
        axes = self._tiles.lanes("axes") if in_metres and self._tiles.turned else _NO_AXES
        apply_moves(*grid, axes, COASTS[coast], in_metres, self._position, state, self.location, moves)
