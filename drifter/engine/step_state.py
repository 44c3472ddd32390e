"""One chunk of particles at one time: what its kernels share, each part worked out once and only if asked for."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drifter.engine.api.water import Water
from drifter.engine.grids.domain import Domain, Position, Sampler
from drifter.engine.once import once
from drifter.engine.population import CELL, Population, X, Y
from drifter.engine.sampling.derived import DERIVED
from drifter.engine.sampling.profile import Profile
from drifter.numerics.arrays import Float32s, Float64s
from drifter.ocean.model import Ocean


class RunContext(NamedTuple):
    """What stays the same through a run."""

    ocean: Ocean
    domain: Domain
    fields: frozenset[str]


class StepState:
    site: Sampler
    moves: Float64s

    def __init__(
        self, world: RunContext, population: Population, columns: slice, eggs: int, tick: int, time: float
    ) -> None:
        self.world, self.row, self.eggs, self.tick, self.time = world, population.row, eggs, tick, time
        self.ints, self.floats = population.ints[:, columns], population.floats[:, columns]
        self.count = columns.stop - columns.start
        self.position = Position(self.floats[X], self.floats[Y], self.ints[CELL])
        self.at_start: dict[str, Float64s] = {}
        """Variables as they were before any kernel wrote them."""
        self.settled: list[tuple[NDArray[np.intp], set[str]]] = []
        """Particles that a kernel has settled, and that kernel's own variables."""
        self.in_metres = False
        self.dt = 0.0
        self._sampled: dict[str, Float32s] = {}

    @once
    def lon_lat(self) -> tuple[Float64s, Float64s]:
        return self.world.domain.lon_lat(self.position)

    @once
    def zenith(self) -> Float32s:
        return self.site.zenith()

    def sample(self, name: str) -> Float32s:
        if name not in self._sampled:
            self._sampled[name] = self._sample(name)
        return self._sampled[name]

    def _sample(self, name: str) -> Float32s:
        if name == "sea_floor":
            return self.site.floor
        if name in DERIVED and name not in self.world.fields:
            return DERIVED[name].compute(Water(self, slice(0, self.count)))
        value = self._constant(name)
        return self.site.sample(name) if value is None else np.full(self.count, value, np.float32)

    def profile(self, name: str, some: slice) -> Profile:
        value = self._constant(name)
        return self.site.profile(name, some) if value is None else Profile.of([0, 1], [value, value])

    def gradient(self, name: str) -> tuple[Float32s, Float32s]:
        level = np.zeros(self.count, np.float32)
        return self.site.gradient(name) if self._constant(name) is None else (level, level)

    def _constant(self, name: str) -> float | None:
        if name not in self.world.fields:
            raise LookupError(f'the field "{name}" was not asked for: add it to the kernel\'s `needs`')
        return self.world.ocean.constants.get(name)
