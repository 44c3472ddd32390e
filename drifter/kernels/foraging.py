"""Larvae choose their depth and activity by weighing food against risk, and grow on what they catch."""

import math
from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from drifter.biology.foraging import GUT_SHARE, START_FULLNESS, STARVED_WEIGHT, length_of
from drifter.biology.growth import HATCH_WEIGHT
from drifter.engine.api import Kernel, Particles, Setup, Variable, Water
from drifter.errors import InputError
from drifter.kernels.depth_profiles import SHAPES, Bell
from drifter.kernels.foraging_hour import Forager, Larvae, Surroundings
from drifter.kernels.foraging_settings import (
    BETAS,
    SPRING_CHLOROPHYLL,
    Chlorophyll,
    ForagingConstants,
    PreyOrField,
    Rule,
    concentration_scale,
    listed,
)
from drifter.kernels.variables import DRY_WEIGHT, LENGTH, SURVIVAL

_HOUR = 3_600_000  # ms, in which the engine's times are whole


class Foraging(Kernel):
    """Each hour a larva takes the depth and activity with the most θ·food − mortality (Paper III of the thesis)."""

    rule: Annotated[list[Rule], BeforeValidator(listed)] = Field(
        [Rule(light=0.1, hunger=0.4, hunger_power=4)],
        min_length=1,
        max_length=100,
        description="A rule, or a list by length as `drifter column forage` writes. Default: the best in LP-LD.",
    )
    prey: PreyOrField = Field(
        Bell(peak=9), description=f"Dry weight in mg/m³: the name of a field in the ocean files, or {SHAPES}."
    )
    prey_factor: float | None = Field(
        None, gt=0, le=1e12, description="What turns that field into mg dry weight/m³. Default: from its units."
    )
    chlorophyll: Chlorophyll = Field(SPRING_CHLOROPHYLL, description=f"In mg/m³, which dims the light: {SHAPES}.")
    hatch_weight: float = Field(HATCH_WEIGHT, ge=0.01, le=1000, description="Dry weight in mg when foraging begins.")
    max_length: float = Field(15, gt=0, le=100, description="Larvae forage until they are this long, in mm.")
    constants: ForagingConstants = Field(ForagingConstants(), description="The model's constants; most are assumed.")

    needs = ("temperature",)
    variables = {
        "dry_weight": DRY_WEIGHT,
        "length": LENGTH,
        "survival": SURVIVAL,
        "gut": Variable(0.0, "mg", "dry weight of the food in the gut while foraging"),
        "activity": Variable(0.0, "s-1", "foraging speed in body lengths a second"),
        "greatest_length": Variable(0.0, "mm", "the greatest length so far, which picks the rule", "never"),
    }
    stage = "larva"
    _forager: Forager = PrivateAttr()

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if any(first.from_length >= second.from_length for first, second in pairwise(self.rule)):
            raise ValueError("each rule needs a greater from_length than the one before")
        if self.prey_factor and not isinstance(self.prey, str):
            raise ValueError("prey_factor is for a field of the ocean files; give this prey in mg/m³")
        return self

    def prepare(self, setup: Setup) -> None:
        self._take_control(setup)
        prey = self._scale_of(self.prey, setup) if isinstance(self.prey, str) else self.prey
        betas = np.array([[getattr(rule, name) for name in BETAS] for rule in self.rule])
        switches = np.array([rule.from_length for rule in self.rule[1:]])
        cells = self.constants.cells_with(self.chlorophyll, prey)
        self._forager = Forager(switches, betas, self.max_length, cells, self.constants)
        setup.assume(
            "Most constants of foraging are assumed, and so is a clear sky: compare survival between runs, but do not "
            "quote it." + ("" if isinstance(self.prey, str) else " The prey profile is the same everywhere and always.")
        )

    def _take_control(self, setup: Setup) -> None:
        """Other kernels may set a larva's depth and size only once it has stopped foraging."""
        own, end = f"kernels.{setup.name}", self.max_length
        if (start := length_of(math.log(self.hatch_weight))) >= end:
            raise InputError(f"{own}: larvae hatch at {start:.3g} mm, and max_length is {end:g}", "Raise max_length.")
        for what in ("depth", "length", "dry_weight"):
            setup.control(what, lengths=(0, end))
        setup.afterwards(lambda: self._note_the_end(setup))

    def _note_the_end(self, setup: Setup) -> None:
        if not setup.controls("length"):
            end = self.max_length
            setup.assume(f"Foraging ends at {end:g} mm, and with it the larvae's growth and their risk of being eaten.")

    def _scale_of(self, field: str, setup: Setup) -> float:
        setup.need(field, remedy=f"Or give kernels.{setup.name}.prey as a profile: {SHAPES}.")
        units = setup.units(field)
        if (scale := self.prey_factor or concentration_scale(units)) is None:
            raise InputError(
                f'kernels.{setup.name}.prey: the field "{field}" is in {units}, not in dry weight per volume',
                f"Set kernels.{setup.name}.prey_factor to the mg of dry weight per m³ that one unit of it stands for.",
            )
        setup.assume(f'One unit of the field "{field}" is taken as {scale:g} mg/m³ of prey, in dry weight.')
        return scale

    def release(self, particles: Particles) -> None:
        particles.dry_weight, particles.gut = self.hatch_weight, START_FULLNESS * GUT_SHARE * self.hatch_weight
        particles.length = particles.greatest_length = length_of(math.log(self.hatch_weight))

    def step(self, particles: Particles, water: Water, dt: float) -> None:
        # Each hour that begins in this step is lived whole and at once.
        now = round(particles.hour * _HOUR)
        hours = range(-(-now // _HOUR), -(-(now + round(1000 * dt)) // _HOUR))
        if not hours or particles.length.min() >= self.max_length:
            return
        state = Larvae(particles.depth.copy(), *(getattr(particles, name) for name in Larvae._fields[1:]))
        profiles = water.profile("temperature"), water.profile(self.prey) if isinstance(self.prey, str) else None
        for hour in hours:
            young = np.flatnonzero((state.length < self.max_length) & (state.dry_weight >= STARVED_WEIGHT))
            zenith, floor = particles.zenith.take(young, axis=1).astype(float), water.sea_floor[young].astype(float)
            around = Surroundings(zenith, floor, *(profile and profile.take(young) for profile in profiles))  # type: ignore[arg-type]
            larvae = Larvae(*(values[young] for values in state))
            after = self._forager.hour(larvae, around, particles.day_of_year + hour // 24, hour % 24)
            for values, new in zip(state, after, strict=True):
                values[young] = new
        starved = state.dry_weight < STARVED_WEIGHT
        state.survival[starved] = 0
        particles.kill(starved)
        particles.move(down=state.depth - particles.depth)
