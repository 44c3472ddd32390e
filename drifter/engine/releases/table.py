"""A user's table of release points."""

from datetime import MAXYEAR, MINYEAR, datetime
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from drifter.engine.releases.settings import MOST_PARTICLES
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s, Int64s
from drifter.settings.snapshots import Snapshot, path_or_frame

if TYPE_CHECKING:
    from drifter.tables import Table, TableColumn

_LON = ("lon", "longitude", "long", "lng", "decimal longitude", "x")
_LAT = ("lat", "latitude", "decimal latitude", "y")
_TIME = ("time", "datetime", "date time", "release time", "date", "release date", "start", "timestamp")
_COUNT = ("count", "number", "particles", "n", "mult")
_METRES = ("m", "metre", "metres", "meter", "meters")


class ReleaseTable(NamedTuple):
    """None stands for a column that the table does not have."""

    table: "Table"
    lon: Float64s
    lat: Float64s
    depth: Float64s | None
    """NaN for "bottom"."""
    time: NDArray[np.datetime64] | None
    count: Int64s | None  # type: ignore[assignment]
    source: list[str] | None
    unused: list[str]


def read_release_table(path: Path | Snapshot) -> ReleaseTable:
    from drifter.tables import read_table

    table = read_table(path_or_frame(path), expect=(*_LON[:-1], *_LAT[:-1]))
    if not len(table):
        raise table.error("there are no rows under the header", "Give at least one point.")
    lon, lat = table.require(*_LON), table.require(*_LAT)
    depth, count = table.find("depth", "release depth", "z"), table.find(*_COUNT)
    time, date, source = table.find(*_TIME), table.find("date", "release date"), table.find("source")
    used = (lon, lat, depth, count, time, date, source)
    latitudes = lat.numbers()
    lat.refuse(np.abs(latitudes) > 90, "is beyond the pole", "Give degrees, and see whether lon and lat are swapped.")
    counts = count.numbers(minimum=0, maximum=MOST_PARTICLES, whole=True) if count else None
    if counts is not None and not 0 < counts.sum() <= MOST_PARTICLES:
        raise table.error(
            f"the counts add up to {counts.sum():,.0f}", f"Release from 1 to {MOST_PARTICLES:,} particles."
        )
    if source:
        source.refuse(np.array([not name for name in source.text()]), "is missing", "Name the row's source.")
    return ReleaseTable(
        table,
        lon.numbers(minimum=-360, maximum=360),
        latitudes,
        _depths(depth) if depth else None,
        _times(time, date) if time else None,
        None if counts is None else counts.astype(np.int64),
        source.text() if source else None,
        [column.heading for column in table.columns if column.heading and column not in used],
    )


def _depths(column: "TableColumn") -> Float64s:
    if column.unit and column.unit.lower() not in _METRES:
        raise column.error(0, f"is in {column.unit}", "Give depths in metres.")
    if column.parsed is None and (bottom := np.array([cell.lower() == "bottom" for cell in column.cells])).any():
        depths = np.full(len(bottom), np.nan)
        depths[~bottom] = _depths(column.take(np.flatnonzero(~bottom))) if not bottom.all() else []
        return depths
    depths = column.numbers(maximum=12_000)
    column.refuse(depths < 0, "is negative", "Depth is in metres below the surface, positive down.")
    return depths


def _times(time: "TableColumn", date: "TableColumn | None") -> NDArray[np.datetime64]:
    """Also where the date and the time of day have a column each."""
    from dataclasses import replace

    if date and date is not time and all(len(cell) <= len("12:00:00 PM") and ":" in cell for cell in time.cells):
        cells = [f"{day} {hour}" for day, hour in zip(date.cells, time.cells, strict=True)]
        time = replace(date, load=lambda: cells, parsed=None)
    return time.times()


def years_later(when: datetime, years: int) -> datetime:
    """The same date in another year; 29 February becomes the 28th where that year has none."""
    if not MINYEAR <= when.year + years <= MAXYEAR:
        raise InputError(
            f"a release on {when.date()} would move to the year {when.year + years}",
            f"Keep it within the years {MINYEAR} to {MAXYEAR}: change ensemble.years or release.shift_years.",
        )
    try:
        return when.replace(year=when.year + years)
    except ValueError:
        return when.replace(year=when.year + years, day=28)
