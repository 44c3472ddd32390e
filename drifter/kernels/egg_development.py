"""Eggs develop at a pace set by temperature, and hatch."""

import math

import numpy as np
from pydantic import Field, PrivateAttr

from drifter.biology.eggs import days_to_hatch
from drifter.biology.species import SPECIES
from drifter.engine.api import Kernel, Particles, Setup, Variable, Water, loop, replayable
from drifter.errors import InputError, suggestion
from drifter.numerics.arrays import Bools, Float32s, Float64s
from drifter.numerics.memory import BLOCK, doubles, pointer
from drifter.physics.earth import DAY


@loop
def _develop(
    temperature: Float32s,
    age: Float64s,
    law: tuple[float, float],
    dt: float,
    development: Float64s,
    hatch_age: Float64s,
    due: Bools,
) -> None:
    incubation = doubles()
    for first in range(0, due.size, BLOCK):
        n, t, share = min(BLOCK, due.size - first), pointer(temperature, first), pointer(development, first)
        hatches, any_hatch = due[first:], False
        for p in range(n):
            incubation[p] = DAY * days_to_hatch(np.float64(t[p]), law[0], law[1])
            share[p] += dt / incubation[p]
        for p in range(n):
            hatches[p] = share[p] >= 1
            any_hatch |= share[p] >= 1
        for p in range(n if any_hatch else 0):
            if hatches[p]:
                hatch_age[first + p] = (age[first + p] + dt - (share[p] - 1) * incubation[p]) / DAY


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
        setup.afterwards(lambda: self._choose_law(setup))
        setup.review(lambda totals: None if totals.above_zero["hatch_age"] else "No egg hatched before its end.")

    def _choose_law(self, setup: Setup) -> None:
        """By default the species is that of the kernel which floats the eggs."""
        floating = (setup.kernels[control.kernel] for control in setup.controls("depth") if control.stage == "egg")
        name = self.species or getattr(next(floating, None), "species", None) or "cod"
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
        self._law = float(days), float(per_degree)
        setup.fill_in(days_at_zero=days, per_degree=per_degree)

    @replayable
    def step(self, particles: Particles, water: Water, dt: float) -> None:
        due = np.empty_like(particles.depth, bool)
        _develop(water.temperature, particles.age, self._law, dt, particles.development, particles.hatch_age, due)
        particles.hatch(due)
