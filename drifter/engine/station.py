"""Profiles at one place, read just as the tracker reads them."""

from collections.abc import Sequence

import numpy as np

from drifter.engine.grids import domain_of
from drifter.engine.loops import DirectWorkspace
from drifter.engine.releases.places import ReleasePoints
from drifter.engine.sampling.frames import Frames
from drifter.numerics.arrays import Float64s
from drifter.ocean.model import Ocean


def profiles(
    ocean: Ocean, lon: float, lat: float, times: Float64s, names: Sequence[str], depths: Float64s
) -> tuple[float, dict[str, Float64s]]:
    """The depth of the floor at rest, and each field as (times, depths). `times` increase."""
    domain, first = domain_of(ocean), np.zeros(1, np.int64)
    point = ReleasePoints(domain, np.array([lon], float), np.array([lat], float), np.zeros(1), lambda _: "the position")
    position, floor = point.draw(first, first)
    found = {name: np.full((len(times), len(depths)), ocean.constants.get(name, np.nan), float) for name in names}
    read = [name for name in names if name not in ocean.constants]
    records = {name: ocean.fields[name].records(times[0], times[-1]) for name in {*read, *domain.companions()}}
    frames = Frames(ocean.fields, records, ocean.calendar, records)
    for row, time in enumerate(times):
        domain.expect(position)
        domain.load(frames, time, time)
        sampler = domain.sampler(position, np.zeros(1), frames, DirectWorkspace(1, time))
        for name in read:
            found[name][row] = sampler.profile(name, slice(0, 1)).at(depths)
    return float(floor[0]), found
