"""All the releases of a run, in the order of their particles' numbers."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from drifter.engine.releases.series import ReleaseSeries
from drifter.engine.releases.settings import MOST_PARTICLES
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s, Int64s


class Schedule:
    def __init__(self, series: Sequence[ReleaseSeries], direction: int) -> None:
        self.series = series
        self.size = sum(one.size for one in series)
        if self.size > MOST_PARTICLES:
            raise InputError(
                f"{self.size:,} particles are more than memory or disk can hold; the limit is {MOST_PARTICLES:,}",
                "Lower release.count.",
            )
        self._first = np.cumsum([0, *(one.size for one in series)])

        # Places of the same name in releases of different names are different sources.
        owners = Counter(source for _, source in {(one.name, source) for one in series for source in one.sources})
        named = [
            [f"{one.name}/{s}" if owners[s] > 1 and one.named_places else s for s in one.sources] for one in series
        ]
        number = {source: n for n, source in enumerate(dict.fromkeys(s for names in named for s in names))}
        self.sources = list(number)
        self._source = [np.array([number[source] for source in names]) for names in named]

        times = np.concatenate([one.times for one in series])
        self.origin = float(direction * (direction * times).min())
        """The time of the first release, from which ticks are counted."""
        ticks = np.round(direction * (times - self.origin) * 1000).astype(np.int64)
        order = np.argsort(ticks, kind="stable")
        self.ticks = ticks[order]
        self.counts = np.concatenate([one.counts for one in series])[order]
        self._series = np.repeat(np.arange(len(series)), [one.times.size for one in series])[order]
        self._time = np.concatenate([np.arange(one.times.size) for one in series])[order]

    def due(self, tick: int, share: range) -> Iterator[tuple[ReleaseSeries, Int64s, Int64s]]:
        """For each series with particles of this share to release now: their numbers, and their places."""
        for event in range(*np.searchsorted(self.ticks, [tick, tick + 1])):
            series, first = self.series[self._series[event]], int(self._first[self._series[event]])
            numbers, sites = series.numbered(int(self._time[event]), range(share.start - first, share.stop - first))
            if numbers.size:
                yield series, first + numbers, sites

    def next_after(self, tick: int) -> int | None:
        event = np.searchsorted(self.ticks, tick, "right")
        return int(self.ticks[event]) if event < self.ticks.size else None

    def origins(self, block: range) -> tuple[Int64s, Int64s]:
        """The series and the source of each of these particles."""
        numbers = np.arange(block.start, block.stop)
        series, source = np.searchsorted(self._first, numbers, "right") - 1, np.empty(numbers.size, np.int64)
        for n in range(series[0], series[-1] + 1):
            own = slice(*np.searchsorted(series, [n, n + 1]))
            source[own] = self._source[n][self.series[n].source_of(numbers[own] - self._first[n])]
        return series, source

    def outline(self) -> Float64s:
        """Longitudes and latitudes of a point at sea in each place of release."""
        return np.concatenate([series.places.outline()[:2] for series in self.series], axis=1)

    def most_at_once(self, duration: int) -> int:
        """The most particles at sea, if none ends early."""
        released = np.append(0, np.cumsum(self.counts))
        return int((released[1:] - released[np.searchsorted(self.ticks, self.ticks - duration, "right")]).max())
