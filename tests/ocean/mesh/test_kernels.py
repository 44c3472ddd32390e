"""Kernels on SCHISM's levels, which end at the floor and move with the tide."""

import numpy as np
import pytest
from pytest import approx

import drifter
from drifter.engine import tracker
from drifter.engine.output import checkpoint
from tests.helpers import fates, load, scenario, tracks
from tests.kernels.habitats import habitat
from tests.ocean.mesh.outputs import CRS, Model, degrees, metres

LON, LAT = degrees(10_300, 9600)
POINT = {"lon": LON, "lat": LAT}


def still():
    return {"files": Model(flow=lambda x, y, z, t: (0 * z, 0 * z), tide=lambda t: 0 * t).schism(), "crs": CRS}


def test_a_well_mixed_column_stays_mixed(tmp_path):
    release = POINT | {"depth": [0, 70.6], "count": 10_000}
    ends = tracks(tmp_path, still(), release=release, duration="6 hours", kernels={"vertical_walk": {}}).end_depth
    assert np.histogram(ends, 5, (0, 70.61))[0] == approx(2000, abs=160)  # four standard errors


def test_the_horizontal_walk_spreads_as_2kt(tmp_path):
    kernels = {"horizontal_walk": {"diffusivity": 10}}
    result = tracks(tmp_path, still(), release=POINT | {"count": 10_000}, duration="6 hours", kernels=kernels)
    assert np.var(metres(result.end_lon, result.end_lat), axis=1) == approx(2 * 10 * 21_600, rel=0.06)


def test_the_wind_blows_particles_to_true_east(tmp_path):
    sea = Model(flow=lambda x, y, z, t: (0 * z, 0 * z)).fvcom()
    kernels = {"wind_drag": {"wind_share": 0.02}, "stokes_drift": {"velocity": "wind", "wind_share": 0.01}}
    result = tracks(tmp_path, sea, release=POINT | {"depth": 0}, duration="6 hours", kernels=kernels)
    assert np.radians(result.end_lon - LON) * 6_371_000 * np.cos(np.radians(LAT)) == approx(3240, rel=1e-3)
    assert result.end_lat.values == approx(LAT, abs=2e-5)


def test_a_resumed_drift_over_drying_banks_ends_with_the_same_bits(tmp_path, monkeypatch):
    sea = {"files": Model(floor=lambda x, y: 0.001 * (13_500 - x)).schism(), "crs": CRS}
    kernels = {"advection": {}, "horizontal_walk": {"diffusivity": 50}, "vertical_walk": {}}
    study = scenario(sea, release=POINT | {"depth": 1, "count": 3000}, duration="6 hours", kernels=kernels)
    whole = load(drifter.run(study, tmp_path / "whole", report=False).folder)
    monkeypatch.setattr(checkpoint, "LEAST_SECONDS_BETWEEN", 0)
    monkeypatch.setattr(checkpoint, "BYTES_A_SECOND", np.inf)
    advance, legs = tracker.Tracker._advance, []

    def interrupted_once(*arguments):
        legs.append(None)
        if len(legs) == 4:
            raise KeyboardInterrupt
        return advance(*arguments)

    monkeypatch.setattr(tracker.Tracker, "_advance", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        drifter.run(study, tmp_path / "parts", report=False)
    parts = load(drifter.run(study, tmp_path / "parts", report=False, resume=True).folder)
    assert len(legs) == 7
    for name in ("end_lon", "end_lat", "end_depth"):
        assert np.array_equal(whole[name], parts[name])


def test_schisms_stokes_drift_is_taken_at_the_surface_and_faded_once(tmp_path):
    sea = still()
    waves = Model(flow=lambda x, y, z, t: (0.1 * np.exp(-z / 2), 0 * z), tide=lambda t: 0 * t).schism().hvel
    sea["files"]["stokes_hvel"] = waves
    run = tracks(tmp_path, sea, release=POINT | {"depth": 2}, duration="6 hours", kernels={"stokes_drift": {}})
    assert metres(run.end_lon, run.end_lat)[0] == approx(10_300 + 2160 / np.e, abs=5)


def test_larvae_swim_to_a_habitat_and_settle_over_the_right_floor(tmp_path):
    (west, south), (east, north) = degrees(11_000, 8000), degrees(16_000, 11_000)
    reef = habitat(tmp_path, 1, reef=(west, south, east, north))
    kernels = {"swimming": {"speed": 0.2, "heading": "east"}, "settlement": {"habitat": reef, "sea_floor": [74, 100]}}
    run = tracks(tmp_path, still(), release=POINT, duration="6 hours", step="5 min", kernels=kernels)
    assert fates(run) == "settled"
    assert 12_000 <= metres(run.end_lon, run.end_lat)[0] <= 12_061  # the floor is at 74 m there; a step is 60 m
