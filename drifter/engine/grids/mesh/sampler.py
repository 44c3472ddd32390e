"""The ocean of a mesh around some particles at one time."""

import numpy as np

from drifter.engine.grids.domain import COASTS, STAGES, CoastRule, Position, Scheme
from drifter.engine.grids.mesh import interpolation
from drifter.engine.grids.mesh.advection import MeshFlow, advect
from drifter.engine.grids.mesh.boundaries import apply_moves
from drifter.engine.grids.mesh.cells import Cells
from drifter.engine.grids.mesh.interpolation import SECOND, THIRD, WATER, MeshLocation
from drifter.engine.grids.mesh.levels import MeshLevelTables
from drifter.engine.loops import Workspace
from drifter.engine.replay.placeholders import capacity, scratch
from drifter.engine.sampling.frames import Frames
from drifter.engine.sampling.levels import LevelPosition, LevelTable
from drifter.engine.sampling.profile import Profile, on_own_nodes
from drifter.numerics.arrays import Float32s, Float64s, Int64s
from drifter.ocean.mesh.model import MOVING_LEVELS
from drifter.ocean.mesh.projection import Stereographic


class MeshSampler:
    def __init__(
        self,
        plane: Stereographic,
        cells: Cells,
        tables: MeshLevelTables,
        frames: Frames,
        position: Position,
        depth: Float64s,
        workspace: Workspace,
    ) -> None:
        self._plane, self._cells, self._tables, self._frames, self._workspace = plane, cells, tables, frames, workspace
        self._position, self._where = position, (*position, depth)
        self._tide, self._moving = (frames.timing(name, workspace) for name in ("elevation", MOVING_LEVELS))
        self._heights: dict[int, LevelPosition] = {}
        self._location = MeshLocation(workspace.empty(np.int32, 3), self._empty(5))
        self.floor = self._location.rows[WATER]
        interpolation.locate(cells, self._tide[0], self._where, self._location)

    def _empty(self, *rows: int) -> Float32s:
        return self._workspace.empty(np.float32, *rows)

    def _height(self, name: str) -> LevelPosition:
        table = self._tables[name]
        if id(table) not in self._heights:
            height = self._heights[id(table)] = LevelPosition(self._workspace.empty(np.int32), self._empty())
            interpolation.locate_height(table, self._moving[0], self._where[3], self._location, height)
        return self._heights[id(table)]

    def sample(self, name: str) -> Float32s:
        return self._sample(name, self._location)

    def _sample(self, name: str, location: MeshLocation) -> Float32s:
        field = self._frames.view(name, self._workspace)
        interpolation.sample(field, location, self._height(name), out := self._empty())
        return out

    def profile(self, name: str, some: slice) -> Profile:
        """Each particle gets a column of its own, with the levels that are held."""
        field, table, floor = self._frames.view(name, self._workspace), self._tables[name], self.floor[some]
        at, values = (self._location, self._workspace.bounds(some)[0], floor), scratch(floor, 2 * field.levels)
        interpolation.sample_columns(field.values, field.levels, field.timing[0], *at, False, values)
        levels = LevelTable.of(table.typical if table.typical.size else [0, 1])
        profile = Profile(field._replace(values=values), (0, 0), on_own_nodes(capacity(floor)), levels)
        if table.fixed:
            return profile
        depths = scratch(floor, table.typical.size)
        interpolation.sample_columns(table.depths, table.typical.size, self._moving[0], *at, True, depths)
        return profile._replace(node_depths=depths)

    def gradient(self, name: str) -> tuple[Float32s, Float32s]:
        """The slope of the interpolated field, from its values at the corners of the particle's triangle."""

        def at_corner(second: int, third: int) -> Float32s:
            rows = self._empty(5)
            rows[SECOND], rows[THIRD] = second, third
            return self._sample(name, MeshLocation(self._location.nodes, rows))

        first, slopes = at_corner(0, 0), self._cells.shapes.reshape(-1, 6)[self._position.cell, 2:].T.astype(np.float32)
        along_x, along_y = (at_corner(1, 0) - first) * slopes[:2] + (at_corner(0, 1) - first) * slopes[2:]
        a, b = north = self._empty(2)
        interpolation.sample_north(self._cells.sine, self._cells.cosine, self._position.x, self._position.y, north)
        return along_x * b - along_y * a, along_x * a + along_y * b

    def zenith(self) -> Float32s:
        interpolation.sample_zenith(np.array(self._plane), self._position.x, self._position.y, out := self._empty(3))
        return out

    def advect(self, some: slice, dt: float, scheme: Scheme, vertical: bool, moves: Float64s) -> None:
        w = "w" if vertical else "u"
        u, v, upward = (self._frames.view(name, self._workspace) for name in ("u", "v", w))
        levels, w_levels = self._tables["u"], self._tables[w]
        flow = MeshFlow(u, v, upward, levels, w_levels, self._tide, self._moving, vertical, w_levels is not levels)
        at = self._where, self._location, self._height("u")
        advect(self._cells, flow, STAGES[scheme], float(dt), self._workspace.bounds(some), *at, moves)

    def move(self, moves: Float64s, in_metres: bool, state: Int64s, coast: CoastRule) -> None:
        rule = COASTS[coast]
        apply_moves(self._cells, self._tide[0], rule, in_metres, self._where, state, moves, self._workspace.status)
