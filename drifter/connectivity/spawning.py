"""The share of a season's spawning that each release stands for."""

from calendar import isleap
from pathlib import Path

import numpy as np
import pandas as pd

from drifter.connectivity.settings import SpawningSettings
from drifter.errors import InputError, suggestion
from drifter.numerics.arrays import Float64s, Int64s
from drifter.physics.earth import DAY
from drifter.settings.snapshots import Snapshot, path_or_frame
from drifter.tables import read_table

YEAR = 365.25  # days
_SOURCE = ("source", "ground", "spawning ground", "release", "name")
_WEIGHT = ("weight", "spawning", "eggs", "egg production")


class Spawning:
    """The settings, checked against the run's sources."""

    def __init__(self, settings: SpawningSettings | None, sources: list[str]) -> None:
        self._settings = settings = settings or SpawningSettings.model_validate({})
        self._place = "connectivity.spawning.table" if settings.table else "connectivity.spawning.grounds"
        if isinstance(settings.table, Path):
            self._place = str(settings.table)
        self._table: pd.DataFrame | None = None
        if settings.table:
            self._table = _read(settings.table)
        elif settings.grounds:
            self._table = pd.DataFrame(list(settings.grounds.items()), columns=["source", "weight"])
        if self._table is not None and "source" in self._table:
            self._check_sources(set(self._table.source), sources)

    def shares(self, releases: pd.DataFrame, year: int) -> Float64s:
        """For one member's releases (`source` by name, `day` counted from 1 January of `year`, `particles`)."""
        particles = releases.particles.to_numpy(float)
        of_its_day = particles / releases.groupby(["source", "day"]).particles.transform("sum").to_numpy()
        days = releases.day.to_numpy()
        table = self._rows_of(year, days.max())
        by_source = dict(list(table.groupby("source"))) if table is not None and "source" in table else {}
        weights = np.zeros(len(releases))
        for source, own in releases.groupby("source").indices.items():
            rows = by_source.get(source) if by_source else table
            if table is not None and rows is None:
                raise InputError(f'{self._place} has no weight for "{source}" in {year}', "Add one; it may be 0.")
            if rows is not None and "day" in rows:
                weights[own] = of_its_day[own] * np.interp(days[own], rows.day, rows.weight, left=0, right=0)
            else:
                shape = particles[own] if self._settings.peak is None else of_its_day[own] * self._season(days[own])
                ground = by_source[source].weight.iloc[0] if by_source else particles[own].sum()
                weights[own] = shape / shape.sum() * ground
        if not weights.any():
            raise InputError(
                f"{self._place} gives no spawning to any release of {year}",
                f"Particles were released on days {days.min()} to {days.max()} of the year. Give weights there.",
            )
        return weights / weights.sum()

    def _season(self, days: Int64s) -> Float64s:
        """A bell round the nearest peak, scaled to its largest value so that far tails do not underflow."""
        assert self._settings.peak is not None and self._settings.sd is not None
        from_peak = (days - self._settings.peak + YEAR / 2) % YEAR - YEAR / 2
        exponent = -0.5 * (from_peak * DAY / self._settings.sd) ** 2
        return np.exp(exponent - exponent.max())

    def _rows_of(self, year: int, last_day: int) -> pd.DataFrame | None:
        table = self._table
        if table is None or "year" not in table:
            return table
        rows, length = table[table.year == year], 365 + isleap(year)
        if rows.empty:
            raise InputError(f"{self._place} has no spawning for {year}", "Add that year, or give days without years.")
        if "day" in rows and max(rows.day.max(), length) < last_day:  # the season runs over New Year
            following = table[table.year == year + 1]
            return pd.concat([rows, following.assign(day=following.day + length)])
        return rows

    def _check_sources(self, named: set[str], sources: list[str]) -> None:
        if unknown := sorted(named - set(sources)):
            raise InputError(f'{self._place} names "{unknown[0]}", which is no source', suggestion(unknown[0], sources))
        if missing := [source for source in sources if source not in named]:
            raise InputError(f'{self._place} has no weight for the source "{missing[0]}"', "Add one; it may be 0.")


def _read(path: Path | Snapshot) -> pd.DataFrame:
    table = read_table(path_or_frame(path), expect=(*_WEIGHT, *_SOURCE))
    weight = table.require(*_WEIGHT)
    keys: dict[str, object] = {}
    if source := table.find(*_SOURCE):
        keys["source"] = source.text()
    if date := table.find("date", "time"):
        dates = pd.DatetimeIndex(date.times())
        keys |= {"year": dates.year, "day": dates.day_of_year}
    else:
        if year := table.find("year"):
            keys["year"] = year.numbers(whole=True)
        if day := table.find("day", "day of year", "doy", "julian day"):
            keys["day"] = day.numbers(minimum=0, maximum=732)
    if "source" not in keys and "day" not in keys:
        raise table.error("the weights have no source, day or date", "Add a column that says what each is for.")
    frame = pd.DataFrame({**keys, "weight": weight.numbers(minimum=0)})
    weight.refuse(frame.duplicated(list(keys)).to_numpy(), f"repeats a row's {' and '.join(keys)}", "Keep one.")
    return frame.sort_values(list(keys))
