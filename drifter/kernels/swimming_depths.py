"""The depths that the swimming kernel keeps to, by stage, age and length."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, NonNegativeFloat

from drifter.engine.api import Particles, Setup
from drifter.errors import InputError
from drifter.kernels.competence import Age, DepthRange, need_size, ready
from drifter.settings import Settings


class Band(Settings):
    """A depth to keep to. Of the bands that a particle has reached, the last in the list holds."""

    depth: NonNegativeFloat | DepthRange = Field(description="A depth, or [from, to], in m.")
    stage: Literal["egg", "larva"] = Field("larva", description="The stage that it is for.")
    from_age: Age = Field(None, description="It holds from this time after release.")
    from_length: float = Field(0, ge=0, description="It holds from this length in mm.")


def _as_bands(value: Any) -> Any:
    if isinstance(value, Mapping | Band):
        return [value]
    is_list_of_bands = isinstance(value, list | tuple) and all(isinstance(item, Mapping | Band) for item in value)
    return value if is_list_of_bands else [{"depth": value}]


def _in_order(bands: list[Band]) -> list[Band]:
    for number, band in enumerate(bands, 1):
        for later in bands[number:]:
            sooner = (later.from_age or 0) <= (band.from_age or 0) and later.from_length <= band.from_length
            if later.stage == band.stage and sooner:
                raise ValueError(f"entry {number} would never hold; list the depths from the youngest to the oldest")
    return bands


Bands = Annotated[list[Band], Field(max_length=100), BeforeValidator(_as_bands), AfterValidator(_in_order)]


def control_bands(bands: list[Band], setup: Setup) -> None:
    for band in bands:
        if band.from_length:
            need_size(setup, "depth.from_length")
        if band.stage == "egg" and not any(kernel.stage == "egg" for kernel in setup.kernels.values()):
            raise InputError(
                f"kernels.{setup.name}.depth has a depth for eggs, but the particles start as larvae",
                "Add [kernels.egg_development], or remove that entry.",
            )
        setup.control("depth", stage=band.stage, lengths=(band.from_length, math.inf), key="depth.from_length")


def swim_to_bands(bands: list[Band], particles: Particles, stroke: float) -> None:
    """Move those outside their band towards it by at most `stroke` metres."""
    target, hatched = particles.depth, particles.hatched
    for band in bands:
        holds = ready(particles, band.from_age, band.from_length) & (hatched == (band.stage == "larva"))
        top, bottom = band.depth if isinstance(band.depth, tuple) else (band.depth, band.depth)
        target = np.where(holds, particles.depth.clip(top, bottom), target)
    particles.move(down=(target - particles.depth).clip(-stroke, stroke))
