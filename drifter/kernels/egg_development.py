"""Eggs develop at a pace set by temperature, and hatch."""

import math

import numpy as np
from pydantic import Field, PrivateAttr

from drifter.biology.eggs import days_to_hatch
from drifter.biology.species import SPECIES
from drifter.engine.api.kernel import Kernel, Variable
from drifter.engine.api.particles import Particles
from drifter.engine.api.setup import Setup
from drifter.engine.api.water import Water
from drifter.errors import InputError, suggestion
from drifter.numerics.arrays import Float32s, Float64s
from drifter.numerics.jit import compiled
from drifter.physics.earth import DAY
from drifter.settings.eggs import EggTraits


@compiled
def _incubation(temperature: Float32s, days_at_zero: float, per_degree: float) -> Float64s:
    seconds = np.empty(temperature.size)
    for p in range(temperature.size):
        seconds[p] = DAY * days_to_hatch(np.float64(temperature[p]), days_at_zero, per_degree)
    return seconds


class EggDevelopment(Kernel):
    """An egg hatches when it has been through the whole of days_at_zero × exp(−per_degree × T) days."""

    species: str | None = Field(None, description="Gives the two defaults. Default: that of egg_buoyancy, or cod.")
    days_at_zero: float | None = Field(None, gt=0, le=10_000, description="Days to hatching at 0 °C; 46.1 for cod.")
    per_degree: float | None = Field(None, ge=0, le=2, description="How it shortens with each °C; 0.17 for cod.")

    needs = ("temperature",)
    variables = {
        "development": Variable(0, "1", "share of the incubation that has passed", "never"),
        "hatch_age": Variable(math.nan, "day", "age at hatching", "trajectory"),
    }
    stage = "egg"
    _law: tuple[float, float] = PrivateAttr()

    def prepare(self, setup: Setup) -> None:
        beside = (kernel.species for kernel in setup.kernels.values() if isinstance(kernel, EggTraits))
        name = self.species or next(beside, "cod")
        species = SPECIES.get(name.strip().lower())
        days = self.days_at_zero or (species.days_at_zero if species else None)
        per_degree = species.per_degree if species and self.per_degree is None else self.per_degree
        if not days or per_degree is None:
            raise InputError(
                f'kernels.{setup.name} does not know how long the eggs of "{name}" take to hatch',
                f"Give days_at_zero and per_degree, or a bundled species. {suggestion(name, SPECIES)}",
            )
        if species and not self.days_at_zero and species.name != "cod":
            setup.assume(
                f"The incubation of {species.name} eggs is assumed: that of cod, scaled to {days:.1f} days at 0 °C."
            )
        self._law = days, per_degree
        setup.fill_in(days_at_zero=days, per_degree=per_degree)

    def step(self, particles: Particles, water: Water, dt: float) -> None:
        incubation, development = _incubation(water.temperature, *self._law), particles.development
        development += dt / incubation
        if (due := development >= 1).any():
            overshoot = (development[due] - 1) * incubation[due]
            particles.hatch_age[due] = (particles.age[due] + dt - overshoot) / DAY
            particles.hatch(due)
