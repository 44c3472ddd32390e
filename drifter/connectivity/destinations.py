"""Where a particle can be counted: a region, outside them all, or lost in one of several ways."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from drifter.connectivity.settings import ConnectivitySettings, GridSettings
from drifter.errors import InputError, suggestion
from drifter.numerics.arrays import Bools, Int32s
from drifter.regions import Regions, grid_regions, read_regions
from drifter.store.trajectories import Trajectories

OUTSIDE, UNSETTLED = "outside", "unsettled"


@dataclass(frozen=True)
class Destinations:
    """The regions in the order of their file, then the destinations that are not regions."""

    regions: Regions
    nursery: Bools
    others: tuple[str, ...]

    @classmethod
    def of(cls, regions: Regions, settings: ConnectivitySettings, stranding: bool = False) -> "Destinations":
        if settings.settled_only and UNSETTLED in regions.names:
            raise InputError(f'{regions.source} has a region "{UNSETTLED}"', "Rename it: settled_only needs that name.")
        others = [OUTSIDE, "left_domain", "dead"]
        if stranding:
            others.append("stranded")
        if settings.settled_only:
            others.append(UNSETTLED)
        return cls(regions, _nursery(regions, settings.nurseries), tuple(others))

    def __len__(self) -> int:
        return len(self.regions) + len(self.others)

    def other(self, name: str) -> int:
        return len(self.regions) + self.others.index(name)

    def locate(self, lon: NDArray[np.floating], lat: NDArray[np.floating]) -> Int32s:
        found = self.regions.locate(lon.ravel(), lat.ravel()).reshape(lon.shape)
        return np.where(found < 0, np.int32(self.other(OUTSIDE)), found)


def _nursery(regions: Regions, chosen: list[str] | None) -> Bools:
    if chosen is None:
        return np.asarray(regions.nursery)
    known = dict.fromkeys([*regions.names, *filter(None, regions.groups)])
    for name in chosen:
        if name not in known:
            raise InputError(
                f'connectivity.nurseries names "{name}", which is no region or group of {regions.source}',
                suggestion(name, known),
            )
    wanted = set(chosen)
    return np.array([not wanted.isdisjoint(labels) for labels in zip(regions.names, regions.groups, strict=True)])


def regions_of(settings: ConnectivitySettings, runs: Sequence[Trajectories]) -> Regions:
    """The regions that the settings describe. A grid without edges reaches as far as the particles of `runs`."""
    if settings.regions is not None:
        return read_regions(settings.regions, settings.name_column)
    grid = settings.grid
    assert grid is not None
    lon, lat = (grid.lon, grid.lat) if grid.lon and grid.lat else _covering(grid, runs)
    return grid_regions(*(grid.lon or lon), *(grid.lat or lat), grid.size)


def _covering(grid: GridSettings, runs: Sequence[Trajectories]) -> tuple[tuple[float, float], tuple[float, float]]:
    """Edges on multiples of the cell size, so that the cells of different runs coincide."""
    low, high = np.full(3, np.inf), np.full(3, -np.inf)
    for run in runs:
        for rows in run.blocks():
            lon, lat = (np.append(run.read(name, rows), run.read(f"end_{name}", rows)) for name in ("lon", "lat"))
            for axis, values in enumerate((lon, lon % 360, lat)):
                low[axis], high[axis] = (
                    np.fmin.reduce(values, initial=low[axis]),
                    np.fmax.reduce(values, initial=high[axis]),
                )
    if not runs:
        low, high = np.zeros(3), np.zeros(3)
    axis = int(high[1] - low[1] < high[0] - low[0] - 1)  # longitudes from 0 to 360 are closer across the dateline
    width, height = np.broadcast_to(grid.size, 2).tolist()
    west, east = math.floor(low[axis] / width) * width, (math.floor(high[axis] / width) + 1) * width
    south, north = math.floor(low[2] / height) * height, (math.floor(high[2] / height) + 1) * height
    return ((west, east) if east - west < 360 else (-180, 180)), (max(south, -90), min(north, 90))
