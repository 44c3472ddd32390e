"""The two records of each field that enclose the present, on the tiles and levels in use.

The next pair is read meanwhile, by threads that have no particles to step. Memory is two pairs for each field,
however long the run.
"""

from collections.abc import Callable, Collection, Mapping
from functools import partial

import numpy as np

from drifter.engine.loops import Workspace
from drifter.engine.sampling.field_view import STEADY, FieldView, Timing
from drifter.engine.sampling.record_pair import RecordPair, Tiling
from drifter.errors import InputError
from drifter.numerics.arrays import Float32s
from drifter.numerics.threads import Task, current, results
from drifter.ocean.model import ALL_LEVELS, Field, Records, Window
from drifter.physics.calendar import Calendar

MEND_RECORD = "Mend or remove that record."
_REMEMBERED = 25 * 3600  # s for which a level stays in use: a day's migration, and two tides
_LEAST_SKIPPED = 3  # levels. The top one is read in any case, since it tells sea from land


class Frames:
    def __init__(
        self,
        fields: Mapping[str, Field],
        records: Mapping[str, Records],
        calendar: Calendar,
        whole: Collection[str],
        direction: int = 1,
    ) -> None:
        """Fields in `whole` are held on every level. The others are read when, and as deep as, loops ask for them."""
        self._streams = {
            name: _Stream(name, fields[name], own, calendar, name in whole, direction) for name, own in records.items()
        }

    @classmethod
    def none(cls) -> "Frames":
        return cls({}, {}, Calendar(), ())

    def __contains__(self, name: str) -> bool:
        return name in self._streams

    def is_flat(self, name: str) -> bool:
        return self._streams[name].field.level_count == 1

    def __getitem__(self, name: str) -> RecordPair:
        return self._streams[name].pair

    def hold(self, tiles: Tiling, start: float, end: float) -> None:
        """Have the pairs for a period with no record inside it, with all that has been asked for since last time."""
        for stream in self._streams.values():
            stream.hold(tiles, start, end)

    def close(self) -> None:
        for stream in self._streams.values():
            stream.stop_reading()

    @property
    def buffers_made(self) -> int:
        return sum(stream.buffers_made for stream in self._streams.values())

    def layout(self) -> tuple[object, ...]:
        """All that views depend on but the time, for as long as no buffer is made."""
        pairs = (stream.pair for stream in self._streams.values())
        return tuple((pair.values.ctypes.data, pair.levels, pair.times[1] - pair.times[0]) for pair in pairs)

    def timing(self, name: str, workspace: Workspace) -> Timing:
        if name not in self._streams:
            return STEADY
        earlier, later = self[name].times
        return workspace.at_time(lambda time: self[name].weight(time)), 1 / (later - earlier)

    def view(self, name: str, workspace: Workspace) -> FieldView:
        pair, asked = self[name], self._streams[name].demand.asked
        timing = self.timing(name, workspace)
        return FieldView(pair.values, pair.levels.start, len(pair.levels), timing, asked, workspace.status)


