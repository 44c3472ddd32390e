"""Death at a rate that may depend on size and temperature, and beyond lethal limits."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from drifter.engine.api import Kernel, Particles, Setup, Water, loop, replayable
from drifter.kernels.competence import need_size
from drifter.kernels.variables import SURVIVAL
from drifter.numerics.arrays import Bools, Float32s, Float64s
from drifter.numerics.elementary import exp, log, maximum
from drifter.physics.earth import DAY
from drifter.settings import Settings

Rate = Annotated[float, Field(ge=0, le=1e4)]


class BySize(Settings):
    """A larva's rate is multiplied by (its size / this size)^exponent."""

    exponent: float = Field(ge=-10, le=10, description="Negative if larger larvae are safer.")
    length: float | None = Field(None, gt=0, description="The length in mm at which `rate` holds.")
    dry_weight: float | None = Field(None, gt=0, description="Or the dry weight in mg at which it holds.")

    @model_validator(mode="after")
    def _has_one_measure(self) -> Self:
        if (self.length is None) == (self.dry_weight is None):
            raise ValueError("give either the length (mm) or the dry_weight (mg) at which `rate` holds")
        return self

    @property
    def measure(self) -> str:
        return "dry_weight" if self.length is None else "length"


class ByTemperature(Settings):
    """The rate is multiplied by q10^((T − reference)/10)."""

    q10: float = Field(ge=1e-3, le=1e3, description="The factor for each 10 °C.")
    reference: float = Field(ge=-5, le=45, description="The temperature in °C at which the rates hold.")


class Mortality(Kernel):
    """Death at a rate that may depend on size and temperature, and beyond lethal limits."""

    rate: Rate = Field(0, description="Instantaneous mortality in 1/day.")
    egg_rate: Rate | None = Field(None, description="That of eggs, in 1/day. Default: `rate`.")
    size: BySize | None = Field(None, description="For larvae: { exponent, length } or { exponent, dry_weight }.")
    temperature: ByTemperature | None = Field(None, description="For eggs and larvae: { q10, reference }.")
    lethal_below: dict[str, float] = Field({}, description="Lowest values survived, by field: { salinity = 20 }.")
    lethal_above: dict[str, float] = Field({}, description="Highest values survived, by field: { temperature = 14 }.")
    method: Literal["survival", "removal"] = Field(
        "survival",
        description='"survival" lowers that variable and keeps every particle; "removal" ends them, as `dead`.',
    )

    @model_validator(mode="after")
    def _has_a_cause(self) -> Self:
        if not ("rate" in self.model_fields_set or self.egg_rate is not None or self.lethal_below or self.lethal_above):
            raise ValueError("give a rate in 1/day, or lethal_below or lethal_above")
        if (self.size and not self.rate) or (self.temperature and not (self.rate or self.egg_rate)):
            raise ValueError("size and temperature multiply the rate, so give a rate above zero")
        for name, lowest in self.lethal_below.items():
            if lowest >= self.lethal_above.get(name, math.inf):
                raise ValueError(f"no {name} would be survived: lethal_below must be less than lethal_above")
        return self

    def prepare(self, setup: Setup) -> None:
        setup.need(*self.lethal_below, *self.lethal_above, *(["temperature"] if self.temperature else []))
        if self.size:
            need_size(setup, "size", self.size.measure)
        if self.method == "survival":
            setup.add("survival", SURVIVAL)

    @replayable
    def step(self, particles: Particles, water: Water, dt: float) -> None:
        survived = self._survived(particles, water, dt / DAY)
        for name in dict.fromkeys([*self.lethal_below, *self.lethal_above]):
            limits = self.lethal_below.get(name, -math.inf), self.lethal_above.get(name, math.inf)
            _beyond_limits(water[name], np.float32(limits[0]), np.float32(limits[1]), survived)
        if self.method == "survival":
            _lower(particles.survival, survived)
        else:
            _draw_deaths(particles.uniform(), survived, dies := np.empty_like(survived, bool))
            particles.kill(dies)

    def _survived(self, particles: Particles, water: Water, days: float) -> Float64s:
        hatched, egg_rate = particles.hatched, self.rate if self.egg_rate is None else self.egg_rate
        log_factor, survived = np.empty_like(particles.depth), np.empty_like(particles.depth)
        log_factor.fill(0.0)
        if size := self.size:
            per_size = 1 / getattr(size, size.measure)
            _by_size(particles.at_start(size.measure), hatched, per_size, size.exponent, log_factor)
        if warmth := self.temperature:
            _by_temperature(water.temperature, warmth.reference, math.log(warmth.q10) / 10, log_factor)
        _survival(hatched, egg_rate * days, self.rate * days, log_factor, survived)
        return survived


@loop
def _by_size(size: Float64s, hatched: Bools, per_size: float, exponent: float, log_factor: Float64s) -> None:
    for p in range(size.size):
        log_factor[p] += exponent * log(maximum(size[p] * per_size if hatched[p] else 1.0, 1e-30))


@loop
def _by_temperature(temperature: Float32s, reference: float, per_degree: float, log_factor: Float64s) -> None:
    for p in range(temperature.size):
        log_factor[p] += per_degree * (np.float64(temperature[p]) - reference)


@loop
def _survival(hatched: Bools, of_eggs: float, of_larvae: float, log_factor: Float64s, survived: Float64s) -> None:
    """exp(−M·factor), where M is the rate times the step."""
    for p in range(hatched.size):
        survived[p] = exp(-(of_larvae if hatched[p] else of_eggs) * exp(log_factor[p]))


@loop
def _beyond_limits(values: Float32s, lowest: np.float32, highest: np.float32, survived: Float64s) -> None:
    for p in range(values.size):
        survived[p] = 0.0 if (values[p] < lowest) | (values[p] > highest) else survived[p]


@loop
def _lower(survival: Float64s, survived: Float64s) -> None:
    for p in range(survival.size):
        survival[p] *= survived[p]


@loop
def _draw_deaths(chance: Float64s, survived: Float64s, dies: Bools) -> None:
    for p in range(chance.size):
        dies[p] = chance[p] > survived[p]
