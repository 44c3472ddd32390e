"""The two records of each field that enclose the present, with the next pair made ready in the background."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Bools, Float32s
from drifter.numerics.jit import compiled
from drifter.numerics.memory import pointer
from drifter.numerics.vectors import OVERHANG
from drifter.ocean.model import Records
from drifter.physics.calendar import Calendar

_MOST_VALUES = 4e9  # offsets into a pair have 32 bits


class Record(NamedTuple):
    """One record as a domain reads it."""

    values: Float32s
    """(levels, rows, columns). NaN below the top level means "as the level above"."""
    wet: Bools
    """The layout to store it in, (rows, columns) or larger. Where false, zeros are stored."""


class Pair(NamedTuple):
    """Two records side by side, flat, in the order (node, level, earlier or later). It has at least two levels."""

    values: Float32s
    levels: int
    earlier: float
    later: float
    flat: bool = False
    """The field has one level, which is stored twice."""

    def weight(self, time: float) -> float:
        """The share of the later record."""
        return (time - self.earlier) / (self.later - self.earlier)


class Frames:
    """Streams the fields of a run. Memory is two pairs for each field, however long the run."""

    def __init__(self, records: Mapping[str, Records], calendar: Calendar, direction: int = 1) -> None:
        self.pairs: dict[str, Pair] = {}
        self._records, self._calendar, self._direction = records, calendar, direction
        self._number: dict[str, int] = {}
        self._coming: dict[str, tuple[int, Future[Pair]]] = {}
        self._reader = ThreadPoolExecutor(1, thread_name_prefix="drifter-read")

    def read_with(self, read: Callable[[str, int], Record]) -> None:
        """Take records from `read(name, index)` from now on, and drop those that were read otherwise."""
        for _, future in self._coming.values():
            future.cancel()
        self._read = read
        self.pairs, self._number, self._coming = {}, {}, {}

    def enclose(self, start: float, end: float) -> None:
        """Hold the pairs for a period that has no record inside it, and start on those that follow."""
        for name, records in self._records.items():
            last = len(records.times) - 2
            number = int(np.clip(np.searchsorted(records.times, (start + end) / 2, "right") - 1, 0, last))
            if self._number.get(name) == number:
                continue
            spare = self.pairs.get(name)
            coming, future = self._coming.pop(name, (None, None))
            pair = future.result() if future and coming == number else self._load(self._read, name, number, None, None)
            self.pairs[name], self._number[name] = pair, number
            if 0 <= (after := number + self._direction) <= last:
                self._coming[name] = after, self._reader.submit(self._load, self._read, name, after, pair, spare)

    def _load(
        self, read: Callable[[str, int], Record], name: str, number: int, before: Pair | None, spare: Pair | None
    ) -> Pair:
        """Pair `number`. It shares a record with the pair `before` it, and may reuse the memory of `spare`."""
        times, indices = self._records[name]
        values = spare.values if spare else None
        for side in (0, 1) if before is None else (int(self._direction > 0),):
            if side == 0 or before or indices[number] != indices[number + 1]:
                record = read(name, int(indices[number + side]))
            levels = max(len(record.values), 2)
            if values is None:
                if record.wet.size * levels * 2 >= _MOST_VALUES:
                    raise InputError(
                        f"the particles reach {record.wet.size * levels:,} cells of {name}, and the limit is 2 billion",
                        "Cut the files down to the depths or the area that matter.",
                    )
                values = np.zeros(record.wet.size * levels * 2 + OVERHANG, np.float32)
            other, other_side = (before.values, side) if before else (values, 1 - side)
            fresh = np.require(record.values, np.float32, ("C", "W"))
            if holes := _interleave(fresh, record.wet, levels, side, other, other_side, values):
                raise InputError(
                    f"{name} has no value at {holes} sea points on {self._calendar.label(times[number + side])}",
                    "Mend or remove that record.",
                )
        assert values is not None
        return Pair(values, levels, float(times[number]), float(times[number + 1]), len(record.values) == 1)

    def close(self) -> None:
        self._reader.shutdown(cancel_futures=True)


@compiled
def _interleave(
    record: Float32s, wet: Bools, levels: int, side: int, other: Float32s, other_side: int, pair: Float32s
) -> int:
    """Store a record on one side of a pair, and a side of `other` on the other. Returns the sea points left empty."""
    depth, rows, columns = record.shape
    plane = rows * columns if depth > 1 else 0
    holes = 0
    for j in range(rows):
        for i in range(columns):
            if not wet[j, i]:
                continue
            at = (j * wet.shape[1] + i) * levels * 2
            source, kept = pointer(record, j * columns + i), pointer(other, at + other_side)
            new, old = pointer(pair, at + side), pointer(pair, at + 1 - side)
            holes += not abs(source[0]) < 1e30
            value = np.float32(0)
            for k in range(levels):
                value = source[k * plane] if abs(source[k * plane]) < np.float32(1e30) else value
                new[2 * k], old[2 * k] = value, kept[2 * k]
    return holes
