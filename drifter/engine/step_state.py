"""Some particles at one time: what their kernels share, each part worked out once and only if asked for."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from drifter.engine.clock import Clock
from drifter.engine.grids.domain import Domain, Sampler
from drifter.engine.loops import Workspace, copy_values, require_loaded
from drifter.engine.once import once
from drifter.engine.population import CELL, DEPTH, Position, X, Y
from drifter.engine.sampling.derived import derived
from drifter.engine.sampling.frames import Frames
from drifter.engine.sampling.profile import Profile
from drifter.numerics.arrays import Bools, Float32s, Float64s, Int64s
from drifter.ocean.model import Ocean


class RunContext(NamedTuple):
    """What stays the same through a run."""

    ocean: Ocean
    domain: Domain
    clock: Clock
    fields: frozenset[str]


class StepState:
    sampler: Sampler
    moves: Float64s

    def __init__(
        self,
        context: RunContext,
        row: Mapping[str, int],
        particles: Int64s,
        bounds: tuple[int, int],
        workspace: Workspace,
    ) -> None:
        """`particles` are rows as a Population has them. `bounds` says where their eggs end, and their larvae."""
        self.context, self.row, (self.eggs, self.count), self.workspace = context, row, bounds, workspace
        self.ints, self.floats = particles, particles.view(np.float64)
        self.position = Position(self.floats[X], self.floats[Y], self.ints[CELL])
        self.at_start: dict[str, Float64s] = {}
        """Variables as they were before any kernel wrote them."""
        self.settled: list[tuple[slice, Bools, set[str]]] = []
        """Which of some particles a kernel has settled, and that kernel's own variables."""
        self.in_metres = False
        self.dt = 0.0
        self._sampled: dict[str, Float32s] = {}

    def locate(self, frames: Frames) -> None:
        self.sampler = self.context.domain.sampler(self.position, self.floats[DEPTH], frames, self.workspace)

    @property
    def time(self) -> float:
        return self.workspace.at_time(float)

    @once
    def lon_lat(self) -> tuple[Float64s, Float64s]:
        return self.context.domain.lon_lat(self.position)

    @once
    def zenith(self) -> Float32s:
        return self.sampler.zenith()

    def remember(self, name: str) -> None:
        if name not in self.at_start:
            self.at_start[name] = self.workspace.empty(np.float64)
            copy_values(self.floats[self.row[name]], self.at_start[name])

    def sample(self, name: str) -> Float32s:
        if name not in self._sampled:
            values = self._sample(name)
            require_loaded(self.workspace.status)
            self._sampled[name] = values
        return self._sampled[name]

    def _sample(self, name: str) -> Float32s:
        if name == "sea_floor":
            return self.sampler.floor
        if quantity := derived(name, self.context.fields):
            return quantity.compute(self)
        if (value := self._constant(name)) is None:
            return self.sampler.sample(name)
        (values := self.workspace.empty(np.float32)).fill(value)
        return values

    def profile(self, name: str, some: slice) -> Profile:
        if (quantity := derived(name, self.context.fields)) and quantity.profile:
            return quantity.profile(self, some)
        value = self._constant(name)
        profile = self.sampler.profile(name, some) if value is None else Profile.of([0, 1], [value, value])
        require_loaded(self.workspace.status)
        return profile

    def gradient(self, name: str) -> tuple[Float32s, Float32s]:
        if self._constant(name) is not None:
            (level := self.workspace.empty(np.float32)).fill(0)
            return level, level
        slopes = self.sampler.gradient(name)
        require_loaded(self.workspace.status)
        return slopes

    def _constant(self, name: str) -> float | None:
        if quantity := derived(name, self.context.fields):
            parts = " and ".join(quantity.parts)
            raise LookupError(f'"{name}" is worked out from {parts}, and has no such form: ask for theirs instead')
        if name not in self.context.fields:
            raise LookupError(f'the field "{name}" was not asked for: add it to the kernel\'s `needs`')
        return self.context.ocean.constants.get(name)
