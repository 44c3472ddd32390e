import pytest

import drifter
from drifter.engine import tracker
from drifter.engine.output import checkpoint
from tests.helpers import fates, load, ocean, scenario, tracks
from tests.kernels.habitats import habitat
from tests.study.test_resume import failing


@pytest.fixture(params=["random", "habitat"])
def keys(request, tmp_path):
    reef = habitat(tmp_path, reef=(300, -3000, 3000, 3000))
    kernels = {
        "foraging": {"prey": "prey", "rule": [{"risk": 1}, {"from_length": 5.125, "risk": 0.1}]},
        "vertical_walk": {},
        "mortality": {"rate": 0.5, "size": {"exponent": -1, "length": 5}, "method": "removal"},
        "swimming": {"body_lengths": 8}
        | ({"heading": "habitat", "habitat": reef} if request.param == "habitat" else {}),
        "settlement": {"habitat": reef, "min_age": "3 hours", "depth": [0, 12]},
    }
    sea = ocean(
        temperature=lambda x, y, z, t: 8 - z / 30,
        prey=lambda x, y, z, t: 8 - z / 20 + x / 1e5,
        vertical_diffusivity=lambda x, y, z, t: 0.02 - z / 6000,
    )
    return {"sea": sea, "kernels": kernels, "duration": "6 hours", "every": "2 hours"}


def test_a_larvas_life_does_not_depend_on_threads_or_on_the_larvae_beside_it(tmp_path, keys):
    few = {"count": 37, "depth": [0, 90], "name": "few"}
    alone = tracks(tmp_path, release=few, **keys)
    crowd = tracks(tmp_path, release=[few, {"count": 10_000, "lat": 0.01}], threads=3, **keys)
    assert crowd.isel(trajectory=slice(37)).equals(alone)
    assert set(fates(crowd)) == {"drifting", "dead", "settled"}


def test_the_scenario_as_run_runs_again_to_the_same_result(tmp_path, keys):
    keys["sea"].to_netcdf(tmp_path / "sea.nc")
    given = scenario(**keys | {"sea": {"files": str(tmp_path / "sea.nc")}}, release={"count": 20})
    first = drifter.run(given, tmp_path / "first", threads=1, report=False).folder
    again = drifter.run(drifter.Scenario.load(first / "scenario.toml"), tmp_path / "again", threads=1, report=False)
    assert load(again.folder).equals(load(first))


def test_a_resumed_run_ends_with_the_same_bits(tmp_path, keys, monkeypatch):
    given = scenario(**keys, release={"count": 200, "depth": [0, 30]})
    whole = load(drifter.run(given, tmp_path / "whole", report=False).folder)
    monkeypatch.setattr(checkpoint, "LEAST_SECONDS_BETWEEN", 0)
    monkeypatch.setattr(checkpoint, "BYTES_A_SECOND", 1e30)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        failing(patch, tracker.Tracker, "_advance", 2, KeyboardInterrupt)
        drifter.run(given, tmp_path / "parts", report=False)
    legs = failing(monkeypatch, tracker.Tracker, "_advance", -1, None)
    assert load(drifter.run(given, tmp_path / "parts", report=False, resume=True).folder).equals(whole)
    assert len(legs) == 1


@pytest.mark.slow
def test_workers_end_with_the_same_bits(tmp_path, keys):
    from dask.distributed import Client

    given = scenario(**keys, release={"count": 2000, "depth": [0, 30]})
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        shared = load(drifter.run(given, tmp_path / "shared", client=client, report=False).folder)
    assert shared.equals(load(drifter.run(given, tmp_path / "plain", report=False).folder))
