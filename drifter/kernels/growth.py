"""Larvae grow as fast as the temperature allows."""

import math

import numpy as np
from pydantic import Field

from drifter.biology.growth import HATCH_WEIGHT, JUVENILE_WEIGHT, juvenile_growth_rate, larval_growth_rate, length_at
from drifter.engine.api import Kernel, Particles, Setup, Water, loop, replayable
from drifter.errors import InputError
from drifter.kernels.variables import DRY_WEIGHT, LENGTH
from drifter.numerics.arrays import Float32s, Float64s
from drifter.numerics.elementary import exp, log, maximum
from drifter.numerics.memory import BLOCK, doubles, pointer
from drifter.physics.earth import DAY


@loop
def _grow(
    temperature: Float32s, before: Float64s, least: float, days: float, weight: Float64s, length: Float64s
) -> None:
    """Those whose length `before` is under `least` are left as they are."""
    x, gain = doubles(), doubles()
    for first in range(0, weight.size, BLOCK):
        n, t, was = min(BLOCK, weight.size - first), pointer(temperature, first), pointer(before, first)
        w, size, juveniles = pointer(weight, first), pointer(length, first), False
        for p in range(n):
            x[p] = log(w[p])
            juveniles |= w[p] > JUVENILE_WEIGHT
        for p in range(n):
            gain[p] = days * larval_growth_rate(x[p], np.float64(t[p]))
        for p in range(n if juveniles else 0):
            gain[p] = days * juvenile_growth_rate(x[p], np.float64(t[p])) if w[p] > JUVENILE_WEIGHT else gain[p]
        for p in range(n):
            w[p] *= exp(gain[p] if was[p] >= least else 0.0)
        for p in range(n):  # a larva that comes from another model's length law does not shrink
            size[p] = maximum(size[p], length_at(x[p] + gain[p]) if was[p] >= least else 0.0)


class Growth(Kernel):
    """Growth of cod with unlimited food: Folkvord (2005) up to 600 mg, then Björnsson et al. (2007)."""

    hatch_weight: float = Field(HATCH_WEIGHT, ge=0.001, le=1e6, description="Dry weight in mg when growth begins.")
    min_length: float = Field(0, ge=0, description="Only larvae of at least this length in mm, to follow on foraging.")

    needs = ("temperature",)
    variables = {"dry_weight": DRY_WEIGHT, "length": LENGTH}
    stage = "larva"

    def prepare(self, setup: Setup) -> None:
        for variable in self.variables:
            setup.control(variable, lengths=(self.min_length, math.inf), key="min_length")
        setup.afterwards(lambda: self._check_what_it_follows(setup))

    def _check_what_it_follows(self, setup: Setup) -> None:
        own = f"kernels.{setup.name}"
        earlier = [control for control in setup.controls("length") if control.lengths[1] <= self.min_length]
        if not (last := max(earlier, key=lambda control: control.lengths[1], default=None)):
            return
        other, end = f"kernels.{last.kernel}", last.lengths[1]
        if end < self.min_length:
            raise InputError(
                f"{other} ends at {end:g} mm and {own} begins at {self.min_length:g} mm, which no larva would reach",
                f"Set {own}.min_length = {end:g} to have it follow on {last.kernel}, or remove one of them.",
            )
        if self.hatch_weight not in (HATCH_WEIGHT, getattr(setup.kernels[last.kernel], "hatch_weight", None)):
            raise InputError(f"{own}.hatch_weight has no effect after {last.kernel}", f"Move it to [{other}].")

    def release(self, particles: Particles) -> None:
        if not self.min_length:
            particles.dry_weight, particles.length = self.hatch_weight, length_at(math.log(self.hatch_weight))

    @replayable
    def step(self, particles: Particles, water: Water, dt: float) -> None:
        before = particles.at_start("length")
        _grow(water.temperature, before, float(self.min_length), dt / DAY, particles.dry_weight, particles.length)
