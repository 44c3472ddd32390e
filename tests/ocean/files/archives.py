"""Small files of one variable, `u`, stored in chosen ways."""

from contextlib import contextmanager

import netCDF4
import numpy as np
import zarr

from drifter.ocean.files.catalogue import Catalogue, ReadOptions
from drifter.ocean.files.series import RecordSeries
from drifter.ocean.settings import OceanSettings

DIMS = ("time", "level", "row", "column")
TIME_UNITS = "hours since 2000-01-01"


def noise(shape=(6, 4, 20, 30), dtype="i2", seed=0):
    return np.random.default_rng(seed).integers(-80, 80, shape).astype(dtype)


def netcdf(path, values, *, attributes=(), form="NETCDF4", unlimited=True, first=0, written=..., **storage):
    """Only `values[written]` is written."""
    attributes, dims = {"units": "m/s", **dict(attributes)}, DIMS[: values.ndim]
    with netCDF4.Dataset(path, "w", format=form) as file:
        for dim, size in zip(dims, values.shape, strict=True):
            file.createDimension(dim, None if unlimited and dim == "time" else size)
        file.createVariable("time", "f8", ("time",)).units = TIME_UNITS
        file["time"][:] = first + np.arange(len(values))
        endian = "big" if values.dtype.byteorder == ">" else "native"
        fill = attributes.pop("_FillValue", None)
        variable = file.createVariable("u", values.dtype, dims, fill_value=fill, endian=endian, **storage)
        variable.setncatts(attributes)
        variable.set_auto_maskandscale(False)
        variable[written] = values[written]
    return path


def deflated(path, values, chunks=(1, 2, 10, 10), **more):
    return netcdf(path, values, compression="zlib", chunksizes=chunks, **more)


def store(path, values, *, version=3, attributes=(), written=..., **storage):
    group = zarr.open_group(path, mode="w", zarr_format=version)

    def create(name, data, dims, attributes, **more):
        if version == 2:
            attributes["_ARRAY_DIMENSIONS"] = dims
        else:
            more["dimension_names"] = dims
        return group.create_array(name, shape=data.shape, dtype=data.dtype, attributes=attributes, **more)

    hours = np.arange(float(len(values)))
    create("time", hours, ["time"], {"units": TIME_UNITS}, fill_value=np.nan)[:] = hours
    plain = {key: np.array(value).tolist() for key, value in {"units": "m/s", **dict(attributes)}.items()}
    create("u", values, DIMS[: values.ndim], plain, **storage)[written] = values[written]
    return path


@contextmanager
def series(files, reading=None, name="u", field="u", **keys):
    """With its catalogue's meter."""
    catalogue = Catalogue(OceanSettings(files=files, **keys), (), reading=reading)
    try:
        yield RecordSeries(catalogue, catalogue.variables[name], field), catalogue.meter
    finally:
        catalogue.close()


def by_library(files, **keys):
    return series(files, ReadOptions(glance=True), **keys)


def read_all(files, reading=None, **keys):
    """Every record, and the meter."""
    with series(files, reading, **keys) as (u, meter):
        dims = u.variable.dims[1:]
        return np.array([u.read(index, dims, {}) for index in range(u.timeline.times.size)]), meter


def assert_same_bits(found, expected):
    assert found.dtype == expected.dtype == np.float32
    np.testing.assert_array_equal(found.view(np.uint32), expected.view(np.uint32), strict=True)
