"""One [[release]]: its places, its times and the numbers of its particles.

Nothing is kept for each particle, so a series of a billion costs no more than one of a thousand until it is released.
"""

from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from drifter.engine.grids.domain import Domain
from drifter.engine.population import Position
from drifter.engine.releases.places import Places, ReleaseAreas, ReleasePoints, covers
from drifter.engine.releases.settings import Release
from drifter.engine.releases.table import ReleaseTable, read_release_table, years_later
from drifter.errors import InputError, shortlist
from drifter.numerics.arrays import Float64s, Int64s
from drifter.numerics.random import keys_of, stream, uniforms
from drifter.physics.calendar import Calendar

if TYPE_CHECKING:
    from drifter.regions import Regions

MOST_TIMES = 1_000_000


class ReleaseDates(NamedTuple):
    """What can be known of a release before the ocean is open."""

    settings: Release
    rows: ReleaseTable | None
    given: list[datetime]
    """The distinct times of a table, or `start` and `end`."""
    which: Int64s | None
    """For each row of a table with times, its place in `given`."""

    @classmethod
    def of(cls, settings: Release) -> "ReleaseDates":
        rows = read_release_table(settings.table) if settings.table else None
        if rows and rows.time is not None:
            if settings.every:
                raise rows.table.error("the table has times, and so has its release", "Remove `end` and `every`.")
            times, which = np.unique(rows.time, return_inverse=True)
            return cls(settings, rows, [years_later(when, settings.shift_years) for when in times.tolist()], which)
        if settings.start is None:
            raise InputError(
                f"{rows and rows.table.source} has no column of times", "Add one, or give the release a `start`."
            )
        return cls(settings, rows, [settings.start, settings.end or settings.start], None)


