"""A stored run is whole or says so."""

import shutil
import warnings
from pathlib import Path

import pytest
import xarray as xr

import drifter
from drifter.errors import FolderWarning
from drifter.store import damage
from drifter.store.names import RECORD
from tests.helpers import load
from tests.store.test_ownership import ENSEMBLE, RUN, STOPS, project  # noqa: F401
from tests.study.test_resume import failing

pytestmark = pytest.mark.usefixtures("project")
HARMS = {
    "removed": lambda path: path.unlink(),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[: path.stat().st_size // 2]),
    "one bit": lambda path: path.write_bytes((content := path.read_bytes())[:-1] + bytes([content[-1] ^ 1])),
}


def said_on_opening(folder):
    with warnings.catch_warnings():
        warnings.simplefilter("error", FolderWarning)
        try:
            drifter.open_run(folder)
        except (drifter.InputError, FolderWarning) as fault:
            return str(fault)
    return ""


def assert_each_is_named(folder, files, harms):
    assert files and not said_on_opening(folder)
    for path in files:
        content = path.read_bytes()
        for harm in harms:
            HARMS[harm](path)
            assert path.name in said_on_opening(folder), (path, harm)
            path.write_bytes(content)


@pytest.mark.parametrize("more", [(), ENSEMBLE])
def test_any_harm_to_any_file_is_named_on_opening(cli, more):
    cli(*RUN, *more)
    assert_each_is_named("out", [one for one in Path("out").rglob("*") if one.is_file() and one.name != RECORD], HARMS)


@pytest.mark.parametrize("folder", ["finished", "ensemble"])
def test_a_lost_or_short_part_of_the_first_releases_trajectories_is_named(folder):
    files = [path for path in Path(folder).glob("**/*.zarr/**/*") if path.is_file()]
    assert_each_is_named(folder, files, ["removed", "cut short"])


@pytest.mark.parametrize("name", [RECORD, "members/reference-2009"])
def test_a_lost_record_or_member_is_named_and_the_rest_still_opens(cli, name):
    cli(*RUN, *ENSEMBLE)
    Path("out", name).rename("elsewhere")
    with pytest.warns(FolderWarning, match=f"{name} is missing"):
        assert drifter.open_run("out").connectivity().particles.sum() > 0


def test_a_chunk_lost_while_a_run_was_stopped_is_named_with_advice_that_works(cli, monkeypatch):
    with monkeypatch.context() as patch:
        failing(patch, *STOPS["analysing"], KeyboardInterrupt)
        cli(*RUN)
    Path("out/trajectories.zarr/lon/0.0").unlink()
    said = cli(*RUN, "--resume").err
    assert ("lon/0.0 is missing" in said, "--overwrite" in said, "--resume" in said) == (True, True, False)
    assert cli(*RUN, "--overwrite").code == 0


def test_a_large_runs_chunks_are_checked_as_they_are_read(cli, monkeypatch):
    cli(*RUN)
    monkeypatch.setattr(damage, "READ_ON_OPENING", 0)
    HARMS["one bit"](Path("out/trajectories.zarr/lon/0.0"))
    with pytest.raises(drifter.InputError, match=r"lon/0\.0 has changed"):
        drifter.open_run("out").trajectories.load()
    assert "lon/0.0 has changed" in cli("connectivity", "out").err


@pytest.mark.parametrize("first_release", [False, True])
@pytest.mark.parametrize(
    "name", ["trajectories.zarr/fate/0", "trajectories.zarr", "sea_floor.nc", "connectivity.nc", "summary.json", RECORD]
)
def test_overwrite_mends_a_run_even_if_only_its_analysis_has_changed(cli, name, first_release):
    shutil.copytree("finished", "out") if first_release else cli(*RUN)
    path = Path("out", name)
    shutil.rmtree(path) if path.is_dir() else path.write_bytes(b"{")
    mended = cli(*RUN, "--overwrite", "--set", "connectivity.age=6h")
    assert (mended.code, said_on_opening("out")) == (0, ""), mended.err
    xr.testing.assert_allclose(load(Path("out")), load(Path("finished")))


def test_counts_outlast_trajectories_that_were_deleted_to_save_space(cli):
    cli(*RUN)
    shutil.rmtree("out/trajectories.zarr")
    with pytest.warns(FolderWarning, match="trajectories.zarr is missing"):
        run = drifter.open_run("out")
    assert run.connectivity().particles.sum() > 0
    with pytest.raises(drifter.InputError, match=r"trajectories\.zarr is missing"):
        _ = run.trajectories


def test_a_moved_project_is_counted_in_its_own_regions_and_in_no_others(cli):
    Path("before").mkdir()
    shutil.move("regions.geojson", "before")
    cli(
        "run",
        "study.toml",
        "--out",
        "before/runs/a",
        "--no-report",
        "--set",
        "connectivity.regions=before/regions.geojson",
    )
    counted = cli("connectivity", "before/runs/a")
    Path("before").rename("after")
    assert (counted.code, cli("connectivity", "after/runs/a").out) == (0, counted.out)
    Path("after/regions.geojson").write_text(Path("after/regions.geojson").read_text().replace("west", "home"))
    assert "--regions" in cli("connectivity", "after/runs/a").err


def test_a_moved_run_of_the_first_release_finds_its_regions():
    assert drifter.connectivity.analyse("finished").particles.equals(
        drifter.open_run("finished").connectivity().particles
    )
