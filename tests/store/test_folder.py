import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr
from filelock import FileLock

import drifter
from drifter.store.names import RECORD, REPLACEMENT
from drifter.study import executor, limits
from tests.helpers import load, ocean, scenario

RUN = ("run", "study.toml", "--out", "out", "--no-report")


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_a_run_says_where_its_results_are_and_its_scenario_runs_again_to_the_same(study, cli):
    first = cli(*RUN)
    assert first.code == 0
    assert "1,000 particles" in first.out
    assert "results are in out" in first.out
    assert cli("run", "out/scenario.toml", "--out", "again", "--no-report").code == 0
    xr.testing.assert_identical(load(Path("again")), load(Path("out")))
    assert Path("again/scenario.toml").read_text() == Path("out/scenario.toml").read_text()
    assert 'scheme = "rk4"' in Path("out/scenario.toml").read_text()


def test_a_result_is_replaced_only_with_overwrite_and_only_by_a_whole_one(study, cli):
    cli(*RUN)
    Path("out/notes.txt").write_text("mine")
    before = contents("out")
    refused = cli(*RUN, "--set", "seed=2")
    assert (refused.code, "--overwrite" in refused.err) == (2, True)
    Path("broken.py").write_text(Path("kernels.py").read_text().replace("> 26", "> 26 / (particles.hour < 5)"))
    failed = cli(*RUN, "--overwrite", "--set", "kernels.tiring.use=broken.py:Tiring")
    assert (failed.code, "broken.py, line 11" in failed.err) == (2, True)
    assert contents("out") == before

    assert cli(*RUN, "--overwrite", "--set", "release.count=3", "--set", "connectivity=false").code == 0
    assert load(Path("out")).sizes["trajectory"] == 30
    names = {path.name for path in Path("out").iterdir()}
    assert names == {"notes.txt", RECORD, "scenario.toml", "sea_floor.nc", "summary.json", "trajectories.zarr"}


@pytest.mark.parametrize("renames", [0, 3, 11, 40])
def test_a_replacement_that_is_killed_while_it_changes_places_is_completed(study, cli, monkeypatch, renames):
    cli(*RUN)
    replace, done = Path.replace, []

    def dying(path, target):
        if REPLACEMENT in path.parts and REPLACEMENT not in Path(target).parts:
            if len(done) == renames:
                raise KeyboardInterrupt
            done.append(path)
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", dying)
        assert cli(*RUN, "--overwrite", "--set", "release.count=3").code == 130
    assert not Path("out/summary.json").exists()
    assert cli(*RUN, "--resume", "--set", "release.count=3").code == 0
    assert pd.read_csv("out/connectivity.csv").particles.sum() == load(Path("out")).sizes["trajectory"] == 30


def test_a_users_own_files_are_never_replaced(study, cli):
    shutil.copy(study, "scenario.toml")
    refused = cli("run", "scenario.toml", "--out", ".", "--overwrite")
    assert (refused.code, "would replace its scenario.toml" in refused.err) == (2, True)


def test_two_runs_cannot_write_one_folder(study, cli):
    Path("out").mkdir()
    with FileLock("out/.lock"):
        assert "another run is writing" in cli(*RUN).err


def test_changing_only_the_analysis_reuses_the_drift(study, cli, monkeypatch):
    cli(*RUN)
    drift = contents("out/trajectories.zarr")
    assert "Use --overwrite" in cli(*RUN, "--resume", "--set", "connectivity.age=3h").err
    monkeypatch.setattr(executor, "track", None)
    assert "drift is used again" in cli(*RUN, "--overwrite", "--set", "connectivity.age=3h").err
    assert pd.read_csv("out/connectivity.csv").set_index("destination").particles["near"] == 1000
    Path("regions.geojson").write_text(Path("regions.geojson").read_text().replace("near", "home"))
    assert cli(*RUN, "--overwrite", "--set", "connectivity.age=3h").code == 0
    assert pd.read_csv("out/connectivity.csv").set_index("destination").particles["home"] == 1000
    assert contents("out/trajectories.zarr") == drift


def test_more_than_the_disk_or_memory_holds_is_refused(study, cli, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: type("Usage", (), {"free": 1000}))
    assert "of disk, and 1.0 kB is free" in cli(*RUN).err
    monkeypatch.setattr(limits, "free_memory", lambda: 1e6)
    assert "of memory, and 1.0 MB is free" in cli("check", "study.toml").err
    assert not Path("out").exists()


def test_an_ocean_that_ends_too_soon_is_refused_with_its_last_date(study, cli):
    ocean(hours=(0, 48)).to_netcdf("short.nc")
    refused = cli(*RUN, "--set", "ocean.files=short.nc", "--set", "drift.duration=3 days")
    assert refused.code == 2
    for words in ("ends before the drift", "to 2009-04-03", '"bay" on 2009-04-01 09:00', "39 hours or less"):
        assert words in refused.err


def test_a_run_from_a_later_drifter_is_refused(study, cli):
    cli(*RUN)
    summary = json.loads(Path("out/summary.json").read_text())
    Path("out/summary.json").write_text(json.dumps(summary | {"format_version": 99}))
    with pytest.raises(drifter.InputError, match="Upgrade drifter"):
        drifter.open_run("out")


def test_a_drift_on_a_lazy_dataset_is_never_reused_since_it_can_change_unseen(tmp_path):
    def end(speed, grid):
        sea = ocean(u=speed).chunk()
        study = scenario(sea, duration="1 h", connectivity={"grid": grid})
        return load(drifter.run(study, tmp_path / "out", overwrite=True, report=False).folder).end_lon.item()

    assert end(0.1, 1) == pytest.approx(end(0.2, 2) / 2)


def test_a_path_in_nobodys_home_gets_one_message(study, cli):
    refused = cli("run", "study.toml", "--out", "~no such user/out")
    assert refused.code == 2 and "names no user's home" in refused.err
