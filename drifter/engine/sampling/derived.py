"""Quantities that are worked out from other fields."""

from collections.abc import Callable, Container
from typing import NamedTuple, Protocol

import numpy as np

from drifter.engine.loops import loop
from drifter.engine.sampling.profile import Columns, Profile, profile_of
from drifter.numerics.arrays import Float32s
from drifter.ocean.model import ALL_LEVELS, Field, Levels, Ocean, Records, StructuredGrid, Window
from drifter.physics.freshwater import freshwater_thickness
from drifter.physics.seawater import density


class Sampled(Protocol):
    def sample(self, name: str) -> Float32s: ...

    def profile(self, name: str, some: slice) -> Profile: ...


@loop
def _densities(salinity: Float32s, temperature: Float32s, found: Float32s) -> None:
    for p in range(salinity.size):
        found[p] = density(salinity[p], temperature[p])


def _density_at_particles(water: Sampled) -> Float32s:
    _densities(salinity := water.sample("salinity"), water.sample("temperature"), found := np.empty_like(salinity))
    return found


def _density_profile(water: Sampled, some: slice) -> Profile:
    """On the levels of whichever part has more of them."""
    parts = [water.profile(name, some) for name in ("salinity", "temperature")]
    finest = max((part.columns() for part in parts), key=lambda columns: columns.values.size)
    depths = np.broadcast_to(finest.depths, finest.values.shape)
    salinity, temperature = (np.stack([part.at(level) for level in depths.T], 1, dtype=np.float32) for part in parts)
    _densities(salinity.ravel(), temperature.ravel(), found := np.empty(depths.size, np.float32))
    return profile_of(Columns(depths, found.reshape(depths.shape)))


def _freshwater_at_particles(water: Sampled) -> Float32s:
    floor = water.sample("sea_floor").copy()
    columns = water.profile("salinity", slice(0, floor.size)).columns()
    depths, salinity = (np.broadcast_to(rows.T, (rows.shape[1], floor.size)).copy() for rows in columns)
    return freshwater_thickness(depths, salinity, floor)


class Derived(NamedTuple):
    parts: tuple[str, ...]
    units: str
    compute: Callable[[Sampled], Float32s]
    profile: Callable[[Sampled, slice], Profile] | None = None


DERIVED = {
    "density": Derived(("salinity", "temperature"), "kg m-3", _density_at_particles, _density_profile),
    "freshwater_thickness": Derived(("salinity", "sea_floor"), "m", _freshwater_at_particles),
}


def derived(name: str, fields: Container[str]) -> Derived | None:
    """How a quantity is worked out, unless it is among the `fields` that are read."""
    return None if name in fields else DERIVED.get(name)


class _FreshwaterOnGrid(Field):
    levels, units = None, "m"

    def __init__(self, salinity: Field, grid: StructuredGrid) -> None:
        self._salinity, self._grid, self.costly_calls = salinity, grid, salinity.costly_calls

    def records(self, start: float, end: float) -> Records:
        return self._salinity.records(start, end)

    def span(self) -> tuple[float, float]:
        return self._salinity.span()

    def read(self, index: int, window: Window) -> Float32s:
        salinity = self._salinity.read(index, window._replace(levels=ALL_LEVELS))
        floor = np.array(self._grid.floor(window), np.float32).ravel()
        levels = self._salinity.levels or Levels(np.zeros(1), np.zeros(1))
        assert isinstance(levels, Levels)
        depths = np.asarray(levels.depths(floor), np.float32)
        columns = np.require(salinity.reshape(depths.shape), np.float32, ("C", "W"))
        return freshwater_thickness(depths, columns, floor).reshape(1, *salinity.shape[1:])


def on_the_grid(ocean: Ocean) -> dict[str, Field]:
    """Fields that cost far less worked out once a record than at every particle and step. The floor must be known."""
    has_salinity = "salinity" in ocean.fields and "salinity" not in ocean.constants
    if isinstance(ocean.grid, StructuredGrid) and has_salinity and "freshwater_thickness" not in ocean.fields:
        return {"freshwater_thickness": _FreshwaterOnGrid(ocean.fields["salinity"], ocean.grid)}
    return {}
