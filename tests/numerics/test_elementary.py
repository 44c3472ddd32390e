import numpy as np
import pytest
from numba import float32
from scipy import stats

from drifter.numerics import elementary
from drifter.numerics.random import draw_normals, following, keys_of, uniform_singles, uniforms


@pytest.mark.parametrize(
    ("name", "exact", "values", "tolerance"),
    [
        ("exp", np.exp, np.linspace(-700, 700, 1001), 1e-14),
        ("expm1", np.expm1, np.geomspace(1e-12, 50, 500), 1e-14),
        ("log", np.log, np.geomspace(1e-300, 1e300, 1000), 1e-14),
        ("inverse_cube_root", lambda x: x ** (-1 / 3), np.geomspace(1e-30, 1e30, 1000), 1e-14),
        ("small_arcsine", np.arcsin, np.linspace(0.01, 0.32, 100), 1e-8),
    ],
)
def test_function_agrees_with_numpy(name, exact, values, tolerance):
    np.testing.assert_allclose([getattr(elementary, name)(x) for x in values], exact(values), rtol=tolerance)


@pytest.mark.parametrize(
    ("name", "exact", "values"),
    [
        ("exp", np.exp, np.linspace(-85, 85, 1001)),
        ("expm1", np.expm1, np.geomspace(1e-12, 50, 500)),
        ("log", np.log, np.geomspace(1e-37, 1e37, 1000)),
        ("inverse_cube_root", lambda x: x ** (-1 / 3), np.geomspace(1e-30, 1e30, 1000)),
    ],
)
def test_a_float32_stays_one_and_is_right_to_its_rounding(name, exact, values):
    function, values = getattr(elementary, name), values.astype(np.float32)
    np.testing.assert_allclose([function(x) for x in values], exact(values.astype(float)), rtol=3e-7)
    assert function.overloads[float32,].signature.return_type == float32


def test_float32_draws_are_uniform_unrelated_and_never_0_or_1():
    keys = keys_of(np.arange(20_000), 7)
    draws = np.array([(*uniform_singles(key), *uniform_singles(following(key))) for key in keys])
    assert all(stats.kstest(column, "uniform").pvalue > 0.001 for column in draws.T)
    assert np.abs(np.corrcoef(draws.T) - np.eye(4)).max() < 0.03
    assert (draws * 2**24 % 2 == 1).all()  # odd multiples of 2⁻²⁴


def test_draws_follow_their_distributions_and_are_unrelated():
    keys = keys_of(np.arange(200_000), 7)
    first, second = np.empty((2, keys.size))
    draw_normals(keys, 1, first)
    draw_normals(keys, 2, second)
    assert stats.kstest(first, "norm").pvalue > 0.001
    assert stats.kstest(uniforms(keys, 1), "uniform").pvalue > 0.001
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.01
    assert abs(np.corrcoef(first[1:], first[:-1])[0, 1]) < 0.01
