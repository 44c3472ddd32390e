"""Spreading by the eddies that the ocean model does not resolve."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from drifter.engine.api import Kernel, Particles, Setup, Water, loop, replayable
from drifter.numerics.arrays import Float32s, Float64s, Int64s
from drifter.numerics.elementary import ZERO, maximum
from drifter.numerics.memory import BLOCK, floats, pointer
from drifter.numerics.random import normal_pair, uniform_singles

_FIELDS = {"ocean": "horizontal_diffusivity", "smagorinsky": "deformation"}


@loop
def _walk(
    keys: Int64s,
    field: Float32s,
    k_dt: float,
    east: Float64s,
    north: Float64s,
) -> None:
    """Steps of variance 2·K·dt in m² on each axis, where K·dt is `k_dt` times the field."""
    a, b, twice = floats(), floats(), np.float32(2 * k_dt)
    for first in range(0, keys.size, BLOCK):
        n, key, k = min(BLOCK, keys.size - first), pointer(keys, first), pointer(field, first)
        for p in range(n):
            a[p], b[p] = uniform_singles(key[p])
        for p in range(n):
            a[p], b[p] = normal_pair((a[p], b[p]))
        to_east, to_north = pointer(east, first), pointer(north, first)
        for p in range(n):
            spread = math.sqrt(twice * maximum(k[p], ZERO))
            to_east[p] += spread * a[p]
            to_north[p] += spread * b[p]


class HorizontalWalk(Kernel):
    """A random walk whose variance grows as 2·K·t on each axis."""

    diffusivity: Annotated[float, Field(ge=0, le=1e6)] | Literal["ocean", "smagorinsky"] = Field(
        10, description='K in m²/s; "ocean" for that in the files; or "smagorinsky", from the shear of the current.'
    )
    smagorinsky: float = Field(0.1, gt=0, le=10, description="C in K = C × cell area × rate of strain (assumed).")
    drift_correction: bool = Field(
        False, description="Add the gradient of K as a velocity. Without it, particles gather where K is low."
    )

    def prepare(self, setup: Setup) -> None:
        if isinstance(self.diffusivity, str):
            setup.need(_FIELDS[self.diffusivity], remedy=f"Set kernels.{setup.name}.diffusivity to a number in m²/s.")
        elif "diffusivity" not in self.model_fields_set:
            setup.assume(f"The horizontal diffusivity is assumed to be {self.diffusivity:g} m²/s.")

    @replayable
    def step(self, particles: Particles, water: Water, dt: float) -> None:
        if isinstance(self.diffusivity, str):
            name, scale = _FIELDS[self.diffusivity], self.smagorinsky if self.diffusivity == "smagorinsky" else 1.0
            field = water[name]
            if self.drift_correction:
                east, north = water.gradient(name)
                particles.move(east=east * (scale * dt), north=north * (scale * dt))
        else:
            field, scale = np.empty_like(particles.depth, np.float32), self.diffusivity
            field.fill(1.0)
        _walk(
            particles.random_keys(),
            field,
            scale * dt,
            particles.displacement("east"),
            particles.displacement("north"),
        )
