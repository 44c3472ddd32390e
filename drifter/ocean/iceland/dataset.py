"""The built-in Iceland as a CF dataset whose records are computed when they are read."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from drifter.bundled import GRIDS
from drifter.errors import InputError
from drifter.numerics.arrays import Float32s, Float64s
from drifter.ocean.iceland.currents import Currents
from drifter.ocean.iceland.hydrography import Hydrography
from drifter.ocean.iceland.weather import Weather

_COMMENT = (
    "The built-in Iceland is idealised: its currents, weather, seasons and prey are invented, "
    "and a year in it is not that year in the real sea."
)


def iceland_dataset(years: int | Iterable[int]) -> xr.Dataset:
    """Six-hourly fields from the start of the first of `years` to the end of the last. Select the times first."""
    time = _times([years] if isinstance(years, int | np.integer) else list(years))
    days = (time - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")
    grid = xr.load_dataset(GRIDS / "iceland.nc", engine="netcdf4")
    weather = Weather()
    currents, hydrography = Currents(grid, weather), Hydrography(grid, weather)
    surface, volume = ("lat", "lon"), ("depth", "lat", "lon")
    everywhere = partial(np.full, grid.floor.shape, dtype=np.float32)

    def varying(record: Callable[[float], Float32s], axes: tuple[str, ...], **attributes: str) -> xr.Variable:
        records = _Records(record, days, tuple(grid.sizes[axis] for axis in axes))
        return xr.Variable(("time", *axes), records, attributes)

    fields = {
        "uo": varying(currents.eastward, volume, **_cf("eastward_sea_water_velocity", "m s-1")),
        "vo": varying(currents.northward, volume, **_cf("northward_sea_water_velocity", "m s-1")),
        "thetao": varying(hydrography.temperature, volume, **_cf("sea_water_potential_temperature", "degree_C")),
        "so": varying(hydrography.salinity, volume, **_cf("sea_water_salinity", "1e-3")),
        "kz": varying(hydrography.vertical_diffusivity, volume, **_cf("ocean_vertical_tracer_diffusivity", "m2 s-1")),
        "prey": varying(hydrography.prey, volume, long_name="dry weight of prey", units="mg m-3"),
        "uas": varying(lambda day: everywhere(weather.wind(day).real), surface, **_cf("eastward_wind", "m s-1")),
        "vas": varying(lambda day: everywhere(weather.wind(day).imag), surface, **_cf("northward_wind", "m s-1")),
        "kh": (surface, hydrography.horizontal_diffusivity(), _cf("ocean_tracer_xy_laplacian_diffusivity", "m2 s-1")),
        "deptho": (surface, grid.floor.values.astype(np.float32), _cf("sea_floor_depth_below_geoid", "m")),
    }
    axes = {
        "time": ("time", time, {"standard_name": "time", "axis": "T"}),
        "depth": ("depth", grid.depth.values, _cf("depth", "m") | {"axis": "Z", "positive": "down"}),
        "lat": ("lat", grid.lat.values, _cf("latitude", "degrees_north") | {"axis": "Y"}),
        "lon": ("lon", grid.lon.values, _cf("longitude", "degrees_east") | {"axis": "X"}),
    }
    about = {"Conventions": "CF-1.11", "title": "Idealised Iceland", "comment": f"{_COMMENT} {grid.attrs['source']}"}
    return xr.Dataset(fields, axes, about)


def _cf(standard_name: str, units: str) -> dict[str, str]:
    return {"standard_name": standard_name, "units": units}


def _times(years: list[int]) -> NDArray[np.datetime64]:
    if not years or min(years) < 1 or max(years) > 9999:
        raise InputError("the built-in Iceland covers the years 1 to 9999", "Give dates within them.")
    first, last = (
        np.datetime64(int(year) - 1970, "Y").astype("datetime64[s]") for year in (min(years), max(years) + 1)
    )
    return np.arange(first, last + np.timedelta64(1, "s"), np.timedelta64(6, "h"))


class _Records:
    """A duck array for xarray, whose records are computed when it is indexed.

    A whole record is computed and then cut, so that a value never depends on what else was asked for.
    """

    __array_function__ = __array_ufunc__ = None  # xarray knows a duck array by these; no sums over a whole year

    def __init__(self, record: Callable[[float], Float32s], days: Float64s, shape: tuple[int, ...]) -> None:
        self._record, self._days = record, days
        self.shape, self.ndim, self.dtype = (days.size, *shape), 1 + len(shape), np.dtype(np.float32)

    def __getitem__(self, key: tuple[Any, ...]) -> Float32s:
        days, part = self._days[key[0]], key[1:]
        if days.ndim == 0:
            return self._record(float(days))[part]
        records = np.array([self._record(float(day)) for day in days.flat], np.float32).reshape(-1, *self.shape[1:])
        return records[slice(None) if isinstance(key[0], slice) else np.arange(days.size).reshape(days.shape), *part]

    def __array__(self, dtype: object = None, copy: bool | None = None) -> Float32s:
        return self[:, ...]
