"""Larvae swim down from the light and up in the dark."""

import math
from operator import attrgetter
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from drifter.biology.migration import deepest_allowed, heading, kept_in_band, swimming_distance
from drifter.engine.api import Kernel, Particles, Setup, Water, loop, replayable
from drifter.kernels.daylight import dimmed, light
from drifter.kernels.variables import LENGTH
from drifter.numerics.arrays import Float32s, Float64s, Int64s
from drifter.numerics.elementary import minimum
from drifter.numerics.memory import BLOCK, floats, pointer
from drifter.numerics.random import uniform_singles

Pair = tuple[Annotated[float, Field(ge=0)], Annotated[float, Field(ge=0)]]


class _Rule(NamedTuple):
    threshold: float
    body_lengths: float
    random_body_lengths: float
    shallowest: float
    deepest_by_day: tuple[float, float]
    deepest_by_night: tuple[float, float]
    lengths: tuple[float, float]
    min_length: float


_SETTINGS_OF = attrgetter(*_Rule._fields)


@loop
def _migrate(
    rule: _Rule,
    dt: float,
    lights: tuple[Float32s, Float32s],
    floors: Float32s,
    depths: Float64s,
    lengths: Float64s,
    keys: Int64s,
    moves: Float64s,
) -> None:
    """`lights` are at the surface, and at each larva."""
    jitter = floats()
    for first in range(0, keys.size, BLOCK):
        n, key, down = min(BLOCK, keys.size - first), pointer(keys, first), pointer(moves, first)
        floor, depth, length = pointer(floors, first), pointer(depths, first), pointer(lengths, first)
        above, seen = pointer(lights[0], first), pointer(lights[1], first)
        for p in range(n):
            jitter[p] = uniform_singles(key[p])[0]
        for p in range(n):
            limits = rule.deepest_by_day if above[p] >= rule.threshold else rule.deepest_by_night
            upper = minimum(rule.shallowest, np.float64(floor[p]))
            lower = minimum(deepest_allowed(length[p], rule.lengths, limits), np.float64(floor[p]))
            speed = heading(seen[p] >= rule.threshold, depth[p], upper, lower) * rule.body_lengths
            wanted = depth[p] + swimming_distance(
                length[p], speed, rule.random_body_lengths * (2.0 * jitter[p] - 1), dt
            )
            down[p] += kept_in_band(depth[p], wanted, upper, lower) - depth[p] if length[p] >= rule.min_length else 0.0


class Dvm(Kernel):
    """Diel vertical migration: larvae follow the depth where the light is at a threshold, within a band of depths."""

    noon_light: float = Field(1500, ge=0, le=5000, description="Light at the surface at noon, in µmol/m²/s (assumed).")
    attenuation: float = Field(0.18, ge=0, le=10, description="Loss of light with depth, in 1/m.")
    threshold: float = Field(1, gt=0, description="Light in µmol/m²/s from which a larva swims down.")
    body_lengths: float = Field(0.1, ge=0, le=100, description="Directed speed, in body lengths/s.")
    random_body_lengths: float = Field(0.33, ge=0, le=100, description="The greatest random speed, in body lengths/s.")
    shallowest: float = Field(5, ge=0, description="The top of the band, in m (assumed).")
    deepest_by_day: Pair = Field((20, 50), description="Its bottom by day in m, for small and large larvae (assumed).")
    deepest_by_night: Pair = Field((10, 30), description="Its bottom by night, likewise (assumed).")
    lengths: Pair = Field((5, 30), description="The lengths in mm that count as small and large (assumed).")
    min_length: float = Field(0, ge=0, description="Only larvae of at least this length in mm, to follow on foraging.")

    stage = "larva"

    @model_validator(mode="after")
    def _band_is_open(self) -> Self:
        if self.shallowest > min(*self.deepest_by_day, *self.deepest_by_night):
            raise ValueError("`shallowest` must not be below deepest_by_day or deepest_by_night")
        if self.lengths[0] >= self.lengths[1]:
            raise ValueError("give `lengths` as [small, large]")
        return self

    def prepare(self, setup: Setup) -> None:
        def without_growth() -> None:
            if not setup.controls("length"):
                setup.add("length", LENGTH)
                setup.assume(f"Nothing makes the larvae grow, so they swim as at a length of {LENGTH.initial:g} mm.")

        setup.control("depth", lengths=(self.min_length, math.inf), key="min_length")
        setup.afterwards(without_growth)
        setup.assume(
            f"Migrating larvae keep between {self.shallowest:g} m and, by length, {self.deepest_by_day[0]:g}–"
            f"{self.deepest_by_day[1]:g} m by day and {self.deepest_by_night[0]:g}–{self.deepest_by_night[1]:g} m by "
            "night, under a clear sky. These limits are assumed, and drift is sensitive to them."
        )

    @replayable
    def step(self, particles: Particles, water: Water, dt: float) -> None:
        above = light(particles, self.noon_light, 0)
        lights = above, dimmed(above, float(self.attenuation), particles.depth)
        larvae = water.sea_floor, particles.depth, particles.at_start("length"), particles.random_keys()
        _migrate(_Rule(*_SETTINGS_OF(self)), dt, lights, *larvae, particles.displacement("down"))
