from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from drifter.ocean.model import Window
from drifter.ocean.sea_point import sea_point
from drifter.ocean.settings import OceanSettings
from drifter.ocean.structured.placement import Placement
from drifter.ocean.structured.terrain import _stretching
from drifter.ocean.units import conversion
from drifter.settings import validate
from tests.ocean import writers
from tests.ocean.writers import CONVENTIONS, DEPTHS, Flow, Grid, nemo, opened, roms, sampled, uniform, write


def whole(ocean, name, index=0):
    return ocean.fields[name].read(index, ocean.grid.whole)


def sea_of(ocean):
    return ocean.grid.floor(ocean.grid.whole) > 0


@pytest.mark.parametrize(
    ("spellings", "target", "expected"),
    [
        ("m s-1|m/s|meter second-1|meters per second|m s**-1|m.s-1|ms-1|m s^-1|M/S|m s⁻¹|m/sec", "m/s", (1, 0)),
        ("cm/s|centimeter/s|cm s-1|cms-1", "m/s", (0.01, 0)),
        ("knots|kt", "m/s", (0.514444, 0)),
        ("m/day", "m/s", (1 / 86400, 0)),
        ("m2/s|m^2/s|meter2 second-1|m**2 s**-1|m²/s", "m²/s", (1, 0)),
        ("cm^2/s", "m²/s", (1e-4, 0)),
        ("degC|Celsius|degrees_C|degree_Celsius|°C|deg. C", "°C", (1, 0)),
        ("K|kelvin|degK", "°C", (1, -273.15)),
        ("PSU|1e-3|0.001|g kg-1|1|ppt", "1e-3", (1, 0)),
        ("kg/kg", "1e-3", (1000, 0)),
    ],
)
def test_units_as_files_spell_them(spellings, target, expected):
    for units in spellings.split("|"):
        assert conversion(units, target) == pytest.approx(expected, rel=1e-5), units


@given(st.lists(st.integers(0, 4), min_size=1, max_size=9), st.lists(st.integers(0, 5), min_size=1, max_size=9))
def test_any_order_of_rows_and_columns_is_read_as_numpy_would_take_it(rows, columns):
    stored, placement = np.arange(30.0).reshape(5, 6), Placement("y", "x", np.array(rows), np.array(columns))
    found = placement.read(lambda _, at: stored[at["y"], at["x"]], Window(slice(0, len(rows)), slice(0, len(columns))))
    np.testing.assert_array_equal(found, stored[np.ix_(rows, columns)])


@pytest.mark.parametrize("convention", ["lon_lat", "curvilinear_east_north", "roms", "nemo", "mitgcm"])
def test_deformation_is_the_cell_area_times_the_strain_rate(convention):
    ocean = opened(CONVENTIONS[convention](Flow()))
    area = 0.02**2 * writers.DEGREE**2 if convention == "lon_lat" else writers.CELL**2
    shear = abs(-1e-5 + 8e-6)
    assert whole(ocean, "deformation")[0, 10:14, 12:16] == pytest.approx(area * shear / np.sqrt(2), rel=0.06)


@pytest.mark.parametrize("convention", ["roms", "nemo", "mitgcm"])
def test_w_from_continuity_balances_a_known_divergence(convention):
    class Overturning(Flow):
        """Spreads above 50 m and converges below, over a flat floor at 100 m."""

        def current(self, seconds, depth, lon, lat):
            east = 1e-5 * self.metres(lon, lat)[0] * (1 - depth / 50) + 0 * seconds
            return east, 0 * east

        def floor(self, lon, lat):
            return 100.0 + 0 * lon

    flow = Overturning(0, 0)
    ocean = opened(
        roms(flow, surface=0) if convention == "roms" else CONVENTIONS[convention](flow), w_from_continuity=True
    )
    levels = ocean.fields["w"].levels
    depth = np.minimum((levels.offset + levels.share * 100) * 100 / (100 + (levels.critical_depth or 0)), 100)
    np.testing.assert_allclose(whole(ocean, "w")[:, 9, 15], 1e-5 * depth * (1 - depth / 100), atol=4e-6)


def test_flow_over_a_sloping_floor_follows_it():
    class Downhill(Flow):
        def current(self, seconds, depth, lon, lat):
            east = 30 / (150 + 8e-4 * self.metres(lon, lat)[0]) + 0 * (seconds + depth)
            return east, 0 * east

    w = whole(opened(roms(Downhill(0, 0), surface=0), w_from_continuity=True), "w")[:, 11, 13]
    assert (w[0], w[-1]) == pytest.approx((0, -0.2 * 8e-4), abs=1e-6)


