"""Which records cover a period: as they are, held steady or repeated."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import cftime
import numpy as np
from numpy.typing import NDArray

from drifter.errors import InputError
from drifter.ocean.model import Records
from drifter.physics.calendar import TIME_UNITS, Calendar
from drifter.settings import format_duration

_GAP = 1.5  # times the usual interval; months differ by less, and one missing record by more
_UNEVEN_GAP = 3  # times the next shorter interval, where the records keep no one interval
_YEAR = 366 * 86400.0


@dataclass(frozen=True, eq=False)
class Timeline:
    label: str
    times: NDArray[np.float64]
    """Increasing, in the calendar `own`. Empty for a steady field."""
    own: Calendar
    calendar: Calendar
    """The ocean's, in which periods are asked for."""
    repeat: float | str | None
    longest_gap: float | None
    assume: Callable[[str], None]

    def __post_init__(self) -> None:
        if self.repeat and self.times.size and np.ptp(self.times) > self._period:
            raise InputError(
                f"{self.label} covers {format_duration(np.ptp(self.times))}, more than the period of ocean.repeat",
                'Give one period of records, or repeat only some fields, as in repeat = { prey = "yearly" }.',
            )

    @property
    def _period(self) -> float:
        return self.repeat if isinstance(self.repeat, float) else _YEAR

    def span(self) -> tuple[float, float]:
        if self.repeat or not self.times.size:
            return -math.inf, math.inf
        times = self._once().times
        return float(times[0]), float(times[-1])

    def records(self, start: float, end: float) -> Records:
        if not self.times.size:
            return Records(np.array([math.floor(start), math.ceil(end) + 1.0]), np.zeros(2, np.int64))
        times, indices = self._repeated(start, end) if self.repeat else self._once()
        label = self.calendar.label
        if len(times) == 1:
            raise InputError(
                f"{self.label} has a single record, of {label(times[0])}",
                "Add more files, or hold it for all time with ocean.steady = true.",
            )
        if start < times[0] or end > times[-1]:
            early = start < times[0]
            raise InputError(
                "the ocean starts after the drift does" if early else "the ocean ends before the drift does",
                f"{self.label} covers {label(times[0])} to {label(times[-1])}",
                f"the drift needs it from {label(start)} until {label(end)}",
                f"Add the {'earlier' if early else 'later'} files, or move or shorten the drift.",
            )
        chosen = _enclosing(times, start, end)
        self._check_gaps(times[chosen])
        return Records(times[chosen], indices[chosen])

    def around(self, start: float, end: float) -> Records:
        """As `records`, but as many as there are, and with no refusal."""
        times, indices = self._repeated(start, end) if self.repeat else self._once()
        chosen = _enclosing(times, start, end)
        return Records(times[chosen], indices[chosen])

    def _check_gaps(self, times: NDArray[np.float64]) -> None:
        usual = usual_interval(self.times)
        for at in np.flatnonzero(np.diff(times) > _GAP * usual):
            length = float(times[at + 1] - times[at])
            if self._is_own_spacing(length):
                self.assume(f"The records of {self.label} are unevenly spaced; none is taken to be missing.")
                continue
            between = f"between {self.calendar.label(times[at])} and {self.calendar.label(times[at + 1])}"
            if length > (self.longest_gap or 0):
                raise InputError(
                    f"the ocean has a gap in time {between}",
                    f"{self.label} otherwise has a record every {format_duration(usual)}",
                    "Add the missing files, or interpolate across the gap with "
                    f'ocean.longest_gap = "{format_duration(length)}".',
                )
            self.assume(f"The gap {between} is bridged by linear interpolation.")

    def _is_own_spacing(self, length: float) -> bool:
        """Whether a long interval is the files' way: they change to it for a stretch, or keep to none."""
        return length <= self._longest_uneven or bool(_alike(self._kept_intervals, length).any())

    @cached_property
    def _kept_intervals(self) -> NDArray[np.float64]:
        """Those that occur three times running, as when a forecast goes from hourly to three-hourly."""
        steps = np.diff(self.times)
        return np.unique(steps[2:][_alike(steps[:-2], steps[2:]) & _alike(steps[1:-1], steps[2:])])

    @cached_property
    def _longest_uneven(self) -> float:
        """Zero if most records are the usual interval apart."""
        steps, usual = np.sort(np.diff(self.times)), usual_interval(self.times)
        if not steps.size or _alike(steps, usual).mean() >= 0.5:
            return 0.0
        longer = steps[steps >= usual]
        return float(longer[np.append(longer[1:] > _UNEVEN_GAP * longer[:-1], True).argmax()])

    def _once(self) -> Records:
        if self.own is self.calendar:
            return Records(self.times, np.arange(len(self.times)))
        return self._by_date(lambda year: [year])

    def _repeated(self, start: float, end: float) -> Records:
        if self.repeat == "yearly":
            years = range(max(self.calendar.date(start).year - 1, 1), self.calendar.date(end).year + 2)
            return self._by_date(lambda _: list(years))
        period, (times, indices) = self._period, self._once()
        within = times < times[0] + period - 0.5
        turns = np.arange((start - times[0]) // period - 1, (end - times[0]) // period + 2)
        return Records(
            np.round(np.add.outer(turns * period, times[within]).ravel()), np.tile(indices[within], len(turns))
        )

    def _by_date(self, years: Callable[[int], list[int]]) -> Records:
        """Each record on its own day and hour of some years of the ocean's calendar, where they have that day."""
        found: dict[float, int] = {}
        for index, date in enumerate(cftime.num2date(self.times, TIME_UNITS, self.own.name)):
            for year in years(date.year):
                with suppress(ValueError):
                    month, day, hour, minute, second = date.timetuple()[1:6]
                    moved = cftime.datetime(year, month, day, hour, minute, second, calendar=self.calendar.name)
                    found.setdefault(float(cftime.date2num(moved, TIME_UNITS)), index)
        return Records(np.array(sorted(found)), np.array([found[time] for time in sorted(found)]))


def _enclosing(times: NDArray[np.float64], start: float, end: float) -> slice:
    first = max(min(int(np.searchsorted(times, start, "right")) - 1, len(times) - 2), 0)
    return slice(first, max(int(np.searchsorted(times, end, "left")), first + 1) + 1)


def _alike(steps: NDArray[np.float64], other: float | NDArray[np.float64]) -> NDArray[np.bool_]:
    return np.abs(steps - other) <= 0.11 * other  # as months are


def usual_interval(times: NDArray[np.float64]) -> float:
    """The lower median, so that of two intervals the longer is the gap."""
    steps = np.sort(np.diff(times))
    return float(steps[(len(steps) - 1) // 2]) if steps.size else math.inf
