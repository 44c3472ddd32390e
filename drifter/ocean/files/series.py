"""One variable through all the files that hold it, in the order of time and in drifter's units."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from drifter.errors import InputError
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.chunks import Unsupported
from drifter.ocean.files.sources import Source
from drifter.ocean.files.time_axes import TimeAxis, same_days
from drifter.ocean.files.timeline import Timeline
from drifter.ocean.files.variable import FileVariable, Selection, largest
from drifter.ocean.quantities import HUGE, QUANTITIES, VECTORS
from drifter.ocean.units import conversion
from drifter.physics.calendar import Calendar
from drifter.settings import format_duration

if TYPE_CHECKING:
    from drifter.ocean.files.windows import DirectReader

_FILES_HELD = 4  # those of three records, and the first


def to_units(catalogue: Catalogue, variable: FileVariable, target: str, native: bool = False) -> tuple[float, float]:
    """The factor and offset to `target`. A model's `native` output is in SI and °C unless it says otherwise."""
    if not variable.units and (native or target == "1e-3"):
        return 1.0, 0.0
    canonical = any(variable.standard_name in q.standard_names and q.units == target for q in QUANTITIES.values())
    if not variable.units and (target == "°C" or canonical):
        catalogue.assume(f"{variable.name} has no units and is taken to be in {target}; ocean.units changes that.")
        return 1.0, 0.0
    if found := conversion(variable.units, target):
        return found
    problem = f'the units "{variable.units}", which cannot be turned into {target}' if variable.units else "no units"
    example = {"°C": "degC", "m²/s": "m2/s"}.get(target, target)
    raise InputError(f"{variable} has {problem}", f'Give its units, as in ocean.units.{variable.name} = "{example}".')


@dataclass
class _Part:
    """The variable in one file. Each has its own packing, units and chunks."""

    variable: FileVariable
    units: tuple[float, float]
    direct: "DirectReader | None" = None
    why_slow: str = "the window is not one block"


