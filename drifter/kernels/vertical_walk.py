"""Turbulence mixes particles up and down."""

import math

from pydantic import Field, PrivateAttr

from drifter.engine.api.kernel import Kernel
from drifter.engine.api.particles import Particles
from drifter.engine.api.setup import Setup
from drifter.engine.api.water import Water
from drifter.engine.loops import fill, replayable
from drifter.kernels.diffusivity import DESCRIPTION, VerticalDiffusivity, ask_for, diffusivity_profile
from drifter.kernels.egg_buoyancy import EggBuoyancy
from drifter.kernels.vertical_steps import walk
from drifter.settings import Duration


class VerticalWalk(Kernel):
    """The continuous random walk in depth, with the gradient term. A well-mixed cloud stays so at any step."""

    diffusivity: VerticalDiffusivity = Field("ocean", description=DESCRIPTION)
    substep: Duration = Field("10 min", ge=1, description="The longest step that the walk takes.")  # type: ignore[assignment]

    _spares_eggs: bool = PrivateAttr(False)

    def prepare(self, setup: Setup) -> None:
        ask_for(self.diffusivity, setup)
        self._spares_eggs = any(isinstance(kernel, EggBuoyancy) for kernel in setup.kernels.values())
        if self._spares_eggs:
            setup.assume("The vertical walk moves only larvae, since the buoyant eggs are mixed by their own walk.")

    @replayable
    def step(self, particles: Particles, water: Water, dt: float) -> None:
        walks = particles.hatched
        if not self._spares_eggs:
            fill(walks, True)
        steps, mixing = math.ceil(dt / self.substep), diffusivity_profile(self.diffusivity, water)
        where, keys = (particles.depth, water.sea_floor), particles.random_keys()
        walk(mixing, *where, walks, keys, dt / steps, steps, particles.displacement("down"))
