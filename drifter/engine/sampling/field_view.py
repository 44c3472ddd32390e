"""A field at the time of a step, as the compiled loops take it."""

from typing import NamedTuple

import numpy as np

from drifter.engine.loops import MISSED
from drifter.numerics.arrays import Bytes, Float32s, Int64s
from drifter.numerics.jit import Real, Whole
from drifter.numerics.memory import Pointer, pointer, subroutine

Timing = tuple[float, float]
"""The later record's weight at the start of the step, and its gain a second."""
STEADY = (0.0, 0.0)


class FieldView(NamedTuple):
    values: Float32s
    """Flat, in the order (node, level, earlier or later record). A field with one level has it twice."""
    first: int
    levels: int
    """The first level that is held, and how many are: none, or at least two."""
    timing: Timing
    asked: Bytes
    """By level of the whole field. The loops set the highest and the lowest that they want."""
    status: Int64s


@subroutine
def later_weight(timing: Timing, elapsed: float) -> Real:
    return np.float32(timing[0] + timing[1] * elapsed)


@subroutine
def ask_for_levels(field: FieldView, highest: Whole, lowest: Whole) -> bool:
    """Whether they are held. If not, the step will be taken again when they are."""
    asked = pointer(field.asked, 0)
    if not (asked[highest] and asked[lowest]):  # threads share this, and reading it costs them less than writing
        asked[highest] = asked[lowest] = 1
    held = highest >= field.first and lowest < field.first + field.levels
    if not held:
        field.status[MISSED] = 1
    return held


@subroutine
def ask_between(field: FieldView, level: Pointer, n: int) -> bool:
    """As `ask_for_levels`, for particles that are each between its `level` and the next."""
    highest = lowest = level[0]
    for p in range(n):
        highest, lowest = min(highest, level[p]), max(lowest, level[p])
    return ask_for_levels(field, np.int64(highest), lowest + 1)
