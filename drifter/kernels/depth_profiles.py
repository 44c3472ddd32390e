"""How a quantity varies with depth: a number, a bell, two layers, or a list of points."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Discriminator, Field, Tag, model_validator

from drifter.numerics.arrays import Float64s
from drifter.settings import Settings


class Bell(Settings):
    """A Gaussian peak."""

    peak: float = Field(description="The value at the peak.")
    depth: float = Field(default=20, description="Depth of the peak in m.")
    spread: float = Field(default=15, gt=0, description="Standard deviation of the peak in m.")


class Layers(Settings):
    """A mixed layer over deep water, with a logistic step between."""

    surface: float = Field(description="The value in the mixed layer.")
    deep: float = Field(description="The value below it.")
    depth: float = Field(default=30, description="Depth of the middle of the step in m.")
    thickness: float = Field(default=4, gt=0, description="Scale of the step in m.")


class Points(Settings):
    """Linear between the points, and constant beyond the first and the last."""

    depths: list[float] = Field(min_length=1, description="Depths in m, increasing.")
    values: list[float] = Field(min_length=1, description="The value at each depth.")

    @model_validator(mode="after")
    def _pair_up(self) -> Self:
        if len(self.depths) != len(self.values):
            raise ValueError(f"there are {len(self.depths)} depths and {len(self.values)} values; give one for each")
        if self.depths[0] < 0 or any(upper >= lower for upper, lower in pairwise(self.depths)):
            raise ValueError("depths are metres below the surface, and each must be greater than the one before")
        return self


def _shape(value: Any) -> str:
    if not isinstance(value, Mapping):
        return type(value).__name__ if isinstance(value, Bell | Layers | Points) else "Number"
    shapes: tuple[type[Settings], ...] = (Bell, Layers, Points)
    return max(shapes, key=lambda shape: len(shape.model_fields.keys() & value.keys())).__name__


DepthProfile = Annotated[
    Annotated[float, Tag("Number")]
    | Annotated[Bell, Tag("Bell")]
    | Annotated[Layers, Tag("Layers")]
    | Annotated[Points, Tag("Points")],
    Discriminator(_shape),
]
SHAPES = "a number, { peak, depth, spread }, { surface, deep, depth, thickness } or { depths, values }"


def values_of(profile: float | Bell | Layers | Points, depths: Float64s) -> Float64s:
    match profile:
        case Bell():
            return profile.peak * np.exp(-0.5 * ((depths - profile.depth) / profile.spread) ** 2)
        case Layers():
            mixed = 0.5 + 0.5 * np.tanh(0.5 * (profile.depth - depths) / profile.thickness)
            return profile.deep + (profile.surface - profile.deep) * mixed
        case Points():
            return np.interp(depths, profile.depths, profile.values)
    return np.full(depths.shape, float(profile))


def within(profile: Any, lowest: float, highest: float) -> Any:
    """For a validator: the profile, if all of it lies in the range."""
    match profile:
        case Bell():
            extremes = [profile.peak]
        case Layers():
            extremes = [profile.surface, profile.deep]
        case Points():
            extremes = profile.values
        case _:
            extremes = [profile] if isinstance(profile, float) else []
    if any(not lowest <= value <= highest for value in extremes):
        raise ValueError(f"its values should lie between {lowest:g} and {highest:g}")
    return profile
