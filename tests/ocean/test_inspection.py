import pytest
from matplotlib.image import imread

import drifter
from drifter.ocean.overview import overview
from tests.ocean.writers import CONVENTIONS, Flow, opened, roms, uniform


def test_inspect_says_what_was_recognised_assumed_and_missing(tmp_path, cli):
    history, grid = roms(Flow())
    history.drop_vars("Vtransform").to_netcdf(tmp_path / "his.nc"), grid.to_netcdf(tmp_path / "grd.nc")
    assert cli("inspect", tmp_path / "his.nc").code == 2
    result = cli("inspect", tmp_path / "his.nc", "--grid", tmp_path / "grd.nc")
    summary, recognised, _, assumed, missing = (" ".join(part.split()) for part in result.out.split("\n\n"))
    assert summary.startswith("ROMS, in 2 files grid 26 × 22 cells about 2 km wide")
    assert "2005-03-01 to 2005-03-01 12:00, 4 records every 4 hours" in summary
    assert "temperature temp" in recognised and "Vtransform" in assumed and "ocean.constants.salinity" in missing


def test_inspect_shows_a_gap_and_takes_the_key_that_settles_it(tmp_path, cli):
    uniform(hours=[0, 24, 48, 120]).to_netcdf(tmp_path / "sea.nc")
    assert "gap in time between 2000-01-03 and 2000-01-06" in cli("inspect", tmp_path).out
    assert "is bridged" in cli("inspect", tmp_path, "--set", "ocean.longest_gap=3 days").out


def test_the_picture_is_written_once(tmp_path, cli):
    uniform().to_netcdf(tmp_path / "sea.nc")
    arguments = "inspect", tmp_path / "sea.nc", "--picture", tmp_path / "sea.png"
    assert cli(*arguments).code == 0
    assert imread(tmp_path / "sea.png").std() > 0.03
    assert "--overwrite" in cli(*arguments).err


@pytest.mark.parametrize("convention", ["lon_lat", "polar_stereographic", "mitgcm"])
def test_the_pictures_arrows_point_east_and_north(convention):
    seen = overview(opened(CONVENTIONS[convention](Flow())))
    expected = Flow().current(0, 5, seen.lon[12, 14], seen.lat[12, 14])
    assert (seen.east[12, 14], seen.north[12, 14]) == pytest.approx(expected, abs=1e-4)


def test_inspect_gives_its_findings_as_values_and_as_a_table():
    sea = uniform(hours=[0, 24, 48, 120])
    found = drifter.inspect(sea, constants={"salinity": 35})
    assert found.recognised["salinity"] == "the constant 35" and "temperature" in found.missing
    assert "gap in time" in found.problems[0] and "gap in time" in found._repr_html_()
    assert not drifter.inspect(sea, longest_gap="3 days").problems
    assert "idealised" in drifter.inspect(builtin="iceland").plot()["ocean"].axes[0].get_title("left")
