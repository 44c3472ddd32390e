import numpy as np
import pytest
import xarray as xr

from drifter.column import egg_column
from drifter.errors import InputError

EGG = {"species": "test", "diameter": 1.42, "neutral_salinity": 32.8}
WHERE = {"lon": -21, "lat": 63, "start": "2009-04-01"}


def layered_ocean(freshening=0.1):
    """Still water 41 m deep that is the same everywhere, and freshens each day from 1 April 2009."""
    time = np.datetime64("2009-04-01", "ns") + np.arange(6) * np.timedelta64(1, "D")
    axes = {
        "time": ("time", time, {"standard_name": "time"}),
        "depth": ("depth", [0.0, 10, 50], {"standard_name": "depth", "units": "m", "positive": "down"}),
        "lat": ("lat", [62.0, 63, 64], {"standard_name": "latitude", "units": "degrees_north"}),
        "lon": ("lon", [-22.0, -21, -20], {"standard_name": "longitude", "units": "degrees_east"}),
    }

    def field(values, standard_name, units):
        values = np.broadcast_to(np.array(values, float, ndmin=2)[..., None, None], (6, 3, 3, 3))
        return tuple(axes), values, {"standard_name": standard_name, "units": units}

    floor = {"standard_name": "sea_floor_depth_below_geoid", "units": "m"}
    fields = {
        "uo": field(0, "eastward_sea_water_velocity", "m s-1"),
        "vo": field(0, "northward_sea_water_velocity", "m s-1"),
        "thetao": field([8, 7, 6], "sea_water_potential_temperature", "degree_C"),
        "so": field([34, 34.5, 35] - freshening * np.arange(6)[:, None], "sea_water_salinity", "1e-3"),
        "kz": field([0.01, 0.005, 0.005], "ocean_vertical_tracer_diffusivity", "m2 s-1"),
        "deptho": (("lat", "lon"), np.full((3, 3), 41.0), floor),
    }
    return xr.Dataset(fields, axes)


@pytest.fixture
def solve(tmp_path):
    def run(without=(), **water):
        layered_ocean().drop_vars(without).to_netcdf(tmp_path / "ocean.nc")
        return egg_column({"ocean": {"files": str(tmp_path / "ocean.nc")}, "water": WHERE | water, "eggs": EGG})

    return run


def test_profiles_are_interpolated_in_depth_and_time_down_to_the_floor(solve):
    result = solve(end="2009-04-02", every="12 hours")
    assert list(result["column_depth"].values) == [40, 40, 40]
    np.testing.assert_allclose(result["salinity"].sel(face=5), [34.25, 34.2, 34.15], atol=1e-4)
    np.testing.assert_allclose(result["temperature"].sel(face=30), 6.5, atol=1e-4)
    np.testing.assert_allclose(result["diffusivity"].sel(face=5), 0.0075, rtol=1e-4)
    assert (result["median_depth"].diff("profile") > 0).all()


def test_numbers_supply_what_the_files_lack(solve):
    np.testing.assert_allclose(solve(["kz"], wind=10)["diffusivity"], 0.03021)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"without": ["kz"]}, "water.diffusivity"),
        ({"depth": 60}, "below the sea floor"),
        ({"end": "2009-05-01"}, "2009-04-06"),
        ({"lon": 63, "lat": -21}, "outside"),
        ({"start": None}, "water.start"),
        ({"end": "2009-04-05", "every": "1 s"}, "profiles"),
    ],
)
def test_what_the_files_do_not_cover_is_refused(solve, keys, message):
    with pytest.raises(InputError, match=message):
        solve(**keys)


def test_a_place_on_land_is_refused():
    with pytest.raises(InputError, match="land"):
        egg_column({"ocean": {"builtin": "iceland"}, "water": WHERE | {"lat": 64.5, "lon": -19}})


@pytest.mark.slow
def test_the_bundled_season_is_marked_as_idealised_and_keeps_saithe_highest():
    result = egg_column("egg-column")
    assert result.attrs["idealised"] and result.sizes["profile"] == 132
    assert (result["median_depth"].sel(eggs="saithe") < result["median_depth"].sel(eggs="cod")).all()
