"""Vertical mixing, and the rates at which it moves eggs between the bins of a water column."""

import math

from drifter.numerics.elementary import expm1, maximum, minimum
from drifter.numerics.jit import inlined
from drifter.numerics.precision import by_precision, like


@inlined
def wind_diffusivity(wind_speed: float) -> float:
    """Eddy diffusivity of the mixed layer in m²/s, from wind speed in m/s (Sundby 1983)."""
    return 76.1e-4 + 2.26e-4 * wind_speed * wind_speed


@inlined
def bernoulli(x: float) -> float:
    """x/(eˣ − 1), which is 1 at 0."""
    x = minimum(x, like(x, by_precision(x, 40.0, math.inf)))  # beyond, a float32 would be subnormal, which is slow
    return like(x, 1) if x == 0 else x / expm1(x)


@inlined
def face_rates(rise: float, diffusivity: float, bin_height: float, fitted: bool) -> tuple[float, float]:
    """Rates in 1/s of jumps up and down through a face between bins (Thygesen and Ådlandsvik 2007).

    `rise` is in m/s, positive up. The upwind form adds a false diffusivity of |rise|·bin/2. The fitted form takes
    it away again, by Ber(−x) = Ber(x) + x, and is exact where rise/diffusivity is constant.
    """
    per_metre, zero, tiny = like(rise, 1 / bin_height), like(rise, 0), like(rise, by_precision(rise, 1e-30, 1e-100))
    mixing = maximum(diffusivity, zero) * (per_metre * per_metre)
    if fitted:
        mixing *= bernoulli(abs(rise) * per_metre / maximum(mixing, tiny))
    return mixing + maximum(rise, zero) * per_metre, mixing + maximum(-rise, zero) * per_metre
