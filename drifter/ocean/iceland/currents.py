"""Currents from stream functions, so that each level's flow has no divergence and follows the coast."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from drifter.numerics.arrays import Bools, Float32s, Float64s
from drifter.ocean.iceland.weather import Noise, Weather
from drifter.physics.earth import METRES_PER_DEGREE

_PATTERNS = ("coastal", "irminger", "south_icelandic", "eastward", "northward")
_WIND_DRIFT = 0.02  # surface current as a share of the wind
_EKMAN_DEPTH = 12.0  # m
_EDDY_SPACING = 4  # cells
_EDDY_STRENGTH = 1100.0  # m²/s


class Currents:
    """The stored patterns with changing strengths, an Ekman spiral and eddies. Every constant is assumed."""

    def __init__(self, grid: xr.Dataset, weather: Weather) -> None:
        self._weather, self._depth = weather, grid.depth.values
        lon, lat, land = grid.lon.values, grid.lat.values, np.isnan(grid.floor.values)
        # Half of 1/Δ, for the mean of a cell's two faces. Its NaN marks land in every record.
        half_per_degree = np.where(land, np.nan, 0.5 / METRES_PER_DEGREE)
        self._per_dy = (half_per_degree / (lat[1] - lat[0])).astype(np.float32)
        self._per_dx = (half_per_degree / ((lon[1] - lon[0]) * np.cos(np.radians(lat))[:, None])).astype(np.float32)
        steady = np.stack([grid[name].values for name in _PATTERNS])
        self._steady_u, self._steady_v = self._u(steady), self._v(steady)

        self._eddy_rows, self._eddy_columns = _bumps(lat.size + 1), _bumps(lon.size + 1)
        self._eddies = Noise("eddies", 15, 90, (len(self._eddy_rows), len(self._eddy_columns)), waves=3)
        self._eddy_scale = (_EDDY_STRENGTH * _away_from(land)).astype(np.float32)

    def eastward(self, day: float) -> Float32s:
        """Eastward current in m/s."""
        return superpose(self._profiles(day), np.concatenate([self._steady_u, self._u(self._eddy_psi(day))]))

    def northward(self, day: float) -> Float32s:
        """Northward current in m/s."""
        return superpose(self._profiles(day), np.concatenate([self._steady_v, self._v(self._eddy_psi(day))]))

    def _profiles(self, day: float) -> list[Float64s]:
        """The strength by depth of each pattern, and last of the eddies."""
        weather, z = self._weather, self._depth
        wind = weather.wind(day)
        # 45° to the right of the wind at the surface, turning further and fading with depth (Ekman 1905).
        spiral = _WIND_DRIFT * wind * np.exp(-1j * np.pi / 4 - (1 + 1j) * z / _EKMAN_DEPTH)
        # An easterly holds the fresh water against the south coast and drives it west.
        coastal = weather.freshness(day) * np.exp(-z / 40) - 0.06 * wind.real * np.exp(-z / 150)
        deep = np.exp(-z / 400)
        inflow, branch = math.exp(0.25 * weather.inflow(day)), math.exp(0.5 * weather.eastward_branch(day))
        return [coastal, inflow * deep, branch * deep, spiral.real, spiral.imag, deep]

    def _eddy_psi(self, day: float) -> Float32s:
        strengths = np.einsum("mj,mn->jn", self._eddy_rows, self._eddies(day).astype(np.float32))
        return (np.einsum("jn,ni->ji", strengths, self._eddy_columns) * self._eddy_scale)[None]

    def _u(self, psi: NDArray[np.floating]) -> Float32s:
        """−∂ψ/∂y at the centres, from ψ at the corners."""
        faces = psi[:, :-1] - psi[:, 1:]
        return (faces[..., :-1] + faces[..., 1:]).astype(np.float32) * self._per_dy

    def _v(self, psi: NDArray[np.floating]) -> Float32s:
        """∂ψ/∂x at the centres."""
        faces = psi[..., 1:] - psi[..., :-1]
        return (faces[:, :-1] + faces[:, 1:]).astype(np.float32) * self._per_dx


def superpose(profiles: Sequence[ArrayLike], maps: Float32s) -> Float32s:
    """A field as a sum of maps, each with its own profile in depth: Σ profile × map, as (levels, rows, columns)."""
    # einsum, unlike a matrix product, adds in one order whatever the BLAS library and its threads.
    return np.einsum("kz,kji->zji", np.array(profiles, np.float32), maps)


def _bumps(size: int) -> Float32s:
    """Overlapping Gaussians along an axis, one in each row."""
    distance = (np.arange(size) - np.arange(0, size + 1, _EDDY_SPACING)[:, None]) / _EDDY_SPACING
    return np.where(np.abs(distance) < 4, np.exp(-(distance**2)), 0).astype(np.float32)


def _away_from(land: Bools) -> Float64s:
    """At the corners: 0 on the coast, rising smoothly to 1 about five cells out."""
    wet = np.pad(~land, 1, mode="edge")
    wet = wet[:-1, :-1] & wet[1:, :-1] & wet[:-1, 1:] & wet[1:, 1:]
    share = wet.astype(float)
    for _ in range(16):
        around = np.pad(share, 1, mode="edge")
        share = wet * (share + around[:-2, 1:-1] + around[2:, 1:-1] + around[1:-1, :-2] + around[1:-1, 2:]) / 5
    return share**2
