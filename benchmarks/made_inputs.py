"""Idealised oceans, regions and simulated stock tables of any size, for scale.py and limits.py."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import netCDF4
import numpy as np

SCENARIO = """
step = "1 hour"
ocean.files = "*.nc"
drift.duration = "2 days"
output.every = "12 hours"
kernels = { advection = {}, horizontal_walk = {} }
release = { region = "box.geojson", depth = [0, 50], start = 2000-01-01, count = 100_000 }
"""
BOX = '{"type": "Polygon", "coordinates": [[[1, 1], [9, 1], [9, 9], [1, 9], [1, 1]]]}'
LEVELS = 10
YEARS = 50
UNUSED_COLUMNS = 120  # ICES's web download has 137 columns, most of them empty


def apart(make: Callable, *arguments: object):
    """In a process of its own, since the peak memory of a later child starts from its parent's."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(make, *arguments).result()


def scenario(folder: Path) -> Path:
    """For the ocean files in `folder`."""
    (folder / "box.geojson").write_text(BOX)
    (folder / "scenario.toml").write_text(SCENARIO)
    return folder / "scenario.toml"


def empty_currents(file: netCDF4.Dataset, side: int, hours: np.ndarray, kind: str, **options: object) -> list:
    """The eastward and northward current on 10° × 10°, with their axes and no values yet."""
    axes = {
        "time": (hours, {"units": "hours since 2000-01-01"}),
        "depth": (np.linspace(0, 90, LEVELS), {"units": "m", "positive": "down"}),
        "lat": (np.linspace(0, 10, side), {"units": "degrees_north"}),
        "lon": (np.linspace(0, 10, side), {"units": "degrees_east"}),
    }
    for name, (values, attributes) in axes.items():
        file.createDimension(name, len(values))
        file.createVariable(name, "f8", (name,)).setncatts(attributes)
        file[name][:] = values
    currents = [file.createVariable(name, kind, tuple(axes), **options) for name in ("eastward", "northward")]
    for current in currents:
        current.setncatts({"standard_name": f"{current.name}_sea_water_velocity", "units": "m s-1"})
    return currents


def eddies(folder: Path, side: int = 100, files: int = 1, records: int = 9, hours: float = 6) -> Path:
    """Steady eddies, and a scenario for them."""
    angles = np.pi * np.linspace(0, 10, side)
    flow = 0.3 * np.outer(np.cos(angles), np.sin(angles)), -0.3 * np.outer(np.sin(angles), np.cos(angles))
    for number in range(files):
        with netCDF4.Dataset(folder / f"{number}.nc", "w") as file:
            currents = empty_currents(file, side, hours * (number * records + np.arange(records)), "f4")
            for current, values in zip(currents, flow, strict=True):
                for record in range(records):
                    current[record] = np.broadcast_to(values, current.shape[1:])
    return scenario(folder)


def uniform_current(folder: Path, side: int) -> Path:
    """An ocean of any size in a small file: bytes that were never written read as −127, and do not count as missing."""
    with netCDF4.Dataset(folder / "uniform.nc", "w") as file:
        for current in empty_currents(file, side, np.array([0, 48]), "i1", chunksizes=(1, 1, 500, 500)):
            current.scale_factor = np.float32(0.001)
    return scenario(folder)


def regions(folder: Path, count: int, vertices: int = 30) -> Path:
    """Cells round random points, which cover the ocean."""
    import shapely

    seeds = shapely.multipoints(np.random.default_rng(1).uniform(0, 10, (count, 2)))
    cells = shapely.clip_by_rect(shapely.get_parts(shapely.voronoi_polygons(seeds)), 0, 0, 10, 10)
    outlines = shapely.to_geojson(shapely.segmentize(cells, shapely.length(cells) / (vertices - 3)))
    features = [
        f'{{"type": "Feature", "properties": {{"name": "cell {number}"}}, "geometry": {outline}}}'
        for number, outline in enumerate(outlines)
    ]
    (folder / "regions.geojson").write_text(f'{{"type": "FeatureCollection", "features": [{",".join(features)}]}}')
    return folder / "regions.geojson"


def download(folder: Path, stocks: int) -> Path:
    """Simulated stocks, laid out as ICES's web download is."""
    import pandas as pd

    random = np.random.default_rng(1)
    ssb = 1e5 * np.exp(random.normal(0, 0.15, (stocks, YEARS)).cumsum(axis=1)).ravel()
    table = {
        "FishStock": np.repeat([f"simulated.{number}" for number in range(stocks)], YEARS),
        "AssessmentYear": 2020,
        "Purpose": "Advice",
        "Year": np.tile(np.arange(2020 - YEARS, 2020), stocks),
        "StockDescription": "A simulated stock with a description as long as those in a download",
        "Recruitment": ssb * random.lognormal(0, 0.5, ssb.size),
        "TBiomass": 2 * ssb,
        "StockSize": ssb,
        "StockSizeUnits": "tonnes",
        "Catches": ssb * random.uniform(0.3, 0.7, ssb.size),
        "Blim": 60_000,
        "Bpa": 85_000,
        "RecruitmentAge": 1,
    }
    table |= {f"Custom{number}": "" for number in range(UNUSED_COLUMNS)}
    pd.DataFrame(table).round().to_csv(folder / "download.csv", index=False)
    return folder / "download.csv"
