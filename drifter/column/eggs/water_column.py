"""A water column, cut into bins."""

import math
from dataclasses import dataclass

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s

LEAST_DIFFUSIVITY = 1e-8  # m²/s; assumed, so that rise/diffusivity stays finite
MOST_BINS = 20_000
MOST_PROFILES = 20_000


@dataclass(frozen=True)
class WaterColumn:
    """Water at the faces between bins: the first value is at the surface, the last at the bottom."""

    bin: float  # m
    temperature: Float64s  # °C
    salinity: Float64s
    diffusivity: Float64s  # m²/s, at least LEAST_DIFFUSIVITY
    potential_temperature: Float64s  # °C
    name: str = "water"

    @property
    def bins(self) -> int:
        return self.temperature.size - 1

    @property
    def faces(self) -> Float64s:
        return np.arange(self.bins + 1, dtype=np.float64) * self.bin

    @property
    def depth(self) -> float:
        return self.bins * self.bin


def faces_down_to(depth: float, bin_height: float) -> Float64s:
    """The faces of the whole bins that fit above `depth`, as in the tracker. There is always one bin."""
    bins = max(1, math.floor(depth / bin_height + 1e-6))
    if bins > MOST_BINS:
        raise InputError(
            f"eggs.bin = {bin_height:g} m cuts {depth:g} m of water into more than {MOST_BINS:,} bins",
            "Use a larger eggs.bin, or a smaller water.depth.",
        )
    return np.arange(bins + 1, dtype=float) * bin_height