class RecordSeries:
    def __init__(self, catalogue: Catalogue, variable: FileVariable, field: str = "", native: bool = False) -> None:
        """`field` is drifter's name for it, if it has one."""
        self.variable, self._catalogue, self._field, self._native = variable, catalogue, field, native
        self._quantity = QUANTITIES.get(field)
        self._target = self._quantity.units if self._quantity else ""
        self.units = self._target or variable.units
        self._limit = self._quantity.limit if self._quantity and self._quantity.limit < HUGE else np.inf
        self._parts: dict[Source, _Part] = {}
        self._lock = threading.Lock()
        self._conversion(variable)
        catalogue.series.append(self)

    def _conversion(self, variable: FileVariable) -> tuple[float, float]:
        return to_units(self._catalogue, variable, self._target, self._native) if self._target else (1.0, 0.0)

    def _clock(self, source: Source) -> tuple[str, TimeAxis] | None:
        clocks = self._catalogue.axes_of[source].clocks
        dims = [*source.shapes[self.variable.name].dims, *([""] if set(clocks) == {""} else [])]
        return next(((dim, clocks[dim]) for dim in dims if dim in clocks), None)

    @cached_property
    def _index(self) -> tuple[NDArray[np.float64], list[tuple[Source, str, int]], str]:
        """The times, where each record lies, and the calendar."""
        catalogue, name = self._catalogue, self.variable.name
        times, places, calendars = [], [], {}
        for source in catalogue.holders[name]:
            if (found := self._clock(source)) and found[1].values.size:
                if not self._field and found[1].values.size == 1 and not found[1].units and found[1].lacks_origin:
                    continue  # the dummy time of a grid file
                self._check_same_grid(source, found[0])
                seconds, calendar = found[1].decode(catalogue.settings.time_origin)
                calendars[calendar] = source
                times.append(seconds)
                places += [(source, found[0], record) for record in range(len(seconds))]
        if not times:
            if 0 in self.variable.shape:
                raise InputError(f"{self.variable} has no records", "The file may be unfinished; fetch it again.")
            if len(catalogue.holders[name]) > 1 and self._field in ("u", "v"):
                raise InputError(f"{name} is in several files that give no time", "Name it as ocean.variables.time.")
            return np.zeros(0), [(self.variable.source, "", 0)], catalogue.calendar.name
        first = next(iter(calendars))
        if other := next((calendar for calendar in calendars if not same_days(calendar, first)), None):
            raise InputError(
                f"{calendars[first].name} has the {first} calendar, but {calendars[other].name} the {other}",
                "Use the files of one model run.",
            )
        unique, kept = np.unique(np.concatenate(times), return_index=True)
        if len(unique) < len(places):
            if len(unique) == 1 and len(times) == 1:
                raise InputError(f"all records of {self.variable} have the same time", "Mend the file's time axis.")
            catalogue.assume("Some times occur more than once; the record in the first file is used.")
        return unique, [places[at] for at in kept], first

    def _check_same_grid(self, source: Source, time: str) -> None:
        first, axes_of = self.variable, self._catalogue.axes_of
        dims, sizes, _ = source.shapes[first.name]
        here = {dim: size for dim, size in zip(dims, sizes, strict=True) if dim != time}
        there = {dim: size for dim, size in first.sizes.items() if dim != self._catalogue.time_dimension(first)}
        ends, first_ends = axes_of[source].ends, axes_of[first.source].ends
        moved = [
            name
            for name in ends.keys() & first_ends.keys()
            if ends[name] != first_ends[name]
            and set(source.shapes[name].dims) <= set(here)
            and not np.allclose(ends[name], first_ends[name], rtol=2e-6, atol=1e-4, equal_nan=True)
        ]
        if here != there or moved:
            raise InputError(
                f"{first.name} is not on the same grid in {first.source.name} and {source.name}",
                f"they differ in {', '.join(sorted(moved))}" if here == there else f"its sizes are {there} and {here}",
                "Give files of one area and one set of levels. Tiles of a parallel run must be joined first.",
            )

    def place_of(self, index: int) -> tuple[Source, str, int]:
        """A record's file, its dimension of time, and its place along that."""
        return self._index[1][index]

    @property
    def calendar(self) -> Calendar:
        """The files' own. The reader makes that of the currents the catalogue's."""
        return Calendar(self._index[2])

    @cached_property
    def timeline(self) -> Timeline:
        catalogue, settings, name = self._catalogue, self._catalogue.settings, self._field or self.variable.name
        times, own, repeat = self._index[0], self.calendar, settings.repeat
        if isinstance(repeat, dict):
            pair = next((pair for pair in VECTORS if name in pair), ())
            repeat = next((repeat[key] for key in (name, self.variable.name, *pair) if key in repeat), None)
        if not times.size and name in ("u", "v"):
            catalogue.assume("The currents have no time axis and are held steady.")
        elif times.size == 1 and (settings.steady or repeat):
            catalogue.assume(f"The single record of {own.label(times[0])} is held steady.")
            times = times[:0]
        elif times.size and repeat:
            every = "year" if isinstance(repeat, str) else format_duration(repeat)
            catalogue.assume(f"The records of {own.label(times[0])} to {own.label(times[-1])} repeat every {every}.")
        if same_days(own.name, catalogue.calendar.name):
            own = catalogue.calendar
        elif times.size:
            catalogue.assume(f"{name} has the {own.name} calendar and is matched to the currents by date.")
        label = f"{self.variable.name} in {catalogue.label}"
        return Timeline(label, times, own, catalogue.calendar, repeat, settings.longest_gap, catalogue.assume)

    def read(self, index: int | None, dims: Sequence[str], where: Selection) -> NDArray[np.float32]:
        """A record as `FileVariable.read` gives it, converted. With no index, the first in the first file.

        Any number of threads may read at once. Values from an xarray.Dataset may be read-only.
        """
        source, time, record = (self.variable.source, "", 0) if index is None else self._index[1][index]
        part, where, found = self._parts.get(source) or self._part(source), {**where, time: record}, None
        if direct := part.direct:
            try:
                found = direct.read(index if index is not None and self._index[0].size else None, dims, where)
            except Unsupported as reason:
                part.why_slow, part.direct = str(reason), None
        values, past = found or self._through_library(part, dims, where)
        if past:
            name = self.variable.name
            self._catalogue.assume(f"Values of {name} beyond ±{self._limit:g} {self.units} are taken as missing.")
        return values

    def _part(self, source: Source) -> _Part:
        with self._lock:
            if not (part := self._parts.get(source)):
                catalogue, first = self._catalogue, self.variable
                variable = first if source is first.source else catalogue.fresh(source, first.name)
                part = _Part(variable, self._conversion(variable))
                try:
                    part.direct = self._direct(variable, part.units)
                except Unsupported as reason:
                    part.why_slow = str(reason)
                if len(self._parts) >= _FILES_HELD:
                    del self._parts[next(iter(self._parts))]
                self._parts[source] = part
        return part

    def _direct(self, variable: FileVariable, units: tuple[float, float]) -> "DirectReader":
        catalogue = self._catalogue
        if catalogue.reading.glance:
            raise Unsupported("only a little of it is wanted")
        chunks = variable.source.chunks(variable.name, len(catalogue.holders[variable.name]))
        from drifter.ocean.files.windows import DirectReader

        return DirectReader(variable, chunks, catalogue.time_dimension(variable), catalogue.table, units, self._limit)

    def _through_library(self, part: _Part, dims: Sequence[str], where: Selection) -> tuple[NDArray[np.float32], bool]:
        stored = part.variable.stored(dims, where)
        self._catalogue.meter.add_slow(part.why_slow, stored.nbytes)
        values, (factor, offset) = part.variable.unpack(stored, np.float32), part.units
        if (factor, offset) != (1, 0):
            values = values * np.float32(factor) + np.float32(offset)
        if self._limit < HUGE and largest(values) > self._limit:
            return np.where(np.abs(values) > self._limit, np.float32(np.nan), values), True
        return values, False
