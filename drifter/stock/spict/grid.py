"""The Euler grid, the order of the states on it, and the terms that tie them to each other and to the data."""

import math

import numpy as np

from drifter.errors import InputError
from drifter.stock.spict.banded import band_from
from drifter.stock.spict.observations import INSTANT, Observations
from drifter.stock.spict.settings import SpictSettings
from drifter.stock.spict.terms import NEXT, B, F, G, H, Terms

# The groups of terms (see density.py). Series j of the data is group SERIES + j; SPARE singles out one observation.
B_START, F_START, F_STEP, H_START, H_STEP, G_START, G_STEP, SPARE, SERIES = range(9)


class EulerGrid:
    """From the first observation to the end of the management year, which is the first whole year after the data."""

    def __init__(self, data: Observations, settings: SpictSettings) -> None:
        self.per_year = _steps_per_year(data, settings.steps_per_year)
        self.step = 1 / self.per_year
        self.start = float(data.time.min())
        self.management_year = math.ceil(data.end.max() - INSTANT)
        self.times = self.start + np.arange(self.point_from(self.management_year + 1) + 1) / self.per_year
        self.last_time = float((data.end - self.step * data.is_catch).max())
        self.last = int((self.last_time - self.start + INSTANT) * self.per_year)
        self.seasonal_f = _seasonal_f(data, settings, self.per_year)

        # Each observation's grid points: those of a catch's interval, or the one nearest to an index.
        nearest = np.ceil((data.time - self.start) * self.per_year - 0.5 - INSTANT).astype(int)
        self.begins = np.where(data.is_catch, self.point_from(data.time), nearest)
        self.ends = self.begins + np.maximum(np.rint(data.interval * self.per_year).astype(int), 1)
        self.closed = np.zeros(len(self.times), dtype=bool)
        for begin, end in zip(self.begins[data.value == 0], self.ends[data.value == 0], strict=True):
            self.closed[begin:end] = True

        self.at = self._order_states(settings.productivity == "gradual")
        self.size = int(self.at.max()) + 1
        self._data, self._process = data, self._process_links()
        self.terms = self.terms_of(np.flatnonzero(data.value > 0), len(self.times))
        self.band = band_from(self._first_columns())

    def point_from(self, time: float | np.ndarray) -> np.ndarray:
        """The first grid point at or after a time."""
        return np.maximum(np.ceil((time - self.start - INSTANT) * self.per_year), 0).astype(int)

    def year(self, year: int) -> slice:
        return slice(int(self.point_from(year)), int(self.point_from(year + 1)))

    def terms_of(self, observations: np.ndarray, points: int, single_out_last: bool = False) -> Terms:
        """The terms of some observations, on the first `points` of the grid."""
        data = self._data
        groups, begins = SERIES + data.series[observations], self.begins[observations]
        if single_out_last:
            groups[-1] = SPARE
        values = np.log(np.column_stack([data.value[observations], data.sd_factor[observations]]))
        caught = data.is_catch[observations]
        process = self._process[self._process[:, 0] <= self.at[points - 1, F]]
        seen = self.at[begins, B]
        return Terms(
            self.step,
            self.at[:points],
            np.concatenate([process, np.column_stack([seen, seen, groups])[~caught]]),
            np.concatenate([np.zeros((len(process), 2)), values[~caught]]),
            np.column_stack([begins, self.ends[observations], groups])[caught],
            values[caught],
        )

    def _order_states(self, gradual: bool) -> np.ndarray:
        """By time, and within a grid point H (if its quarter begins there), B, G and F."""
        quarter = np.floor(4 * self.times + INSTANT)
        new_h = (np.diff(quarter, prepend=-np.inf) > 0) & (self.seasonal_f == "spline-ar")
        at = np.full((len(self.times), 5), -1)
        at[:, F] = np.cumsum(2 + gradual + new_h) - 1
        at[:, B] = at[:, F] - 1 - gradual
        at[:, H] = np.maximum.accumulate(np.where(new_h, at[:, B] - 1, -1))
        at[:-1, NEXT] = at[1:, B]
        if gradual:
            at[:, G] = at[:, F] - 1
        return at

    def _process_links(self) -> np.ndarray:
        links = [[(self.at[0, B], self.at[0, B], B_START)]]
        for column, lag, start, step in ((F, 1, F_START, F_STEP), (H, 4, H_START, H_STEP), (G, 1, G_START, G_STEP)):
            if self.at[0, column] >= 0:
                states = np.unique(self.at[:, column])
                earlier = np.concatenate([states[:lag], states[:-lag]])
                links.append(np.column_stack([states, earlier, np.where(states == earlier, start, step)]).tolist())
        return np.concatenate(links)

    def _first_columns(self) -> np.ndarray:
        """For each state, the earliest one that shares a term with it."""
        at, first = self.at, np.arange(self.size)
        lowest = np.where(at[:, H] >= 0, at[:, H], at[:, B])
        np.minimum.at(first, at[at >= 0], np.broadcast_to(lowest[:, None], at.shape)[at >= 0])
        np.minimum.at(first, self._process[:, 0], self._process[:, 1])
        for begin, end, _ in self.terms.catches:
            states = slice(lowest[begin], at[end - 1, F] + 1)
            first[states] = np.minimum(first[states], lowest[begin])
        return first


def _steps_per_year(data: Observations, wanted: int | None) -> int:
    """A catch is summed over whole steps, so a step that does not divide its interval would misstate it."""
    intervals = np.unique(data.interval[data.is_catch])
    for count in [wanted] if wanted else [16, 24, 48, 20, 52]:
        misfits = intervals[np.abs(intervals * count - np.maximum(np.rint(intervals * count), 1)) > 1e-3]
        if not len(misfits):
            return count
    raise InputError(
        f"a catch interval of {misfits[0]:g} years is not a whole number of steps of 1/{wanted or 16} year",
        "Sum the catches to months, quarters or years, or choose `steps_per_year` to fit them.",
    )


def _seasonal_f(data: Observations, settings: SpictSettings, per_year: int) -> str:
    quarterly = shows_seasons(data)
    if settings.seasonal_f.startswith("spline") and not quarterly:
        raise InputError("a seasonal pattern in F needs catches by quarter or month", "Leave out `seasonal_f`.")
    if settings.seasonal_productivity and not (quarterly and per_year >= 4):
        raise InputError(
            "seasonal productivity needs catches by quarter or month, and at least 4 steps a year",
            "Leave out `seasonal_productivity`.",
        )
    return settings.seasonal_f if settings.seasonal_f != "auto" else "spline" if quarterly else "none"


def shows_seasons(data: Observations) -> bool:
    return bool(data.interval[data.is_catch].min() <= 0.25 + INSTANT)
