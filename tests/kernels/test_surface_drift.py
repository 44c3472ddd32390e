import numpy as np
import pytest

from tests.helpers import DAY, east, north, ocean, tracks

TWO_DEPTHS = [{"depth": 1}, {"depth": 4}]


def test_wind_drags_only_what_is_near_the_surface(tmp_path):
    run = tracks(tmp_path, ocean(wind_u=10, wind_v=0), kernels={"wind_drag": {"wind_share": 0.02}}, release=TWO_DEPTHS)
    np.testing.assert_allclose(east(run)[:, -1], [0.2 * DAY, 0], rtol=1e-5)


@pytest.mark.parametrize(("velocity", "speed"), [("ocean", 0.1), ("wind", 0.015 * 8)])
def test_stokes_drift_fades_with_depth(tmp_path, velocity, speed):
    sea = ocean(stokes_u=0, stokes_v=0.1, wind_u=0, wind_v=8)
    run = tracks(tmp_path, sea, kernels={"stokes_drift": {"velocity": velocity}}, release=TWO_DEPTHS)
    np.testing.assert_allclose(north(run)[:, -1], speed * DAY * np.exp([-0.5, -2]), rtol=1e-5)
