import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from drifter.errors import InputError
from drifter.stock import compare_recruitment, fit_arma, fit_recruitment, pair_year_classes
from drifter.stock.recruitment.comparison import covariate_test, depensation_test, left_out_errors

CURVES = {
    "ricker": (lambda s, a, b: a * s * np.exp(-b * s), (3, 0.01)),
    "beverton-holt": (lambda s, a, b: a * s / (1 + s / b), (3, 60)),
    "shepherd": (lambda s, a, b, g: a * s / (1 + (s / b) ** g), (3, 90, 2.5)),
    "saila-lorda": (lambda s, a, b, g: a * s**g * np.exp(-b * s), (0.1, 0.02, 2.2)),
    "hockey-stick": (lambda s, a, b: a * np.minimum(s, b), (3, 83)),
}


def pairs(model="ricker", sigma=0.2, n=30, seed=0):
    random, (curve, truth) = np.random.default_rng(seed), CURVES[model]
    ssb, warmth = random.uniform(10, 250, n), random.normal(8, 1, n)
    recruits = curve(ssb, *truth) * np.exp(-0.3 * warmth + sigma * random.standard_normal(n))
    return pd.DataFrame({"ssb": ssb, "recruits": recruits, "warmth": warmth}, range(1980, 1980 + n))


@pytest.mark.parametrize("model", CURVES)
def test_exact_data_give_back_the_curve_and_the_covariate(model):
    fit = fit_recruitment(pairs(model, 0), model, ["warmth"])
    assert fit.parameters.tolist() == pytest.approx([*CURVES[model][1], -0.3], rel=1e-6)


@pytest.mark.parametrize("model", CURVES)
def test_no_general_optimiser_finds_a_better_fit(model):
    data, (curve, truth) = pairs(model), CURVES[model]
    best = optimize.least_squares(lambda p: np.log(data.recruits / curve(data.ssb, *np.exp(p))), np.log(truth))
    assert fit_recruitment(data, model).rss <= 2 * best.cost + 1e-9


def test_ricker_equals_a_regression_in_another_library():
    from statsmodels.api import OLS

    data = pairs()
    fit = fit_recruitment(data, covariates=["warmth"])
    other = OLS(np.log(data.recruits / data.ssb), np.column_stack([np.ones(30), -data.ssb, data.warmth])).fit()
    limits = other.conf_int().to_numpy()
    np.testing.assert_allclose(fit.intervals()[["lower", "upper"]], [np.exp(limits[0]), *limits[1:]])
    assert (fit.loglik, fit.aic, fit.sigma**2) == pytest.approx((other.llf, other.aic + 2, other.scale))
    assert covariate_test(fit, "warmth").p == pytest.approx(other.pvalues.iloc[2])
    np.testing.assert_allclose(left_out_errors(fit), other.get_influence().resid_press)
    drawn, _ = fit.draw(40_000, np.random.default_rng(0))
    np.testing.assert_allclose(np.percentile(drawn[:, 2], [2.5, 97.5]), limits[2], rtol=0.01)


@pytest.mark.parametrize("model", ["beverton-holt", "hockey-stick"])
def test_an_interval_ends_where_the_f_test_begins_to_reject(model):
    data = pairs(model)
    fit = fit_recruitment(data, model)
    for beta in fit.intervals().loc["beta", ["lower", "upper"]]:
        rss = 30 * np.var(np.log(data.recruits / CURVES[model][0](data.ssb, 1, beta)))
        assert stats.f.sf((rss - fit.rss) / fit.sigma**2, 1, 28) == pytest.approx(0.05, abs=0.002)


def test_an_interval_that_the_data_do_not_close_is_left_open():
    data = pairs().assign(recruits=lambda data: data.ssb * np.exp(data.warmth / 5))
    assert np.isnan(fit_recruitment(data, "beverton-holt").intervals().loc["beta", "upper"])


def test_depensation_is_found_only_where_it_is():
    found, absent = (
        depensation_test(fit_recruitment(pairs(model), covariates=["warmth"])) for model in ("saila-lorda", "ricker")
    )
    assert found.estimate == pytest.approx(2.2, abs=0.3)
    assert found.p < 0.001 < 0.05 < absent.p


def test_the_comparison_puts_the_true_model_first():
    table = compare_recruitment(pairs("shepherd", 0.02), ["warmth"])
    assert (len(table), table.model[0], table.covariates[0]) == (10, "shepherd", "warmth")
    assert table.weight.sum() == pytest.approx(1)


@settings(max_examples=15)
@given(st.sampled_from(list(CURVES)), st.integers(-3, 9), st.integers(-3, 9), st.integers(0, 99))
def test_a_fit_does_not_depend_on_the_units(model, ssb_power, recruits_power, seed):
    data = pairs(model, 0.4, 15, seed)
    scaled = data.assign(ssb=data.ssb * 10.0**ssb_power, recruits=data.recruits * 10.0**recruits_power)
    assert fit_recruitment(scaled, model).rss == pytest.approx(fit_recruitment(data, model).rss, rel=1e-6)


def test_recruits_are_shifted_back_to_their_year_class_and_covariates_are_not():
    by_year = pd.Series([1.0, 2, 3, 4, 5], range(2000, 2005))
    paired = pair_year_classes(by_year, 10 * by_year, 3, (100 * by_year).to_frame("x"))
    assert paired.to_dict("index") == {
        2000: {"ssb": 1, "recruits": 40, "x": 100},
        2001: {"ssb": 2, "recruits": 50, "x": 200},
    }


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data.head(5), "cannot be fitted to 5 year classes"),
        (lambda data: data.assign(recruits=data.recruits.mask(data.index == 1984, 0)), "year class 1984 is 0"),
        (lambda data: data.assign(warmth=7), "warmth is 7 in every year class"),
        (lambda data: data.assign(warmth=2 * data.ssb), "cannot tell apart"),
        (lambda data: data.rename(columns={"warmth": "Warmth"}), 'Did you mean "Warmth"'),
    ],
)
def test_data_that_cannot_be_fitted_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        fit_recruitment(change(pairs()), covariates=["warmth"])


def arma_series(phi, theta, n):
    from scipy.signal import lfilter

    return pd.Series(lfilter([1, -theta], [1, -phi], np.random.default_rng(1).normal(0, 0.5, n)), range(1000, 1000 + n))


def test_arma_has_the_signs_of_box_and_jenkins_and_carries_on_from_its_history():
    series = arma_series(0.7, -0.4, 600)
    fit = fit_arma(series, (1, 1))
    assert (*fit.phi, *fit.theta, fit.sigma2) == pytest.approx((0.7, -0.4, 0.25), abs=0.08)
    future = fit.simulate(1600, 2, 50_000, np.random.default_rng(0))
    first = fit.phi[0] * series.iloc[-1] - fit.theta[0] * fit.history.innovation.iloc[-1]
    assert future.mean(axis=1) == pytest.approx([first, fit.phi[0] * first], abs=0.01)
    assert future[0].var() == pytest.approx(fit.sigma2, rel=0.03)


def test_the_order_chosen_is_autoregressive_for_such_residuals_even_with_a_gap():
    assert fit_arma(arma_series(0.9, 0, 16).drop(1007)).order == (1, 0)