class LevelDemand:
    """Which levels of a field the loops have asked for of late."""

    def __init__(self, count: int, whole: bool) -> None:
        self.asked, self._whole = np.zeros(max(count, 2), np.uint8), whole
        self._last_asked = np.full(self.asked.size, -np.inf)
        self._began, self._missed, self._margin = np.inf, np.inf, 0
        self.needed = self.wanted = range(0)
        """The levels asked for since the last update; and those of late, with a margin."""

    def update(self, now: float, held: range) -> None:
        self.asked |= self._whole
        self._last_asked[asked := np.flatnonzero(self.asked)] = now
        self.asked[:] = 0
        self.needed = range(asked[0], asked[-1] + 1) if asked.size else range(0)
        if not (recent := np.flatnonzero(self._last_asked >= now - _REMEMBERED)).size:
            self.wanted, self._began = range(0), np.inf
            return
        self._began = min(self._began, now)
        if now > self._began and not includes(held, self.needed):  # particles are changing depth, and may go on
            self._margin, self._missed = min(self._margin + 1, self.asked.size // 16 + 1), now
        elif now - self._missed > _REMEMBERED:
            self._margin = 0
        first, stop = recent[0] - self._margin, min(recent[-1] + 1 + self._margin, self.asked.size)
        self.wanted = range(first if first >= _LEAST_SKIPPED else 0, stop)


def includes(outer: range, inner: range) -> bool:
    return not inner or (outer.start <= inner.start and inner.stop <= outer.stop)


class _Stream:
    """One field's present pair, and the one that is on its way."""

    pair: RecordPair

    def __init__(self, name: str, field: Field, records: Records, calendar: Calendar, whole: bool, way: int) -> None:
        self._name, self.field, self._records, self._calendar = name, field, records, calendar
        self._direction, self.buffers_made = way, 0
        self.demand = LevelDemand(field.level_count, whole)
        self._tiles: Tiling | None = None
        self._coming: RecordPair | None = None
        self._tasks: list[Task[None]] = []
        self._from_surface = False

    def hold(self, tiles: Tiling, start: float, end: float) -> None:
        times, demand = self._records.times, self.demand
        number = min(max(int(times.searchsorted((start + end) / 2, "right")) - 1, 0), len(times) - 2)
        before = self.pair if tiles is self._tiles else None
        demand.update(self._direction * start, self.pair.levels if self._tiles else range(0))
        self._tiles = tiles
        held = [one for one in (before, self._coming) if before and one]
        pair = next((one for one in held if one.number == number and includes(one.levels, demand.needed)), None)
        if pair is None or pair is not before:
            if pair:
                results(self._tasks)
            self.stop_reading()
        spares = [one for one in held if one is not pair]  # the pair before goes last, since it may be copied from
        self.pair = pair or self._new_pair(number, spares.pop() if len(spares) > 1 else None)
        current().map(lambda work: work(), self._filling(self.pair, before))
        if not self._coming and 0 <= number + self._direction < len(times) - 1:
            self._coming = self._new_pair(number + self._direction, spares[0] if spares else None)
            self._tasks = current().in_background(self._filling(self._coming, self.pair))

    def stop_reading(self) -> None:
        for task in self._tasks:
            task.cancel()
        self._coming, self._tasks = None, []

    def _new_pair(self, number: int, spare: RecordPair | None) -> RecordPair:
        assert self._tiles
        earlier, later = self._records.times[number : number + 2].tolist()
        pair = RecordPair(self._name, self._tiles, number, (earlier, later), self.demand.wanted, spare)
        self.buffers_made += not pair.shares_memory(spare)
        return pair

    def _filling(self, pair: RecordPair, before: RecordPair | None) -> list[Callable[[], None]]:
        """The work that gives a pair the tiles in use. A record that it shares with the pair `before` is copied."""
        tiles = pair.tiles
        if not pair.levels or not (lacking := tiles.in_use & ~pair.filled).any():
            return []
        pair.filled |= lacking
        follows = before and before.number + self._direction == pair.number and includes(before.levels, pair.levels)
        shared = lacking & before.filled if before and follows else np.zeros_like(lacking)
        levels = min(len(pair.levels), self.field.level_count)
        return [
            partial(self._fill, pair, source, *group)
            for slots, source in ((shared, before), (lacking & ~shared, None))
            for group in tiles.groups(slots, levels, self.field.costly_calls)
        ]

    def _fill(self, pair: RecordPair, before: RecordPair | None, window: Window, places: np.ndarray) -> None:
        indices, first = self._records.indices[pair.number : pair.number + 2].tolist(), pair.levels.start
        record = None
        for side in (int(self._direction > 0),) if before else (0, 1):
            if record is None or indices[0] != indices[1]:
                record, top = self._read(indices[side], window, 0 if self._from_surface else first, pair.levels.stop)
            if (holes := pair.store(record, top, places, side, before)) and top:
                self._from_surface = True  # the floor is above the first level, and a higher one holds the value
                record, top = self._read(indices[side], window, 0, pair.levels.stop)
                holes = pair.store(record, top, places, side, before)
            if holes:
                raise InputError(
                    f"{self._name} has no value at {holes} sea points on {self._calendar.label(pair.times[side])}",
                    MEND_RECORD,
                )

    def _read(self, index: int, window: Window, top: int, stop: int) -> tuple[Float32s, int]:
        assert self._tiles
        window = window._replace(levels=slice(top, stop) if self.field.level_count > 1 else ALL_LEVELS)
        record = self._tiles.read(self._name, partial(self.field.read, index), window)
        if record.shape != (shape := (min(stop - top, self.field.level_count), *self._tiles.size(self._name, window))):
            raise InputError(
                f"a record of {self._name} has {record.shape} values where its grid has {shape}",
                "The file may have been replaced during the run. Put the first one back.",
            )
        return record, top
