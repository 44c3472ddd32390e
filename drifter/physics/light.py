"""Daylight at the sea surface (Skartveit and Olseth 1988) and below it, in µmol photons/m²/s."""

import math

from drifter.numerics.elementary import clip, exp, maximum, small_arcsine
from drifter.numerics.jit import inlined
from drifter.numerics.precision import like, multiply_add

# Light when the sun is 0°, 6°, 12° and 18° below the horizon; linear between, constant below.
_TWILIGHT = (5.76, 0.048, 1.15e-4, 1.15e-5)


@inlined
def sun_direction(day_of_year: float, hour: float) -> tuple[float, float, float]:
    """Unit vector to the sun, on the axes of `earth.unit_vectors`. 1 January is day 1; the hour is UTC."""
    orbit = 0.9856 * (day_of_year - 80) + 1.9171 * (math.sin(math.radians(0.9856 * day_of_year)) - 0.98112)
    sin_declination = 0.3979 * math.sin(math.radians(orbit))
    cos_declination = math.sqrt(1 - sin_declination**2)
    turned = math.radians(15 * hour)
    return -cos_declination * math.cos(turned), cos_declination * math.sin(turned), sin_declination


@inlined
def sun_heights(sun: tuple[float, float, float], x: float, y: float, z: float) -> tuple[float, float]:
    """Sine of the sun's height now and at noon, at the place whose unit vector is (x, y, z)."""
    a, b, c = like(x, sun)
    return a * x + b * y + c * z, c * z + math.sqrt((like(x, 1) - c * c) * (x * x + y * y))


@inlined
def surface_light(sin_height: float, sin_noon_height: float, noon_light: float) -> float:
    """Light under a clear sky. Noon is equally bright on every day that the sun rises."""
    zero, one, deepest, per_band, tiny = like(sin_height, (0.0, 1.0, 0.32, 180 / math.pi / 6, 1e-12))
    bands, steps = small_arcsine(clip(-sin_height, zero, deepest)) * per_band, like(sin_height, _TWILIGHT)
    twilight = steps[3]
    for band in range(3):
        twilight += (steps[band] - steps[band + 1]) * clip(like(one, band + 1) - bands, zero, one)
    day = maximum(sin_height, zero) / maximum(sin_noon_height, maximum(sin_height, tiny))
    return multiply_add(day, noon_light, twilight)


@inlined
def light_at_depth(at_surface: float, attenuation: float, depth: float) -> float:
    """Beer's law, with attenuation in 1/m and depth in m."""
    return at_surface * exp(like(at_surface, -attenuation * depth))
