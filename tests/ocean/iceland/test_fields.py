import numpy as np
import pytest
from scipy import ndimage

from drifter.errors import InputError
from drifter.ocean.iceland import iceland_dataset
from drifter.ocean.iceland.hydrography import Hydrography

VOLUMES = ["uo", "vo", "thetao", "so", "kz", "prey"]


@pytest.fixture(scope="module")
def ocean():
    return iceland_dataset(2009)


def at(field, lon, lat):
    return field.sel(lon=lon, lat=lat, method="nearest")


def test_records_span_whole_years_every_six_hours():
    time = iceland_dataset([2001, 2000]).time.values
    assert (time[0], time[-1]) == (np.datetime64("2000-01-01"), np.datetime64("2002-01-01"))
    assert set(np.diff(time)) == {np.timedelta64(6, "h")}


@pytest.mark.parametrize("year", [1, 1850, 2009, 2300, 9998])
def test_any_year_has_plausible_water_at_sea_and_none_on_land(year):
    ocean = iceland_dataset(year)
    records = ocean[VOLUMES].isel(time=[100, 850]).load()
    limits = {"uo": (-1.5, 1.5), "vo": (-1.5, 1.5), "thetao": (-1.81, 16), "so": (29, 35.6), "kz": (9e-5, 0.3)}
    for name, (low, high) in (limits | {"prey": (0, 30)}).items():
        assert (records[name].isnull() == ocean.deptho.isnull()).all(), name
        assert low <= records[name].min() and records[name].max() <= high, name


@pytest.mark.parametrize("years", [0, 10_000, []])
def test_impossible_years_are_refused(years):
    with pytest.raises(InputError, match="years 1 to 9999"):
        iceland_dataset(years)


def test_a_value_depends_only_on_its_date_and_place(ocean):
    longer = iceland_dataset(range(2007, 2011)).sel(time="2009-04-01")
    for name in VOLUMES:
        whole = ocean[name].sel(time="2009-04-01T06").values
        np.testing.assert_array_equal(longer[name][:, 2, 30:50, ::3].values[1], whole[2, 30:50, ::3])


@pytest.mark.parametrize("record", [40, 777])
def test_no_water_gathers_anywhere_or_crosses_the_coast(ocean, record):
    """The net flow out of each box of four cells is nil, also where some of the four are land."""
    u, v = (ocean[name][record].fillna(0).values.astype(float) for name in ("uo", "vo"))
    east = u * float(ocean.lat[1] - ocean.lat[0])
    north = v * float(ocean.lon[1] - ocean.lon[0]) * np.cos(np.radians(ocean.lat.values))[:, None]
    zonal, meridional = np.diff(east[:, 1:] + east[:, :-1], axis=2), np.diff(north[..., 1:] + north[..., :-1], axis=1)
    assert np.abs(zonal + meridional).max() < 1e-4 * np.abs(zonal).max()


def test_the_mean_current_runs_clockwise_with_an_eastward_branch_in_the_south():
    mean = iceland_dataset(range(1998, 2013))[["uo", "vo"]].isel(time=slice(0, None, 397)).sel(depth=20).mean("time")
    assert at(mean.uo, -21.5, 63.65) < -0.02
    assert at(mean.vo, -25, 65) > 0.02
    assert at(mean.uo, -20, 66.6) > 0.02
    assert at(mean.vo, -13.2, 65.3) < -0.02
    assert at(mean.uo, -16, 63.25) > 0.02


def test_the_same_day_differs_between_years(ocean):
    now, then = ocean.uo[400, 3], iceland_dataset(2010).uo[400, 3].drop_vars("time")
    assert (now - then).std() > 0.5 * now.std()


def test_summer_warms_the_surface_and_calms_the_water_below_it(ocean):
    march, august = (at(ocean.sel(time=ocean.time.sel(time=month)[::16]), -22, 63) for month in ("2009-03", "2009-08"))
    assert 5 < march.thetao.sel(depth=0).mean() < 8.5 < august.thetao.sel(depth=0).mean() < 13
    assert march.kz.sel(depth=45).mean() > 5 * august.kz.sel(depth=45).mean()


def test_the_coastal_layer_is_fresh_and_shallow(ocean):
    salinity = ocean.so.sel(time="2009-05-01T00")
    inshore, offshore = at(salinity, -21, 63.7), at(salinity, -21, 62.5)
    assert offshore.sel(depth=0) - inshore.sel(depth=0) > 0.5
    assert inshore.sel(depth=65) - inshore.sel(depth=0) > 0.4


def test_surface_mixing_offshore_follows_the_wind(ocean):
    series = at(ocean[["kz", "uas", "vas"]].isel(depth=0, time=slice(0, 200, 10)), -22, 61.5)
    np.testing.assert_allclose(series.kz, 76.1e-4 + 2.26e-4 * (series.uas**2 + series.vas**2), rtol=0.02)


def test_the_sea_is_one_body_round_an_island_of_icelands_size(ocean):
    land = ocean.deptho.isnull()
    assert ndimage.label(~land.values)[1] == 1
    island = land.sel(lon=slice(-25, -13), lat=slice(63, 67))
    square_km = (island * np.cos(np.radians(island.lat))).sum() * 111.195**2 / 6 / 12
    assert square_km == pytest.approx(103_000, rel=0.12)


def test_the_dataset_says_that_it_is_idealised_and_credits_its_sources(ocean):
    assert all(word in ocean.attrs["comment"] for word in ("idealised", "ETOPO5", "Levitus"))


def test_only_the_records_asked_for_are_computed(monkeypatch):
    days, salinity = [], Hydrography.salinity
    monkeypatch.setattr(Hydrography, "salinity", lambda water, day: days.append(day) or salinity(water, day))
    field = iceland_dataset(1970).so
    picked = field.isel(time=[4, 1000], depth=1, lat=[3, 9], lon=[100, 101, 150]).values
    assert days == [1, 250]
    np.testing.assert_array_equal(picked[1], field[1000].values[1][np.ix_([3, 9], [100, 101, 150])])
