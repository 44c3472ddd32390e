"""How strongly a water column is layered, and how much of that is due to heat and how much to salt."""

from typing import NamedTuple

import numpy as np

from drifter.numerics.arrays import Float64s
from drifter.physics.earth import GRAVITY
from drifter.physics.seawater import REFERENCE_DENSITY, density

UPPER_LAYER = 40.0  # m (Butler et al. 2020)
_NUDGE = 1e-3  # °C or salinity, for the slopes of the density


class Stratification(NamedTuple):
    """Squared buoyancy frequencies in 1/s². The parts add up to the total only nearly, and may be negative."""

    total: float
    thermal: float
    haline: float


def expansion_coefficients(salinity: float, temperature: float) -> tuple[float, float]:
    """Thermal expansion α = −(∂ρ/∂T)/ρ in 1/°C, and haline contraction β = (∂ρ/∂S)/ρ."""
    scale = 2 * _NUDGE * density(salinity, temperature)
    return (
        (density(salinity, temperature - _NUDGE) - density(salinity, temperature + _NUDGE)) / scale,
        (density(salinity + _NUDGE, temperature) - density(salinity - _NUDGE, temperature)) / scale,
    )


def stratification(depth: Float64s, salinity: Float64s, potential_temperature: Float64s) -> Stratification:
    """N² over the upper 40 m, or over the whole of a shallower column. `depth` is in m and starts at 0."""
    height = min(UPPER_LAYER, float(depth[-1]))
    layer = np.append(depth[depth < height], height)
    s, t = np.interp(layer, depth, salinity), np.interp(layer, depth, potential_temperature)
    alpha, beta = expansion_coefficients(float(s.mean()), float(t.mean()))
    return Stratification(
        total=GRAVITY / REFERENCE_DENSITY * (density(s[-1], t[-1]) - density(s[0], t[0])) / height,
        thermal=GRAVITY * alpha * (t[0] - t[-1]) / height,
        haline=GRAVITY * beta * (s[-1] - s[0]) / height,
    )
