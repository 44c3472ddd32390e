"""sea_floor.nc: enough of the ocean to draw maps when its files are gone."""

from pathlib import Path

import netCDF4
import numpy as np

from drifter.engine.output.trajectory_layout import NAME as STORE
from drifter.engine.output.trajectory_layout import Layout
from drifter.engine.plan import Plan
from drifter.version import FORMAT_VERSION

NAME = "sea_floor.nc"
_SAMPLE = 2000  # of the releases' points, and of the particles' ends


def write_sea_floor(plan: Plan, folder: Path) -> None:
    starts = np.concatenate([series.places.outline()[:2] for series in plan.schedule.series], axis=1)
    ends = np.array([Layout(plan).some(folder / STORE, name) for name in ("end_lon", "end_lat")])
    points = np.concatenate([part[:, :: -(-part.shape[1] // _SAMPLE)] for part in (starts, ends)], axis=1)
    lon, lat, depth = plan.domain.picture(*np.ascontiguousarray(points))
    # Made in memory, so that a full disk is an ordinary OSError.
    file = netCDF4.Dataset(NAME, "w", format="NETCDF3_64BIT_OFFSET", memory=1)
    file.setncatts({"format_version": FORMAT_VERSION, "comment": "depth is NaN on land, and infinite where unknown"})
    for axis, length in zip("yx", depth.shape, strict=True):
        file.createDimension(axis, length)
    for name, values, units in (("lon", lon, "degrees_east"), ("lat", lat, "degrees_north"), ("depth", depth, "m")):
        variable = file.createVariable(name, "f4", ("y", "x"))
        variable[:], variable.units = values, units
    (folder / NAME).write_bytes(file.close())
