"""Two records of a field side by side, so that one vector load fetches two levels of both."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Bools, Float32s, Int64s
from drifter.numerics.jit import compiled
from drifter.numerics.memory import pointer
from drifter.numerics.vectors import OVERHANG
from drifter.ocean.model import Window

_MOST_VALUES = 4e9  # offsets into a pair have 32 bits


class Tiling(Protocol):
    """The parts of a grid that are held. Each has a slot, and the nodes are numbered slot by slot."""

    in_use: Bools
    """By slot."""
    slots_taken: int
    """The first so many have been in use at some time."""

    def wet(self, name: str) -> Bools:
        """Where a field has values, as (slots, rows, columns). Elsewhere zeros are stored."""

    def groups(self, slots: Bools, levels: int, costly_calls: bool) -> list[tuple[Window, Int64s]]:
        """Windows that hold these slots' tiles; with the slot, first row and first column in it of each tile."""

    def read(self, name: str, read: Callable[[Window], Float32s], window: Window) -> Float32s:
        """What `read` gives for one of those windows, which may cross a seam."""

    def size(self, name: str, window: Window) -> tuple[int, int]:
        """The rows and columns of a field in a window."""


class RecordPair:
    def __init__(
        self,
        name: str,
        tiles: Tiling,
        number: int,
        times: tuple[float, float],
        levels: range,
        spare: "RecordPair | None" = None,
    ) -> None:
        """It may take over the memory of a `spare` on the same tiles. Only slots that are filled take any."""
        self.tiles, self.number, self.times, self.levels = tiles, number, times, levels
        self.filled, self._wet = np.zeros_like(tiles.in_use), tiles.wet(name)
        if (cells := self._wet.size * len(levels)) * 2 >= _MOST_VALUES:
            raise InputError(
                f"the particles reach {cells:,} cells of {name}, and the limit is 2 billion",
                "Cut the files down to the depths or the area that matter.",
            )
        self._memory = self._cleared(spare, cells * 2 + OVERHANG)
        self.values: Float32s = self._memory[: cells * 2 + OVERHANG]
        """As `FieldView` has them."""

    def _cleared(self, spare: "RecordPair | None", size: int) -> Float32s:
        """With zeros on land. Memory that is used again costs far less than fresh pages do."""
        if not spare or not size <= spare._memory.size <= 3 * size:
            return np.zeros(size + size // 3, np.float32)  # room for more levels, which takes none until it is used
        if len(spare.levels) != len(self.levels):
            spare.values[: self.tiles.slots_taken * self._wet[0].size * len(spare.levels) * 2] = 0
        return spare._memory

    def shares_memory(self, other: "RecordPair | None") -> bool:
        return other is not None and self._memory is other._memory

    def weight(self, time: float) -> float:
        """The share of the later record."""
        return float((time - self.times[0]) / (self.times[1] - self.times[0]))

    def store(self, record: Float32s, top: int, places: Int64s, side: int, before: "RecordPair | None") -> int:
        """Put a record that begins at level `top` on one side, and that side of the pair `before` on the other.

        NaN below a record's first level means "as the level above". Returns the sea points that are left empty.
        """
        upward = len(record) > 1 and record.strides[0] < 0
        record = np.require(record[::-1] if upward else record, np.float32, ("C", "W"))
        source, levels = before or self, self.levels
        kept_at = 2 * (levels.start - source.levels.start) + (side if before else 1 - side)
        kept = source.values, len(source.levels), kept_at
        new = self.values, len(levels), side
        return _interleave(record, upward, levels.start - top, places, self._wet, kept, new)


@compiled
def _interleave(
    record: Float32s,
    upward: bool,
    skipped: int,
    places: Int64s,
    wet: Bools,
    kept: tuple[Float32s, int, int],
    new: tuple[Float32s, int, int],
) -> int:
    """`kept` and `new` are each a pair's values, its levels, and the offset in a node of the first value wanted."""
    (depth, rows, columns), (_, height, width), (pair, levels, side) = record.shape, wet.shape, new
    plane = (rows * columns if depth > 1 else 0) * (-1 if upward else 1)
    surface, huge, holes = pointer(record, (depth - 1) * rows * columns if upward else 0), np.float32(1e30), 0
    for tile in range(len(places)):
        slot, first_row, first_column = places[tile, 0], places[tile, 1], places[tile, 2]
        for j in range(min(height, rows - first_row)):
            for i in range(min(width, columns - first_column)):
                if not wet[slot, j, i]:
                    continue
                node, value = (slot * height + j) * width + i, np.float32(np.nan)
                source = pointer(surface, (first_row + j) * columns + first_column + i)
                holes += not abs(source[0]) < huge
                for k in range(skipped):
                    value = source[k * plane] if abs(source[k * plane]) < huge else value
                source, old = pointer(source, skipped * plane), pointer(kept[0], node * kept[1] * 2 + kept[2])
                to, beside = pointer(pair, node * levels * 2 + side), pointer(pair, node * levels * 2 + 1 - side)
                for k in range(levels):
                    value = source[k * plane] if abs(source[k * plane]) < huge else value
                    to[2 * k], beside[2 * k] = value, old[2 * k]
    return holes
