"""Diel vertical migration of cod larvae (Butler's thesis, Paper II). Depth is in m, positive down; length in mm."""

import math

from drifter.numerics.elementary import clip, maximum, minimum
from drifter.numerics.jit import inlined

THESIS_STEP = 1200.0  # s, at which the random part has the size given


@inlined
def swimming_distance(length: float, directed: float, random: float, dt: float) -> float:
    """Metres swum in `dt` at speeds in body lengths a second. The random part keeps its diffusivity at any step."""
    return 1e-3 * length * (directed * dt + random * math.sqrt(THESIS_STEP * dt))


@inlined
def deepest_allowed(length: float, lengths: tuple[float, float], depths: tuple[float, float]) -> float:
    """Linear in length between a small and a large larva's limit, and constant beyond them."""
    share = clip((length - lengths[0]) * (1 / (lengths[1] - lengths[0])), 0.0, 1.0)
    return depths[0] + share * (depths[1] - depths[0])


@inlined
def heading(too_bright: bool, depth: float, upper: float, lower: float) -> float:
    """1 for down and −1 for up: towards the band of allowed depths, and within it away from light."""
    return 1.0 if (depth < upper) | (too_bright & (depth <= lower)) else -1.0


@inlined
def kept_in_band(depth: float, wanted: float, upper: float, lower: float) -> float:
    """A larva outside the band swims back, and is never thrown there."""
    return clip(wanted, minimum(depth, upper), maximum(depth, lower))
