"""The wind pushes what floats at the surface."""

import numpy as np
from pydantic import Field

from drifter.engine.api import Kernel, Particles, Setup, Water, loop, replayable
from drifter.numerics.arrays import Float32s, Float64s


class WindDrag(Kernel):
    """Particles near the surface also move with a share of the wind."""

    wind_share: float = Field(0.01, ge=0, le=0.2, description="Of the wind at 10 m (assumed).")
    depth: float = Field(2.5, ge=0, description="Down to this depth in m; the default is the eggs' top bin (assumed).")

    needs = ("wind_u", "wind_v")
    reversible = True

    def prepare(self, setup: Setup) -> None:
        setup.assume(f"Particles in the top {self.depth:g} m move with {100 * self.wind_share:g} % of the wind.")

    @replayable
    def step(self, particles: Particles, water: Water, dt: float) -> None:
        _exposed(particles.depth, float(self.depth), self.wind_share * dt, seconds := np.empty_like(particles.depth))
        carry(water.wind_u, water.wind_v, seconds, particles.displacement("east"), particles.displacement("north"))


@loop
def _exposed(depth: Float64s, deepest: float, at_surface: float, seconds: Float64s) -> None:
    for p in range(depth.size):
        seconds[p] = at_surface if depth[p] <= deepest else 0.0


@loop
def carry(u: Float32s, v: Float32s, seconds: Float64s, east: Float64s, north: Float64s) -> None:
    """Add what a velocity in m/s does in each particle's seconds."""
    for p in range(seconds.size):
        east[p] += u[p] * seconds[p]
        north[p] += v[p] * seconds[p]
