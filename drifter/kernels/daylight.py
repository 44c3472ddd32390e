"""The sun and its light at each particle, for any kernel."""

import math

import numpy as np

from drifter.engine.api import Particles, loop
from drifter.numerics.arrays import Float32s, Float64s
from drifter.numerics.elementary import clip
from drifter.numerics.memory import BLOCK, floats, pointer
from drifter.numerics.precision import like
from drifter.physics.light import light_at_depth, sun_direction, sun_heights, surface_light

Zenith = tuple[Float32s, Float32s, Float32s]
NOON_LIGHT, ATTENUATION = 1500.0, 0.18  # µmol/m²/s (assumed), and 1/m


def sun_height(particles: Particles) -> Float32s:
    """Degrees above the horizon at each particle; negative at night."""
    (x, y, z), degrees = particles.zenith, np.empty_like(particles.depth, np.float32)
    _sun_height(particles.day_of_year, particles.hour, (x, y, z), degrees)
    return degrees


def light(particles: Particles, noon_light: float = NOON_LIGHT, attenuation: float = ATTENUATION) -> Float32s:
    """At each particle's depth under a clear sky, in the units of `noon_light`, which is µmol photons/m²/s.

    `attenuation` is in 1/m. With 0 it gives the light at the surface.
    """
    (x, y, z), at_surface = particles.zenith, np.empty_like(particles.depth, np.float32)
    _at_surface(particles.day_of_year, particles.hour, (x, y, z), float(noon_light), at_surface)
    return dimmed(at_surface, float(attenuation), particles.depth) if attenuation else at_surface


def dimmed(at_surface: Float32s, attenuation: float, depth: Float64s) -> Float32s:
    _at_depth(at_surface, attenuation, depth, seen := np.empty_like(at_surface))
    return seen


@loop
def _sun_height(day: int, hour: float, zenith: Zenith, degrees: Float32s) -> None:
    sun, (x, y, z) = sun_direction(float(day), hour), zenith
    for p in range(degrees.size):
        degrees[p] = math.degrees(math.asin(clip(float(sun_heights(sun, x[p], y[p], z[p])[0]), -1.0, 1.0)))


@loop
def _at_surface(day: int, hour: float, zenith: Zenith, noon_light: float, at_surface: Float32s) -> None:
    sun, out = sun_direction(float(day), hour), pointer(at_surface, 0)
    x, y, z = pointer(zenith[0], 0), pointer(zenith[1], 0), pointer(zenith[2], 0)
    for p in range(at_surface.size):
        now, noon = sun_heights(sun, x[p], y[p], z[p])
        out[p] = surface_light(now, noon, noon_light)


@loop
def _at_depth(at_surface: Float32s, attenuation: float, depths: Float64s, seen: Float32s) -> None:
    metres = floats()
    for first in range(0, seen.size, BLOCK):
        n, above, out = min(BLOCK, seen.size - first), pointer(at_surface, first), pointer(seen, first)
        depth = pointer(depths, first)
        for p in range(n):  # apart, so that the next loop has only float32 and twice the lanes
            metres[p] = depth[p]
        for p in range(n):
            out[p] = light_at_depth(above[p], like(metres[p], attenuation), metres[p])