@pytest.mark.parametrize("own_grid", ["lon_lat", "curvilinear_east_north"])
def test_a_field_with_its_own_grid_and_times_is_put_on_the_oceans(monkeypatch, own_grid):
    history, grid = roms(Flow())
    monkeypatch.setattr(writers, "CELL", 4500.0)
    (other,) = CONVENTIONS[own_grid](Flow())
    if own_grid == "lon_lat":
        wide = np.meshgrid(lon := np.arange(338, 342, 0.1), lat := np.arange(61, 59, -0.1))
        other = uniform(lon=lon, lat=lat, depth=DEPTHS, hours=writers.HOURS).assign_coords(time=other.time)
        other["thetao"] = other.u.dims, sampled(Flow().temperature, DEPTHS, *wide), {"units": "degC"}
    ocean = opened([history.drop_vars("temp"), grid, other[["thetao"]].isel(time=[0, 3])])
    assert len(ocean.fields["temperature"].records(*ocean.fields["u"].span()).times) == 2
    expected = Flow().temperature(12 * 3600, DEPTHS[2], ocean.grid.lon, ocean.grid.lat)
    errors = np.abs(whole(ocean, "temperature", 1)[2] - expected)[sea_of(ocean)]
    assert np.median(errors) < 1e-3 and errors.max() < 0.25  # beside the island the nearest sea is used


def test_a_global_wind_reaches_across_its_seam_and_stays_east_and_north():
    lon = np.arange(0, 360.0, 1)
    wind = uniform(lon=lon, lat=[59, 60, 61], u10=(lon + 180) % 360 - 180, v10=3)[["u10", "v10"]]
    ocean = opened([*roms(Flow(0.05)), wind])
    np.testing.assert_allclose(whole(ocean, "wind_u")[0], ocean.grid.lon, atol=1e-5)
    np.testing.assert_allclose(whole(ocean, "wind_v"), 3, rtol=1e-6)


def test_a_models_own_wind_is_turned_to_east_and_north_and_that_is_said():
    history, grid = roms(Flow(0, 0))
    ocean = opened([history.assign(Uwind=history.zeta * 0 + 10, Vwind=history.zeta * 0), grid])
    assert (whole(ocean, "wind_u").mean(), whole(ocean, "wind_v").mean()) == pytest.approx((8.660, 5), rel=1e-3)
    assert any("Uwind" in sentence for sentence in ocean.assumptions)


def test_a_sea_floor_comes_from_its_own_file_a_constant_or_the_levels():
    sea = uniform(depth=[0, 10, 30])
    sea["u"] = sea.u.where(sea.depth <= xr.DataArray([5, 20, 99], dims="lon"))
    relief = uniform(lon=np.arange(-2, 2.1, 0.25), lat=[-2, 2]).drop_dims("time")
    relief["elevation"] = (0 * relief.lat - 100 - 10 * relief.lon).assign_attrs(
        units="m", standard_name="height_above_mean_sea_level"
    )
    for files, keys, expected in (
        (sea, {}, [5, 10, 30]),
        (sea, {"constants": {"sea_floor": 44}}, [44] * 3),
        ([sea, relief], {"variables": {"sea_floor": "elevation"}}, [90, 100, 110]),
    ):
        ocean = opened(files, **keys)
        assert ocean.grid.floor(ocean.grid.whole)[1] == pytest.approx(expected)
        assert "elevation" not in ocean.fields


def test_nemo_without_its_grid_finds_the_land_and_the_centres():
    *fields, _ = parts = nemo(Flow())
    exact = opened(parts)
    for files in (fields, fields[:2]):
        ocean = opened(files)
        np.testing.assert_array_equal(sea_of(ocean), sea_of(exact))
        np.testing.assert_allclose(ocean.grid.lat, exact.grid.lat, atol=1e-5)
        assert any("no mask" in sentence for sentence in ocean.assumptions)


def test_zeros_in_the_rock_are_not_temperatures():
    ocean = opened(nemo(Flow()))
    assert np.nanmin(whole(ocean, "temperature")[:, sea_of(ocean)]) > 4


def test_a_roms_cut_out_keeps_its_faces_in_place():
    history, grid = roms(Flow())
    lon, lat = Grid(Flow(), 30).at(0.5, 0, writers.ROWS, writers.COLUMNS - 1)
    full = xr.merge([history, grid]).assign(lon_u=(("eta_u", "xi_u"), lon), lat_u=(("eta_u", "xi_u"), lat))
    expected = whole(opened(full), "u")[..., 6:15]
    for faces in (slice(5, 14), slice(5, 15), slice(4, 14), slice(4, 15)):
        cut = opened(full.isel(xi_rho=slice(5, 15), xi_v=slice(5, 15), xi_u=faces))
        np.testing.assert_array_equal(whole(cut, "u")[..., 1:-1], expected)


