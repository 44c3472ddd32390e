"""A field from surface to floor at each particle's position. Nothing is interpolated until a depth is asked for."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from drifter.engine.sampling.columns import Columns, level_in
from drifter.engine.sampling.interpolation import Stencil, interpolate
from drifter.engine.sampling.levels import LevelTable, find_levels
from drifter.numerics.arrays import Float32s, Float64s, Int32s
from drifter.numerics.elementary import lerp
from drifter.numerics.jit import compiled
from drifter.numerics.memory import BLOCK, Pointer, floats, ints, pointer, subroutine
from drifter.numerics.vectors import OVERHANG, blend16

NO_ROWS = np.zeros((0, 0), np.float32)


class ProfileStencil(NamedTuple):
    """Each particle's Stencil, floor at rest and depth of water. One spot stands for all particles."""

    node: Int32s
    near: Float32s
    far: Float32s
    across: Float32s
    floor: Float32s
    water: Float32s

    @classmethod
    def on_nodes(cls, count: int) -> "ProfileStencil":
        """For particles that each have a column of their own."""
        return cls(np.arange(count, dtype=np.int32), *[np.ones(count, np.float32)] * 5)


class Profile(NamedTuple):
    """Linear between levels, and constant above the first and below the last."""

    pair: Float32s
    """As in `frames.Pair`."""
    later: np.float32
    steps: tuple[int, int]
    """From a node to the next in x, and in y."""
    spots: ProfileStencil
    table: LevelTable
    node_depths: Float32s = NO_ROWS
    """(nodes, levels), where the levels follow no formula. Of `table`, only their number then counts."""

    @classmethod
    def of(cls, depths: ArrayLike, values: ArrayLike) -> "Profile":
        """From two or more increasing depths, and values at them: one list for all particles, or a row for each."""
        rows = np.array(values, np.float32, ndmin=2)
        pair = np.concatenate([rows.repeat(2), np.zeros(OVERHANG, np.float32)])
        return cls(pair, np.float32(0), (0, 0), ProfileStencil.on_nodes(len(rows)), LevelTable.of(depths))

    def at(self, depth: NDArray[np.floating]) -> Float64s:
        """The value at one depth for each particle."""
        depths = np.array(depth, np.float32)
        if depths.ndim != 1 or self.spots.node.size not in (1, depths.size) or np.isnan(depths).any():
            raise ValueError("give one depth for each particle, and none that is NaN")
        return _at(self, depths)

    def take(self, which: NDArray[np.intp]) -> "Profile":
        """For some of the particles, in their order."""
        if self.spots.node.size in (1, which.size):
            return self
        return self._replace(spots=ProfileStencil(*(values.take(which) for values in self.spots)))  # type: ignore[arg-type]

    def columns(self) -> Columns:
        values = np.empty((self.spots.node.size, len(self.table.table)), np.float32)
        _every_level(self, values)
        if self.node_depths.size:
            return Columns(self.node_depths.take(self.spots.node, axis=0), values)
        if self.table.fixed:
            return Columns(self.table.table.T[:1].copy(), values)
        depths = np.empty_like(values)
        _level_depths(self.table.table.T.copy(), self.table.critical, self.spots, depths)
        return Columns(depths, values)


@subroutine
def _same(one: np.ndarray, other: np.ndarray) -> bool:
    return one.ctypes.data == other.ctypes.data


@subroutine
def _gather(spots: ProfileStencil, which: Pointer, n: int, stencil: Stencil, floor: Pointer, water: Pointer) -> None:
    (node, near, far, across), mask = stencil, np.uint32(0 if spots.node.size == 1 else -1)
    for a in range(n):
        p = np.uint32(which[a]) & mask
        node[a], near[a], far[a], across[a] = spots.node[p], spots.near[p], spots.far[p], spots.across[p]
        floor[a], water[a] = spots.floor[p], spots.water[p]


@subroutine
def values_at(profiles: tuple[Profile, ...], which: Pointer, depth: Pointer, n: int, out: tuple[Pointer, ...]) -> None:
    """Some profiles under a block of the particles, each at its depth. What neighbours share is found once."""
    stencil = Stencil(ints(), floats(), floats(), floats())
    floor, water, level, fraction = floats(), floats(), ints(), floats()
    for number in range(len(profiles)):
        pair, later, (inner, outer), spots, table, node_depths = profiles[number]
        before = profiles[max(number - 1, 0)]
        levels, moved = len(table.table), number == 0 or not _same(spots.node, before.spots.node)
        if moved:
            _gather(spots, which, n, stencil, floor, water)
        if node_depths.size:
            for a in range(n):
                level[a], fraction[a] = level_in(pointer(node_depths, stencil.node[a] * levels), levels, depth[a])
        elif moved or not _same(table.table, before.table.table):
            find_levels(table, depth, floor, water, n, level, fraction)
        interpolate(pointer(pair, 0), levels, inner, outer, stencil, level, fraction, later, n, out[number])


@compiled
def _at(profile: Profile, depth: Float32s) -> Float64s:
    found, which, values = np.empty(depth.size), ints(), floats()
    for first in range(0, depth.size, BLOCK):
        n, out = min(BLOCK, depth.size - first), pointer(found, first)
        for p in range(n):
            which[p] = first + p
        values_at((profile,), which, pointer(depth, first), n, (values,))
        for p in range(n):
            out[p] = values[p]
    return found


@compiled
def _every_level(profile: Profile, out: Float32s) -> None:
    (count, levels), (node, near, far, across, _, _), batch = out.shape, profile.spots, 32
    size, pair = 2 * levels, pointer(profile.pair, 0)
    steps, room = (size * profile.steps[0], size * profile.steps[1]), np.empty(batch * size + OVERHANG, np.float32)
    for first in range(0, count, batch):
        n = min(batch, count - first)
        for p in range(first, first + n):
            for lane in range(0, size, 16):  # what runs past one particle's levels is overwritten by the next's
                to = pointer(room, (p - first) * size + lane)
                blend16(pair, node[p] * size + lane, steps, (near[p], far[p], across[p]), to)
        both, values = pointer(room, 0), pointer(out, first * levels)
        for m in range(n * levels):
            values[m] = lerp(both[2 * m], both[2 * m + 1], profile.later)


@compiled
def _level_depths(rows: Float32s, critical: np.float32, spots: ProfileStencil, out: Float32s) -> None:
    """The depths of terrain-following levels, whose offsets and shares are the two `rows`."""
    count, levels = out.shape
    offset, share = pointer(rows, 0), pointer(rows, levels)
    for p in range(count):
        floor, depths = spots.floor[p], pointer(out, p * levels)
        stretch = spots.water[p] / (floor + critical)
        for k in range(levels):
            depths[k] = (offset[k] + share[k] * floor) * stretch
