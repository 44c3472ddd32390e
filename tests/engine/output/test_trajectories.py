import json

import numpy as np
import pytest
import xarray as xr

import drifter
from drifter.engine import stepper, tracker
from drifter.engine.grids.structured import domain
from drifter.engine.output import recorder
from tests.engine.seas import lively, season
from tests.helpers import HOUR, START, load, ocean, scenario, tracks


def test_results_are_the_same_to_the_bit_for_any_threads_chunks_and_spills(tmp_path, monkeypatch):
    first = tracks(tmp_path, lively(), **season(1501))
    assert len(np.unique(first.end_lat)) == 4503
    assert {0, 1} <= set(first.stage.values.ravel())
    assert len(set(first.fate.values)) == 2
    monkeypatch.setattr(stepper, "SMALLEST_CHUNK", 301)
    monkeypatch.setattr(stepper, "STEPS_BETWEEN_SORTS", 5)
    monkeypatch.setattr(tracker, "PLACED_AT_ONCE", 700)
    monkeypatch.setattr(recorder, "MOST_HELD", 0)
    for threads in (2, 4):
        xr.testing.assert_identical(tracks(tmp_path, lively(), threads=threads, **season(1501)), first)
    assert not np.array_equal(tracks(tmp_path, lively(), seed=2, **season(1501)).end_lat, first.end_lat)


def test_a_release_over_too_many_points_is_refused_before_they_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr(domain, "MOST_POINTS", 1000)
    with pytest.raises(drifter.InputError, match="points of each level, and the limit is 1,000"):
        tracks(tmp_path, lively())


def test_exposure_is_the_mean_since_the_previous_observation(tmp_path):
    sea = ocean(hours=(0, 24), temperature=lambda x, y, z, t: t / HOUR, salinity=lambda x, y, z, t: 34.2 + 0.02 * z)
    names = ["temperature", "density", "freshwater_thickness"]
    run = tracks(tmp_path, sea, step="1 min", every="10 h", output={"exposure": names}).isel(trajectory=0)
    np.testing.assert_allclose(run.temperature, [0, 5, 15, 22], atol=0.01)
    np.testing.assert_allclose(run.freshwater_thickness, 0.5 * 50 / 35.2, rtol=1e-4)
    assert run.density[0] == pytest.approx(1027.62, abs=0.01)
    assert "salinity" not in run


def test_exposure_to_what_the_ocean_lacks_is_refused(tmp_path):
    with pytest.raises(drifter.InputError, match=r"(?s)output.exposure needs salinity.*ocean.constants.salinity"):
        tracks(tmp_path, ocean(temperature=7), output={"exposure": ["density"]})


def test_particles_are_forgotten_when_they_end(tmp_path, monkeypatch):
    held = []
    advance = tracker.Tracker._advance

    def watched(self, *arguments):
        held.append((self._population.count, self._population.ints.nbytes + self._recorder.bytes_held))
        return advance(self, *arguments)

    monkeypatch.setattr(tracker.Tracker, "_advance", watched)
    monkeypatch.setattr(recorder, "MOST_HELD", 2**18)
    peaks = []
    for day in (4, 21):
        held.clear()
        tracks(tmp_path, ocean(), release={"count": 1000, "end": START.replace(day=day), "every": "1 h"}, step="1 h")
        peaks.append(np.max(held, axis=0))
    assert peaks[1][0] <= 25_000
    assert peaks[1][1] <= 1.2 * peaks[0][1]


def test_a_small_first_release_makes_no_more_files(tmp_path):
    counts = []
    for name, release in (("once", {"count": 10_000}), ("late", [{}, {"count": 9999, "start": START.replace(hour=1)}])):
        keys = {"release": release, "step": "1 h", "every": "1 h", "duration": "48 h"}
        run = drifter.run(scenario(ocean(), **keys), tmp_path / name, report=False)
        assert run.trajectories.lon.notnull().all("obs").sum() == 10_000
        counts.append(len(list((run.folder / "trajectories.zarr").rglob("*"))))
    assert counts[1] <= counts[0]


def test_summary_accounts_for_every_particle_and_step(tmp_path):
    keys = {"release": {"lon": [0, 1.99], "count": 3}, "step": "1 h"}
    run = drifter.run(scenario(ocean(u=1), **keys), tmp_path / "run", report=False)
    summary = json.loads((run.folder / "summary.json").read_text())
    assert summary["fates"] == {"drifting": 3, "settled": 0, "dead": 0, "left_domain": 3}
    assert (summary["format_version"], summary["particles"], summary["particle_steps"]) == (1, 6, 3 * 24 + 3)
    assert any("50 % of the particles left the ocean files" in warning for warning in summary["warnings"])
    assert sorted(path.name for path in run.folder.iterdir()) == [
        "drifter-files.json",
        "scenario.toml",
        "sea_floor.nc",
        "summary.json",
        "trajectories.zarr",
    ]


@pytest.mark.parametrize(
    ("kernels", "words"),
    [({}, "never moved"), ({"egg_buoyancy": {"neutral_salinity": 36, "diffusivity": 0}}, "denser than all the water")],
)
def test_an_odd_result_gets_a_warning(tmp_path, kernels, words):
    run = drifter.run(scenario(ocean(temperature=7, salinity=35), kernels=kernels), tmp_path / "run", report=False)
    assert any(words in warning for warning in run.summary["warnings"])


def test_trajan_opens_the_trajectories_as_they_are(tmp_path):
    pytest.importorskip("trajan")
    keys = {"release": [{}, {"start": START.replace(hour=6)}, {"lon": 1.8}], "every": "6 h"}
    drifter.run(scenario(ocean(u=0.5), **keys), tmp_path / "run", report=False)
    run = load(tmp_path / "run")
    np.testing.assert_allclose(run.traj.speed()[:2, :-1], 0.5, rtol=2e-3)
    assert run.traj.gridtime("3h").sizes["time"] == 11
