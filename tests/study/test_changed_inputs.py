"""Work is kept, or a drift used again, exactly if it rests on the inputs that are now given."""

import os
import pickle
import shutil
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest

import drifter
from drifter.engine import tracker
from drifter.errors import InputError
from drifter.ocean.files.catalogue import ReadOptions
from drifter.study import fingerprints, tasks
from drifter.study.preflight import preflight_of
from tests.helpers import DAY, START, east, load, north, ocean, scenario
from tests.study.test_resume import eager, failing  # noqa: F401

pytestmark = pytest.mark.usefixtures("eager")
SWIM = """
import drifter
from fish import speeds

class Swim(drifter.Kernel):
    def step(self, particles, water, dt):
        particles.move(north=speeds.NORTH * dt)
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(study, **keys):
    return drifter.run(study, "out", report=False, threads=1, **keys).folder


def save(path, speeds, first=0):
    """A record for each day, with these eastward currents."""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    days = first + np.arange(len(speeds))
    sea = ocean(hours=24 * days, u=lambda x, y, z, t: np.array(speeds)[(t // DAY).astype(int) - first])
    sea.to_netcdf("new.nc")
    return str(Path("new.nc").replace(path))


def save_days(speeds, each, folder="sea"):
    for first in range(0, len(speeds), each):
        save(f"{folder}/{first}.nc", speeds[first : first + each], first)


def five_days(backward=False, **keys):
    turned = {"release": {"start": START + timedelta(5)}, "drift": {"direction": "backward"}} if backward else {}
    return scenario({"files": "sea", **keys}, duration="5 days", step="6 h", **turned)


@pytest.mark.parametrize("backward", [False, True])
@pytest.mark.parametrize("each", [1, 3, 6], ids="{} records a file".format)
def test_a_record_ahead_may_be_mended_and_one_behind_may_not(monkeypatch, each, backward):
    way = -1 if backward else 1
    save_days([0.1, 0.1, 0.1, 0.1, np.nan, 0.1][::way], each)
    with pytest.raises(InputError, match=r"(?s)no value.*work so far is kept"):
        run(five_days(backward))
    save_days([0.1, 0.1, 0.1, 0.2, 0.3, 0.1][::way], each)
    with pytest.raises(InputError, match=r"\.nc has changed"):
        run(five_days(backward), resume=True)
    save_days([0.1, 0.1, 0.1, 0.1, 0.3, 0.1][::way], each)
    legs = failing(monkeypatch, tracker.Tracker, "_advance", -1, None)
    assert east(load(run(five_days(backward), resume=True)))[0, -1] == pytest.approx(way * 0.7 * DAY, rel=1e-5)
    assert len(legs) == 2


def test_a_bad_record_may_be_removed_as_the_errors_advise(monkeypatch):
    save_days([0.1, 0.1, 0.1, 0.1, np.nan, 0.1], 1)
    with pytest.raises(InputError, match="Mend or remove"):
        run(five_days())
    Path("sea/4.nc").unlink()
    legs = failing(monkeypatch, tracker.Tracker, "_advance", -1, None)
    assert east(load(run(five_days(longest_gap="2 days"), resume=True)))[0, -1] == pytest.approx(0.5 * DAY, rel=1e-5)
    assert len(legs) == 1


def test_a_study_resumes_after_its_folder_is_renamed(monkeypatch):
    save_days([0.1] * 6, 1, "before")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        failing(patch, tracker.Tracker, "_advance", 3, KeyboardInterrupt)
        run(five_days(files="before"))
    Path("before").rename("after")
    legs = failing(monkeypatch, tracker.Tracker, "_advance", -1, None)
    assert east(load(run(five_days(files="after"), resume=True)))[0, -1] == pytest.approx(0.5 * DAY, rel=1e-5)
    assert len(legs) == 2


@pytest.mark.parametrize("changed", ["sites.csv", "ocean.nc"])
def test_a_later_member_or_a_worker_refuses_an_input_that_has_changed(changed):
    Path("sites.csv").write_text("lon,lat\n0,0\n")
    ocean(hours=(0, 24 * 800)).to_netcdf("ocean.nc")
    study = scenario({"files": "ocean.nc"}, release={"table": "sites.csv"}, ensemble={"years": [2009, 2010]})
    with preflight_of(study) as preflight:
        if changed == "sites.csv":
            Path(changed).write_text("lon,lat\n0,1\n")
        else:
            ocean(hours=(0, 24 * 800), u=0.1).to_netcdf(changed)
        later = preflight.drifts[1]
        with pytest.raises(InputError, match=f"{changed} has changed"), later.planned():
            pass
        task = tasks.DriftTask(Path("out"), range(1))
        with pytest.raises(InputError, match=f"{changed} has changed"):
            tasks.track_on_worker(later.member.scenario, later.files, ReadOptions(), task, 1, Path(changed))


@pytest.mark.parametrize(("before", "now"), [("ab", "ba"), ("aba", "abb")])
def test_members_whose_oceans_change_places_drift_again(before, now):
    speeds = {"a": 0.1, "b": -0.1}
    paths = {name: save(f"{name}/ocean.nc", [speed] * 2) for name, speed in speeds.items()}
    for grid, (first, *others) in enumerate((before, now), 1):
        variants = {f"v{number}": {"ocean.files": paths[name]} for number, name in enumerate(others)}
        study = scenario({"files": paths[first]}, ensemble={"variants": variants}, connectivity={"grid": grid})
        run(study, overwrite=True)
    moved = [east(load(folder))[0, -1] for folder in sorted(Path("out/members").iterdir())]
    assert moved == pytest.approx([speeds[name] * DAY for name in now], rel=1e-5)


def test_large_files_of_one_name_size_and_date_are_told_apart(monkeypatch):
    monkeypatch.setattr(fingerprints, "READ_WHOLE", 0)
    for grid, speed in enumerate((0.1, -0.1), 1):
        os.utime(path := save(f"{grid}/ocean.nc", [speed] * 2), (0, 0))
        out = run(scenario({"files": path}, connectivity={"grid": grid}), overwrite=True)
        assert east(load(out))[0, -1] == pytest.approx(speed * DAY, rel=1e-5)


def test_an_edit_to_a_module_that_a_kernel_imports_is_run_and_drifts_again(monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    sea, kernels = {"files": save("ocean.nc", [0, 0])}, {"swim": {"use": "swim.py:Swim"}}
    Path("swim.py").write_text(SWIM)
    Path("fish").mkdir()
    Path("fish/speeds.py").write_text("from .numbers import NORTH\n")
    for grid, speed in enumerate((0.1, 0.2), 1):
        Path("fish/numbers.py").write_text(f"NORTH = {speed}\n")
        os.utime("fish/numbers.py", (0, 0))
        out = run(scenario(sea, kernels=kernels, connectivity={"grid": grid}), overwrite=True)
        assert north(load(out))[0, -1] == pytest.approx(speed * DAY, rel=1e-5)
    shutil.copytree("fish", "unused")
    failing(monkeypatch, tracker.Tracker, "_advance", 0, AssertionError("nothing that it imports has changed"))
    run(scenario(sea, kernels=kernels, connectivity={"grid": 3}), overwrite=True)


def test_a_moved_run_resumes_from_its_own_scenario(monkeypatch, cli):
    save_days([0.1] * 6, 1, "before/sea")
    Path("before/sites.csv").write_text("lon,lat\n0,0\n")
    study = five_days(files="before/sea/*.nc").changed({"release": [{"table": "before/sites.csv", "start": START}]})
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        failing(patch, tracker.Tracker, "_advance", 3, KeyboardInterrupt)
        drifter.run(study, "before/out", report=False)
    Path("before").rename("after")
    legs = failing(monkeypatch, tracker.Tracker, "_advance", -1, None)
    assert cli("run", "after/out", "--out", "after/out", "--resume", "--no-report").code == 0
    assert east(load(Path("after/out")))[0, -1] == pytest.approx(0.5 * DAY, rel=1e-5)
    assert len(legs) == 2


def test_an_ensemble_keeps_its_finished_year_when_a_later_one_is_mended_in_a_store(monkeypatch):
    def save_store(late):
        ocean(hours=24 * 73 * np.arange(8), u=lambda x, y, z, t: np.where(t == 438 * DAY, late, 0.001)).to_zarr(
            "sea.zarr", mode="w", zarr_format=2
        )

    study = scenario({"files": "sea.zarr"}, ensemble={"years": [2009, 2010]})
    save_store(np.nan)
    with pytest.raises(InputError, match="no value"):
        run(study)
    save_store(0.001)
    legs = failing(monkeypatch, tracker.Tracker, "_advance", -1, None)
    assert east(load(run(study, resume=True) / "members/reference-2010"))[0, -1] == pytest.approx(86.4, rel=1e-4)
    assert len(legs) == 1
    assert run(study, resume=True).is_dir()


def test_a_worker_runs_a_kernels_modules_as_they_were_sent():
    Path("swim.py").write_text(SWIM)
    Path("fish").mkdir()
    Path("fish/speeds.py").write_text("NORTH = 0.1\n")
    sent = pickle.dumps(scenario(ocean(), kernels={"swim": {"use": "swim.py:Swim"}}).kernels["swim"])
    Path("fish/speeds.py").write_text("NORTH = 0.2\n")
    worker = "import pickle, sys; print(pickle.load(sys.stdin.buffer).step.__globals__['speeds'].NORTH)"
    assert float(subprocess.check_output([sys.executable, "-P", "-c", worker], input=sent)) == 0.1
