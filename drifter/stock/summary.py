"""One assessment of one stock. A column is checked when it is asked for, so a fault in an unused one stops nothing."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from drifter.stock.summary_headings import SSB_MEANING, UNIT_HEADINGS, chosen_column, label, no_column, only_column
from drifter.stock.units import tonnes_in
from drifter.tables.column import TableColumn
from drifter.tables.numbers import is_missing
from drifter.tables.table import Table
from drifter.tables.text import without_folder

Records = tuple[Table, Mapping[str, list[int]]]  # rows of a table, and the places of its recognised columns

_MEASURED_IN = {"blim": "ssb", "bpa": "ssb", "msy_btrigger": "ssb", "tbmsy": "total_biomass", "msy": "catch"}
_AGE = re.compile(r"age[ _.]?(\d+)", re.IGNORECASE)


def year_ranges(years: list[int]) -> str:
    """Ascending years as "1989, 2005-2006"."""
    runs = np.split(np.asarray(years), np.flatnonzero(np.diff(years) != 1) + 1) if len(years) else []
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


@dataclass(eq=False)
class StockSummary:
    """A stock's yearly series and reference points, in the table's own units.

    Series: recruitment, ssb, total_biomass, catch, f. Reference points: blim, bpa, msy_btrigger, tbmsy, msy, fmsy,
    generation_time, recruitment_age. Show `notes()` and `warnings` after asking for what is needed.
    """

    name: str
    table: Table  # this assessment's rows, in order of year
    places: Mapping[str, list[int]]
    years: np.ndarray
    assessment_year: int | None = None
    more_references: Records | None = None  # this stock's row in a table of reference points
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    strays: dict[int, str] = field(default_factory=dict)  # year -> a row that may be this stock's, mistyped
    taken: dict[str, str] = field(default_factory=dict)  # quantity -> heading, for those asked for so far

    def has(self, quantity: str) -> bool:
        """Whether the stock has any value of a series."""
        column = self._column(quantity)
        return column is not None and column.count() > 0

    def values(
        self,
        quantity: str,
        first: int | None = None,
        last: int | None = None,
        *,
        positive: bool = False,
        allow_gaps: bool = False,
        allow_negative: bool = False,
        like: str | None = None,
    ) -> pd.Series:
        """A series by year, from its first to its last value within `first` to `last`.

        Zeros are refused if `positive`. Missing years (NaN) and negative values are refused, or warned of if allowed.
        With `like`, a mass is converted to the unit of that other series where both units are known.
        """
        column = self._column(quantity)
        if column is None:
            raise no_column(self.table, quantity)
        wanted = (self.years >= (first or 0)) & (self.years <= (self.years[-1] if last is None else last))
        if quantity == "catch":
            wanted &= self._fished_years(column)
        column = column.take(np.flatnonzero(wanted))
        numbers = column.numbers(minimum=-np.inf if allow_negative else 0, allow_missing=True)
        for index in np.flatnonzero(numbers < 0)[:1]:
            self.warnings.append(without_folder(str(column.error(index, "is negative")), self.table.source))
        if positive:
            remedy = "Correct it, or choose years that leave it out."
            column.refuse(numbers == 0, f"is zero, and the logarithm of {label(quantity)} is needed", remedy)
        self._record(quantity, column)
        series = self._by_year(numbers, self.years[wanted], column, quantity, allow_gaps)
        return series * self._factor(quantity, self.unit(quantity), like) if like else series

    def other(self, heading: str, *, allow_gaps: bool = True) -> pd.Series:
        """Any other column by year, such as a covariate. It may be negative."""
        column = chosen_column(self.table, "a series", heading)
        return self._by_year(column.numbers(allow_missing=True), self.years, column, heading, allow_gaps)

    def reference(self, quantity: str) -> float | None:
        """A reference point in the unit of the series it belongs to, or None if the stock has none."""
        for table, places in filter(None, (self.more_references, (self.table, self.places))):
            column = only_column(table, places, quantity)
            if column is None or not column.count():
                continue
            numbers = column.numbers(minimum=0, allow_missing=True)
            given = ~np.isnan(numbers)
            value = float(numbers[given][0])
            column.refuse(given & (numbers != value), f"differs from {value:g} above it", "Give a stock one value.")
            if value == 0 and quantity != "recruitment_age":
                continue  # databases write 0 for "not defined"
            self.taken[quantity] = f'"{column.heading}" ({value:g})'
            return value * self._factor(quantity, column.unit, _MEASURED_IN.get(quantity))
        recruits = self._column("recruitment") if quantity == "recruitment_age" else None
        age = _AGE.search(recruits.heading) if recruits else None
        return float(age[1]) if age else None

    def unit(self, quantity: str) -> str | None:
        """A series' unit as the table words it, if it does."""
        column = self._column(quantity)
        if column is None or quantity == "f":
            return None
        if written := _AGE.sub("", column.unit or "").removeprefix("at ").strip(" ,;"):
            return written
        stated = self._stated(*UNIT_HEADINGS.get(quantity, ()))
        return {"NE3": "thousands", "NE6": "millions", "NE9": "billions", "select units": None}.get(
            stated or "", stated
        )

    def notes(self) -> list[str]:
        """Which column was taken for what, and what else was chosen on the way."""
        return notes_of([self])[0]

    def _column(self, quantity: str) -> TableColumn | None:
        column = only_column(self.table, self.places, quantity)
        if quantity == "catch" and (landings := only_column(self.table, self.places, "landings")):
            # Many stocks fill in catches for a few years only. The two are never spliced: discards would jump in.
            return max(filter(None, (column, landings)), key=TableColumn.count)
        return column

    def _fished_years(self, catch: TableColumn) -> np.ndarray:
        """An assessment cannot know the catch of its own year: what stands there is a part, a forecast or a 0."""
        known = self.years < (self.assessment_year or np.inf)
        if left := [int(self.years[index]) for index in np.flatnonzero(~known) if not is_missing(catch.cells[index])]:
            self.remarks.append(f"{self.name}: the catch of {year_ranges(left)} is left out, as the year was not over.")
        return known

    def _record(self, quantity: str, column: TableColumn) -> None:
        unit = self.unit(quantity)
        if quantity == "ssb" and quantity not in self.taken:
            meaning = self._stated(SSB_MEANING) or "SSB"
            if not re.search(r"(ssb|spawning.*biomass)$|^select", meaning, re.IGNORECASE):
                self.warnings.append(f'{self.name}: what is taken for SSB is described as "{meaning}"')
            elif self._stated("StockSizeUnits") and unit and tonnes_in(unit) is None:
                self.warnings.append(f'{self.name}: SSB is given in "{unit}", which is not a mass')
        self.taken[quantity] = f'"{column.heading}"' + (f" ({unit})" if unit and unit not in column.heading else "")

    def _stated(self, *headings: str) -> str | None:
        column = self.table.find(*headings) if headings else None
        return next(filter(None, column.text()), None) if column else None

    def _factor(self, quantity: str, unit: str | None, like: str | None) -> float:
        own, target = tonnes_in(unit), tonnes_in(self.unit(like)) if like else None
        if not (like and own and target) or own == target:
            return 1.0
        self.remarks.append(f"{self.name}: {label(quantity)} is converted from {unit} to {self.unit(like)}.")
        return own / target

    def _by_year(self, numbers: np.ndarray, years: np.ndarray, column: TableColumn, name: str, gaps: bool) -> pd.Series:
        given = ~np.isnan(numbers)
        if not given.any():
            raise self.table.error(
                f'column "{column.heading}" has no values for {self.name} in the years that are needed',
                f"Its rows run from {self.years[0]} to {self.years[-1]}. Choose another stock, column or period.",
            )
        span = np.arange(years[given][0], years[given][-1] + 1)
        series = np.full(len(span), np.nan)
        series[years[given] - span[0]] = numbers[given]
        missing = span[np.isnan(series)].tolist()
        if missing:
            gap = f'{self.name} has a gap in column "{column.heading}": no value for {year_ranges(missing)}'
            index = int(np.searchsorted(self.years, missing[0]))
            stray = self.strays.get(missing[0], "")
            if not gaps:
                remedy = stray or "Fill in the years, or use those on one side of the gap."
                raise self.table.error(gap, remedy, index=index)
            self.warnings.append(without_folder(str(self.table.error(gap, stray, index=index)), self.table.source))
        return pd.Series(series, pd.Index(span, name="year"), name=name)


def notes_of(summaries: list[StockSummary]) -> tuple[list[str], list[str]]:
    """The notes and the warnings on stocks of one table, each said once."""
    taken: dict[str, dict[str, None]] = {}
    for summary in summaries:
        for quantity, heading in summary.taken.items():
            # Values and units belong to one stock each.
            taken.setdefault(quantity, {})[heading if len(summaries) == 1 else heading[: heading.rindex('"') + 1]] = (
                None
            )
    columns = "; ".join(f"{label(quantity)} = {' or '.join(headings)}" for quantity, headings in taken.items())
    remarks = dict.fromkeys(remark for summary in summaries for remark in summary.remarks)
    warnings = dict.fromkeys(warning for summary in summaries for warning in summary.warnings)
    table = summaries[0].table
    notes = [without_folder(note, table.source) for note in (f"Columns of {table.source}: {columns}", *table.notes)]
    return [*notes, *remarks], list(warnings)
