"""The wind pushes what floats at the surface."""

from pydantic import Field

from drifter.engine.api.kernel import Kernel
from drifter.engine.api.particles import Particles
from drifter.engine.api.setup import Setup
from drifter.engine.api.water import Water


class WindDrag(Kernel):
    """Particles near the surface also move with a share of the wind."""

    wind_share: float = Field(0.01, ge=0, le=0.2, description="Of the wind at 10 m (assumed).")
    depth: float = Field(2.5, ge=0, description="Down to this depth in m; the default is the eggs' top bin (assumed).")

    needs = ("wind_u", "wind_v")
    reversible = True

    def prepare(self, setup: Setup) -> None:
        setup.assume(f"Particles in the top {self.depth:g} m move with {100 * self.wind_share:g} % of the wind.")

    def step(self, particles: Particles, water: Water, dt: float) -> None:
        seconds = self.wind_share * dt * (particles.depth <= self.depth)
        particles.move(east=water.wind_u * seconds, north=water.wind_v * seconds)
