"""The ocean of a mesh around some particles at one time."""

from collections.abc import Mapping

import numpy as np

from drifter.engine.grids.domain import COASTS, STAGES, Coast, Position, Scheme
from drifter.engine.grids.mesh import interpolation
from drifter.engine.grids.mesh.advection import MeshFlow, advect
from drifter.engine.grids.mesh.boundaries import NOT_FINITE, apply_moves
from drifter.engine.grids.mesh.cells import Cells
from drifter.engine.grids.mesh.interpolation import SECOND, THIRD, WATER, MeshLocation
from drifter.engine.grids.mesh.levels import NOTHING, MeshLevelTables
from drifter.engine.grids.moves import timing_of
from drifter.engine.sampling.frames import Pair
from drifter.engine.sampling.levels import LevelPosition
from drifter.engine.sampling.profile import Profile
from drifter.numerics.arrays import Float32s, Float64s, Int64s
from drifter.ocean.mesh.model import MOVING_LEVELS
from drifter.ocean.mesh.plane import Plane


class MeshSampler:
    def __init__(
        self,
        plane: Plane,
        cells: Cells,
        tables: MeshLevelTables,
        pairs: Mapping[str, Pair],
        time: float,
        position: Position,
        depth: Float64s,
    ) -> None:
        self._plane, self._cells, self._tables, self._pairs, self._time = plane, cells, tables, pairs, time
        self._position, self._where, self._count = position, (*position, depth), depth.size
        self._heights: dict[int, LevelPosition] = {}
        self._place = MeshLocation(np.empty((3, depth.size), np.int32), self._empty(5))
        self.floor = self._place.rows[WATER]
        interpolation.locate(cells, self._later("elevation"), self._where, self._place)

    def _empty(self, *rows: int) -> Float32s:
        return np.empty((*rows, self._count), np.float32)

    def _later(self, name: str) -> float:
        return self._pairs[name].weight(self._time) if name in self._pairs else 0.0

    def _height(self, name: str) -> LevelPosition:
        table = self._tables[name]
        if id(table) not in self._heights:
            height = self._heights[id(table)] = LevelPosition(np.empty(self._count, np.int32), self._empty())
            interpolation.locate_height(table, self._later(MOVING_LEVELS), self._where[3], self._place, height)
        return self._heights[id(table)]

    def sample(self, name: str) -> Float32s:
        return self._sample(name, self._place)

    def _sample(self, name: str, place: MeshLocation) -> Float32s:
        pair, out = self._pairs[name], self._empty()
        interpolation.sample(pair.values, pair.levels, pair.weight(self._time), place, self._height(name), out)
        return out

    def profile(self, name: str, some: slice) -> Profile:
        pair, table = self._pairs[name], self._tables[name]
        values = np.empty((some.stop - some.start, pair.levels), np.float32)
        interpolation.sample_columns(pair.values, pair.weight(self._time), self._place, some.start, False, values)
        profile = Profile.of(table.typical if table.typical.size else [0, 1], values)
        if table.fixed:
            return profile
        depths = np.empty_like(values)
        interpolation.sample_columns(table.depths, self._later(MOVING_LEVELS), self._place, some.start, True, depths)
        return profile._replace(node_depths=depths)

    def gradient(self, name: str) -> tuple[Float32s, Float32s]:
        """The slope of the interpolated field, from its values at the corners of the particle's triangle."""

        def at_corner(second: int, third: int) -> Float32s:
            rows = self._empty(5)
            rows[SECOND], rows[THIRD] = second, third
            return self._sample(name, MeshLocation(self._place.nodes, rows))

        first, slopes = at_corner(0, 0), self._cells.shapes.reshape(-1, 6)[self._position.cell, 2:].T.astype(np.float32)
        along_x, along_y = (at_corner(1, 0) - first) * slopes[:2] + (at_corner(0, 1) - first) * slopes[2:]
        a, b = north = self._empty(2)
        interpolation.sample_north(self._cells.sine, self._cells.cosine, self._position.x, self._position.y, north)
        return along_x * b - along_y * a, along_x * a + along_y * b

    def zenith(self) -> Float32s:
        return self._plane.zenith(self._position.x, self._position.y).astype(np.float32)

    def advect(self, some: slice, dt: float, scheme: Scheme, vertical: bool, moves: Float64s) -> None:
        u, v, w = self._pairs["u"].values, self._pairs["v"].values, self._pairs["w"].values if vertical else NOTHING
        table, w_table = self._tables["u"], self._tables["w" if vertical else "u"]
        timing = timing_of(map(self._pairs.get, ("u", "v", "w", "elevation", MOVING_LEVELS)), self._time)
        flow = MeshFlow(u, v, w, table, w_table, w_table is not table)
        at = self._where, self._place, self._height("u")
        advect(self._cells, flow, timing, STAGES[scheme], float(dt), some.start, some.stop, *at, moves)

    def move(self, moves: Float64s, in_metres: bool, state: Int64s, coast: Coast) -> int:
        outcome = apply_moves(
            self._cells, self._later("elevation"), COASTS[coast], in_metres, self._where, state, moves
        )
        if outcome == NOT_FINITE:
            raise FloatingPointError
        return outcome
