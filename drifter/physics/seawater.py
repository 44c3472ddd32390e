"""Density and viscosity of seawater, from practical salinity and temperature in °C."""

import math

from drifter.numerics.compiling import inlined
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
