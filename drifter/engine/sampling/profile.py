"""A field from surface to floor at each particle's position. Nothing is interpolated until a depth is asked for."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from drifter.engine.loops import MISSED, loop, require_loaded
from drifter.engine.replay.placeholders import capacity, scratch
from drifter.engine.sampling.field_view import STEADY, FieldView, ask_for_levels
from drifter.engine.sampling.interpolation import Stencil, interpolate
from drifter.engine.sampling.levels import LevelTable, find_levels
from drifter.numerics.arrays import Float32s, Float64s, Int32s
from drifter.numerics.elementary import lerp
from drifter.numerics.jit import compiled
from drifter.numerics.memory import BLOCK, Pointer, floats, ints, pointer, subroutine
from drifter.numerics.piecewise import level_in
from drifter.numerics.vectors import OVERHANG, blend16

_NO_DEPTHS = np.zeros(0, np.float32)


class ProfileStencil(NamedTuple):
    """Each particle's Stencil, floor at rest and depth of water. If there is only one, it stands for all particles."""

    node: Int32s
    near: Float32s
    far: Float32s
    across: Float32s
    floor: Float32s
    water: Float32s


@lru_cache(maxsize=4)
def on_own_nodes(count: int) -> ProfileStencil:
    """For particles that each have a column of their own."""
    return ProfileStencil(np.arange(count, dtype=np.int32), *[np.ones(count, np.float32)] * 5)


class Columns(NamedTuple):
    depths: Float32s
    values: Float32s


class Profile(NamedTuple):
    """A field from surface to floor under each particle: linear between levels, and constant beyond them."""

    field: FieldView
    steps: tuple[int, int]
    """From a node to the next in x, and in y."""
    stencil: ProfileStencil
    table: LevelTable
    node_depths: Float32s = _NO_DEPTHS
    """Flat (node, level), where the levels follow no formula. Of `table`, only their number then counts."""

    @classmethod
    def of(cls, depths: ArrayLike, values: ArrayLike) -> "Profile":
        """From two or more increasing depths, and values at them: one list for all particles, or a row for each."""
        rows = np.array(values, np.float32, ndmin=2)
        return cls._held(np.concatenate([rows.repeat(2), np.zeros(OVERHANG, np.float32)]), len(rows), depths)

    @classmethod
    def uniform(cls, values: Float32s) -> "Profile":
        """From one value for each particle, which holds at every depth."""
        _repeat(values, repeated := scratch(values, 4))
        return cls._held(repeated, capacity(values), [0, 1])

    @classmethod
    def _held(cls, values: Float32s, count: int, depths: ArrayLike) -> "Profile":
        table = LevelTable.of(depths)
        field = FieldView(values, 0, len(table.rows), STEADY, np.ones(len(table.rows), np.uint8), np.zeros(1, np.int64))
        return cls(field, (0, 0), on_own_nodes(count), table)

    def at(self, depth: NDArray[np.floating]) -> Float64s:
        """The value at one depth for each particle."""
        depths = np.array(depth, np.float32)
        if depths.ndim != 1 or self.stencil.node.size not in (1, depths.size) or np.isnan(depths).any():
            raise ValueError("give one depth for each particle, and none that is NaN")
        found = _at(self, depths)
        require_loaded(self.field.status)
        return found

    def take(self, which: NDArray[np.intp]) -> "Profile":
        """For some of the particles, in their order."""
        if self.stencil.node.size in (1, which.size):
            return self
        return self._replace(stencil=ProfileStencil._make(values.take(which) for values in self.stencil))

    def columns(self) -> Columns:
        """Its depths and its values, each as (particle, level). If there is only one row, it stands for all."""
        columns = Columns(*columns_of(self, self.stencil.node.size))
        require_loaded(self.field.status)
        return columns


def profile_of(columns: Columns) -> Profile:
    """From a row of depths and a row of values for each particle."""
    depths = np.concatenate([columns.depths.ravel(), np.zeros(OVERHANG, np.float32)])
    return Profile.of(np.arange(columns.depths.shape[1]), columns.values)._replace(node_depths=depths)