class ReleaseSeries:
    """Particles are numbered by time and then by place; those of a table with times, by row."""

    def __init__(self, dates: ReleaseDates, name: str, domain: Domain, calendar: Calendar, backward: bool) -> None:
        settings, rows = dates.settings, dates.rows
        self.name, self.label, self._domain = name, f'release "{name}"', domain
        self.notes: list[str] = []
        self.by_sea_floor = settings.sea_floor is not None
        spread = settings.depth if isinstance(settings.depth, tuple) else (settings.depth, settings.depth)
        top, bottom = (np.nan if depth == "bottom" else float(depth) for depth in spread)
        sources: list[str] | None = None
        self.places: Places
        if settings.region:
            self.places, sources = self._areas(settings, np.nan_to_num(top))
            self._top, self._bottom = np.full(len(sources), top), np.full(len(sources), bottom)
            sources = sources if len(sources) > 1 or settings.name is None or settings.skip_without_sea else None
        else:
            lon, lat = np.array(
                np.broadcast_arrays(*(rows[1:3] if rows else (settings.lon, settings.lat))), float
            ).reshape(2, -1)
            self._top, self._bottom = np.full(lon.size, top), np.full(lon.size, bottom)
            if rows:
                sources = rows.source
                self._top, self._bottom = (self._top, self._bottom) if rows.depth is None else (rows.depth, rows.depth)
                self._note_columns(settings, rows)
            self.places = ReleasePoints(domain, lon, lat, self._top, lambda site: self._point(rows, site))
        counts = np.full(self._top.size, settings.count) if not rows or rows.count is None else rows.count
        self._offsets = np.append(0, np.cumsum(counts))
        number = {source: n for n, source in enumerate(dict.fromkeys(sources or [name]))}
        self.sources, self.named_places = list(number), sources is not None
        self._source = np.array([number[source] for source in sources]) if sources else np.zeros(len(counts), int)

        given = np.array([calendar.seconds(when) for when in dates.given])
        self._rows_at: list[Int64s] | None = None
        if dates.which is None:
            self.times = self._repeated(given[0], given[1], settings.every, backward)
            self.counts = np.full(self.times.size, counts.sum(dtype=float))
        else:
            self.times, which = np.unique(np.round(given[dates.which], 3), return_inverse=True)
            self.counts = np.bincount(which, counts)
            self._rows_at = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
        self.size = int(self.counts.sum())

    @property
    def at_bottom(self) -> bool:
        return bool(np.isnan(self._top).any())

    def _areas(self, settings: Release, least: float) -> tuple[ReleaseAreas, list[str]]:
        from drifter.regions import read_regions

        assert settings.region
        regions = read_regions(settings.region, settings.name_column)
        regions = regions if settings.feature is None else regions.select(settings.feature)
        self.notes += regions.remarks
        shallowest, deepest = settings.sea_floor or (0.0, np.inf)
        if least > shallowest:
            self.notes.append(f"Particles of {self.label} start only where the sea is at least {least:g} m deep.")
        return self._with_sea(regions, (max(shallowest, least), deepest), settings.skip_without_sea)

    def _with_sea(
        self, regions: "Regions", sea_floor: tuple[float, float], skip: bool
    ) -> tuple[ReleaseAreas, list[str]]:
        areas, names = ReleaseAreas(self._domain, regions, sea_floor), np.array(regions.names, object)
        if not (empty := areas.without_sea).any():
            return areas, list(names)
        listed = shortlist([f'"{name}"' for name in names[empty]])
        depth = f" between {sea_floor[0]:g} and {sea_floor[1]:g} m deep" if sea_floor[1] < np.inf else ""
        depth = depth or (f" at least {sea_floor[0]:g} m deep" if sea_floor[0] else "")
        problem = f"the ocean has no sea{depth} in {listed} of {regions.source}"
        if empty.all() or not skip:
            others = "" if empty.all() else " To release from the others, set skip_without_sea = true."
            remedy = f"Check the polygons' longitudes and latitudes, and the depths.{others}"
            raise InputError(f"{self.label}: {problem}", covers(self._domain), remedy)
        self.notes.append(f"Some polygons of {self.label} are left out: {problem}.")
        return self._with_sea(regions.select(names[~empty]), sea_floor, skip)

    def _point(self, rows: ReleaseTable | None, site: int) -> str:
        if rows:
            return f"{self.label}: {rows.table.source}, row {rows.table.rows[site]},"
        return f"point {site + 1} of {self.label}" if self._top.size > 1 else self.label

    def _note_columns(self, settings: Release, rows: ReleaseTable) -> None:
        overruled = {"depth": settings.depth != 0, "count": settings.count != 1, "time": settings.start is not None}
        for column, given in overruled.items():
            if given and getattr(rows, column) is not None:
                self.notes.append(f"The {column} in the table of {self.label} is used, and not that in the scenario.")
        spellings: dict[str, str] = {}
        for source in dict.fromkeys(rows.source or []):
            if (first := spellings.setdefault(source.casefold(), source)) != source:
                self.notes.append(f'"{first}" and "{source}" in the table of {self.label} are different sources.')
        if rows.unused:
            self.notes.append(
                f"These columns in the table of {self.label} are not used: {', '.join(rows.unused[:20])}."
            )

    def _repeated(self, start: float, end: float, every: float | None, backward: bool) -> Float64s:
        if end < start and not backward:
            raise InputError(f"{self.label} ends before it starts", "Give `end` a later time than `start`.")
        count = round(abs(end - start) * 1000) // round(every * 1000) + 1 if every else 1
        if count > MOST_TIMES:
            raise InputError(f"{self.label} has {count:,} times, and the limit is {MOST_TIMES:,}", "Lengthen `every`.")
        return start + np.sign(end - start) * (every or 0) * np.arange(count)

    def numbered(self, time: int, wanted: range) -> tuple[Int64s, Int64s]:
        """The particles of release time number `time` whose numbers are `wanted`, and their places."""
        if self._rows_at is None:
            sites, base = np.arange(self._top.size), time * int(self._offsets[-1])
        else:
            sites, base = self._rows_at[time], 0
        first, stop = (np.clip(base + self._offsets[sites + end], wanted.start, wanted.stop) for end in (0, 1))
        counts = stop - first
        return (stop - np.cumsum(counts)).repeat(counts) + np.arange(counts.sum()), sites.repeat(counts)

    def source_of(self, numbers: Int64s) -> Int64s:
        return self._source[np.searchsorted(self._offsets, numbers % self._offsets[-1], "right") - 1]

    def place(self, sites: Int64s, keys: Int64s, time: float) -> tuple[Position, Float64s]:
        """Positions and depths."""
        keys = keys_of(keys, stream("place", round(time * 1000)))
        position, floor = self.places.draw(sites, keys)
        top, bottom = self._top[sites], np.fmin(self._bottom[sites], floor)
        if (unset := np.isnan(top)).any():
            top[unset] = self._domain.deepest_layer(floor[unset])
        return position, np.minimum(top + uniforms(keys, -1) * (bottom - top), floor)
