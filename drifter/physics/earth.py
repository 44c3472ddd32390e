"""The Earth as a sphere."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from drifter.numerics.arrays import Float64s

RADIUS = 6_371_000.0  # m
METRES_PER_DEGREE = RADIUS * math.pi / 180
GRAVITY = 9.81  # m/s²
DAY = 86_400.0  # s


def unit_vectors(lon: ArrayLike, lat: ArrayLike) -> Float64s:
    """Positions in degrees as unit vectors on a new last axis: towards 0° E, 90° E and the north pole."""
    lam, phi = np.radians(np.asarray(lon, float)), np.radians(np.asarray(lat, float))
    ring = np.cos(phi)
    return np.stack(np.broadcast_arrays(ring * np.cos(lam), ring * np.sin(lam), np.sin(phi)), axis=-1)


def lon_lat(vectors: NDArray[np.floating]) -> tuple[Float64s, Float64s]:
    """The direction of vectors of any length, in degrees."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.sqrt(x * x + y * y)))


def east_and_north(vectors: Float64s) -> tuple[Float64s, Float64s]:
    """The unit vectors that point east and north at each position."""
    lam = np.arctan2(vectors[..., 1], vectors[..., 0])
    east = np.stack([-np.sin(lam), np.cos(lam), np.zeros_like(lam)], axis=-1)
    return east, np.cross(vectors, east)


def distance(a: Float64s, b: Float64s) -> Float64s:
    """Great-circle distance in m between unit vectors."""
    return 2 * RADIUS * np.arcsin(np.minimum(np.linalg.norm(a - b, axis=-1) / 2, 1.0))


def wrap_longitude(lon: ArrayLike, west: float = -180.0) -> Float64s:
    """The same longitudes within the 360° that start at `west`. Those already there keep every bit."""
    lon = np.asarray(lon, float)
    return lon - 360.0 * np.floor((lon - west) / 360.0)
