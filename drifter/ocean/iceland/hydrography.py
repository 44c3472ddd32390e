"""Temperature, salinity, mixing and prey."""

import math

import numpy as np
import xarray as xr

from drifter.numerics.arrays import Float32s, Float64s
from drifter.ocean.iceland.currents import superpose
from drifter.ocean.iceland.weather import YEAR, Weather, season, summer
from drifter.physics.mixing import wind_diffusivity

_WINTER_MIXING = 100.0  # m
_COASTAL_WIDTH = 30.0  # km
_BACKGROUND_DIFFUSIVITY = 1e-4  # m²/s


class Hydrography:
    """The climatology's yearly means, with seasons and a fresh coastal layer. Every constant is assumed."""

    def __init__(self, grid: xr.Dataset, weather: Weather) -> None:
        self._weather, self._depth = weather, grid.depth.values
        self._sea = np.where(np.isnan(grid.floor.values), np.nan, 1).astype(np.float32)
        coastal = np.exp(-(np.minimum(grid.coast_distance.values / _COASTAL_WIDTH, 5) ** 2))
        self._sea_and_coast = (self._sea * np.stack([np.ones_like(coastal), coastal])).astype(np.float32)
        self._shelf = (self._sea * (0.4 + 0.6 / (1 + (grid.floor.values / 400) ** 2))).astype(np.float32)
        self._bloom_delay = (7 * (grid.lat.values[:, None] - 63.5) - 10 * coastal).astype(np.float32)  # days

        self._salinity = grid.salinity.values.astype(np.float32)
        mean = grid.temperature.values.astype(np.float32)
        base = np.searchsorted(self._depth, _WINTER_MIXING)
        self._mixed = mean[np.maximum(np.arange(self._depth.size), base)]
        self._warm_layer = np.maximum(mean - self._mixed, 0)

    def temperature(self, day: float) -> Float32s:
        """°C. Winter mixes the top 100 m; the climatology's excess above that depth comes in summer."""
        whole = (0.7 * season(day, peak=255) + 0.4 * self._weather.warmth(day)) * np.exp(-self._depth / 400)
        coastal = 1.0 * season(day, peak=205) * np.exp(-self._depth / 50)
        temperature = superpose([whole, coastal], self._sea_and_coast)
        temperature += self._mixed
        temperature += np.float32(summer(day, peak=220)) * self._warm_layer
        return np.maximum(temperature, -1.8, out=temperature)

    def salinity(self, day: float) -> Float32s:
        """Practical salinity: about 1 lower at the shore than the climatology."""
        salinity = superpose([-self._weather.freshness(day) * np.exp(-self._depth / 25)], self._sea_and_coast[1:])
        salinity += self._salinity
        return salinity

    def vertical_diffusivity(self, day: float) -> Float32s:
        """m²/s. The wind stirs a layer that is shallow in summer, and stirs the stratified coastal water less."""
        speed = abs(self._weather.wind(day))
        layer = 45 - 28 * season(day, peak=210) + speed  # m
        stirred = wind_diffusivity(speed) * (0.5 - 0.5 * np.tanh((self._depth - layer) / 15))
        return superpose([_BACKGROUND_DIFFUSIVITY + stirred, -0.6 * stirred], self._sea_and_coast)

    def horizontal_diffusivity(self) -> Float32s:
        """m²/s: 20 at the shore and 30 offshore."""
        return 30 * self._sea - 10 * self._sea_and_coast[1]

    def prey(self, day: float) -> Float32s:
        """mg dry weight per m³: a spring bloom round 20 m, richest on the shelf and later in the north."""
        lateness, richness = self._weather.bloom(day)
        since_peak = (day - 140 - 10 * lateness - self._bloom_delay + YEAR / 2) % YEAR - YEAR / 2
        bloom = 9 * math.exp(0.25 * richness) * np.exp(-0.5 * (since_peak / np.where(since_peak < 0, 30, 55)) ** 2)
        profile: Float64s = 0.02 + 0.98 * np.exp(-0.5 * ((self._depth - 20) / 15) ** 2)
        return superpose([profile], (self._shelf * (1 + bloom)).astype(np.float32)[None])
