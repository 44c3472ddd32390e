"""How fast a fish egg rises, and how soon it hatches."""

from drifter.numerics.elementary import exp, inverse_cube_root, maximum
from drifter.numerics.jit import inlined
from drifter.numerics.precision import like
from drifter.physics.earth import GRAVITY
from drifter.physics.seawater import REFERENCE_DENSITY, density_of_salt, viscosity

_STOKES_LIMIT = (9 / (REFERENCE_DENSITY * GRAVITY)) ** (1 / 3)


@inlined
def terminal_velocity(diameter: float, neutral_salinity: float, salinity: float, temperature: float) -> float:
    """Rise in m/s of an egg whose diameter is in m (Sundby 1983): Stokes to Reynolds number 0.5, then Dallavalle."""
    buoyancy = density_of_salt(salinity, temperature) - density_of_salt(neutral_salinity, temperature)
    mu = viscosity(salinity, temperature)
    root = inverse_cube_root(maximum(mu * abs(buoyancy), like(mu, 1e-30)))  # one root serves both fractional powers
    largest_stokes_diameter = like(mu, _STOKES_LIMIT) * mu * root
    stokes = like(mu, GRAVITY / 18) * diameter * diameter * buoyancy / mu
    dallavalle = like(mu, 0.08825) * (diameter - like(mu, 0.4) * largest_stokes_diameter) * buoyancy * root
    return stokes if diameter <= largest_stokes_diameter else dallavalle


@inlined
def days_to_hatch(temperature: float, days_at_zero: float, per_degree: float) -> float:
    """Incubation time at a constant temperature in °C. For cod: 46.1 days and 0.17 (Pepin et al. 1997)."""
    return days_at_zero * exp(-per_degree * temperature)
