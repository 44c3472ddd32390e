"""One pass over a run, which counts all its particles and keeps the tracks of a few."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from drifter.numerics.arrays import Float64s, Int64s
from drifter.physics.calendar import Calendar
from drifter.physics.earth import DAY
from drifter.store.names import FATES
from drifter.store.trajectories import Trajectories

MOST_AGES = 61
QUANTITIES = {
    "depth": "Depth (m)",
    "length": "Length (mm)",
    "dry_weight": "Dry weight (mg)",
    "temperature": "Temperature (°C)",
    "salinity": "Salinity",
    "survival": "Survival",
}


@dataclass(frozen=True)
class Sample:
    """Some particles of one run, in random order. Arrays are by particle, or by particle and age."""

    calendar: Calendar
    ages: Float64s  # days
    source: NDArray[np.intp]
    fate: NDArray[np.int8]
    start: Float64s  # s since 1970
    end: Float64s
    lon: Float64s  # one that has ended stays where it ended
    lat: Float64s
    values: dict[str, Float64s]  # of QUANTITIES, and hatch_age
    fates: Int64s  # of all particles, by source and fate
    released: tuple[float, float]  # the first and last time, of all particles


def take_sample(run: Trajectories, sources: dict[str, int], size: int, by_source: bool) -> Sample:
    """About `size` particles; with `by_source`, as many of each source however few it released."""
    place = np.array([sources[name] for name in run.sources])
    fates = np.zeros((len(sources), len(FATES)), np.int64)
    for rows in run.blocks():
        np.add.at(fates, (place[run.read("source", rows)], run.read("fate", rows)), 1)
    released = fates.sum(axis=1)
    chance = size / np.maximum(released * np.count_nonzero(released) if by_source else released.sum(), 1)
    chance = np.broadcast_to(chance, len(sources))

    kept = np.unique(np.linspace(0, len(run.ages) - 1, MOST_AGES).round().astype(int))
    names = [name for name in (*QUANTITIES, "hatch_age") if name in run]
    random, first, last = np.random.default_rng(0), np.inf, -np.inf
    parts: list[dict[str, NDArray]] = []
    for rows in run.blocks():
        start, source = run.release_times(rows), place[run.read("source", rows)]
        first, last = min(first, start.min()), max(last, start.max())
        chosen = np.flatnonzero(random.random(len(source)) < chance[source])
        if len(chosen) or not parts:
            chosen = chosen if len(chosen) else np.zeros(1, int)
            part = {"source": source[chosen], "start": start[chosen], "end": run.end_times(rows)[chosen]}
            for name in ("fate", "lon", "lat", "end_lon", "end_lat", *names):
                values = run.read(name, rows)[chosen]
                part[name] = values[:, kept] if values.ndim == 2 else values
            parts.append(part)

    order = random.permutation(sum(len(part["source"]) for part in parts))
    taken = {name: np.concatenate([part[name] for part in parts])[order] for name in parts[0]}
    lon, lat = (np.where(np.isnan(taken[x]), taken[f"end_{x}"][:, None], taken[x]) for x in ("lon", "lat"))
    return Sample(
        run.calendar,
        run.ages[kept] / DAY,
        taken["source"],
        taken["fate"],
        taken["start"],
        taken["end"],
        lon,
        lat,
        {name: taken[name].astype(float) for name in names},
        fates,
        (first, last),
    )
