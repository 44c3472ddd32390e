import tomllib
from datetime import datetime
from pathlib import Path

import pytest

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
