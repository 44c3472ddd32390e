"""One pass over a run's trajectories, which keeps sums and 12 bytes a particle. Only what occurs is stored."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from drifter.connectivity.destinations import OUTSIDE, UNSETTLED, Destinations
from drifter.connectivity.quantiles import GroupedValues
from drifter.connectivity.statistics import ratio
from drifter.numerics.arrays import Float64s, Int32s, Int64s
from drifter.physics.earth import DAY, distance, lon_lat, unit_vectors
from drifter.store.names import FATES
from drifter.store.trajectories import DEAD, DRIFTING, SETTLED, Trajectories

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
MOST_RELEASES = 100_000  # sources × times; beyond it, the times of one day are pooled


@dataclass
class Counts:
    """A release is the particles of one source and one time. Tables hold sums, and name things by their index."""

    year: int  # of the first release
    pooled: bool  # whether the times of one day count as one release
    releases: pd.DataFrame  # source, time, day, particles; at the chosen age: recruits, recruits_squared
    records: pd.DataFrame  # release, age, destination, particles, survivors
    pairs: pd.DataFrame  # at the chosen age: source, destination, particles, survivors, …_squared, distance, exposure
    centres: tuple[Float64s, Float64s]  # lon and lat by release and age
    distances: Float64s  # km, by source and quantile
    released_in: Int64s  # by destination
    retained: Int64s


def count_run(
    run: Trajectories, destinations: Destinations, sources: list[str], observations: NDArray[np.intp], chosen: int
) -> Counts:
    """Count at each of `observations`; `chosen` is the place among them of the age that the matrix is for."""
    year, pooled, releases, release_of = _releases(run, sources)
    source_of, ages, size = releases.source.to_numpy(), len(observations), len(destinations)
    place = {name: index for index, name in enumerate(destinations.regions.names)}
    namesake = np.array([place.get(name, -1) for name in sources])
    is_nursery = np.append(destinations.nursery, np.zeros(len(destinations.others), bool))

    records, pairs = [], []
    directions = np.zeros((3, len(releases) * ages))
    recruits, homes = np.zeros((2, len(releases))), np.zeros((2, size), np.int64)
    travelled = GroupedValues(run.size, len(sources))
    for rows in run.blocks():
        block = _Block(run, rows, observations, destinations)
        release = release_of[rows].astype(np.int64)
        source = source_of[release]
        cell = (release[:, None] * ages + np.arange(ages)).ravel()
        records.append(_sum_by(cell * size + block.destination.ravel(), survivors=block.survival.ravel()))
        vectors = unit_vectors(block.lon, block.lat)
        for total, component in zip(directions, np.moveaxis(vectors, -1, 0), strict=True):
            np.add.at(total, cell, np.where(block.lost, 0, component).ravel())

        destination, survival = block.destination[:, chosen], block.survival[:, chosen]
        kilometres = distance(vectors[:, 0], vectors[:, chosen]) / 1000
        travelled.add(source[~block.lost[:, chosen]], kilometres[~block.lost[:, chosen]])
        sums = {"survivors": survival, "survivors_squared": survival**2, "distance": kilometres}
        pairs.append(_sum_by(source * size + destination, **sums, **_exposure(run, rows, observations[chosen])))
        for total, power in zip(recruits, (1, 2), strict=True):
            np.add.at(total, release, is_nursery[destination] * survival**power)
        home = np.where(namesake[source] >= 0, namesake[source], block.start)
        homes += [np.bincount(home, minlength=size), np.bincount(home[home == destination], minlength=size)]

    directions[:, ~directions.any(axis=0)] = np.nan
    return Counts(
        year,
        pooled,
        releases.assign(recruits=recruits[0], recruits_squared=recruits[1]),
        _merge(records, release=len(releases), age=ages, destination=size),
        _merge(pairs, source=len(sources), destination=size),
        lon_lat(directions.T.reshape(len(releases), ages, 3)),
        travelled.quantiles(QUANTILES),
        *homes,
    )


class _Block:
    """Some particles at the observations that are counted. One that has ended stays where it ended."""

    def __init__(self, run: Trajectories, rows: slice, observations: NDArray[np.intp], places: Destinations) -> None:
        fate = run.read("fate", rows)[:, None]
        lon = run.read("lon", rows)[:, observations]
        # One that ends in its very last step may still be observed; it counts by its fate, as in the summary.
        ended = np.isnan(lon) | ((fate != DRIFTING) & (observations == len(run.ages) - 1))

        def or_at_end(name: str, values: NDArray[np.floating]) -> Float64s:
            return np.where(ended, run.read(f"end_{name}", rows)[:, None], values).astype(float, copy=False)

        self.lon, self.lat = or_at_end("lon", lon), or_at_end("lat", run.read("lat", rows)[:, observations])
        self.lost = ended & (fate >= DEAD)
        self.destination = places.locate(self.lon, self.lat)
        self.start = self.destination[:, 0].copy()
        if UNSETTLED in places.others:
            self.destination[~(ended & (fate == SETTLED))] = places.other(UNSETTLED)
        by_fate = np.array([places.other(name if name in places.others else OUTSIDE) for name in FATES])
        self.destination = np.where(self.lost, by_fate[fate], self.destination)
        self.survival = np.where(ended & (fate == DEAD), 0.0, 1.0)
        if "survival" in run:
            self.survival *= or_at_end("survival", run.read("survival", rows)[:, observations])


def _releases(run: Trajectories, sources: list[str]) -> tuple[int, bool, pd.DataFrame, Int32s]:
    """The first year, whether days are pooled, the table of releases, and each particle's row in it."""
    place = {name: index for index, name in enumerate(sources)}
    renumbered = np.array([place[name] for name in run.sources])
    kind_of, kinds, sizes, seen = np.empty(run.size, np.int32), [], [], 0
    for rows in run.blocks():  # a kind is a source and a time within one block
        local, found = pd.factorize(renumbered[run.read("source", rows)] + 1j * run.release_times(rows))
        kind_of[rows], seen = seen + local, seen + len(found)
        kinds.append(found)
        sizes.append(np.bincount(local))
    source, starts = np.concatenate(kinds).real.astype(np.int64), np.concatenate(kinds).imag
    for pooled in (False, True):
        when, times = pd.factorize(starts // DAY * DAY if pooled else starts, sort=True)
        release_of, keys = pd.factorize(source * len(times) + when, sort=True)
        if len(keys) <= MOST_RELEASES:
            break
    first = run.calendar.date(times[0])
    new_year = np.floor(times[0] / DAY) - first.dayofyr
    time = times[keys % len(times)]
    day = (np.floor(time / DAY) - new_year).astype(np.int32)
    particles = np.bincount(release_of, np.concatenate(sizes)).astype(np.int64)
    table = {"source": keys // len(times), "time": time, "day": day, "particles": particles}
    return first.year, pooled, pd.DataFrame(table), release_of.astype(np.int32)[kind_of]


def _exposure(run: Trajectories, rows: slice, last: int) -> dict[str, Float64s]:
    """Each particle's mean exposure up to an observation, and whether it has one."""
    intervals = np.diff(run.ages[: last + 1])
    sums: dict[str, Float64s] = {}
    for name in run.exposure:
        values = run.read(name, rows)
        means = values[:, 1 : last + 1]
        known = np.isfinite(means)
        mean = ratio(np.where(known, means, 0) @ intervals, known @ intervals)
        mean = np.where(np.isnan(mean), values[:, 0], mean)  # it ended before a second observation
        sums |= {f"total:{name}": np.nan_to_num(mean), f"known:{name}": np.isfinite(mean)}
    return sums


def _sum_by(keys: NDArray[np.number], **values: Float64s) -> pd.DataFrame:
    places, found = pd.factorize(keys)
    sums = {name: np.bincount(places, weights) for name, weights in values.items()}
    return pd.DataFrame({"particles": np.bincount(places), **sums}, index=found)


def _merge(parts: list[pd.DataFrame], **sizes: int) -> pd.DataFrame:
    """Add up the blocks' sums, and split their keys into the indices that they were made of."""
    total = pd.concat(parts).groupby(level=0).sum()
    indices = np.unravel_index(total.index.to_numpy(), tuple(sizes.values()))
    columns = {name: index.astype(np.int32) for name, index in zip(sizes, indices, strict=True)}
    return total.reset_index(drop=True).assign(**columns)
