"""Functions of depth that are linear between levels, in compiled code."""

import numpy as np

from drifter.numerics.arrays import Float32s
from drifter.numerics.elementary import ONE, ZERO, maximum, minimum
from drifter.numerics.jit import Real, inlined
from drifter.numerics.memory import Pointer, pointer, subroutine


@inlined
def share_between(top: Real, bottom: Real, depth: Real) -> Real:
    """How far a depth is from one level to the next. Levels may coincide."""
    return minimum(maximum(ZERO, (depth - top) / (bottom - top)), ONE)


@subroutine
def row_of(rows: Float32s, particle: int) -> Pointer:
    """If there is only one row, it stands for all particles."""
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
