"""Density and viscosity of seawater, and the conversions of a CTD cast. Salinity is practical, temperature in °C."""

import math

import numpy as np

from drifter.numerics.arrays import Float64s
from drifter.numerics.jit import inlined
from drifter.numerics.precision import multiply_add, polynomial

REFERENCE_DENSITY = 1025.0  # kg/m³


@inlined
def density(salinity: float, temperature: float) -> float:
    """Density at zero pressure in kg/m³ (UNESCO EOS-80)."""
    pure = polynomial(temperature, (999.842594, 6.793952e-2, -9.095290e-3, 1.001685e-4, -1.120083e-6, 6.536332e-9))
    return pure + density_of_salt(salinity, temperature)


@inlined
def density_of_salt(salinity: float, temperature: float) -> float:
    """What the salt adds to `density`. A difference of two of these loses less to rounding."""
    b = polynomial(temperature, (8.24493e-1, -4.0899e-3, 7.6438e-5, -8.2467e-7, 5.3875e-9))
    c = polynomial(temperature, (-5.72466e-3, 1.0227e-4, -1.6546e-6))
    root = math.sqrt(abs(salinity))  # models undershoot 0 slightly at river mouths
    return salinity * multiply_add(c, root, multiply_add(salinity, 4.8314e-4, b))


@inlined
def viscosity(salinity: float, temperature: float) -> float:
    """Dynamic viscosity in Pa s (Ådlandsvik's VertEgg)."""
    return multiply_add(salinity, 2.3e-6, polynomial(temperature, (1.7915e-3, -5.38e-5, 7e-7)))


def depth_from_pressure(pressure: Float64s, latitude: float) -> Float64s:
    """Depth in m in the standard ocean, from sea pressure in dbar (Fofonoff and Millard 1983, UNESCO paper 44)."""
    p, x = pressure, np.sin(np.radians(latitude)) ** 2
    gravity = 9.780318 * (1 + x * (5.2788e-3 + 2.36e-5 * x)) + 1.092e-6 * p
    return p * (9.72659 + p * (-2.2512e-5 + p * (2.279e-10 - 1.82e-15 * p))) / gravity


def potential_temperature(temperature: Float64s, salinity: Float64s, depth: Float64s) -> Float64s:
    """In °C, by the adiabatic lapse rate at the surface and 1 dbar to the metre: good to 0.001 °C down to 200 m."""
    t = temperature
    lapse = 3.5803e-5 + t * (8.5258e-6 + t * (-6.836e-8 + t * 6.6228e-10))
    return t - depth * (lapse + (1.8932e-6 - 4.2393e-8 * t) * (salinity - 35))