@loop
def _repeat(values: Float32s, repeated: Float32s) -> None:
    for m in range(4 * values.size):
        repeated[m] = values[m >> 2]


@subroutine
def _same(one: np.ndarray, other: np.ndarray) -> bool:
    return one.ctypes.data == other.ctypes.data


@subroutine
def _gather(known: ProfileStencil, which: Pointer, n: int, stencil: Stencil, floor: Pointer, water: Pointer) -> None:
    (node, near, far, across), mask = stencil, np.uint32(0 if known.node.size == 1 else -1)
    for a in range(n):
        p = np.uint32(which[a]) & mask
        node[a], near[a], far[a], across[a] = known.node[p], known.near[p], known.far[p], known.across[p]
        floor[a], water[a] = known.floor[p], known.water[p]


@subroutine
def values_at(profiles: tuple[Profile, ...], which: Pointer, depth: Pointer, n: int, out: tuple[Pointer, ...]) -> bool:
    """As `Profile.at` for a tuple of profiles, to be called in a `loop`, for `n` particles and at most 256.

    `which` has their places among the profiles' particles, and `depth` and each of `out` a float32 for each.
    If it returns false, those levels have yet to be read: leave the loop, and the step will be taken again.
    """
    if n > BLOCK:
        raise ValueError("values_at takes at most 256 particles at a time")
    held = True
    stencil = Stencil(ints(), floats(), floats(), floats())
    floor, water, level, fraction = floats(), floats(), ints(), floats()
    for number in range(len(profiles)):
        field, steps, known, table, node_depths = profiles[number]
        before = profiles[max(number - 1, 0)]
        levels, moved = len(table.rows), number == 0 or not _same(known.node, before.stencil.node)
        if moved:
            _gather(known, which, n, stencil, floor, water)
        if node_depths.size:
            for a in range(n):
                level[a], fraction[a] = level_in(pointer(node_depths, stencil.node[a] * levels), levels, depth[a])
        elif moved or not _same(table.rows, before.table.rows):
            find_levels(table, depth, floor, water, n, level, fraction)
        interpolate(field, 0.0, steps, stencil, level, fraction, n, out[number])
        held &= not field.status[MISSED]
    return held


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
def columns_of(profile: Profile, particles: int) -> tuple[Float32s, Float32s]:
    """As `Profile.columns` for so many particles, to be called in a `loop`."""
    stencil, table, levels = profile.stencil, profile.table, len(profile.table.rows)
    count, is_fixed = min(particles, stencil.node.size), table.critical < 0 and not profile.node_depths.size
    depths = np.empty((min(count, 1) if is_fixed else count, levels), np.float32)
    values = np.zeros((count, levels), np.float32)
    if ask_for_levels(profile.field, 0, levels - 1):
        _every_level(profile, values)
    for p in range(len(depths)):
        floor, out, rows = stencil.floor[p], pointer(depths, p * levels), pointer(table.rows, 0)
        given = pointer(profile.node_depths, stencil.node[p] * levels)
        stretch = stencil.water[p] / (floor + table.critical)
        for k in range(levels):
            if profile.node_depths.size:
                out[k] = given[k]
            else:
                out[k] = rows[2 * k] if is_fixed else (rows[2 * k] + rows[2 * k + 1] * floor) * stretch
    return depths, values


@compiled
def _every_level(profile: Profile, out: Float32s) -> None:
    (count, levels), (node, near, far, across, _, _), batch = out.shape, profile.stencil, 32
    size, pair, later = 2 * levels, pointer(profile.field.values, 0), np.float32(profile.field.timing[0])
    steps, room = (size * profile.steps[0], size * profile.steps[1]), np.empty(batch * size + OVERHANG, np.float32)
    for first in range(0, count, batch):
        n = min(batch, count - first)
        for p in range(first, first + n):
            for lane in range(0, size, 16):  # what runs past one particle's levels is overwritten by the next's
                to = pointer(room, (p - first) * size + lane)
                blend16(pair, node[p] * size + lane, steps, (near[p], far[p], across[p]), to)
        both, values = pointer(room, 0), pointer(out, first * levels)
        for m in range(n * levels):
            values[m] = lerp(both[2 * m], both[2 * m + 1], later)
