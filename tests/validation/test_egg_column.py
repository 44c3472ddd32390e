"""The egg column against computed solutions, and against the exponential profile of uniform water."""

from typing import get_args

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import expm
from scipy.optimize import brentq

from drifter.column import egg_column
from drifter.column.eggs.schemes import Scheme, integrate, longest_step
from drifter.column.eggs.steady_state import exact_shares, walk_shares
from tests.validation.reference_values import reference

RISE, MIXING = 1.098240837e-3, 76.1e-4 + 2.26e-4 * 25  # m/s from terminal_velocity.csv; m²/s by Sundby (1983) at 5 m/s


@pytest.fixture(scope="module")
def uniform():
    water = {"depth": 40, "temperature": 7, "salinity": 35, "wind": 5}
    eggs = {"species": "one", "diameter": 1.42, "neutral_salinity": 32.8}
    eggs["compare"] = [eggs | {"species": "varied", "neutral_salinity": {"mean": 32.8, "sd": 0.5}}]
    in_time = {"duration": "1 day", "eggs": 100, "spawning": 30, "loss": 0.2}
    scenario = {"water": water, "eggs": eggs, "sampler": {"depth": [3, 11]}, "transient": in_time}
    return egg_column(scenario).isel(profile=0)


def test_steady_states_match_the_reference():
    for (diffusivity, rise), rows in reference("steady_state").groupby(["K_m2_s", "w_up_m_s"]):
        water, shares = (np.full(17, rise), np.full(17, diffusivity), 2.5), np.empty(16)
        exact_shares(*water, np.empty(16), shares)
        np.testing.assert_allclose(shares, rows["exact_fraction"], atol=1e-9, rtol=0)
        for scheme in ("upwind", "fitted"):
            walk_shares(*water, scheme == "fitted", shares)
            np.testing.assert_allclose(shares, rows[f"{scheme}_walk_fraction"], atol=1e-9, rtol=0)


@pytest.mark.parametrize("scheme", get_args(Scheme))
def test_transient_schemes_match_the_reference(scheme):
    cases = reference("transient").groupby(["K_m2_s", "w_up_m_s", "hours"])
    for (diffusivity, rise, hours), rows in cases:
        water = np.full(17, rise), np.full(17, diffusivity), 2.5
        found = integrate(scheme, np.eye(16)[12], *water, 120.0, int(30 * hours))
        np.testing.assert_allclose(found, rows[scheme.replace("upwind", "upstream")], atol=1e-8, rtol=0)


def test_fine_bins_reach_the_continuous_solution():
    cases = reference("transient").groupby(["K_m2_s", "w_up_m_s", "hours"])
    for (diffusivity, rise, hours), rows in cases:
        water = np.full(321, rise), np.full(321, diffusivity), 0.125
        found = integrate("fitted", np.repeat(np.eye(16)[12], 20) / 20, *water, 0.25, int(14_400 * hours))
        np.testing.assert_allclose(found.reshape(16, 20).sum(axis=1), rows["exact"], atol=5e-4)


def test_eggs_in_uniform_water_lie_in_a_truncated_exponential(uniform):
    eggs, exact = uniform.sel(eggs="one"), stats.truncexpon(40 * RISE / MIXING, scale=MIXING / RISE)
    np.testing.assert_allclose(eggs.fraction, np.diff(exact.cdf(uniform.face)), rtol=1e-6)
    assert eggs.sampled.item() == pytest.approx(exact.cdf(11) - exact.cdf(3))
    binned = stats.rv_histogram((np.diff(exact.cdf(uniform.face)), uniform.face.values), density=False)
    assert (eggs.mean_depth, eggs.spread, eggs.median_depth) == pytest.approx(
        (binned.mean(), binned.std(), binned.median())
    )
    np.testing.assert_allclose(eggs.quantile_depth, binned.ppf([0.05, 0.25, 0.5, 0.75, 0.95]), rtol=1e-6)


def test_rmsd_is_in_eggs_per_cubic_metre_of_100_under_a_square_metre(uniform):
    one, varied = 100 * uniform.fraction.values / 2.5
    assert uniform.rmsd.sel(eggs="one", other="varied") == pytest.approx(np.sqrt(np.mean((one - varied) ** 2)))


def test_spawning_and_loss_are_per_day(uniform):
    expected = 100 * np.exp(-0.2) + 30 / 0.2 * (1 - np.exp(-0.2))
    assert 2.5 * uniform.concentration[-1].sum().item() == pytest.approx(expected)


def test_the_time_to_steady_is_when_the_matrix_exponential_has_95_percent_in_place(uniform):
    up, down = RISE / 2.5 / -np.expm1(-2.5 * RISE / MIXING), RISE / 2.5 / np.expm1(2.5 * RISE / MIXING)
    rates = up * np.eye(16, k=1) + down * np.eye(16, k=-1)
    rates -= np.diag(rates.sum(axis=0))
    eggs = uniform.sel(eggs="one")
    hours = brentq(lambda h: np.abs(expm(3600 * h * rates)[:, -1] - eggs.fraction.values).sum() / 2 - 0.05, 0.1, 100)
    assert eggs.hours_to_steady == pytest.approx(hours, rel=0.01)


@pytest.mark.parametrize(
    ("scheme", "rise", "seconds"),
    [("ftcs", 0.001, 312.5), ("ftcs", 0.02, 50), ("upwind", 0.002, 250), ("lax_wendroff", 0.003, 2500 / 9)],
)
def test_the_longest_step_is_on_the_edge_of_von_neumanns_condition(scheme, rise, seconds):
    """With C = w·dt/dz and s = K·dt/dz²: C² ≤ 2s ≤ 1, C + 2s ≤ 1 and C² + 2s ≤ 1."""
    assert longest_step(scheme, np.full(17, rise), np.full(17, 0.01), 2.5) == pytest.approx(seconds)


def test_varied_eggs_are_the_integral_over_a_normal_distribution():
    water = {"depth": 40, "temperature": 7, "salinity": 35, "wind": 5}
    nodes, weights = np.polynomial.hermite_e.hermegauss(9)
    each = [{"species": f"egg {x}", "diameter": 1.42, "neutral_salinity": 32.8 + 0.3 * x} for x in nodes]
    varied = {"species": "varied", "diameter": 1.42, "neutral_salinity": {"mean": 32.8, "sd": 0.3}, "count": 1000}
    found, *single = egg_column({"water": water, "eggs": varied | {"compare": each}}).fraction.values[0]
    np.testing.assert_allclose(found, np.average(single, axis=0, weights=weights), atol=1e-5)
