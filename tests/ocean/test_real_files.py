from datetime import timedelta

import numpy as np
import pytest

from drifter.ocean.sea_point import sea_point
from tests.helpers import fates, tracks
from tests.ocean import plain_integrator as plain
from tests.ocean.writers import DEGREE, opened

HOUR, DAY = 3600, 86400
# The plain reader and its file; a sea point, how far round it to release in degrees, the depth, duration and step.
SETS = {
    "roms/nordic4km": (plain.roms, "Nordic_subset.nc", (13.5446, 67.3297), 0.08, 20, 2 * DAY, 2 * HOUR),
    "roms/norfjords_24h": (plain.roms, "forcing.nc", (5.6763, 59.0275), 0.0004, 20, 2 * HOUR, 600),
    "roms/norfjords_w_aks": (plain.roms, "forcing.nc", (5.6763, 59.0275), 0.0004, 20, HOUR, 300),
    "cf_projected/arctic20_3d": (plain.arctic, "Arctic20_1to5Feb_2016.nc", (10, 71), 0.6, 40, 4 * DAY, 4 * HOUR),
    "cf_projected/arctic20_surface": (plain.arctic, "arctic20.nc", (1.851, 62.018), 0.5, 0, DAY, HOUR),
    "cf_lonlat/hycom": (plain.hycom, "hycom.nc", (152.16, -18.84), 0.4, 33, DAY, HOUR),
    "nemo/orca025_iceland": (plain.orca, "", (-12, 67.5), 0.6, 30, 12 * DAY, 12 * HOUR),
    "mitgcm/iceland_sea_curv": (plain.mitgcm, "MITgcm_curv_nc.nc", (-13.5, 70.7), 0.15, 12, 8 * DAY, 8 * HOUR),
    "surface/globcurrent": (plain.globcurrent, "", (30.875, -36.125), 0.6, 0, 4 * DAY, 4 * HOUR),
}
LEVEL = {"advection": {"vertical": False}}
COD = {name: {} for name in ("advection", "egg_development", "growth", "dvm")} | {
    "horizontal_walk": {"diffusivity": "smagorinsky"},
    "egg_buoyancy": {"species": "cod", "diffusivity": 0.005},
}


def metres(lon, lat, other_lon, other_lat):
    return np.hypot((lon - other_lon) * np.cos(np.radians(lat)), lat - other_lat) * DEGREE


def starts(name):
    (lon, lat), reach = SETS[name][2:4]
    around = reach * np.exp(2j * np.pi * np.arange(5) / 5)
    return lon + around.real / np.cos(np.radians(lat)), lat + around.imag


@pytest.mark.parametrize("name", SETS)
def test_tracks_agree_with_a_plain_integrator_and_run_back_to_their_start(shared, tmp_path, name):
    read, file, _, _, depth, duration, step = SETS[name]
    sea, (lon, lat) = read(shared / "ocean" / name / file), starts(name)
    expected = [plain.end_point(sea, *start, depth, duration, step) for start in zip(lon, lat, strict=True)]
    at_sea = np.array([end is not None for end in expected])
    assert at_sea.sum() >= 3
    (*ends, path), lon, lat = np.array([end for end in expected if end]).T, lon[at_sea], lat[at_sea]

    ocean = {"files": str(shared / "ocean" / name / "*.nc")}
    keys = {"kernels": LEVEL, "duration": f"{duration} s", "step": f"{step} s"}
    release = {"lon": lon.tolist(), "lat": lat.tolist(), "depth": depth, "start": sea.times[0]}
    there = tracks(tmp_path, ocean, release=release, **keys)
    errors = metres(there.end_lon.values, there.end_lat.values, *ends) / path
    print(name, errors.round(5), path.round())
    assert errors.max() < 0.01

    release |= {"lon": there.end_lon.values.tolist(), "lat": there.end_lat.values.tolist()}
    release["start"] += timedelta(seconds=duration)
    back = tracks(tmp_path, ocean, release=release, drift={"direction": "backward"}, **keys)
    errors = metres(back.end_lon.values, back.end_lat.values, lon, lat) / path
    print(errors.round(5))
    assert errors.max() < 0.005


