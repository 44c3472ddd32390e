import numpy as np
import pytest
from scipy.linalg import expm

from tests.kernels.test_egg_buoyancy import EGG, FACES, RISE, eggs, shares


@pytest.mark.parametrize("k", [2, 100, 900])
def test_convection_gives_the_analytic_steady_state_of_a_deep_column(tmp_path, k):
    fields = {"floor": 1000, "depths": (0, 1000), "vertical_diffusivity": k}
    run = eggs(tmp_path, EGG | {"bin": 10}, fields=fields, step="10 days", duration="30 days", count=10_000)
    above = -np.expm1(-RISE / k * np.linspace(0, 1000, 6))
    found = np.histogram(run.end_depth, np.linspace(0, 1000, 6))[0] / 10_000
    np.testing.assert_allclose(found, np.diff(above) / above[-1], atol=0.015)


def test_convection_spreads_eggs_as_2kt_until_they_meet_a_boundary(tmp_path):
    fields = {"floor": 4000, "depths": (0, 4000), "vertical_diffusivity": 100}
    run = eggs(tmp_path, EGG, fields=fields, depth=2001.25, step="10 min", duration="10 min", count=5000)
    assert run.end_depth.var() == pytest.approx(2 * 100 * 600, rel=0.07)
    assert run.end_depth.mean() == pytest.approx(2001.25, abs=15)


@pytest.mark.parametrize("depth", [1.25, 31.25])
def test_a_convecting_layer_over_calm_water_follows_the_master_equation(tmp_path, depth):
    fields = {"vertical_diffusivity": lambda x, y, z, t: np.where(z < 20, 100, 5e-3)}
    run = eggs(tmp_path, EGG | {"scheme": "upwind"}, fields=fields, depth=depth, step="20 min", duration="2 h")
    mixing = np.where(FACES[1:-1] < 20, 100, 5e-3) / 2.5**2
    rates = np.diag(mixing + RISE / 2.5, 1) + np.diag(mixing, -1)
    expected = expm(7200 * (rates - np.diag(rates.sum(axis=0))))[:, int(depth / 2.5)]
    np.testing.assert_allclose(shares(run), expected, atol=0.008)


def test_a_walk_of_a_million_million_jumps_ends_well_mixed(tmp_path):
    keys = {"fields": {"vertical_diffusivity": 100}, "step": "1 day", "duration": "1 day", "count": 5000}
    np.testing.assert_allclose(shares(eggs(tmp_path, EGG | {"bin": 0.25}, **keys)), 1 / 16, atol=0.012)
