"""Ways in which other trackers have given a wrong answer without a word."""

from datetime import datetime

import numpy as np
import pytest
import xarray as xr

from drifter.errors import InputError
from tests.helpers import east, fates, north, tracks
from tests.ocean.writers import START as MARCH
from tests.ocean.writers import Flow, Variation, opened, roms, uniform, write

START = datetime(2000, 1, 1)


def drift(folder, ocean, duration, release=None, **keys):
    return tracks(folder, ocean, release={"start": START, "depth": 0} | (release or {}), duration=duration, **keys)


def test_a_run_that_outlasts_the_forcing_is_refused_with_the_last_time(tmp_path):
    sea = uniform(hours=range(49))
    with pytest.raises(InputError, match=r"(?s)ends before.*2000-01-03"):
        drift(tmp_path, sea, "72 hours")
    assert east(drift(tmp_path, sea, "48 hours"))[0, -1] == pytest.approx(17280, rel=1e-4)


def test_missing_records_are_refused_or_bridged_but_never_closed_up(tmp_path):
    days = np.array([0, 1, 2, 3, 6, 7, 8, 9])
    sea = uniform(0.01 * days[:, None, None], hours=days * 24)
    with pytest.raises(InputError, match=r'(?s)2000-01-04 and 2000-01-07.*longest_gap = "3 days"'):
        drift(tmp_path, sea, "9 days")
    moved = east(drift(tmp_path, {"files": sea, "longest_gap": "3 days"}, "9 days", every="12 hours", step="3 hours"))[
        0
    ]
    assert moved[-1] == pytest.approx(34992, rel=1e-4)
    assert (moved[[10, 15]] - moved[[8, 13]]) / 86400 == pytest.approx([0.045, 0.07], rel=1e-3)


@pytest.mark.parametrize(("calendar", "last"), [("standard", "03-01"), ("noleap", "03-02"), ("360_day", "02-30")])
def test_the_calendar_reaches_the_output(tmp_path, calendar, last):
    sea = uniform()
    sea.time.attrs = {"units": "hours since 2000-02-28", "calendar": calendar}
    time = drift(tmp_path, sea, "48 hours", {"start": "2000-02-28"}).time
    assert time.encoding["calendar"] == calendar
    assert str(time.values[0, -1]).startswith(f"2000-{last}")


def test_time_without_an_origin_is_refused_until_the_user_gives_one(tmp_path):
    uniform().assign_coords(time=("time", [0, 86400, 172800], {"units": "seconds"})).to_netcdf(tmp_path / "bare.nc")
    with pytest.raises(InputError, match=r"(?s)time in .*bare\.nc.*time_origin"):
        opened(tmp_path / "bare.nc")
    ocean = opened(tmp_path / "bare.nc", time_origin="2005-01-01")
    assert ocean.calendar.label(ocean.fields["u"].records(*ocean.fields["u"].span()).times[1]) == "2005-01-02"


@pytest.mark.parametrize(("sign", "positive"), [(1, "down"), (-1, "up")])
def test_upwelling_lifts_whichever_way_the_axis_points(tmp_path, sign, positive):
    sea = uniform(0, depth=[0, 50, 100], w=1e-3)
    sea = sea.assign_coords(depth=("depth", sign * sea.depth.values, {"units": "m", "positive": positive}))
    sea.w.attrs["standard_name"] = "upward_sea_water_velocity"
    assert float(drift(tmp_path, sea, "1 hour", {"depth": 50}).end_depth[0]) == pytest.approx(46.4, abs=1e-3)


def test_either_longitude_convention_works_at_the_dateline(tmp_path):
    ends = drift(tmp_path, uniform(1, lon=range(170, 191)), "24 hours", {"lon": [179.5, -179.5, 180.5], "lat": [0] * 3})
    assert (fates(ends) == "drifting").all()
    assert ends.end_lon.values % 360 == pytest.approx([180.277, 181.277, 181.277], abs=1e-3)


@pytest.mark.parametrize("file_of_record", [(0, 0, 0, 0), (2, 0, 1, 1)])
def test_currents_along_a_turned_grid_are_turned_in_one_file_or_many(tmp_path, file_of_record):
    history, grid = roms(Flow(0, 0))
    history = history.assign(u=history.u * 0 + 1, v=history.v * 0)
    files = write([history, grid], tmp_path, Variation(file_of_record=file_of_record, form="NETCDF4"))
    track = drift(tmp_path, files, "1000 s", {"start": MARCH}, step="100 s")
    assert (east(track)[0, -1], north(track)[0, -1]) == pytest.approx((866.0, 500.0), rel=1e-3)


def test_a_fill_value_is_never_a_current(tmp_path):
    sea = uniform(0.2, lon=[0, 0.1, 0.2, 0.3], lat=[0, 0.1, 0.2, 0.3], depth=[0, 50], w=0)
    land = (sea.lon > 0.15) & (sea.lat > 0.15)
    sea["u"] = xr.full_like(sea.u, 200, "i2").where(~land, -30000).assign_attrs(scale_factor=0.001, _FillValue=-30000)
    sea["w"] = sea.w.where(~land, 1e30).astype("f4")
    sea.to_netcdf(tmp_path / "filled.nc")
    beside = {"lon": [0.149, 0.14, 0.2, 0.149], "lat": [0.2, 0.14, 0.149, 0.151], "depth": 20}
    seen = drift(tmp_path, str(tmp_path / "filled.nc"), "1 hour", beside, output={"exposure": ["u", "w"]})
    assert ((seen.u >= 0) & (seen.u <= 0.2 + 1e-6)).all()
    assert (seen.w == 0).all()


@pytest.mark.parametrize("units", ["hours since 2000-01-01", "hours"])
def test_each_file_is_unpacked_by_its_own_scale(tmp_path, units):
    for name, hours, stored, scale, offset in (("a", [0, 12], 200, 0.001, 0.0), ("b", [24, 36, 48], 50, 0.002, 0.1)):
        sea = uniform(hours=hours)
        sea["u"] = xr.full_like(sea.u, stored, "i2").assign_attrs(scale_factor=scale, add_offset=offset)
        sea.time.attrs["units"] = units
        sea.to_netcdf(tmp_path / f"{name}.nc")
    ocean = {"files": str(tmp_path / "*.nc")} | ({} if "since" in units else {"time_origin": START})
    assert east(drift(tmp_path, ocean, "48 hours"))[0, -1] == pytest.approx(34560, rel=1e-4)
