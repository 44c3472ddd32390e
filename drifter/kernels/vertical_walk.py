"""Turbulence mixes particles up and down."""

import math

from pydantic import Field, PrivateAttr

from drifter.engine.api import Kernel, Particles, Setup, Water, replayable
from drifter.errors import InputError
from drifter.kernels.diffusivity import DESCRIPTION, VerticalDiffusivity, ask_for, diffusivity_profile
from drifter.kernels.vertical_steps import walk
from drifter.settings import Duration


class VerticalWalk(Kernel):
    """The continuous random walk in depth, with the gradient term. A well-mixed cloud stays so at any step."""

    diffusivity: VerticalDiffusivity = Field("ocean", description=DESCRIPTION)
    substep: Duration = Field("10 min", ge=1, description="The longest step that the walk takes.")  # type: ignore[assignment]

    _spared: set[str | None] = PrivateAttr(default_factory=set)

    def prepare(self, setup: Setup) -> None:
        def spare_those_mixed_already() -> None:
            self._spared = {control.stage for control in setup.controls("mixing")}
            if self._spared == {"egg"}:
                setup.assume("The vertical walk moves only larvae, since the buoyant eggs are mixed by their own walk.")
            elif self._spared:
                mixers = ", ".join(f"kernels.{control.kernel}" for control in setup.controls("mixing"))
                raise InputError(f"kernels.{setup.name} would mix larvae that {mixers} mixes", "Remove one of them.")

        ask_for(self.diffusivity, setup)
        setup.afterwards(spare_those_mixed_already)

    @replayable
    def step(self, particles: Particles, water: Water, dt: float) -> None:
        walks = particles.hatched
        if not self._spared:
            walks.fill(True)
        steps, mixing = math.ceil(dt / self.substep), diffusivity_profile(self.diffusivity, water)
        where, keys = (particles.depth, water.sea_floor), particles.random_keys()
        walk(mixing, *where, walks, keys, dt / steps, steps, particles.displacement("down"))
