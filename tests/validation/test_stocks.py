"""Recruitment, projection, regimes and reconstruction, against textbook formulas, SciPy and statsmodels."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.integrate import solve_ivp

from drifter.stock import Projection, fit_arma, fit_recruitment, fit_regimes, reconstruct_biomass

SSB = np.geomspace(20, 600, 30)
NOISE = np.random.default_rng(1).normal(0, 0.3, 30)
CURVES = {
    "ricker": (lambda s, a, b: a * s * np.exp(-b * s), (4, 0.005)),
    "beverton-holt": (lambda s, a, b: a * s / (1 + s / b), (4, 150)),
    "shepherd": (lambda s, a, b, c: a * s / (1 + (s / b) ** c), (4, 150, 1.8)),
    "saila-lorda": (lambda s, a, b, c: a * s**c * np.exp(-b * s), (4, 0.005, 1.3)),
    "hockey-stick": (lambda s, a, b: a * np.minimum(s, b), (4, 150)),
}


def pairs(model, noise=0.0):
    curve, parameters = CURVES[model]
    return pd.DataFrame({"ssb": SSB, "recruits": curve(SSB, *parameters) * np.exp(noise)}, range(1980, 2010))


@pytest.mark.parametrize("model", CURVES)
def test_each_curve_is_the_textbooks(model):
    fit = fit_recruitment(pairs(model, 1e-6 * NOISE), model)
    assert fit.parameters.tolist() == pytest.approx(CURVES[model][1], rel=1e-4)


def test_rickers_likelihood_criteria_and_intervals_are_those_of_a_regression():
    data = pairs("ricker", NOISE)
    fit, line = fit_recruitment(data), stats.linregress(SSB, np.log(data.recruits / SSB))
    residuals = np.log(data.recruits / SSB) - line.intercept - line.slope * SSB
    loglik = stats.norm.logpdf(residuals, 0, residuals.std(ddof=0)).sum()
    assert (fit.loglik, fit.aic, fit.aicc) == pytest.approx((loglik, 6 - 2 * loglik, 6 - 2 * loglik + 24 / 26))
    assert fit.sigma == pytest.approx(residuals.std(ddof=2))
    assert fit.adjusted_r2 == pytest.approx(1 - fit.sigma**2 / np.log(data.recruits).var())
    expected = stats.t.interval(0.95, 28, -line.slope, line.stderr)
    assert fit.intervals().loc["beta", ["lower", "upper"]].tolist() == pytest.approx(expected)


def test_the_likelihood_of_an_autoregression_is_the_multivariate_normals():
    fit = fit_arma(pd.Series(NOISE, range(1980, 2010)), (1, 0))
    (phi,), lags = fit.phi, np.abs(np.subtract.outer(range(30), range(30)))
    loglik = stats.multivariate_normal.logpdf(NOISE, cov=fit.sigma2 / (1 - phi**2) * phi**lags)
    assert (fit.loglik, fit.aic) == pytest.approx((loglik, 2 - 2 * loglik), abs=1e-5)  # the paper does not count σ²


def test_a_projection_is_the_cohort_equations_with_baranovs_catch():
    n, m, selection = np.array([300.0, 150, 60, 40]), np.array([0.6, 0.3, 0.2, 0.2]), np.array([0.1, 0.6, 1, 1])
    weight, maturity = np.array([0.3, 1, 2.5, 5]), np.array([0, 0.3, 0.8, 1])
    at_age = pd.DataFrame({"n": n, "f": selection, "m": m, "weight": weight, "maturity": maturity}, range(1, 5))
    at_age = at_age.assign(catch_weight=1.2 * weight, f_before_spawning=0.2, m_before_spawning=0.3)
    fit = fit_recruitment(pairs("ricker", NOISE))
    projection = Projection(fit, at_age, 2010, f_ages=(2, 3), recruitment="deterministic", parameter_uncertainty=False)
    found, f = projection.run(0.5).isel(run=0), 0.5 * selection / 0.8
    for year in range(2010, 2016):
        ssb = n * np.exp(-0.2 * f - 0.3 * m) @ (weight * maturity)
        catch = f / (f + m) * (1 - np.exp(-f - m)) * n @ (1.2 * weight)
        assert [found[name].sel(year=year).item() for name in ("ssb", "yield")] == pytest.approx([ssb, catch])
        left = n * np.exp(-f - m)
        n = np.array([CURVES["ricker"][0](ssb, *fit.parameters), left[0], left[1], left[2] + left[3]])


def stock_with(rate):
    """Biomass and catch of 30 years in which surplus production is biomass times `rate(biomass)`."""
    biomass, harvest = [900.0], np.interp(range(30), [0, 15, 29], [0.25, 0.5, 0.25])
    for share in harvest[:-1]:
        biomass.append(biomass[-1] * (1 + rate(biomass[-1]) - share))
    biomass = pd.Series(biomass, range(1980, 2010))
    return biomass, biomass * harvest


def test_north_sea_cod_has_sparholts_reference_points():
    """Surplus Production Model for North Sea cod: in 1963-1987 K is 1256 kt, MSY 305 kt and pseudo-Blim 92 kt."""
    stock = stock_with(lambda biomass: 0.55 * 1.45 / 0.45 * (1 - (biomass / 1256) ** 0.45))
    found = fit_regimes(*stock, [], ssb_share=0.553).periods.iloc[0]
    assert (found.k, found.bmsy / found.k) == pytest.approx((1256, 0.43793), rel=1e-5)  # Thorson et al. (2012): 0.438
    assert (found.msy, found.pseudo_blim) == pytest.approx((305, 92), rel=0.01)


@pytest.mark.parametrize(
    ("method", "rate"),
    [("constant", lambda b: 0.38), ("linear", lambda b: 0.6 - 4e-4 * b), ("log", lambda b: 1.6 - 0.2 * np.log(b))],
)
def test_a_stock_with_horbowy_and_tomczaks_rates_is_reconstructed_exactly(method, rate):
    biomass, catch = stock_with(rate)
    found = reconstruct_biomass(biomass.loc[1990:], catch, methods=[method], replicates=10).biomass[method]
    np.testing.assert_allclose(found.loc[:1989], biomass.loc[:1989], rtol=1e-6)


def test_the_schaefer_method_recovers_a_stock_that_scipy_integrated():
    f, rows, now = pd.Series(np.interp(range(30), [0, 15, 29], [0.05, 0.4, 0.1]), range(1980, 2010)), [], 900.0
    for rate in f:
        year = solve_ivp(
            lambda _, y, h: [y[0] * (0.6 - 6e-4 * y[0] - h), h * y[0]], (0, 1), [now, 0], args=[rate], rtol=1e-10
        )
        rows.append((now, year.y[1, -1]))
        now = year.y[0, -1]
    biomass, catch = (pd.Series(values, f.index) for values in zip(*rows, strict=True))
    found = reconstruct_biomass(biomass.loc[1988:], catch, f.loc[1988:], methods=["schaefer"], replicates=10)
    assert found.fits.loc["schaefer", ["m", "b_inf"]].tolist() == pytest.approx([150, 1000], rel=1e-4)
    np.testing.assert_allclose(found.biomass.schaefer.loc[1984:1987], biomass.loc[1984:1987], rtol=0.01)
