"""A field of a structured grid: when its records are, and a function that reads one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s
from drifter.ocean.files.series import RecordSeries
from drifter.ocean.files.sources import InMemory
from drifter.ocean.files.variable import Selection
from drifter.ocean.model import Field, Levels, Records, Window
from drifter.ocean.structured.placement import Placement
from drifter.ocean.structured.vertical import Vertical

Floor = Callable[[Window], Float32s]


@dataclass(frozen=True, eq=False)
class StoredField:
    """A variable as the files have it, but in the grid's order and drifter's units."""

    series: RecordSeries
    placement: Placement
    vertical: Vertical

    def read(self, index: int | None, window: Window) -> Float32s:
        """With no index, any record: enough to tell land from sea."""
        if not self.vertical.dim:
            return self.placement.read(partial(self.series.read, index), window)[None]
        dim, upward = self.vertical.dim, self.vertical.upward
        start, stop, _ = window.levels.indices(count := self.series.variable.sizes[dim])
        levels = slice(count - stop, count - start) if upward else slice(start, stop)

        def read(dims: Sequence[str], where: Selection) -> Float32s:
            return self.series.read(index, dims, {**where, dim: levels})[:: -1 if upward else 1]

        return self.placement.read(read, window, [dim])

    def top(self, window: Window) -> Float32s:
        """The top level of any record."""
        dim = self.vertical.dim
        level = {dim: self.series.variable.sizes[dim] - 1 if self.vertical.upward else 0} if dim else {}
        return self.placement.read(lambda dims, where: self.series.read(None, dims, {**where, **level}), window)


@dataclass(frozen=True, eq=False)
class GridField(Field):
    series: RecordSeries
    reader: Callable[[int, Window], Float32s]
    levels: Levels | None
    units: str
    origin: str
    """Where it comes from, for `inspect`."""
    partner: "GridField | None" = None
    """Another field that each record is computed from."""

    @property
    def costly_calls(self) -> bool:  # type: ignore[override]
        return isinstance(self.series.variable.source, InMemory)

    def span(self) -> tuple[float, float]:
        spans = [field.series.timeline.span() for field in (self, self.partner) if field]
        return max(first for first, _ in spans), min(last for _, last in spans)

    def records(self, start: float, end: float) -> Records:
        records = self.series.timeline.records(start, end)
        if self.partner and not np.array_equal(records.times, self.partner.records(start, end).times):
            raise InputError(
                f"{self.series.variable.name} and {self.partner.series.variable.name} are not given at the same times",
                "Give the files of both components for the same records.",
            )
        return records

    def read(self, index: int, window: Window) -> Float32s:
        return self.reader(index, window)

    def then(self, change: Callable[[Float32s, Window], Float32s]) -> "GridField":
        return replace(self, reader=lambda index, window: change(self.read(index, window), window))

    def from_surface(self) -> "GridField":
        """For a reader whose values on a level depend on the levels above, or on the first two."""

        def read(index: int, window: Window) -> Float32s:
            levels = slice(0, window.levels.stop and max(window.levels.stop, 2))
            return self.read(index, window._replace(levels=levels))[window.levels]

        return replace(self, reader=read) if self.levels else self

    def index_in(self, other: "GridField", index: int) -> int:
        """The record of `other` at the time of one of this field's."""
        times, others = self.series.timeline.times, other.series.timeline.times
        return min(int(np.searchsorted(others, times[index])), others.size - 1) if times.size and others.size else 0


def filled_down(values: Float32s) -> Float32s:
    """With each NaN replaced by the value above it."""
    values = np.array(values)
    for level in range(1, len(values)):
        np.copyto(values[level], values[level - 1], where=np.isnan(values[level]))
    return values
