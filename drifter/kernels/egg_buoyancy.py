"""Eggs rise or sink by their own buoyancy, and are mixed."""

from typing import Literal

import numpy as np
from pydantic import Field, PrivateAttr

from drifter.biology.species import Species, Trait
from drifter.engine.api import Kernel, Particles, Setup, Totals, Variable, Water, loop, replayable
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
        setup.control("depth")
        setup.control("mixing")
        setup.review(_sinking)
        setup.review(lambda _: _never_hatching(setup))
        if self.by_stage and not eggs.stages:
            raise InputError(f'kernels.{setup.name}.by_stage: "{eggs.name}" has no stages', "Give `stages`.")
        if self.by_stage:
            setup.read("development", key="by_stage", remedy="Add [kernels.egg_development].")
        if self.stages and not self.by_stage:
            raise InputError(f"kernels.{setup.name}.stages would not be used", "Set by_stage = true, or remove them.")
        if not self.measurements:
            setup.fill_in(**{name: vars(getattr(eggs, name)) for name in _TRAITS})

    def release(self, particles: Particles) -> None:
        for name, least in _TRAITS.items():
            trait: Trait = getattr(self._eggs, name)
            setattr(particles, name, np.maximum(trait.mean + trait.sd * particles.normal(), least))

    @replayable
    def step(self, particles: Particles, water: Water, dt: float) -> None:
        column = water.profile("salinity"), water.profile("temperature"), diffusivity_profile(self.diffusivity, water)
        traits = self._now(particles, "diameter"), self._now(particles, "neutral_salinity")
        eggs = Eggs(particles.depth, water.sea_floor, *traits, particles.random_keys())
        results = particles.displacement("down"), particles.buoyant
        binned_walk(column, eggs, float(self.bin), self.scheme == "fitted", dt, *results)

    def _now(self, particles: Particles, name: str) -> Float64s:
        drawn = getattr(particles, name)
        if not self.by_stage:
            return drawn
        starts = np.array([stage.starts for stage in self._eggs.stages[1:]], float)
        traits = [getattr(one, name) for one in (self._eggs, *self._eggs.stages)]
        spreads, now = np.array([(trait.mean, trait.sd) for trait in traits], float), np.empty_like(drawn)
        _at_stage(drawn, particles.development, starts, spreads, float(_TRAITS[name]), now)
        return now


def _sinking(totals: Totals) -> str | None:
    if (heavy := totals.particles - totals.above_zero["buoyant"]) <= totals.particles / 2:
        return None
    which = "The eggs are" if heavy == totals.particles else f"{totals.percent(heavy)} of the eggs are"
    return f"{which} denser than all the water they met, and sink. Check neutral_salinity against the salinity."


def _never_hatching(setup: Setup) -> str | None:
    if setup.controls("hatch_age") or all(control.stage != "larva" for control in setup.controls()):
        return None
    return "There is no [kernels.egg_development], and the kernels for larvae do not act on eggs."


@loop
def _at_stage(
    drawn: Float64s, development: Float64s, starts: Float64s, spreads: Float64s, least: float, now: Float64s
) -> None:
    """`spreads` has the mean and the standard deviation of all eggs, and then those of each stage."""
    for p in range(drawn.size):
        rank, stage = (drawn[p] - spreads[0, 0]) / spreads[0, 1] if spreads[0, 1] else 0.0, 1
        for start in starts:
            stage += development[p] >= start
        now[p] = max(spreads[stage, 0] + spreads[stage, 1] * rank, least)
