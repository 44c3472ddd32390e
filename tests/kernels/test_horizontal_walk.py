import numpy as np
import pytest

from tests.helpers import DAY, METRES_PER_DEGREE, east, north, ocean, tracks


@pytest.mark.parametrize("step", ["600 s", "3600 s"])
@pytest.mark.parametrize("lat", [0, 60])
def test_variance_grows_as_2kt_at_any_step_and_latitude(tmp_path, step, lat):
    keys = {"kernels": {"horizontal_walk": {"diffusivity": 10}}, "release": {"lat": lat, "count": 100_000}}
    run = tracks(tmp_path, ocean(lat=(lat - 1, lat + 1)), step=step, **keys)
    for metres in (east(run)[:, -1], north(run)[:, -1]):
        assert metres.var() == pytest.approx(1.728e6, rel=0.02)
        assert abs(metres.mean()) < 20


def test_diffusivity_from_the_files_sets_the_variance(tmp_path):
    keys = {"kernels": {"horizontal_walk": {"diffusivity": "ocean"}}, "release": {"count": 20_000}, "step": "3 h"}
    run = tracks(tmp_path, ocean(horizontal_diffusivity=40), **keys)
    assert east(run)[:, -1].var() == pytest.approx(2 * 40 * DAY, rel=0.04)


def test_smagorinsky_diffusivity_follows_the_shear(tmp_path):
    shear, cell = 1e-5, 0.1 * METRES_PER_DEGREE
    keys = {"kernels": {"horizontal_walk": {"diffusivity": "smagorinsky"}}, "release": {"count": 20_000}, "step": "3 h"}
    run = tracks(tmp_path, ocean(cells=40, u=lambda x, y, z, t: shear * y), **keys)
    assert north(run)[:, -1].var() == pytest.approx(2 * (0.1 * cell**2 * shear / np.sqrt(2)) * DAY, rel=0.04)


@pytest.mark.parametrize(("corrected", "mean"), [(True, 0.004 * DAY), (False, 0)])
def test_the_drift_correction_moves_the_centre_up_the_gradient(tmp_path, corrected, mean):
    sea = ocean(lon=(-0.2, 0.2), lat=(-0.2, 0.2), horizontal_diffusivity=lambda x, y, z, t: 100 + 0.004 * y)
    walk = {"diffusivity": "ocean", "drift_correction": corrected}
    run = tracks(tmp_path, sea, kernels={"horizontal_walk": walk}, release={"count": 50_000}, step="3 h")
    assert run.end_lat.mean() * METRES_PER_DEGREE == pytest.approx(mean, abs=60)
