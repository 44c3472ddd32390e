"""Everything about a run that can be settled, or refused, before its first step."""

import math
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from drifter.engine.api.kernel import Kernel
from drifter.engine.api.setup import OUTPUT_NAMES, Needs
from drifter.engine.clock import Clock
from drifter.engine.coverage import records_for
from drifter.engine.dispatch import KernelDispatch
from drifter.engine.grids import domain_of
from drifter.engine.releases.schedule import Schedule
from drifter.engine.releases.series import ReleaseDates, ReleaseSeries
from drifter.engine.resolution import resolve
from drifter.engine.sampling.derived import DERIVED, on_the_grid
from drifter.engine.sampling.frames import Frames
from drifter.engine.settings import Tracking
from drifter.engine.step_state import RunContext
from drifter.errors import InputError
from drifter.ocean.files.catalogue import ReadOptions
from drifter.ocean.model import Field, Ocean
from drifter.ocean.readers import open_ocean
from drifter.physics.earth import DAY

_USUAL_EXPOSURE = {"temperature": "degree_Celsius", "salinity": "1e-3"}


class Plan:
    def __init__(
        self, settings: Tracking, kernels: Mapping[str, Kernel], ocean: Ocean, dates: Sequence[ReleaseDates]
    ) -> None:
        derived: dict[str, Field] = {}
        ocean = replace(ocean, fields=ChainMap(derived, ocean.fields))  # type: ignore[arg-type]
        self.settings, self.ocean, self.domain = settings, ocean, domain_of(ocean)
        if given := [name for name in ("u", "v", "w") if name in ocean.constants]:
            raise InputError(f"ocean.constants.{given[0]} cannot be used", "The current must come from the files.")
        backward = settings.drift.direction == "backward"
        series = [
            ReleaseSeries(
                one, one.settings.name or _plain_name(number, len(dates)), self.domain, ocean.calendar, backward
            )
            for number, one in enumerate(dates, 1)
        ]
        self.schedule = Schedule(series, -1 if backward else 1)
        self.needs = Needs(ocean, self._is_bottomless())
        if "freshwater_thickness" in (settings.output.exposure or ()) and self.needs.has("sea_floor"):
            derived |= on_the_grid(ocean)
        for one in series:
            if one.at_bottom:
                self.needs.require("sea_floor", f'{one.label}, at the "bottom",')
            if one.by_sea_floor:
                self.needs.require("sea_floor", f"{one.label}, with `sea_floor`,")

        # In order of name, so that the order of tables cannot matter; copies, since `prepare` may keep what it finds.
        self.kernels = {name: kernels[name].model_copy() for name in sorted(kernels)}
        if backward and (one_way := [f"kernels.{name}" for name, k in self.kernels.items() if not k.reversible]):
            raise InputError(
                f"{', '.join(one_way)} cannot be reversed, and drift.direction is backward",
                "Mixing, growth and behaviour do not run backwards in time. Remove them, or run forward.",
            )
        resolve(self.kernels, self.needs)
        self.starts_as_eggs = any(kernel.stage == "egg" for kernel in self.kernels.values())
        self.variables = self.needs.variables
        self.observed = [name for name, variable in self.variables.items() if variable.output == "observation"]
        self.final_variables = {name: name for name, v in self.variables.items() if v.output == "trajectory"}
        """The variables that are written when a particle ends, by their names in the output."""
        self.final_variables |= {f"end_{name}": name for name in self.observed}
        unset = {name for name, variable in self.variables.items() if math.isnan(variable.initial)}
        self.dispatches = [
            KernelDispatch.of(name, kernel, set(self.needs.owned[name]), unset) for name, kernel in self.kernels.items()
        ]
        self.exposure = self._exposure()
        """The units of each field that is averaged."""

        timing = settings.step, settings.output.every, settings.drift.duration
        self.clock = Clock(self.schedule.origin, -1 if backward else 1, *timing, self.schedule.ticks)
        streamed = (self.needs.fields - set(ocean.constants)) | self.domain.companions()
        self.records = records_for(ocean, streamed, series, self.clock)
        self.clock.pause_at(records.times for records in self.records.values())
        self.context = RunContext(ocean, self.domain, self.clock, frozenset(self.needs.fields))

    def frames(self) -> Frames:
        fields, calendar, whole = self.ocean.fields, self.ocean.calendar, self.domain.companions()
        return Frames(fields, self.records, calendar, whole, self.clock.direction)

    def _is_bottomless(self) -> bool:
        lon, lat, _ = self.schedule.series[0].places.outline()
        return bool(np.isinf(self.domain.find(lon[:1], lat[:1])[1].floor[0]))

    def _exposure(self) -> dict[str, str]:
        names = self.settings.output.exposure
        units = {}
        for name in [name for name in _USUAL_EXPOSURE if self.needs.has(name)] if names is None else names:
            self.needs.require(name, "output.exposure")
            if name in self.variables or name in OUTPUT_NAMES or not name.isidentifier():
                raise InputError(
                    f'output.exposure cannot have "{name}": the trajectories cannot hold another variable of that name',
                    "Give the field another name under ocean.variables, or rename the kernel's variable.",
                )
            known = self.ocean.fields.get(name) or DERIVED.get(name)
            units[name] = _USUAL_EXPOSURE.get(name) or (known.units if known else "m" if name == "sea_floor" else "1")
        return units

    @property
    def assumptions(self) -> list[str]:
        notes = [note for one in self.schedule.series for note in one.notes]
        if (cuts := self.clock.cuts) > self.clock.regular_steps / 10:
            notes.append(
                f"Steps are cut at releases, observations and the ocean's records, which adds {cuts:,} "
                f"to the {self.clock.regular_steps:,} regular ones."
            )
        return list(dict.fromkeys([*self.ocean.assumptions, *notes, *self.needs.assumptions]))


def _plain_name(number: int, releases: int) -> str:
    return f"release {number}" if releases > 1 else "release"


@contextmanager
def planned(settings: Tracking, kernels: Mapping[str, Kernel], reading: ReadOptions | None = None) -> Iterator[Plan]:
    """The plan, with its ocean open."""
    dates = [ReleaseDates.of(release) for release in settings.release]
    ocean = open_ocean(settings.ocean, _years(dates, settings), reading)
    try:
        yield Plan(settings, kernels, ocean, dates)
    finally:
        ocean.close()


def _years(dates: Sequence[ReleaseDates], settings: Tracking) -> list[int]:
    """The years in which particles are at sea, with a day to spare for calendars whose years are shorter."""
    years: set[int] = set()
    for one in dates:
        first, last = min(one.given), max(one.given)
        drift = settings.drift.duration / DAY * 366 / 360
        before, after = (drift, 0.0) if settings.drift.direction == "backward" else (0.0, drift)
        start = first.year + math.floor((first.timetuple().tm_yday - 1 - before) / 365)
        years.update(range(start, last.year + math.floor((last.timetuple().tm_yday + after) / 366) + 1))
    return sorted(years)