def test_roms_with_only_east_and_north_currents_or_depth_means_is_read():
    history, grid = roms(Flow(0, 0))
    centred = history.drop_vars(["u", "v"]).assign(u_eastward=history.temp * 0 + 1, v_northward=history.temp * 0)
    ocean = opened([centred, grid])
    assert not ocean.grid.staggered
    assert (whole(ocean, "u").mean(), whole(ocean, "v").mean()) == pytest.approx((0.866, -0.5), rel=1e-3)
    means = history.drop_vars(["u", "v"]).assign(ubar=history.u.mean("s_rho"), vbar=history.v.mean("s_rho"))
    assert opened([means, grid]).fields["u"].levels is None


@pytest.mark.parametrize("name", ["nordic4km/Nordic_subset.nc", "norfjords_24h/forcing.nc"])
def test_the_stretching_curves_are_those_that_roms_wrote(shared, name):
    with xr.open_dataset(shared / "ocean/roms" / name) as file:
        curve = _stretching(round(float(file.Vstretching)), file.s_rho.values, float(file.theta_s), float(file.theta_b))
        np.testing.assert_allclose(curve, file.Cs_r, atol=1e-4)


def test_cf_sigma_levels_follow_the_floor():
    sea = uniform(depth=[0, 1]).assign(h=(("lat", "lon"), np.full((3, 3), 40.0), {"units": "m"}))
    sea = sea.assign_coords(depth=("depth", [-0.75, -0.25], {"standard_name": "ocean_sigma_coordinate"}))
    levels = opened(sea).fields["u"].levels
    assert (levels.share.tolist(), levels.offset.tolist(), levels.critical_depth) == ([0.25, 0.75], [0, 0], 0)


def test_a_coast_that_differs_is_filled_from_the_sea_and_a_large_hole_is_not():
    sea = uniform(lon=range(12), temperature=np.where(np.arange(12) < 6, np.arange(12), np.nan))
    ocean = opened(sea)
    np.testing.assert_array_equal(whole(ocean, "temperature")[0, 1], [0, 1, 2, 3, 4, 5, 5, 5, 5, *[np.nan] * 3])
    assert any("nearest" in sentence for sentence in ocean.assumptions)


def test_land_is_found_under_an_undeclared_fill_value_or_a_mask():
    land = np.array([False, False, True])
    masked = uniform(np.where(land, 0, 0.1)).assign(mask=(("lat", "lon"), [~land] * 3))
    for sea in (uniform(np.where(land, -999, 0.1)), uniform(np.where(land, 1e35, 0.1)), masked):
        assert sea_of(opened(sea))[0].tolist() == [True, True, False]


def test_a_downward_velocity_is_turned_upward():
    sea = uniform(depth=[0, 10], w=1e-3)
    assert whole(opened(sea, positive={"w": "down"}), "w") == pytest.approx(-1e-3)
    sea.w.attrs["standard_name"] = "downward_sea_water_velocity"
    assert whole(opened(sea), "w") == pytest.approx(-1e-3)


def test_other_variables_keep_their_names_and_a_constant_replaces_a_field():
    ocean = opened(uniform(oxygen=250, temperature=3), constants={"temperature": 7})
    assert whole(ocean, "oxygen") == pytest.approx(250)
    assert "temperature" not in ocean.fields and ocean.constants == {"temperature": 7}


def test_only_the_window_of_a_lazy_dataset_is_computed():
    import dask.array

    computed = []

    def block(block_id):
        computed.append(block_id)
        return np.ones((1, 10, 10))

    sea = uniform(lon=np.arange(100.0), lat=np.arange(50.0))
    lazy = dask.array.map_blocks(block, chunks=((1,) * 3, (10,) * 5, (10,) * 10), meta=np.ones((0, 0, 0)))
    ocean = opened(sea.assign(u=sea.u.copy(data=lazy)))
    ocean.fields["u"].read(2, Window(slice(12, 18), slice(31, 39)))
    assert set(computed) <= {(0, 1, 3), (2, 1, 3)} and (2, 1, 3) in computed


def test_two_threads_may_read_at_once(tmp_path):
    ocean = opened(write(nemo(Flow()), tmp_path, writers.Variation(file_of_record=(0, 1, 2, 3), form="NETCDF4")))
    jobs = [(name, index) for index in range(4) for name in ("u", "v", "w", "temperature")] * 2
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda job: whole(ocean, *job), jobs))
    for job, values in zip(jobs, found, strict=True):
        np.testing.assert_array_equal(values, whole(ocean, *job))


def test_the_sea_point_is_clear_of_land_and_edges():
    sea = uniform(np.where(np.arange(21) < 10, np.nan, 0.1), lon=np.arange(350.0, 371), lat=np.arange(-5.0, 6))
    assert sea_point(opened(sea)) == (5, 0)


