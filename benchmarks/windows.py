"""How much of a large ocean is read, and what many files cost.

python benchmarks/windows.py [DAYS] [FILES]
"""

import sys
import tempfile
import time
from pathlib import Path

import dask.array
import netCDF4
import numpy as np
import xarray as xr

import drifter
from drifter.ocean.readers import open_ocean
from drifter.ocean.settings import OceanSettings

LEVELS, ROWS, COLUMNS, CHUNK = 50, 2041, 4320, 64  # Copernicus's global 1/12° grid


def global_ocean(days, asked):
    """A lazy dataset that notes in `asked` each chunk that is computed."""

    def current(name, speed):
        def chunk(block_info):
            asked.append((name, *block_info[None]["array-location"]))
            return np.full(block_info[None]["chunk-shape"], speed, np.float32)

        chunks = dask.array.core.normalize_chunks((1, LEVELS, CHUNK, CHUNK), (days + 1, LEVELS, ROWS, COLUMNS))
        values = dask.array.map_blocks(chunk, chunks=chunks, meta=np.zeros((0,) * 4, np.float32))
        return ("time", "depth", "latitude", "longitude"), values, {"units": "m s-1"}

    axes = {
        "time": ("time", np.arange(days + 1), {"units": "days since 2020-04-01"}),
        "depth": ("depth", np.geomspace(0.5, 5700, LEVELS), {"units": "m", "positive": "down"}),
        "latitude": -80 + np.arange(ROWS) / 12,
        "longitude": -180 + np.arange(COLUMNS) / 12,
    }
    return xr.Dataset({"uo": current("uo", 0.2), "vo": current("vo", 0.05)}, axes)


def window(days, folder):
    asked = []
    ocean = global_ocean(days, asked)
    scenario = drifter.Scenario(
        ocean=ocean,
        release={
            "lon": [-23, -21, -19],
            "lat": [63.5, 63.3, 63.1],
            "depth": [5, 50],
            "start": "2020-04-01",
            "count": 1000,
        },
        drift={"duration": f"{days} days"},
        kernels={"advection": {}, "horizontal_walk": {"diffusivity": 10}},
    )
    drifter.run(scenario, folder / "run", report=False)
    places = np.array([place for _, *place in asked])
    read = np.diff(places).prod(axis=1).sum() * 4
    south, north = -80 + places[:, 2].min() / 12, -80 + places[:, 2].max() / 12
    west, east = -180 + places[:, 3].min() / 12, -180 + places[:, 3].max() / 12
    print(f"{days} days off Iceland in a global ocean of {ocean.nbytes / 1e9:,.0f} GB, in chunks {CHUNK} cells wide")
    print(f"  read {read / 1e6:,.0f} MB, or {read / ocean.nbytes:.3%}")
    print(f"  all within {west:.1f} to {east:.1f}° E and {south:.1f} to {north:.1f}° N")


def many_files(count, folder):
    for day in range(count):
        with netCDF4.Dataset(folder / f"day{day:06}.nc", "w") as file:
            for name, values in (("time", [day]), ("lat", range(10)), ("lon", range(10))):
                file.createDimension(name, len(values))
                file.createVariable(name, "f8", name)[:] = values
            file["time"].units = "days since 2000-01-01"
            for name in ("uo", "vo"):
                file.createVariable(name, "f4", ("time", "lat", "lon")).units = "m/s"
                file[name][:] = 0.1
    paths = sorted(folder.glob("day*.nc"))
    for some in (paths[: count // 10], paths):
        start = time.process_time()
        for path in some:
            netCDF4.Dataset(path).close()
        bare, start = time.process_time() - start, time.process_time()
        open_ocean(OceanSettings(files=some), ()).close()
        took = time.process_time() - start
        print(f"{len(some):,} files: {took / len(some) * 1e3:.2f} ms each, {took / bare:.1f} times a bare open")


def main(days=30, files=3000):
    with tempfile.TemporaryDirectory() as folder:
        window(days, Path(folder))
        many_files(files, Path(folder))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
