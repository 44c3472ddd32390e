import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from drifter.biology.eggs import terminal_velocity
from drifter.column import egg_column
from drifter.errors import InputError

RISE = 1.0982408e-3  # m/s, of EGG in WATER
WATER = {"depth": 100, "temperature": 7, "salinity": 35, "diffusivity": 0.01}
EGG = {"species": "test", "diameter": 1.42, "neutral_salinity": 32.8}


def solve(water=None, eggs=None, **tables):
    scenario = {"water": WATER | (water or {}), "eggs": EGG | (eggs or {}), **tables}
    return egg_column(scenario).isel(profile=0, eggs=0)


def exponential(rise=RISE, diffusivity=0.01):
    return stats.truncexpon(100 * rise / diffusivity, scale=diffusivity / rise)


def test_uniform_water_gives_the_exponential():
    result, exact = solve(), exponential()
    np.testing.assert_allclose(result["fraction"], np.diff(exact.cdf(result["face"])), rtol=1e-5)
    np.testing.assert_allclose(result["depth"][:2], [1.25, 3.75])


def test_summary_measures_are_the_exponentials():
    result, exact = solve(eggs={"bin": 0.1}), exponential()
    np.testing.assert_allclose(result["quantile_depth"], exact.ppf(result["level"]), atol=1e-3)
    found = [float(result[name]) for name in ("median_depth", "mean_depth", "spread")]
    assert found == pytest.approx([exact.median(), exact.mean(), exact.std()], abs=1e-3)


@pytest.mark.parametrize("scheme", ["exact", "fitted", "upwind"])
@pytest.mark.parametrize(("neutral_salinity", "where"), [(20, 0), (50, -1)])
def test_without_mixing_all_eggs_lie_at_the_surface_or_the_bottom(scheme, neutral_salinity, where):
    result = solve({"diffusivity": 0, "depth": 4000}, {"neutral_salinity": neutral_salinity, "scheme": scheme})
    assert result["fraction"][where] == pytest.approx(1, abs=1e-5)
    assert "raised to" in result.attrs["assumptions"]


@settings(max_examples=25)
@given(st.floats(0, 60), st.floats(-10, 2), st.floats(1, 500), st.sampled_from(["exact", "fitted", "upwind"]))
def test_shares_sum_to_one_at_any_ratio_of_rise_to_mixing(neutral_salinity, decade, depth, scheme):
    result = solve(
        {"diffusivity": 10**decade, "depth": depth}, {"neutral_salinity": neutral_salinity, "scheme": scheme}
    )
    assert result["fraction"].min() >= 0
    assert result["fraction"].values.sum() == pytest.approx(1)
    assert 0 < result["median_depth"] < result["column_depth"]


def test_neutral_eggs_are_spread_evenly():
    np.testing.assert_allclose(solve(eggs={"neutral_salinity": 35})["fraction"], 1 / 40)


def test_eggs_in_a_halocline_form_a_gaussian_layer_at_their_neutral_depth():
    cast = pd.DataFrame({"depth": [0, 100], "salinity": [33.0, 35.0]})
    water, eggs = {"temperature": 7, "diffusivity": 1e-4}, EGG | {"neutral_salinity": 34, "bin": 0.25}
    result = egg_column({"water": water, "eggs": eggs}, profile=cast).isel(profile=0, eggs=0)
    slope = terminal_velocity(1.42e-3, 34.0, 34.02, 7.0)  # the rise 1 m below the neutral depth
    assert float(result["mean_depth"]) == pytest.approx(50, abs=0.01)
    assert float(result["spread"]) == pytest.approx(np.sqrt(1e-4 / slope), rel=0.01)


@pytest.mark.parametrize(("variation", "tolerance"), [("quantiles", 1e-4), ("draws", 2e-3)])
def test_varied_eggs_average_over_the_normal_distribution(variation, tolerance):
    def top_share(neutral_salinity):
        decay = terminal_velocity(1.42e-3, neutral_salinity, 35.0, 7.0) / 0.01
        return np.expm1(-2.5 * decay) / np.expm1(-100 * decay) * stats.norm.pdf(neutral_salinity, 32.8, 1.4)

    result = solve(eggs={"neutral_salinity": {"mean": 32.8, "sd": 1.4}, "variation": variation})
    assert result["fraction"][0] == pytest.approx(integrate.quad(top_share, 24, 42, epsabs=1e-6)[0], abs=tolerance)
    np.testing.assert_allclose(result["fraction_mean_only"], solve()["fraction"])


def test_draws_repeat_with_their_seed_and_agree_with_quantiles_in_both_traits():
    eggs = {"diameter": {"mean": 1.4, "sd": 0.3}, "neutral_salinity": {"mean": 33, "sd": 1}}
    first, again, other = (solve(eggs=eggs | {"variation": "draws"}, seed=seed)["fraction"] for seed in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)
    np.testing.assert_allclose(first, solve(eggs=eggs)["fraction"], atol=2e-3)


def test_rmsd_is_in_eggs_per_cubic_metre_of_a_hundred_per_square_metre():
    sinking = {"species": "heavy", "diameter": 1.4, "neutral_salinity": 50}
    result = solve({"depth": 10, "diffusivity": 0}, {"compare": [sinking]})
    assert result["rmsd"].sel(other="heavy") == pytest.approx(np.sqrt(2 * 40**2 / 4))


def test_bundled_species_come_with_their_stages_and_saithe_lie_highest():
    result = egg_column({"water": WATER, "eggs": {"compare": "saithe", "count": 200}}).isel(profile=0)
    assert list(result["stage"].values) == ["all", "IAB", "II", "III", "IV", "V", "all", "IAB", "II", "III", "V"]
    median = result["median_depth"]
    assert median.sel(eggs="saithe") < median.sel(eggs="cod III") < median.sel(eggs="cod IAB")
    assert result["days_to_hatch"].sel(eggs="cod") == pytest.approx(14.025, abs=1e-3)


def test_a_sampler_catches_the_eggs_within_its_depths_even_inside_a_bin():
    depths = [[3, 3.5], [0, 50], [90, 300], [200, 300]]
    result = solve(sampler=[{"depth": depth} for depth in depths])
    np.testing.assert_allclose(result["sampled"], np.diff(exponential().cdf(depths)).ravel(), rtol=1e-5, atol=1e-15)


def test_a_sampler_of_sinking_eggs_mirrors_that_of_rising_ones():
    result = solve(eggs={"neutral_salinity": 37}, sampler={"depth": [96.5, 97]})
    exact = exponential(-terminal_velocity(1.42e-3, 37.0, 35.0, 7.0))
    assert result["sampled"].item() == pytest.approx(exact.cdf(3.5) - exact.cdf(3))


@pytest.mark.parametrize(
    ("water", "eggs", "message"),
    [
        ({}, {"bin": 0.01, "count": 10_000_000, "species": "cod", "diameter": {"mean": 1, "sd": 0.1}}, "too large"),
        ({"depth": 5000}, {"bin": 0.01}, "more than 20,000 bins"),
        ({}, {"species": "cod", "compare": ["cod"]}, "twice"),
        ({}, {"diametre": 1}, "diameter"),
    ],
)
def test_impossible_scenarios_are_refused(water, eggs, message):
    with pytest.raises(InputError, match=message):
        solve(water, eggs)
