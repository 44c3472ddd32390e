import numpy as np
import pandas as pd
import pytest

from drifter.errors import InputError
from drifter.stock import Projection, fit_recruitment
from drifter.stock.projection.projection import search_f

ALPHA, BETA = 2.0, 0.002
AT_AGE = pd.DataFrame(
    {
        "n": [300.0, 150, 80, 60],
        "f": [0.2, 0.8, 1, 1.2],
        "m": 0.3,
        "weight": [0.5, 1, 2, 4],
        "maturity": [0, 0.5, 1, 1],
    },
    range(1, 5),
)


def ricker(sigma=0.0, beta=BETA, effect=0.0):
    random = np.random.default_rng(0)
    ssb, x = np.linspace(100, 900, 20), random.standard_normal(20)
    recruits = ALPHA * ssb * np.exp(-beta * ssb + effect * x + sigma * random.standard_normal(20))
    data = pd.DataFrame({"ssb": ssb, "recruits": recruits, "x": x}, range(1980, 2000))
    return fit_recruitment(data, covariates=["x"] * bool(effect))


def path(at_age=AT_AGE, fit=None, horizon=10, options=None, **fishing):
    projection = Projection(
        fit or ricker(), at_age, 2000, horizon=horizon, recruitment="deterministic", **options or {}
    )
    return projection.run(**fishing).isel(run=0).to_dataframe()


@pytest.mark.parametrize("first_age", [0, 1, 3])
@pytest.mark.parametrize("before_spawning", [0, 0.6])
def test_the_stock_settles_at_the_analytic_equilibrium(first_age, before_spawning):
    at_age = AT_AGE.set_axis(range(first_age, first_age + 4))
    at_age = at_age.assign(f_before_spawning=before_spawning, m_before_spawning=before_spawning, catch_weight=3.0)
    f = 0.4 * at_age.f.to_numpy()
    z = f + 0.3
    per_recruit = np.exp(z - np.cumsum(z)) / [1, 1, 1, -np.expm1(-z[-1])]
    spawners = per_recruit * np.exp(-before_spawning * z) @ (at_age.weight * at_age.maturity)
    ssb = np.log(ALPHA * spawners) / BETA
    catch = ssb / spawners * 3 * per_recruit @ (f / z * -np.expm1(-z))
    assert path(at_age, horizon=200, f=0.4).iloc[-1][["ssb", "yield"]].tolist() == pytest.approx([ssb, catch], rel=1e-6)


def test_recruits_come_from_the_ssb_and_the_covariate_of_their_year_class():
    fit = ricker(effect=0.5)
    found = path(AT_AGE.set_axis(range(3, 7)), fit, options={"covariates": {"x": pd.Series([1.0, 3.0])}}, f=0.4)
    ssb, x = np.array([*fit.data.ssb.loc[1998:], found.ssb[2000]]), np.array([*fit.data.x.loc[1998:], 2])
    np.testing.assert_allclose(found.recruits.loc[2001:2003], ALPHA * ssb * np.exp(-BETA * ssb + 0.5 * x))


def test_f_is_the_mean_over_the_reference_ages():
    pd.testing.assert_series_equal(path(f=0.45, options={"f_ages": (2, 3)}).ssb, path(f=0.5).ssb)


def test_a_constant_catch_is_taken_while_the_stock_can_give_it():
    paths = Projection(ricker(0.4), AT_AGE, 2000, runs=300).run(catch=260)
    possible = paths.f.to_numpy() < 5
    assert 0 < possible.mean() < 1
    np.testing.assert_allclose(paths["yield"].to_numpy()[possible], 260, rtol=1e-8)
    assert (paths["yield"].to_numpy()[~possible] < 260).all()


def test_the_advice_rule_lowers_f_in_proportion_below_the_trigger():
    paths = Projection(ricker(0.4), AT_AGE, 2000, runs=100).run(0.5, b_trigger=600)
    assert 0.1 < (paths.ssb < 600).mean() < 0.9
    np.testing.assert_allclose(paths.f, 0.5 * np.minimum(paths.ssb / 600, 1))


