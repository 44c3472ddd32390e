"""What a release has stored opens in every later one. The folders under formats/ are never changed or made again."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import drifter
from drifter.chain.result import StockAnalysis
from drifter.engine import tracker
from drifter.report.drift.api import write_report
from drifter.report.stock.chain_tables import printed
from drifter.store.members import members_of
from drifter.version import FORMAT_VERSION
from tests.helpers import east, load
from tests.study.test_resume import failing


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def stored(request, tmp_path, monkeypatch):
    """A scenario with its files, its `finished` run, that run `stopped` after 30 of 48 hours, and an `ensemble`."""
    shutil.copytree(Path(__file__).parent / "formats" / str(request.param), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def names_in(folder):
    """Those that users' scripts rely on: of files, headings, variables and the summary's keys."""
    names = {(path.name,) for path in folder.iterdir()}
    names |= {(path.name, heading) for path in folder.glob("*.csv") for heading in pd.read_csv(path)}
    names |= {(path.name, name) for path in folder.glob("*.nc") for name in xr.load_dataset(path).variables}
    return names | {("summary.json", key) for key in drifter.open_run(folder).summary}


def test_a_stored_run_opens_whole(stored):
    run = drifter.open_run("finished")
    assert run.summary["fates"] == {"drifting": 6, "settled": 0, "dead": 0, "left_domain": 3}
    tracks = run.trajectories.load()
    np.testing.assert_allclose(east(tracks)[0], 0.5 * 21_600 * np.arange(5), rtol=1e-5)
    np.testing.assert_allclose(tracks.hatch_age[:6], 0.5)
    assert {"stage", "dry_weight", "length", "temperature", "release", "end_time"} <= set(tracks)
    assert run.connectivity().sizes["source"] == 2
    assert run.connectivity("regions.geojson").particles.equals(run.connectivity().particles)


def test_a_stored_ensemble_opens_with_its_members_and_its_stock(stored):
    run = drifter.open_run("ensemble")
    assert run.members["reference", 2009].trajectories.sizes["trajectory"] == 9
    assert run.connectivity("regions.geojson", nurseries="west").particles.equals(run.connectivity().particles)
    stock = StockAnalysis.read(run.folder / "stock")
    assert stock.fit.parameters == run.summary["stock"]["parameters"]
    assert all(len(table) for _, table in list(printed(stock))[:-1])


def test_a_stored_checkpoint_goes_on_to_the_stored_result(stored, cli, monkeypatch):
    legs = failing(monkeypatch, tracker.Tracker, "_advance", -1, None)
    resumed = cli("run", "study.toml", "--out", "stopped", "--resume", "--no-report")
    assert resumed.code == 0, resumed.err
    assert len(legs) == 3
    xr.testing.assert_allclose(load(Path("stopped")), load(Path("finished")))
    pd.testing.assert_frame_equal(pd.read_csv("stopped/connectivity.csv"), pd.read_csv("finished/connectivity.csv"))
    assert names_in(Path("finished")) <= names_in(Path("stopped"))


def test_a_key_newer_than_a_checkpoint_must_keep_its_default(stored, cli):
    started = Path("stopped/checkpoint/started.json")
    started.write_text(started.read_text().replace("hatch_weight = 0.059", ""))
    resume = ("run", "study.toml", "--out", "stopped", "--resume", "--no-report")
    assert "hatch_weight was absent and is now 0.1" in cli(*resume, "--set", "kernels.growth.hatch_weight=0.1").err
    assert cli(*resume).code == 0


def test_a_stored_run_is_known_to_be_finished_and_gets_its_page(stored, cli):
    assert "already finished" in cli("run", "study.toml", "--out", "finished", "--resume").err
    run = drifter.open_run("finished")
    write_report(run.folder, members_of(run.folder), run.summary)
    assert Path("finished/figures/matrix.png").is_file()
    assert "left out" not in Path("finished/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("file", ["finished/summary.json", "finished/scenario.toml", "stopped/checkpoint/started.json"])
def test_a_later_format_is_refused(stored, cli, file):
    path = Path(file)
    path.write_text(re.sub(r'(format_version"?[ :=]+)\d+', r"\g<1>99", path.read_text()))
    resume = ("run", "study.toml", "--out", "stopped", "--resume")
    command = {"summary": ("report", "finished"), "scenario": ("check", "finished"), "started": resume}[path.stem]
    assert "has format version 99" in cli(*command).err


def test_a_stored_scenario_runs_again(stored):
    scenario = drifter.Scenario.load("finished", {"ocean.files": "../ocean.nc", "connectivity": False})
    xr.testing.assert_allclose(load(drifter.run(scenario, "again", report=False).folder), load(Path("finished")))
