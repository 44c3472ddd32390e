"""What a report is about: a run or an ensemble, with each part read when it is first needed."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from drifter.errors import InputError
from drifter.numerics.arrays import Int64s
from drifter.report.drift.basemap import Basemap
from drifter.report.drift.map_projection import View
from drifter.report.drift.panels import SERIES_COLOURS
from drifter.report.drift.sample import Sample, take_sample
from drifter.store.members import MemberFolder, in_ensemble
from drifter.store.names import CONNECTIVITY
from drifter.store.sea_floor import Bathymetry, read_sea_floor
from drifter.store.summary import Summary
from drifter.store.trajectories import Trajectories

if TYPE_CHECKING:
    import xarray as xr

    from drifter.report.drift.arrivals import Arrivals

SAMPLED = 40_000  # particles, of all members together
SAMPLED_OF_ONE = 6_000


class RunData:
    def __init__(
        self, folder: Path, members: Sequence[MemberFolder], summary: Summary, counts: xr.Dataset | None = None
    ) -> None:
        """`counts` stand in for those in the folder."""
        self.folder, self.members, self.summary, self._counts = folder, members, summary, counts
        self._runs = [Trajectories(member.folder) for member in members]
        self.sources = list(dict.fromkeys(name for run in self._runs for name in run.sources))
        self.variants = list(dict.fromkeys(member.variant for member in members))
        self.warnings: list[str] = []
        self.by_source = len(self.sources) <= len(SERIES_COLOURS)
        self.series = self.sources if self.by_source else ["all sources"]  # what gets a colour of its own

    def series_of(self, sample: Sample) -> NDArray[np.intp]:
        return sample.source * self.by_source

    @cached_property
    def samples(self) -> list[Sample]:
        size = min(max(SAMPLED // len(self._runs), 50), SAMPLED_OF_ONE)
        places = {name: place for place, name in enumerate(self.sources)}
        return [take_sample(run, places, size, self.by_source) for run in self._runs]

    @cached_property
    def main(self) -> list[Sample]:
        """The samples of the first variant, which the page describes unless it says otherwise."""
        return [s for s, member in zip(self.samples, self.members, strict=True) if member.variant == self.variants[0]]

    @cached_property
    def fates(self) -> Int64s:
        """Of all members, by source and fate."""
        return np.sum([sample.fates for sample in self.samples], axis=0)

    @property
    def backward(self) -> bool:
        return self.summary.get("direction") == "backward"

    @cached_property
    def floor(self) -> Bathymetry | None:
        """A member keeps the floor only round its own drift, so this is that of the one that spread furthest."""
        widths = [View.round(sample.lon[:, [0, -1]], sample.lat[:, [0, -1]]).width for sample in self.samples]
        return read_sea_floor(self.members[widths.index(max(widths))].folder)

    @cached_property
    def basemap(self) -> Basemap:
        """The map that holds all the tracks."""
        lon, lat = (np.concatenate([getattr(sample, x).ravel() for sample in self.samples]) for x in ("lon", "lat"))
        return Basemap(View.round(lon, lat), self.floor)

    @cached_property
    def arrivals(self) -> Arrivals | None:
        """A member has no counts of its own, so it is counted now, as its ensemble was."""
        stored = self._counts is not None or (self.folder / CONNECTIVITY).is_file()
        if not (stored or in_ensemble(self.folder)):
            return None
        from drifter.connectivity import api
        from drifter.report.drift.arrivals import Arrivals
        from drifter.store.connectivity import read_connectivity

        if stored:
            return Arrivals(read_connectivity(self.folder) if self._counts is None else self._counts)
        try:
            return Arrivals(api.analyse(self.folder)) if api.as_run(self.folder) else None
        except InputError as error:
            self.warnings.append(f"Connectivity is left out: {error.args[0]}.")
            return None

    @property
    def counted(self) -> Arrivals:
        assert self.arrivals is not None
        return self.arrivals