def test_the_bootstrap_draws_only_past_residuals_and_the_same_for_any_fishing():
    fit = ricker(0.4)
    projection = Projection(fit, AT_AGE, 2000, runs=5000, parameter_uncertainty=False)
    light, heavy = (
        np.log(paths.recruits[1:].to_numpy() / fit.predict(paths.ssb[:-1])) for paths in map(projection.run, (0.1, 0.9))
    )
    np.testing.assert_allclose(light, heavy, atol=1e-12)
    np.testing.assert_allclose(np.unique(light.round(9)), np.sort(fit.residuals), atol=1e-9)


def test_uncertain_parameters_give_the_prediction_variance_of_the_regression():
    fit = ricker(0.4)
    paths = Projection(fit, AT_AGE.assign(n=AT_AGE.n * 3), 2000, runs=40_000, horizon=1).run(0.3)
    distance = (paths.ssb[0, 0].item() - fit.data.ssb.mean()) ** 2 / (20 * fit.data.ssb.var(ddof=0))
    want = fit.sigma**2 * (1 + 1 / 20 + distance) * 18 / 16  # the variance of t on 18 degrees of freedom
    assert np.log(paths.recruits[1]).var().item() == pytest.approx(want, rel=0.05)


def test_covariates_of_the_same_years_are_drawn_together_and_others_apart():
    data = ricker(effect=1).data.assign(y=np.random.default_rng(4).standard_normal(20))
    fit = fit_recruitment(data.assign(recruits=data.recruits * np.exp(data.y)), covariates=["x", "y"])
    for years, outcomes in (([1, 2], 1), ([3, 4], 3)):
        pools = {"x": pd.Series([0.0, 1.0], [1, 2]), "y": pd.Series([1.0, 0.0], years)}
        recruits = Projection(fit, AT_AGE, 2000, runs=100, covariates=pools).run(0.3).recruits[1]
        assert len(np.unique(recruits.round(4))) == outcomes


def test_a_curve_without_compensation_makes_no_fish_beyond_the_data():
    fit = ricker(beta=-0.001)
    assert path(fit=fit, horizon=100, f=0).recruits.max() == pytest.approx(fit.data.recruits.max())


def test_the_f_at_a_risk_gives_that_risk():
    projection = Projection(ricker(0.4), AT_AGE, 2000)
    assert (projection.run(projection.f_at_risk(300, 0.1)).ssb[-1] < 300).mean() == pytest.approx(0.1, abs=0.001)
    assert np.isnan(projection.f_at_risk(1e6)) and np.isinf(projection.f_at_risk(1e-9))


def test_the_highest_safe_f_is_found_where_no_fishing_is_unsafe():
    assert search_f(lambda f: np.array([f * (1 - f)]), 0.21, 0.05) == pytest.approx(0.7, abs=1e-3)


@pytest.mark.parametrize(
    ("at_age", "fishing", "message"),
    [
        (AT_AGE.drop(columns="m"), {"f": 0.3}, "lack m"),
        (AT_AGE.drop(2), {"f": 0.3}, "ages in a row"),
        (AT_AGE.assign(maturity=50), {"f": 0.3}, "maturity at age 1 is 50"),
        (AT_AGE.assign(n=[1, np.nan, 1, 1]), {"f": 0.3}, "n at age 2 is missing"),
        (AT_AGE.set_axis(range(30, 34)), {"f": 0.3}, "SSB of 1971 is not known"),
        (AT_AGE, {"f": 0.3, "catch": 5}, "not clear"),
        (AT_AGE, {"f": -1}, "not clear"),
    ],
)
def test_impossible_input_is_refused(at_age, fishing, message):
    with pytest.raises(InputError, match=message):
        path(at_age, **fishing)
