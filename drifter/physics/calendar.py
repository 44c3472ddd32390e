"""Dates in any CF calendar, to and from seconds since 1970."""

from dataclasses import dataclass
from datetime import datetime

import cftime

from drifter.errors import InputError

TIME_UNITS = "seconds since 1970-01-01 00:00:00"


@dataclass(frozen=True)
class Calendar:
    name: str = "standard"

    def seconds(self, when: datetime) -> float:
        """The time of a UTC date, taken by its numbers as a date of this calendar."""
        try:
            date = cftime.datetime(*when.timetuple()[:6], when.microsecond, calendar=self.name)
        except ValueError:
            raise InputError(
                f"{when:%Y-%m-%d} is not a date in the ocean's {self.name} calendar", "Choose another day."
            ) from None
        return float(cftime.date2num(date, TIME_UNITS, self.name))

    def date(self, seconds: float) -> cftime.datetime:
        return cftime.num2date(seconds, TIME_UNITS, self.name)

    def label(self, seconds: float) -> str:
        """The date as messages give it, with the time of day unless that is midnight."""
        return self.date(seconds).strftime("%Y-%m-%d %H:%M:%S").removesuffix(":00").removesuffix(" 00:00")
