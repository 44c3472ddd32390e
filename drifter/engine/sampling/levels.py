"""Between which two levels a depth lies."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from drifter.engine.sampling.interpolation import fetch_lanes
from drifter.numerics.arrays import Float32s, Int32s
from drifter.numerics.elementary import ONE, ZERO
from drifter.numerics.jit import Real, Whole
from drifter.numerics.memory import Pointer, floats, ints, pointer, subroutine
from drifter.numerics.piecewise import share_between


class LevelTable(NamedTuple):
    """Two or more levels, as the compiled loops take them. Level k lies at (offset + share·floor)·stretch."""

    rows: Float32s
    """(levels, offset or share)."""
    critical: np.float32
    """The stretch is water/(floor + critical), or 1 if this is negative."""

    @classmethod
    def of(cls, offset: ArrayLike, share: ArrayLike = 0, critical: float | None = None) -> "LevelTable":
        rows = np.stack(np.broadcast_arrays(offset, share), axis=1).astype(np.float32)
        return cls(rows, np.float32(-1 if critical is None else critical))

    @property
    def fixed(self) -> bool:
        return bool(self.critical < 0)


class LevelPosition(NamedTuple):
    """Where particles are among one set of levels."""

    level: Int32s
    fraction: Float32s


class Bracket(NamedTuple):
    """For each particle, the level above it, and the offset and share of that and the next."""

    level: Pointer
    offset: Pointer
    share: Pointer
    next_offset: Pointer
    next_share: Pointer


@subroutine
def _unstretch(critical: Real, depth: Pointer, floor: Pointer, water: Pointer, n: int, target: Pointer) -> None:
    for p in range(n):
        target[p] = np.float32(depth[p]) * ((floor[p] + critical) / water[p] if critical >= 0 else ONE)


@subroutine
def _inner_level(table: LevelTable, k: int) -> tuple[Real, Real]:
    """Offset and share. No depth counts as past the last level, which can only be the bottom of a layer."""
    at = pointer(table.rows, 2 * k)
    return (at[0], at[1]) if k < len(table.rows) - 1 else (np.float32(np.nan), ZERO)


@subroutine
def find_levels(
    table: LevelTable, depth: Pointer, floor: Pointer, water: Pointer, n: int, level: Pointer, fraction: Pointer
) -> None:
    """The level above each particle, and how far the particle is towards the next.

    The whole block counts the levels that it has passed, three at a time, which vectorises and has no branch to
    mispredict, and stops at its deepest particle.
    """
    target, passed = floats(), ints()
    offset, share, next_offset, next_share = lanes = floats(), floats(), floats(), floats()
    _unstretch(table.critical, depth, floor, water, n, target)
    for p in range(n):
        passed[p] = 0
    for k in range(1, len(table.rows) - 1, 3):
        a, b, c, any_deeper = _inner_level(table, k), _inner_level(table, k + 1), _inner_level(table, k + 2), False
        for p in range(n):
            z, h = target[p], floor[p]
            first = (passed[p] == np.int32(k - 1)) & (z >= a[0] + a[1] * h)
            second = first & (z >= b[0] + b[1] * h)
            third = second & (z >= c[0] + c[1] * h)
            passed[p] += np.int32(first) + np.int32(second) + np.int32(third)
            any_deeper |= third
        if not any_deeper:
            break
    fetch_lanes(pointer(table.rows, 0), np.int64(2), passed, n, lanes)
    for p in range(n):
        top, bottom = offset[p] + share[p] * floor[p], next_offset[p] + next_share[p] * floor[p]
        level[p], fraction[p] = passed[p], share_between(top, bottom, target[p])


@subroutine
def remember_levels(table: LevelTable, level: Pointer, n: int, bracket: Bracket) -> None:
    start, offset, share, next_offset, next_share = bracket
    fetch_lanes(pointer(table.rows, 0), np.int64(2), level, n, (offset, share, next_offset, next_share))
    for p in range(n):
        start[p] = level[p]


@subroutine
def follow_levels(
    table: LevelTable,
    bracket: Bracket,
    depth: Pointer,
    floor: Pointer,
    water: Pointer,
    n: int,
    level: Pointer,
    fraction: Pointer,
) -> None:
    """As `find_levels`, later in a step. Few particles have changed level by then, and only those are searched for."""
    target, strayed, last, any_strayed = floats(), ints(), np.int32(len(table.rows) - 2), False
    start, offset, share, next_offset, next_share = bracket
    _unstretch(table.critical, depth, floor, water, n, target)
    for p in range(n):
        top, bottom = offset[p] + share[p] * floor[p], next_offset[p] + next_share[p] * floor[p]
        out = ((target[p] < top) & (start[p] > 0)) | ((target[p] >= bottom) & (start[p] < last))
        level[p], fraction[p], strayed[p] = start[p], share_between(top, bottom, target[p]), out
        any_strayed |= out
    rows = pointer(table.rows, 0)
    for p in range(n if any_strayed else 0):
        if strayed[p]:
            k = np.int64(level[p])
            while k > 0 and target[p] < _level_depth(rows, k, floor[p]):
                k -= 1
            while k < last and target[p] >= _level_depth(rows, k + 1, floor[p]):
                k += 1
            top, bottom = _level_depth(rows, k, floor[p]), _level_depth(rows, k + 1, floor[p])
            level[p], fraction[p] = k, share_between(top, bottom, target[p])


@subroutine
def _level_depth(rows: Pointer, k: Whole, floor: Real) -> Real:
    return rows[2 * k] + rows[2 * k + 1] * floor
