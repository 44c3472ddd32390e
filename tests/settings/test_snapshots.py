"""Tables and regions given as Python objects."""

import shutil

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr

import drifter
from drifter.study import executor
from tests.engine.releases.test_series import boxes
from tests.helpers import START, fates, load, ocean, scenario, tracks

SIDES = {"near": (-1, 0.01, -1, 1), "far": (0.01, 1, -1, 1)}
REGIONS = {name: shapely.box(west, south, east, north) for name, (west, east, south, north) in SIDES.items()}
POINTS = pd.DataFrame({"lon": [0.001, 1 / 300], "lat": [0.125, -1 / 7], "source": ["=a, b", "#2"], "time": START})


@pytest.fixture
def sea(tmp_path):
    ocean(u=0.2).to_netcdf(tmp_path / "ocean.nc")
    return str(tmp_path / "ocean.nc")


def from_objects(sea, table=POINTS, regions=REGIONS, **more):
    releases = [{"name": "table", "table": table}, {"name": "area", "region": regions, "feature": "near", "count": 20}]
    kernels = {"advection": {}, "settlement": {"habitat": regions, "feature": "far"}}
    return scenario(sea, release=releases, kernels=kernels, connectivity={"regions": regions}, **more)


def test_objects_give_the_result_of_the_same_files_also_on_a_worker(tmp_path, sea):
    POINTS.to_csv(tmp_path / "points.csv", index=False)
    files = from_objects(sea, tmp_path / "points.csv", boxes(tmp_path / "regions.geojson", **SIDES))
    expected = drifter.run(files, tmp_path / "files", report=False)
    run = drifter.run(from_objects(sea), tmp_path / "objects", report=False, workers=1)
    found = load(run.folder)
    assert found.lat[:2, 0].values == pytest.approx(POINTS.lat.values, abs=1e-12)
    assert found.sources[:2] == ["=a, b", "#2"] and set(fates(found)[:2]) == {"settled"}
    xr.testing.assert_identical(found.isel(trajectory=[0, 1]), load(expected.folder).isel(trajectory=[0, 1]))
    assert (found.lon[2:, 0] < 0.01).all()


def test_a_moved_run_is_analysed_resumed_and_run_again_from_its_own_folder(tmp_path, sea, cli):
    first = drifter.run(from_objects(sea), tmp_path / "first", report=False)
    counts, expected = first.connectivity().particles, load(first.folder)
    moved = shutil.move(first.folder, tmp_path / "moved")
    xr.testing.assert_equal(drifter.connectivity.analyse(moved).particles, counts)
    assert "already finished" in cli("run", moved, "--out", moved, "--resume").err
    for _ in range(2):
        assert cli("run", moved, "--out", moved, "--overwrite", "--no-report").code == 0
    xr.testing.assert_identical(load(moved), expected)


def test_a_stopped_run_resumes_with_equal_objects_and_refuses_others(tmp_path, sea, monkeypatch):
    def stop(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(executor, "track", stop)
        drifter.run(from_objects(sea), tmp_path / "out")
    with pytest.raises(drifter.InputError, match=r"release\[1\].table was"):
        drifter.run(from_objects(sea, POINTS.assign(lat=0.0)), tmp_path / "out", resume=True)
    run = drifter.run(from_objects(sea, POINTS.copy()), tmp_path / "out", resume=True, report=False)
    assert run.summary["particles"] == 22


def test_overwriting_removes_the_old_snapshots_and_no_file_of_the_users(tmp_path, sea):
    out = drifter.run(from_objects(sea), tmp_path / "out", report=False).folder
    assert len(list(out.glob("from-python-*"))) == 2
    (out / "from-python-mine.json").write_text("{}")
    drifter.run(scenario(sea), out, overwrite=True, report=False)
    assert [path.name for path in out.glob("from-python-*")] == ["from-python-mine.json"]


def test_a_variants_objects_are_stored_with_the_ensemble_and_its_members(tmp_path, sea):
    variants = {"moved": {"release": {"area": {"region": {"near": shapely.box(1, 1, 1.1, 1.1)}}}}}
    run = drifter.run(from_objects(sea, ensemble={"variants": variants}), tmp_path / "out", report=False)
    member = run.members["moved", 2009]
    assert (member.trajectories.lon[2:, 0] > 1).all()
    assert drifter.check(run.folder).particles == 2 * drifter.check(member.folder).particles == 44


def test_a_frame_changed_later_does_not_change_the_scenario(tmp_path, sea):
    frame = POINTS.copy()
    study = scenario(sea, release={"table": frame})
    frame["lat"] = 1.0
    assert load(drifter.run(study.changed({"release.count": 1}), tmp_path / "out", report=False).folder).lat.max() < 1


def test_one_geometry_needs_no_name(tmp_path, sea):
    found = tracks(tmp_path, sea, release={"region": shapely.Point(1, 1).buffer(0.1), "count": 50})
    assert 0.05 < np.hypot(found.lon[:, 0] - 1, found.lat[:, 0] - 1).max() <= 0.1


@pytest.mark.parametrize(
    ("release", "message"),
    [
        ({"table": POINTS.assign(lat=[0, np.nan])}, "the table, row 2"),
        ({"table": POINTS.iloc[:0]}, "is empty"),
        ({"table": REGIONS}, "or in Python a pandas DataFrame"),
        ({"region": shapely.Point(0, 0)}, "has no polygons"),
        ({"region": shapely.box(4e5, 7e6, 5e5, 7.1e6)}, "degrees"),
        ({"region": {"bay": "bay.geojson"}}, "a dict of them by name"),
    ],
)
def test_an_object_that_cannot_be_used_is_refused(sea, release, message):
    with pytest.raises(drifter.InputError, match=message):
        drifter.check(scenario(sea, release=release))
