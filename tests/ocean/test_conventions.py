import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from drifter.ocean.model import Window
from tests.helpers import tracks
from tests.ocean.writers import CONVENTIONS, DEGREE, START, Flow, Variation, opened, write

VARIATIONS = st.builds(
    Variation,
    axes_swapped=st.booleans(),
    reversed_axes=st.sets(st.sampled_from(["lon", "lat", "depth", "x", "y", "time"])).map(sorted),
    from_0_to_360=st.booleans(),
    centimetres=st.booleans(),
    kelvin=st.booleans(),
    packed=st.booleans(),
    height=st.booleans(),
    calendar=st.sampled_from(["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"]),
    days=st.booleans(),
    file_of_record=st.tuples(*[st.integers(0, 2)] * 4),
    form=st.sampled_from(["dataset", "decoded", "NETCDF4", "NETCDF3_64BIT", "zarr"]),
)


def assert_ends_where_the_flow_does(folder, flow, files):
    release = {"lon": flow.lon, "lat": flow.lat, "depth": 30, "start": START}
    track = tracks(folder, {"files": files}, release=release, duration="12 hours", every="20 min").isel(trajectory=0)
    lon, lat, depth = flow.end()
    east = ((float(track.end_lon) - lon + 180) % 360 - 180) * np.cos(np.radians(lat))
    assert np.hypot(east, float(track.end_lat) - lat) * DEGREE < 8  # of a path of 8 km
    assert float(track.end_depth) == pytest.approx(depth, abs=0.02)
    assert float(track.temperature[-1]) == pytest.approx(flow.temperature(12 * 3600, depth, lon, lat), abs=0.04)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_every_convention_gives_the_analytic_end_point(tmp_path, convention):
    assert_ends_where_the_flow_does(tmp_path, Flow(), write(CONVENTIONS[convention](Flow()), tmp_path))


@pytest.mark.parametrize("examples", [8, pytest.param(400, marks=pytest.mark.slow)])
def test_however_the_files_vary_the_end_point_is_the_same(tmp_path_factory, examples):
    @settings(max_examples=examples)
    @given(st.sampled_from(list(CONVENTIONS)), st.sampled_from([Flow(), Flow(179.93), Flow(-0.07, -55)]), VARIATIONS)
    def check(convention, flow, how):
        folder, flow = tmp_path_factory.mktemp("ocean"), flow._replace(lat=60) if "pol" in convention else flow
        assert_ends_where_the_flow_does(folder, flow, write(CONVENTIONS[convention](flow), folder, how))

    check()


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_the_coast_and_the_floor_are_those_written(convention):
    grid = opened(CONVENTIONS[convention](Flow())).grid
    lon, lat = (grid.lon, grid.lat) if grid.lon.ndim == 2 else np.meshgrid(grid.lon, grid.lat)
    assert np.isnan(grid.floor(grid.whole)).any()
    np.testing.assert_allclose(grid.floor(grid.whole), Flow().floor(lon, lat), rtol=1e-6)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_a_value_does_not_depend_on_the_window(convention):
    staggered = convention.startswith(("roms", "croco", "nemo", "mit"))
    ocean = opened(CONVENTIONS[convention](Flow()), w_from_continuity=staggered)
    for name in ("u", "v", "w", "temperature", "deformation"):
        whole = ocean.fields[name].read(1, ocean.grid.whole)
        for rows, columns in ((slice(0, 7), slice(3, 9)), (slice(5, 22), slice(20, 25)), (slice(4, 5), slice(0, 1))):
            part = ocean.fields[name].read(1, Window(rows, columns))
            np.testing.assert_array_equal(
                part, whole[:, rows.start :, columns.start :][:, : part.shape[1], : part.shape[2]]
            )
            assert part.shape[2] == columns.stop - columns.start + (staggered and name == "u")
            assert part.dtype == np.float32
            for levels in (slice(0, 1), slice(0, 3), slice(1, 2), slice(2, 5)):
                np.testing.assert_array_equal(ocean.fields[name].read(1, Window(rows, columns, levels)), part[levels])
