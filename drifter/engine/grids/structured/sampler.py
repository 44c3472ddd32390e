"""The ocean of a structured grid around some particles at one time."""

from collections.abc import Mapping

import numpy as np

from drifter.engine.grids.domain import COASTS, STAGES, BeyondWindow, Coast, Position, Scheme
from drifter.engine.grids.moves import timing_of
from drifter.engine.grids.structured import interpolation
from drifter.engine.grids.structured.advection import GridFlow, advect
from drifter.engine.grids.structured.boundaries import NOT_FINITE, NOT_LOADED, apply_moves
from drifter.engine.grids.structured.interpolation import ACROSS, FAR, FLOOR, NEAR, WATER, Location
from drifter.engine.grids.structured.tiles import Patch
from drifter.engine.once import once
from drifter.engine.sampling.frames import Pair
from drifter.engine.sampling.levels import LevelPosition, LevelTable
from drifter.engine.sampling.profile import Profile, ProfileStencil
from drifter.numerics.arrays import Float32s, Float64s, Int64s

_NOTHING = np.zeros(0, np.float32)


class StructuredSampler:
    def __init__(
        self,
        patch: Patch,
        table: Mapping[str, LevelTable],
        pairs: Mapping[str, Pair],
        tide: Pair | None,
        time: float,
        position: Position,
        depth: Float64s,
    ) -> None:
        self._patch, self._rungs, self._pairs, self._tide, self._time = patch, table, pairs, tide, time
        self._position, self._count, self._stride = (position.x, position.y, depth), depth.size, patch.box.columns + 1
        self._tide_weight = tide.weight(time) if tide else 0.0
        self._heights: dict[int, LevelPosition] = {}
        self.place = Location(
            np.empty(depth.size, np.int32), np.empty((interpolation.PLACE_ROWS, depth.size), np.float32)
        )
        self.floor = self.place.rows[WATER]
        if not interpolation.locate(
            patch.layout, patch.corners, patch.surface, self._tide_weight, *self._position, self.place
        ):
            raise BeyondWindow

    def _height(self, name: str) -> LevelPosition:
        table = self._rungs[name]
        if id(table) not in self._heights:
            height = self._heights[id(table)] = LevelPosition(np.empty(self._count, np.int32), self._empty())
            interpolation.locate_height(table, self._position[2], self.place, height)
        return self._heights[id(table)]

    def _empty(self, *rows: int) -> Float32s:
        return np.empty((*rows, self._count), np.float32)

    def sample(self, name: str) -> Float32s:
        if name in ("u", "v"):
            return self._current[name == "v"]
        if (pair := self._pairs[name]).flat:
            interpolation.sample_flat(
                pair.values, pair.weight(self._time), self._stride, self.place, out := self._empty()
            )
            return out
        return self._sample(name, self.place, self._height(name))

    def _sample(self, name: str, place: Location, height: LevelPosition) -> Float32s:
        pair, out = self._pairs[name], self._empty()
        field = pair.values, pair.levels, pair.weight(self._time), self._stride
        if name in ("u", "v") and self._patch.faces.size:
            interpolation.sample_faces(*field, self._patch.faces, name == "v", place, height, out)
        else:
            interpolation.sample(*field, place, height, out)
        return out

    @once
    def _current(self) -> tuple[Float32s, Float32s]:
        return self._east_and_north(*(self._sample(name, self.place, self._height(name)) for name in ("u", "v")))

    def _east_and_north(self, u: Float32s, v: Float32s) -> tuple[Float32s, Float32s]:
        if not self._patch.axes.size:
            return u, v
        x_east, x_north, y_east, y_north = self._axes
        return u * x_east + v * y_east, u * x_north + v * y_north

    @once
    def _axes(self) -> Float32s:
        axes = self._empty(4)
        interpolation.sample_lanes(self._patch.axes, self._stride, self.place, False, axes)
        pairs = axes.reshape(2, 2, -1)
        pairs /= np.sqrt((pairs * pairs).sum(axis=1, keepdims=True))
        return axes

    def profile(self, name: str, some: slice) -> Profile:
        pair, table, rows = self._pairs[name], self._rungs[name], self.place.rows[:, some]
        spots = ProfileStencil(self.place.node[some], rows[NEAR], rows[FAR], rows[ACROSS], rows[FLOOR], rows[WATER])
        if name not in ("u", "v"):
            return Profile(pair.values, np.float32(pair.weight(self._time)), (1, self._stride), spots, table)
        values = np.transpose([self._current_on(level)[name == "v"][some] for level in range(pair.levels)])
        own = Profile.of(np.arange(pair.levels), values)
        return own._replace(spots=spots._replace(node=own.spots.node), table=table)

    def _current_on(self, level: int) -> tuple[Float32s, Float32s]:
        above = min(level, self._pairs["u"].levels - 2)
        height = LevelPosition(np.full(self._count, above, np.int32), np.full(self._count, level - above, np.float32))
        return self._east_and_north(*(self._sample(name, self.place, height) for name in ("u", "v")))

    def gradient(self, name: str) -> tuple[Float32s, Float32s]:
        """The slope of the interpolated field, from its values on opposite sides of the particle's square."""
        if name in ("u", "v"):
            raise ValueError("the gradient is for scalar fields, not for u and v")
        wet, sizes = self._patch.corners[self.place.node], self._empty(2)
        interpolation.sample_sizes(self._patch.sizes, self.place, sizes)
        # A fraction that land has pinned to one side stays there.
        free = {NEAR: wet & 3 == 3, FAR: wet & 12 == 12, ACROSS: (wet & 3 > 0) & (wet & 12 > 0)}

        def at_side(side: int, *fractions: int) -> Float32s:
            moved = self.place.rows.copy()
            for fraction in fractions:
                moved[fraction, free[fraction]] = side
            return self._sample(name, Location(self.place.node, moved), self._height(name))

        along_x = (at_side(1, NEAR, FAR) - at_side(0, NEAR, FAR)) / sizes[0]
        along_y = (at_side(1, ACROSS) - at_side(0, ACROSS)) / sizes[1]
        if not self._patch.axes.size:
            return along_x, along_y
        x_east, x_north, y_east, y_north = self._axes
        area = x_east * y_north - x_north * y_east
        return (along_x * y_north - along_y * x_north) / area, (along_y * x_east - along_x * y_east) / area

    def zenith(self) -> Float32s:
        lanes = self._empty(4)
        interpolation.sample_lanes(self._patch.zenith, self._stride, self.place, True, lanes)
        return lanes[:3]

    def advect(self, some: slice, dt: float, scheme: Scheme, vertical: bool, moves: Float64s) -> None:
        patch, u, v = self._patch, self._pairs["u"], self._pairs["v"]
        w = self._pairs["w"] if vertical else None
        fields = u.values, v.values, self._rungs["u"], w.values if w else _NOTHING, self._rungs["w" if w else "u"]
        flow = GridFlow(patch.layout, patch.corners, patch.faces, patch.waters, patch.sizes, patch.surface, *fields)
        timing = timing_of((u, v, w, self._tide), self._time)
        at = self._position, self.place, self._height("u")
        if not advect(flow, timing, STAGES[scheme], dt, some.start, some.stop, *at, moves):
            raise BeyondWindow

    def move(self, moves: Float64s, in_metres: bool, state: Int64s, coast: Coast) -> int:
        patch = self._patch
        grid = patch.layout, patch.corners, patch.surface, self._tide_weight, patch.sizes
        axes = patch.axes if in_metres else _NOTHING
        outcome = apply_moves(*grid, axes, COASTS[coast], in_metres, self._position, state, self.place, moves)
        if outcome == NOT_LOADED:
            raise BeyondWindow
        if outcome == NOT_FINITE:
            raise FloatingPointError
        return outcome
