"""Check the settings before a drift, analyse it afterwards, and write the result."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from drifter.connectivity.counts import count_run
from drifter.connectivity.dataset import assemble
from drifter.connectivity.destinations import Destinations, regions_of
from drifter.connectivity.recruitment import recruitment_index
from drifter.connectivity.settings import ConnectivitySettings
from drifter.connectivity.spawning import Spawning
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.settings import format_duration
from drifter.store.members import MemberFolder
from drifter.store.trajectories import SETTLED, STRANDED, Trajectories

MOST_AGES = 128  # at which particles are counted
MOST_ROWS = 100_000_000  # of connectivity.csv
_SAME_AGE = 0.01  # s


def check(
    settings: ConnectivitySettings, sources: list[str], duration_s: float, every_s: float, members: int = 1
) -> list[str]:
    """Refuse now what would fail after the drift. Returns notes on what is assumed."""
    if settings.age is not None:
        before = min(settings.age, duration_s) // every_s * every_s
        _place_of(settings.age, np.unique(np.minimum([before, before + every_s, duration_s], duration_s)))
    Spawning(settings.spawning, sources)
    regions = regions_of(settings, [])
    if settings.grid and not (settings.grid.lon and settings.grid.lat):
        if settings.nurseries:
            raise InputError(
                "connectivity.nurseries needs a grid with fixed edges", "Give connectivity.grid lon and lat."
            )
        return []
    destinations = Destinations.of(regions, settings)
    _refuse_too_large(members, sources, destinations)
    return _notes(settings, destinations)


def analyse(members: Sequence[MemberFolder], settings: ConnectivitySettings) -> xr.Dataset:
    """Counts by source, destination, release time and age, and the measures made from them."""
    runs = [Trajectories(member.folder) for member in members]
    if len(calendars := {run.calendar.name for run in runs}) > 1:
        raise InputError(f"the runs have different calendars: {', '.join(sorted(calendars))}", "Analyse each alone.")
    sources = list(dict.fromkeys(name for run in runs for name in run.sources))
    spawning = Spawning(settings.spawning, sources)
    ages, chosen, notes = _ages(members, runs, settings.age)
    fates = {int(fate) for run in runs for fate in np.flatnonzero(np.bincount(run.read("fate")))}
    destinations = Destinations.of(regions_of(settings, runs), settings, STRANDED in fates)
    _refuse_too_large(len(members), sources, destinations)
    notes += _notes(settings, destinations)
    if settings.settled_only and SETTLED not in fates:
        notes.append("Only settled particles are counted in regions, and none settled.")

    counts = [count_run(run, destinations, sources, _nearest(run.ages, ages), chosen) for run in runs]
    if any(counted.pooled for counted in counts):
        notes.append("There are so many release times that those of one day are counted together.")
    if len(directions := {run.goes_backward() for run in runs}) > 1:
        notes.append("Some runs are backward and some forward. Retention is named as for a forward run.")
    if destinations.nursery.any() and any(directions):
        notes.append("The drift is backward, so the recruitment index is the share that came from a nursery.")
    indices = []
    for counted in counts if destinations.nursery.any() else []:
        named = counted.releases.assign(source=np.array(sources, object)[counted.releases.source])
        indices.append(recruitment_index(counted.releases, spawning.shares(named, counted.year)))
    return assemble(members, runs, counts, sources, destinations, ages, chosen, indices, notes, all(directions))


def _notes(settings: ConnectivitySettings, destinations: Destinations) -> list[str]:
    notes = list(destinations.regions.notes)
    if len(destinations.regions) == 2:
        notes.append("With only two regions FUV is 0 or undefined for any two patterns, so it tells nothing here.")
    if settings.spawning and not destinations.nursery.any():
        notes.append("No region is a nursery, so the spawning weights are unused and there is no recruitment index.")
    if destinations.nursery.any() and not settings.spawning:
        notes.append("No spawning weights are given, so every particle counts the same in the recruitment index.")
    return notes


def _refuse_too_large(members: int, sources: list[str], destinations: Destinations) -> None:
    if (rows := members * len(sources) * len(destinations)) > MOST_ROWS:
        raise InputError(
            f"connectivity.csv would have {rows:,} rows, and the limit is {MOST_ROWS:,}",
            f"That is {members:,} members × {len(sources):,} sources × {len(destinations):,} destinations.",
            "Use fewer or larger regions.",
        )


def _ages(
    members: Sequence[MemberFolder], runs: Sequence[Trajectories], age: float | None
) -> tuple[Float64s, int, list[str]]:
    """The ages that all runs have, the place among them of the one asked for, and notes."""
    ages, notes = runs[0].ages, []
    for member, run in zip(members, runs, strict=True):
        if age is not None:
            _place_of(age, run.ages, f" in {member.label}" if len(runs) > 1 else "")
        ages = ages[np.abs(run.ages[_nearest(run.ages, ages)] - ages) < _SAME_AGE]
    if len(ages) < 2:
        raise InputError("the runs have no age of output in common", "Analyse each alone.")
    if age is None and any(run.ages[-1] > ages[-1] + _SAME_AGE for run in runs):
        notes.append(f"The runs differ in length, so all are counted at {format_duration(round(ages[-1], 3))}.")
    chosen = len(ages) - 1 if age is None else _place_of(age, ages)
    stride = -(-len(ages) // MOST_AGES)
    kept = np.union1d(np.arange(0, len(ages), stride), [chosen, len(ages) - 1])
    if stride > 1:
        notes.append(f"Counts by age are kept for {len(kept)} of the {len(ages):,} ages with output.")
    return ages[kept], int(np.searchsorted(kept, chosen)), notes


def _nearest(ages: Float64s, wanted: Float64s) -> NDArray[np.intp]:
    return np.searchsorted((ages[:-1] + ages[1:]) / 2, wanted)


def _place_of(age: float, ages: Float64s, where: str = "") -> int:
    place = int(_nearest(ages, np.array([age]))[0])
    if abs(ages[place] - age) < _SAME_AGE:
        return place
    after = int(np.searchsorted(ages, age))
    near = [
        f'"{format_duration(round(float(other), 3))}"' for other in ages[max(after - 1, 0) : after + 1] if other > 0
    ]
    raise InputError(
        f"connectivity cannot be counted at the age of {format_duration(age)}{where}",
        "The drift ends before that." if age > ages[-1] else "Positions are kept only at multiples of output.every.",
        f"Set the age to {' or '.join(near)}.",
    )
