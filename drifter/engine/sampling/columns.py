"""Every level of a field under each particle, for kernels that go through the whole column."""

from typing import NamedTuple

import numpy as np

from drifter.engine.sampling.levels import share_between
from drifter.numerics.arrays import Float32s
from drifter.numerics.memory import Pointer, pointer, subroutine


class Columns(NamedTuple):
    """A Profile written out as (particle, level). One row stands for all particles."""

    depths: Float32s
    values: Float32s


@subroutine
def row_of(rows: Float32s, particle: int) -> Pointer:
    return pointer(rows, min(particle, rows.shape[0] - 1) * rows.shape[1])


@subroutine
def level_in(depths: Pointer, count: int, depth: float) -> tuple[int, float]:
    """The level above a depth, and how far that depth is towards the next. No branch depends on the data."""
    level, left, target = 0, count - 1, np.float32(depth)
    while left > 1:
        half = left >> 1
        level += half & -int(depths[level + half] <= target)
        left -= half
    return level, share_between(depths[level], depths[level + 1], target)


@subroutine
def between(values: Pointer, level: int, fraction: float) -> float:
    return values[level] + fraction * (values[level + 1] - values[level])
