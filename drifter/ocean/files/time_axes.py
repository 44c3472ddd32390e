"""A file's time axes, and their values as seconds since 1970."""

import re
import warnings
from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import cftime
import numpy as np
from numpy.typing import NDArray

from drifter.errors import InputError, suggestion
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.quantities import HUGE
from drifter.ocean.units import SECONDS
from drifter.physics.calendar import TIME_UNITS, Calendar

_NAME = re.compile(r"(.*_)?time(_counter|_centered|_instant|_midp|\d)?|t|mt", re.IGNORECASE)
_CALENDARS = {
    **{name: name for name in ("standard", "gregorian", "proleptic_gregorian", "julian")},
    **{name: name for name in ("noleap", "365_day", "all_leap", "366_day", "360_day")},
    # As ROMS and older NEMO spell them.
    "": "standard",
    "gregorian_proleptic": "proleptic_gregorian",
    "365.25_day": "julian",
    "no_leap": "noleap",
    "360d": "360_day",
    "365d": "noleap",
    "360.0 days in every year": "360_day",
}
_SAME = {"gregorian": "standard", "proleptic_gregorian": "standard", "365_day": "noleap", "366_day": "all_leap"}
_FIRST_GREGORIAN = np.datetime64("1582-10-15")
_FURTHEST = 1e12  # seconds from 1970: some thirty thousand years


def same_days(one: str, other: str) -> bool:
    """Whether seconds since 1970 mean the same in two calendars."""
    return _SAME.get(one, one) == _SAME.get(other, other)


def time_variables(variables: Iterable[FileVariable], given: str | None) -> dict[str, str]:
    """The best time variable of each dimension that has one. A scalar time is under the empty name."""
    ranked = []
    for variable in variables:
        if len(variable.dims) > 1 or variable.kind in "SUT" or "reference_time" in variable.standard_name:
            continue
        dated = variable.kind == "M" or bool(re.search(r"\bsince\s+-?\d", variable.units, re.IGNORECASE))
        own = variable.dims == (variable.name,)
        named = bool(_NAME.fullmatch(variable.name)) and (own or len(variable.name) > 2)
        declared = variable.standard_name == "time" or variable.text("axis").upper() == "T"
        if variable.name == given or declared or (dated and own) or (named and (dated or bool(variable.dims))):
            ranked.append(((variable.name == given, dated, own, declared), "".join(variable.dims), variable.name))
    return {dim: name for _, dim, name in sorted(ranked)}


class TimeAxis(NamedTuple):
    """A time axis as it is stored. It is decoded only if it is used, since grid files often have a senseless one."""

    label: str
    name: str
    values: np.ndarray
    units: str
    calendar: str

    @classmethod
    def of(cls, variable: FileVariable) -> "TimeAxis":
        values, units = variable.source.stored(variable.name, ()), variable.units
        if variable.kind in "iuf" and values.dtype != np.float32 and np.all(np.abs(values) < HUGE):
            values = variable.read()
        calendar = variable.text("calendar") or variable.text("calendar_type")
        return cls(str(variable), variable.name, np.ravel(values), units, calendar.lower())

    @property
    def lacks_origin(self) -> bool:
        return self.values.dtype.kind not in "MO" and "since" not in self.units.lower()

    def decode(self, origin: datetime | None) -> tuple[NDArray[np.float64], str]:
        """Whole seconds since 1970, and the calendar that they are in."""
        if self.calendar not in _CALENDARS:
            raise InputError(
                f'{self.label} has the unknown calendar "{self.calendar}"', suggestion(self.calendar, _SAME)
            )
        calendar, kind = _CALENDARS[self.calendar], self.values.dtype.kind
        if kind == "M":
            seconds = (self.values - np.datetime64(0, "s")) / np.timedelta64(1, "s")
            early = (self.values.astype("datetime64[D]") < _FIRST_GREGORIAN).any()
            calendar = calendar if same_days(calendar, "standard") and not early else "proleptic_gregorian"
        elif kind == "O":
            if not all(hasattr(value, "year") for value in self.values):
                raise InputError(f"{self.label} holds text, not times", "Turn it into dates with pandas.to_datetime.")
            calendar = getattr(self.values[0], "calendar", calendar)
            seconds = np.asarray(cftime.date2num(list(self.values), TIME_UNITS, calendar), float)
        else:
            seconds = self._counted(origin, calendar)
        if not (np.abs(seconds) < _FURTHEST).all():
            raise InputError(
                f"{self.label} has a missing or impossible time",
                "The file may be unfinished. Leave it out of ocean.files, or correct its units under ocean.units.",
            )
        return np.round(seconds), calendar

    def _counted(self, origin: datetime | None, calendar: str) -> NDArray[np.float64]:
        values, units = self.values, self.units
        if values.dtype.kind == "m":
            values, units = values / np.timedelta64(1, "s"), "seconds"
        unit, since, date = (part.strip() for part in units.lower().partition("since"))
        size = SECONDS.get(unit) or SECONDS.get(unit.removesuffix("s"))
        example = f'ocean.units.{self.name} = "{unit if size else "seconds"} since 2005-01-01"'
        if not size and unit.removesuffix("s") != "month":
            problem = f'the unknown units "{units}"' if units else "no units"
            raise InputError(f"the time axis {self.label} has {problem}", f"Give them, as in {example}.")
        if not since and origin is None:
            raise InputError(
                f"the time axis {self.label} counts {unit} from no stated date",
                "Give the date of its zero, as in ocean.time_origin = 2005-01-01T00:00:00.",
            )
        try:
            zero = Calendar(calendar).seconds(origin) if origin and not since else _origin(date, calendar)
        except (ValueError, TypeError):
            raise InputError(
                f'the date in the units "{units}" of {self.label} cannot be read', f"Give it, as in {example}."
            ) from None
        if not size:
            return _months_later(Calendar(calendar).date(zero), values.astype(float))
        seconds = zero + values.astype(float) * size
        if values.dtype == np.float32:  # too coarse for the second: take the round time that it was made from
            for whole in (3600, 600, 60):
                rounded = np.round(seconds / whole) * whole
                if (np.abs(rounded - seconds) <= np.spacing(np.abs(values)) * size).all():
                    return rounded
        return seconds


@lru_cache(maxsize=64)
def _origin(date: str, calendar: str) -> float:
    date = re.sub(r"^(\d{4})[/.](\d\d?)[/.]", r"\1-\2-", date.upper())
    date = re.sub(r"(?<=\d)[ T_]+(\d\d?)$", r" \1:00", re.sub(r"(?<=\d) +(?=\d)", " ", date))
    with warnings.catch_warnings(action="ignore", category=cftime.CFWarning):
        if date.startswith("0000-") and same_days(calendar, "standard"):
            calendar = "proleptic_gregorian"  # the only real calendar with a year 0
        return float(cftime.date2num(cftime.num2date(0, f"seconds since {date}", calendar), TIME_UNITS, calendar))


def _months_later(start: cftime.datetime, months: NDArray[np.float64]) -> NDArray[np.float64]:
    """Calendar months, as the makers of climatologies mean them."""

    def first_of(later: float) -> float:
        year, month = divmod(start.year * 12 + start.month - 1 + int(later), 12)
        return float(cftime.date2num(start.replace(year=year, month=month + 1, day=1), TIME_UNITS))

    if not (np.abs(months) < 1e5).all():
        return np.full(months.shape, np.nan)
    whole = np.floor(months)
    before, after = (np.array([first_of(month + step) for month in whole]) for step in (0, 1))
    return before + (months - whole) * (after - before) + (start.day - 1) * 86400.0
