"""Drift with the current."""

from typing import Literal

from pydantic import Field, PrivateAttr

from drifter.engine.api import Kernel, Particles, Setup, Water, replayable


class Advection(Kernel):
    """Drift with the current."""

    scheme: Literal["rk4", "rk2", "euler"] = Field(
        "rk4", description="Runge–Kutta of fourth or second order, or Euler."
    )
    vertical: bool = Field(True, description="Use the ocean's vertical velocity if it has one; false holds the depth.")

    needs = ("u", "v")
    reversible = True
    _with_w: bool = PrivateAttr(False)

    def prepare(self, setup: Setup) -> None:
        self._with_w = self.vertical and setup.has("w")
        if self._with_w:
            setup.need("w")
        elif self.vertical:
            setup.assume("The ocean has no vertical velocity, so the current does not change a particle's depth.")

    @replayable
    def step(self, particles: Particles, water: Water, dt: float) -> None:
        particles.move_with_current(self.scheme, self._with_w)