def test_settings_are_saved_with_absolute_paths_and_load_again(tmp_path):
    keys = {"files": ["a\\*.nc"], "grid": "g.nc", "repeat": {"prey": "yearly", "u": "12.42 hours"}, "crs": 32633}
    settings = validate(OceanSettings, keys | {"time_origin": "2005-01-01"}, tmp_path / "scenario.toml")
    saved = settings.model_dump(mode="json")
    assert saved["files"] == [str(tmp_path / "a" / "*.nc")]
    assert validate(OceanSettings, saved) == settings


def test_currents_moved_to_roms_centres_point_as_they_are_labelled():
    history, grid = roms(Flow(0, 0))
    ones = history.temp * 0 + 1
    for label, expected in (("eastward_sea_water_velocity", 0.866), ("sea_water_x_velocity", 1)):
        ocean = opened([history.assign(u=ones.assign_attrs(standard_name=label), v=ones * 0), grid])
        assert whole(ocean, "u").mean() == pytest.approx(expected, rel=1e-3)


def test_a_variable_called_h_is_the_floor_only_if_it_means_nothing_else():
    for attributes, expected in (({}, 3), ({"standard_name": "sea_ice_thickness"}, np.inf)):
        ocean = opened(uniform().assign(h=(("lat", "lon"), np.full((3, 3), 3.0), {"units": "m"} | attributes)))
        assert (ocean.grid.floor(ocean.grid.whole) == expected).all()


def test_croco_through_xios_is_read_as_its_own_output():
    sea = xr.merge(roms(Flow()))
    names = {dim: dim.replace("xi_", "x_").replace("eta_", "y_") for dim in sea.dims if dim.startswith(("xi", "eta"))}
    renamed = sea.rename(names | {"lon_rho": "nav_lon_rho", "lat_rho": "nav_lat_rho", "ocean_time": "time_counter"})
    np.testing.assert_array_equal(whole(opened(renamed), "v"), whole(opened(sea), "v"))


def test_mitgcm_through_xmitgcm_is_read_as_its_own_output():
    sea = xr.merge(writers.mitgcm(Flow())).isel(Xp1=slice(-1), Yp1=slice(-1))
    renamed = sea.rename(T="time", X="i", Y="j", Xp1="i_g", Yp1="j_g").swap_dims(Z="k", Zl="k_l").rename(Temp="T")
    for name in ("u", "v", "w", "temperature"):
        found, expected = (whole(opened(files), name)[:, :-1, :-1] for files in (renamed, writers.mitgcm(Flow())))
        np.testing.assert_array_equal(found, expected)


def test_dry_flats_in_roms_are_still_water():
    history, grid = roms(Flow())
    dry = history.assign(u=history.u.where(history.xi_u > 9), temp=history.temp.where(history.xi_rho > 9))
    ocean = opened([dry.assign(wetdry_mask_rho=history.zeta), grid])
    assert not whole(ocean, "u")[..., :10].any()
    assert np.isfinite(whole(ocean, "temperature")[:, sea_of(ocean)]).all()


def test_a_users_dataset_is_never_changed():
    parts = [part.astype("f4") for part in nemo(Flow())]
    parts[0].uo.attrs["scale_factor"], parts[1]["vo"] = 2.0, parts[1].vo + 1
    before = [part.copy(deep=True) for part in parts]
    ocean = opened(parts)
    assert all(whole(ocean, name).size for name in ("u", "v", "w", "temperature"))
    assert all(part.identical(copy) for part, copy in zip(parts, before, strict=True))


def test_a_grid_that_gained_a_time_axis_when_files_were_joined_is_the_same_grid():
    for parts, time in ((roms(Flow()), "ocean_time"), (writers.mitgcm(Flow(), diagnostics=True), "T")):
        sea = xr.merge(parts)
        joined = opened(xr.concat([sea.isel({time: [0, 1]}), sea.isel({time: [2, 3]})], time, data_vars="all"))
        np.testing.assert_array_equal(joined.fields["u"].levels.offset, opened(sea).fields["u"].levels.offset)
        np.testing.assert_array_equal(whole(joined, "u", 3), whole(opened(sea), "u", 3))


@pytest.mark.parametrize("grid", ["mesh_mask.nc", "domain_cfg_out.nc", None])
def test_each_of_nemos_grid_files_gives_the_same_floor(shared, grid):
    folder = shared / "ocean/nemo/gyre_v5"
    grid = opened(folder / "*grid_?.nc", grid=grid and folder / grid).grid
    assert np.nanmax(grid.floor(grid.whole)) == pytest.approx(30.92, abs=0.01)
