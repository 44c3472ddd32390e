import tomllib
from datetime import datetime
from pathlib import Path

import pytest

import drifter
from drifter import Scenario
from tests.helpers import METRES_PER_DEGREE, ocean


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("speed", [0.2, 1.5])
def test_the_first_drift_ends_before_the_current_reaches_the_nearest_edge(cli, speed):
    ocean(lon=(-0.1, 0.1), lat=(-1, 1), cells=(8, 80), u=speed).to_netcdf("strait.nc")
    assert cli("new", "mine", "--ocean", "strait.nc").code == 0
    carried = speed * Scenario.load("mine.toml").drift.duration
    assert 0.02 < carried / METRES_PER_DEGREE < 0.1


def test_a_single_record_is_started_on_its_own_day(cli):
    ocean(hours=(24 * 365,)).to_netcdf("day.nc")
    assert cli("new", "mine", "--ocean", "day.nc").code == 0
    assert tomllib.loads(Path("mine.toml").read_text("utf-8"))["release"][0]["start"] == datetime(2010, 4, 1)


def test_new_writes_a_scenario_that_runs_on_the_files_and_replaces_nothing(cli):
    ocean(hours=(0, 5, 10), u=0.2, floor=lambda x, y: x / 1000).to_netcdf("coast.nc")
    assert cli("new", "first/mine", "--ocean", "coast.nc").code == 0
    assert cli("run", "first/mine.toml", "--no-report").code == 0
    assert drifter.open_run("runs/mine").summary["fates"]["drifting"] == 200
    assert "already exists" in cli("new", "first/mine").err


def test_new_starts_on_a_date_that_can_be_typed(cli):
    sea = ocean(hours=(0, 1, 2, 3), u=0.1)
    sea["time"] = ("time", [0, 1, 2, 3], {"units": "days since 2001-02-29", "calendar": "360_day"})
    sea.to_netcdf("model.nc")
    assert cli("new", "mine", "--ocean", "model.nc").code == 0
    assert "2001-03-01 to 2001-03-02" in cli("check", "mine.toml").out


def test_new_keeps_the_first_drift_within_a_small_ocean(cli):
    ocean(lon=(-0.05, 0.05), lat=(-0.05, 0.05), u=0.05).to_netcdf("fjord.nc")
    cli("new", "mine", "--ocean", "fjord.nc")
    assert "at the end: 200 still drifting" in cli("run", "mine.toml", "--no-report").out


def test_new_says_how_to_give_a_key_that_the_files_need(cli):
    sea = ocean()
    sea["time"] = ("time", [0, 86400], {"units": "seconds", "standard_name": "time"})
    sea.to_netcdf("model.nc")
    assert "--set ocean." in cli("new", "mine", "--ocean", "model.nc").err
