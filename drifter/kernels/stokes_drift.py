"""Waves carry what is near the surface."""

from typing import Literal

import numpy as np
from pydantic import Field

from drifter.engine.api import Kernel, Particles, Setup, Water, loop, replayable
from drifter.kernels.wind_drag import carry
from drifter.numerics.arrays import Float64s
from drifter.numerics.elementary import exp


@loop
def _fading(depth: Float64s, scale: float, at_surface: float, faded: Float64s) -> None:
    """By exp(−2kz), for deep-water waves of the one wavenumber k = 1/(2·scale) (Stokes 1847)."""
    for p in range(depth.size):
        faded[p] = exp(-depth[p] / scale) * at_surface


class StokesDrift(Kernel):
    """The waves' drift at the surface, fading with depth."""

    velocity: Literal["ocean", "wind"] = Field(
        "ocean", description='At the surface: "ocean" for stokes_u and stokes_v in the files, or a share of the "wind".'
    )
    wind_share: float = Field(0.015, ge=0, le=0.2, description="That share (assumed).")
    depth_scale: float = Field(2, gt=0, description="Depth in m at which it is 1/e: the wavelength over 4π (assumed).")

    reversible = True

    @property
    def _prefix(self) -> str:
        return "wind" if self.velocity == "wind" else "stokes"

    def prepare(self, setup: Setup) -> None:
        remedy = f'Or set kernels.{setup.name}.velocity = "wind".' if self.velocity == "ocean" else ""
        setup.need(f"{self._prefix}_u", f"{self._prefix}_v", remedy=remedy)
        setup.assume(f"Stokes drift fades to 1/e at {self.depth_scale:g} m, as under waves of a single length.")

    @replayable
    def step(self, particles: Particles, water: Water, dt: float) -> None:
        at_surface, seconds = dt * (self.wind_share if self.velocity == "wind" else 1), np.empty_like(particles.depth)
        _fading(particles.depth, float(self.depth_scale), at_surface, seconds)
        u, v = water[f"{self._prefix}_u"], water[f"{self._prefix}_v"]
        carry(u, v, seconds, particles.displacement("east"), particles.displacement("north"))
