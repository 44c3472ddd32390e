from datetime import datetime

import numpy as np
import pytest

from drifter.errors import InputError
from drifter.ocean.files.descriptors import MOST_OPEN
from tests.ocean.writers import opened, uniform


def dated(values, units, calendar="standard", **fields):
    sea = uniform(hours=range(len(values)), **fields)
    return sea.assign_coords(time=("time", values, {"units": units, "calendar": calendar}))


def labels(ocean, name="u", start=None, end=None):
    period = [ocean.calendar.seconds(when) for when in (start, end)] if start else ocean.fields[name].span()
    times, indices = ocean.fields[name].records(*period)
    return [ocean.calendar.label(time) for time in times], indices.tolist()


@pytest.mark.parametrize(
    ("values", "units", "first"),
    [
        ([0, 1], "Days since 1900-1-1", "1900-01-01"),
        ([0, 1], "hours since 2000-01-01T06:00:00Z", "2000-01-01 06:00"),
        ([0, 1], "hours since 2000-01-01 06", "2000-01-01 06:00"),
        ([0, 1], "seconds since 2000-01-01 00:00:00 UTC", "2000-01-01"),
        ([0, 1], "minutes since 2000/01/02 00:00:00", "2000-01-02"),
        ([0, 1], "hours since 2000-01-01 00:00:00 -03:00", "2000-01-01 03:00"),
        ([17522904, 17522928], "hours since 1-1-1 00:00:0.0", "2000-01-01"),  # NCEP's axis, through the Julian years
        ([730485, 730486], "days since 0000-01-01", "2000-01-01"),
        ([0.5, 1.5], "months since 1955-01-01", "1955-01-16 12:00"),
        (np.float32([60453 + 1 / 24, 60453 + 2 / 24]), "days since 1858-11-17", "2024-05-23 01:00"),
    ],
)
def test_time_units_as_files_spell_them(values, units, first):
    assert labels(opened(dated(values, units)))[0][0] == first


def test_records_are_those_that_enclose_the_period():
    ocean = opened(uniform(hours=[0, 24, 48, 72]))
    assert labels(ocean, "u", datetime(2000, 1, 2), datetime(2000, 1, 2, 5))[1] == [1, 2]
    assert labels(ocean, "u", datetime(2000, 1, 4), datetime(2000, 1, 4))[1] == [2, 3]
    with pytest.raises(InputError, match="2000-01-04"):
        labels(ocean, "u", datetime(2000, 1, 2), datetime(2000, 1, 4, 0, 1))


def test_a_gap_matters_only_if_the_run_crosses_it_and_months_are_no_gap():
    ocean = opened(uniform(hours=[0, 24, 48, 240]), longest_gap="7 days")
    assert labels(ocean, "u", datetime(2000, 1, 1), datetime(2000, 1, 3))[1] == [0, 1, 2]
    with pytest.raises(InputError, match="gap"):
        labels(ocean)
    assert len(labels(opened(dated([0, 31, 59, 90], "days since 2001-01-01")))[0]) == 4


def test_a_climatology_repeats_on_the_same_dates_of_every_year():
    prey = dated(np.arange(12) * 30 + 14, "days since 0001-01-01", "360_day", prey=1.0)[["prey"]]
    ocean = opened([uniform(), prey], repeat={"prey": "yearly"})
    assert labels(ocean, "prey", datetime(2011, 12, 20), datetime(2012, 3, 1)) == (
        ["2011-12-15", "2012-01-15", "2012-02-15", "2012-03-15"],
        [11, 0, 1, 2],
    )
    assert np.isfinite(ocean.fields["u"].span()).all()


def test_a_tide_repeats_with_its_own_period():
    ocean = opened(uniform(hours=[0, 4, 8, 12]), repeat="12 hours")
    assert labels(ocean, "v", datetime(1999, 6, 1, 7), datetime(1999, 6, 1, 13))[1] == [1, 2, 0, 1]
    with pytest.raises(InputError, match="more than the period"):
        opened(uniform(), repeat="12 hours")


def test_a_single_record_is_steady_only_when_asked():
    with pytest.raises(InputError, match="steady"):
        labels(opened(uniform(hours=[0])))
    ocean = opened(uniform(hours=[0]), steady=True)
    assert labels(ocean, "u", datetime(2020, 1, 1), datetime(2021, 1, 1))[1] == [0, 0]
    assert any("steady" in sentence for sentence in ocean.assumptions)


def test_a_field_in_another_calendar_is_matched_by_date():
    warmth = dated([0, 1, 2], "days since 2000-01-01", "noleap", temperature=5)[["temperature"]]
    assert labels(opened([uniform(), warmth]), "temperature")[0] == ["2000-01-01", "2000-01-02", "2000-01-03"]


def test_files_with_one_time_each_as_a_scalar_are_joined():
    sea = uniform(np.array([1, 2, 3])[:, None, None])
    ocean = opened([sea.isel(time=record) for record in (2, 0, 1)])
    assert [ocean.fields["u"].read(index, ocean.grid.whole)[0, 0, 0] for index in labels(ocean)[1]] == [1, 2, 3]


def test_only_the_years_of_the_run_are_opened_and_few_files_stay_open(tmp_path):
    import psutil

    folder = tmp_path / "run [a]"
    folder.mkdir()
    for year in range(2000, 2020):
        dated([0], f"days since {year}-01-01", u=year - 2000).to_netcdf(folder / f"sea_{year}.nc")
    ocean = opened(folder / "sea_{year}.nc", range(2005, 2025))
    assert [ocean.fields["u"].read(index, ocean.grid.whole)[0, 0, 0] for index in range(15)] == list(range(5, 20))

    def open_files():
        return sum(str(folder) in file.path for file in psutil.Process().open_files())

    assert len(ocean.files) == 15 and 0 < open_files() <= MOST_OPEN
    ocean.close()
    assert open_files() == 0
    assert len(opened(folder / "sea_{year}.nc").files) == 20