@pytest.mark.parametrize(
    ("name", "start", "coldest", "warmest"),
    [
        ("roms/nordic4km", "2016-02-02T12:00", 4, 8.2),
        ("roms/norfjords_24h", "2015-09-07T01:00", 8, 15),
        ("roms/norfjords_w_aks", "2015-09-07T01:00", 8, 15),
        ("cf_lonlat/hycom", "2023-01-01", 24, 30),
        ("cf_projected/arctic20_3d", "2016-02-01T12:00", 1.4, 2.2),
        ("mitgcm/iceland_sea_curv", "2028-02-01", -1.9, 1.6),
        ("nemo/gyre_v5", "0001-07-01", 10, 27),
    ],
)
def test_the_cod_kernels_run_on_real_files(shared, tmp_path, name, start, coldest, warmest):
    ocean = {"files": str(shared / "ocean" / name), "steady": "gyre" in name}
    lon, lat = (5.6695, 59.03) if "norfjords" in name else SETS[name][2] if name in SETS else (-61.408, 31.696)
    kernels = COD | ({"egg_buoyancy": {"species": "cod", "diffusivity": "ocean"}} if "aks" in name else {})
    release = {"lon": lon, "lat": lat, "depth": [2, 12], "start": start, "count": 30}
    eggs = tracks(tmp_path, ocean, release=release, kernels=kernels, duration="20 min", step="5 min")
    assert (fates(eggs) == "drifting").all()
    assert ((coldest < eggs.temperature) & (eggs.temperature < warmest)).all()
    assert (eggs.depth[:, 1] != eggs.depth[:, 0]).mean() > 0.5
    assert len(np.unique(eggs.end_lon)) == 30


@pytest.mark.parametrize(
    ("name", "point", "floor"),
    [
        ("roms/nordic4km", (13.5446, 67.3297), 214),
        ("cf_projected/arctic20_3d", (13.0, 69.3), 2610),
        ("cf_lonlat/hycom", (152.16, -18.84), 1000),
        ("nemo/gyre_v5", (-61.408, 31.696), 30.9),
        ("mitgcm/iceland_sea_curv", (-14.125, 70.531), 1151),
    ],
)
def test_the_floor_is_as_deep_as_was_measured_on_the_files(shared, name, point, floor):
    grid = opened(shared / "ocean" / name).grid
    lon, lat = (grid.lon, grid.lat) if grid.lon.ndim == 2 else np.meshgrid(grid.lon, grid.lat)
    assert grid.floor(grid.whole).flat[metres(lon, lat, *point).argmin()] == pytest.approx(floor, rel=0.003)


def test_a_single_day_of_copernicus_runs_once_it_is_held_steady(shared, tmp_path):
    files = str(shared / "ocean/surface/cmems_natl_12th")
    lon, lat = sea_point(opened(files))
    keys = {"release": {"lon": lon, "lat": lat, "depth": 0, "start": "2024-01-01"}, "duration": "3 days"}
    with pytest.raises(ValueError, match=r"ocean\.steady = true"):
        tracks(tmp_path, {"files": files}, **keys)
    end = tracks(tmp_path, {"files": files, "steady": True}, **keys)
    assert 1e3 < metres(float(end.end_lon[0]), float(end.end_lat[0]), lon, lat) < 3e5


@pytest.mark.parametrize(
    ("name", "least", "most"),
    [
        ("mitgcm/iceland_sea_curv", 0.98, 1.02),
        ("roms/norfjords_w_aks", 0.98, 1.02),
        (
            "nemo/gyre_v5",
            106 / 104,
            106 / 89,
        ),  # it was run with cells of 106 km, but stores positions 89 to 104 km apart
    ],
)
def test_w_from_continuity_is_the_w_that_the_model_wrote(shared, name, least, most):
    both = [opened(shared / "ocean" / name, w_from_continuity=computed) for computed in (False, True)]
    grid = both[0].grid
    inside = np.pad((grid.floor(grid.whole) > 0)[1:-1, 1:-1], 1)
    written, computed = (ocean.fields["w"].read(0, grid.whole)[:, inside] for ocean in both)
    written, computed = written[1:-1].ravel(), computed[1 : len(written) - 1].ravel()
    assert np.corrcoef(written, computed)[0, 1] > 0.995
    assert least < np.polyfit(written, computed, 1)[0] < most
