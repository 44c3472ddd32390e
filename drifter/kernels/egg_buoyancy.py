"""Eggs rise or sink by their own buoyancy, and are mixed."""

from typing import Literal

import numpy as np
from pydantic import Field, PrivateAttr

from drifter.biology.species import Species, Trait
from drifter.engine.api.kernel import Kernel, Variable
from drifter.engine.api.particles import Particles
from drifter.engine.api.setup import Setup
from drifter.engine.api.water import Water
from drifter.errors import InputError
from drifter.kernels.binned_walk import Eggs, binned_walk
from drifter.kernels.diffusivity import DESCRIPTION, VerticalDiffusivity, ask_for, diffusivity_profile
from drifter.numerics.arrays import Float64s
from drifter.settings.eggs import EggTraits
from drifter.settings.values import SMALLEST_EGG

_TRAITS = {"diameter": SMALLEST_EGG, "neutral_salinity": 0.0}  # and the least that each can be


class EggBuoyancy(Kernel, EggTraits):
    """The binned random walk, with each egg's own diameter and salinity of neutral buoyancy."""

    diffusivity: VerticalDiffusivity = Field("ocean", description=DESCRIPTION)
    scheme: Literal["fitted", "upwind"] = Field(
        "fitted", description="Upwind is the thesis's first-order form, which adds a false diffusivity."
    )
    by_stage: bool = Field(
        False, description="Diameter and buoyancy change from stage to stage; an egg keeps its rank among the others."
    )

    needs = ("salinity", "temperature", "sea_floor")
    variables = {
        "diameter": Variable(0, "mm", "egg diameter, as drawn at release", "trajectory"),
        "neutral_salinity": Variable(0, "1e-3", "salinity of neutral buoyancy, as drawn at release", "trajectory"),
        "buoyant": Variable(0, "1", "1 if the egg was ever lighter than the water around it", "trajectory"),
    }
    stage = "egg"
    _eggs: Species = PrivateAttr()

    def prepare(self, setup: Setup) -> None:
        self._eggs = eggs = self.resolved()
        ask_for(self.diffusivity, setup)
        if self.by_stage and not eggs.stages:
            raise InputError(f'kernels.{setup.name}.by_stage: "{eggs.name}" has no stages', "Give `stages`.")
        if self.by_stage and not any("development" in kernel.variables for kernel in setup.kernels.values()):
            raise InputError(f"kernels.{setup.name}.by_stage needs eggs that develop", "Add [kernels.egg_development].")
        if self.stages and not self.by_stage:
            raise InputError(f"kernels.{setup.name}.stages would not be used", "Set by_stage = true, or remove them.")
        if not self.measurements:
            setup.fill_in(**{name: vars(getattr(eggs, name)) for name in _TRAITS})

    def release(self, particles: Particles) -> None:
        for name, least in _TRAITS.items():
            trait: Trait = getattr(self._eggs, name)
            setattr(particles, name, np.maximum(trait.mean + trait.sd * particles.normal(), least))

    def step(self, particles: Particles, water: Water, dt: float) -> None:
        column = water.profile("salinity"), water.profile("temperature"), diffusivity_profile(self.diffusivity, water)
        traits = self._now(particles, "diameter"), self._now(particles, "neutral_salinity")
        eggs = Eggs(particles.depth, water.sea_floor, *traits, particles.random_keys())
        results = particles.displacement("down"), particles.buoyant
        binned_walk(column, eggs, self.bin, self.scheme == "fitted", dt, *results)

    def _now(self, particles: Particles, name: str) -> Float64s:
        drawn = getattr(particles, name)
        if not self.by_stage:
            return drawn
        overall, stages = getattr(self._eggs, name), self._eggs.stages
        rank = (drawn - overall.mean) / overall.sd if overall.sd else 0.0
        stage = np.searchsorted([stage.starts for stage in stages[1:]], particles.development, "right")
        mean, sd = np.array([(getattr(one, name).mean, getattr(one, name).sd) for one in stages]).T
        return np.maximum(mean[stage] + sd[stage] * rank, _TRAITS[name])
