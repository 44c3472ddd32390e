"""A water column, cut into bins."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from drifter.errors import InputError

Floats = NDArray[np.float64]

LEAST_DIFFUSIVITY = 1e-8  # m²/s; assumed, so that rise/diffusivity stays finite
MOST_BINS = 20_000
MOST_PROFILES = 20_000


@dataclass(frozen=True)
class Profile:
    """Water at the faces between bins: the first value is at the surface, the last at the bottom."""

    bin: float  # m
    temperature: Floats  # °C
    salinity: Floats
    diffusivity: Floats  # m²/s, at least LEAST_DIFFUSIVITY
    potential_temperature: Floats  # °C
    name: str = "water"

    @property
    def bins(self) -> int:
        return self.temperature.size - 1

    @property
    def faces(self) -> Floats:
        return np.arange(self.bins + 1, dtype=np.float64) * self.bin

    @property
    def depth(self) -> float:
        return self.bins * self.bin


def faces_down_to(depth: float, bin_height: float) -> Floats:
    """The faces of the whole bins that fit above `depth`, as in the tracker. There is always one bin."""
    bins = max(1, math.floor(depth / bin_height + 1e-6))
    if bins > MOST_BINS:
        raise InputError(
            f"eggs.bin = {bin_height:g} m cuts {depth:g} m of water into more than {MOST_BINS:,} bins",
            "Use a larger eggs.bin, or a smaller water.depth.",
        )
    return np.arange(bins + 1, dtype=float) * bin_height
