"""sea_floor.nc: enough of the ocean to draw maps when its files are gone."""

from pathlib import Path
from typing import NamedTuple

import netCDF4
import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.store.atomic import write_file
from drifter.store.damage import refuse_changed
from drifter.store.names import SEA_FLOOR
from drifter.store.plain_paths import plain_path
from drifter.version import FORMAT_VERSION


class Bathymetry(NamedTuple):
    lon: Float64s
    lat: Float64s
    depth: Float64s  # NaN on land, infinite where unknown


def read_sea_floor(folder: Path) -> Bathymetry | None:
    if not (path := folder / SEA_FLOOR).is_file():
        return None
    refuse_changed(path, folder)
    try:
        with plain_path(path) as plain, netCDF4.Dataset(plain) as file:
            floor = Bathymetry(*(np.ma.filled(file[name][:].astype(float), np.nan) for name in Bathymetry._fields))
    except (OSError, IndexError, RuntimeError):
        raise InputError(f"{path} is damaged", "Restore it, or remove it to draw maps without a coast.") from None
    return floor if min(floor.depth.shape) > 1 else None


def write_sea_floor(folder: Path, floor: Bathymetry) -> None:
    # Made in memory, so that a full disk is an ordinary OSError.
    file = netCDF4.Dataset(SEA_FLOOR, "w", format="NETCDF3_64BIT_OFFSET", memory=1)
    file.setncatts({"format_version": FORMAT_VERSION, "comment": "depth is NaN on land, and infinite where unknown"})
    for axis, length in zip("yx", floor.depth.shape, strict=True):
        file.createDimension(axis, length)
    for name, values, units in zip(floor._fields, floor, ("degrees_east", "degrees_north", "m"), strict=True):
        variable = file.createVariable(name, "f4", ("y", "x"))
        variable[:], variable.units = values, units
    write_file(folder / SEA_FLOOR, bytes(file.close()))
