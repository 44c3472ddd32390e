import numpy as np
import pandas as pd
import pytest

from drifter.collapse import collapse_probability
from drifter.errors import InputError
from drifter.stock import fit_spict, simulate_spict
from drifter.stock.spict.projection import for_collapse


@pytest.fixture(scope="module")
def fit(stock):
    return fit_spict(stock[0], priors={"n": (2, 0.2)})


def test_a_simulated_stock_without_noise_settles_at_schaefers_equilibrium():
    quiet = dict.fromkeys(("sdb", "sdf", "sdi", "sdc"), 0)
    table, truth = simulate_spict(pd.Series(0.2, range(2000, 2040)), quiet)
    assert truth["B"].iloc[-1] == pytest.approx(1000 * (1 - 0.2 / 0.8))
    assert table.groupby("series")["value"].last().tolist() == pytest.approx([150, 15])


def test_simulated_biomass_has_the_stationary_mean_and_variance_of_the_logistic_diffusion():
    """Its law is a gamma distribution with mean K (1 - (F + σ²/2) / r) and variance mean × K σ² / 2r."""
    biomass = simulate_spict(pd.Series(0.2, range(1100, 2000)), {"sdb": 0.2, "sdf": 0})[1]["B"]
    assert biomass.mean() == pytest.approx(725, rel=0.025)
    assert biomass.var() == pytest.approx(725 * 25, rel=0.15)


def test_runs_start_from_the_estimate_with_its_whole_uncertainty(fit):
    start, states = np.log(fit.project(1, runs=20_000).sel(year=2021)), fit.states.loc[2021.0]
    for ours, theirs in (("unscaled_biomass", "B"), ("f", "F")):
        assert start[ours].mean() == pytest.approx(np.log(states[theirs, "estimate"]), abs=0.005)
    assert start["unscaled_biomass"].std() == pytest.approx(states["B", "se"], rel=0.03)
    assert start["biomass"].std() == pytest.approx(states["B_over_Bmsy", "se"], rel=0.05)  # that se is linearised
    fixed = fit.project(1, parameter_uncertainty=False)["unscaled_biomass"][:, 0]
    assert np.log(fixed).std() < 0.9 * states["B", "se"]


def test_a_given_f_takes_a_catch_that_does_not_hang_on_the_unknown_level_of_biomass(stock):
    vague = fit_spict(stock[0][stock[0]["time"] < 2005], fixed={"n": 2}, steps_per_year=4)
    first = np.log(vague.project(1, f=0.3).isel(year=0))
    assert first["catch"].std() < 0.7 * first["unscaled_biomass"].std()


def test_median_projection_agrees_with_the_management_scenario(fit):
    paths, scenario = fit.project(1, f_multiplier=1.25, runs=5000).median("run"), fit.scenarios.loc["increase-f-25"]
    assert paths["catch"].sel(year=2021) == pytest.approx(scenario["catch"], rel=0.01)
    assert paths["biomass"].sel(year=2022) == pytest.approx(scenario["B"], rel=0.01)


def test_fishing_at_fmsy_yields_msy_in_the_long_run(fit):
    estimate = fit.estimates["estimate"]
    end = fit.project(40, f=estimate["Fmsy"], parameter_uncertainty=False).isel(year=-1).mean()
    assert end["catch"] == pytest.approx(estimate["MSY"], rel=0.01)
    assert end["B_over_Bmsy"] == pytest.approx(1, rel=0.01)


def test_a_given_catch_is_taken_while_there_are_fish(fit):
    np.testing.assert_allclose(fit.project(5, catch=100, runs=50)["catch"], 100)
    ruin = fit.project(300, catch=600, runs=50)
    assert np.isfinite(ruin.to_dataarray()).all()
    assert ruin["catch"].isel(year=-1).max() < 1


def test_f_falls_in_proportion_below_the_trigger(fit):
    paths = fit.project(5, f=0.8, b_trigger=600, runs=50)
    np.testing.assert_allclose(paths["f"], 0.8 * np.minimum(1, paths["biomass"] / 600))


def test_future_covariate_values_set_productivity_in_their_own_unit(rise_and_fall):
    warmth = pd.Series(np.random.default_rng(1).normal(8, 2, 30), rise_and_fall.index)
    table, _ = simulate_spict(rise_and_fall, {"sdb": 0.03, "sdi": 0.03}, productivity=np.exp(0.15 * (warmth - 8)))
    fit = fit_spict(table, covariate=warmth, fixed={"n": 2})
    future = np.repeat([[6.0], [10.0]], 500, axis=0)
    end = fit.project(40, f=0.2, covariate=future, runs=1000, parameter_uncertainty=False)["biomass"].values[:, -1]
    estimate = fit.estimates["estimate"]
    rate = estimate["r"] * np.exp(estimate["effect"] * (np.array([6, 10]) - warmth.mean()) / warmth.std())
    np.testing.assert_allclose(end.reshape(2, -1).mean(axis=1), estimate["K"] * (1 - 0.2 / rate), rtol=0.01)


@pytest.mark.parametrize(("definition", "reference"), [("21.2", "held_max"), ("12", "blim"), ("9", "ssbmsy")])
def test_projections_feed_the_collapse_definitions(fit, definition, reference):
    chances = []
    for f in (0.1, 1.5):
        given = for_collapse(fit.history, fit.project(15, f=f, runs=200), reference)
        chances.append(collapse_probability(**given, definition=definition, generation_time=4).at[2031, "probability"])
    assert chances == pytest.approx([0, 1], abs=0.03)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"f": 0.1, "catch": 1}, "give one of"),
        ({"f": -1}, "negative"),
        ({"f": [0.1, 0.2]}, "11 years 2021-2031"),
        ({"covariate": 1}, "no covariate"),
        ({"runs": 10**9}, "cannot be projected"),
    ],
)
def test_a_projection_that_cannot_be_is_refused(fit, options, message):
    with pytest.raises(InputError, match=message):
        fit.project(**options)
