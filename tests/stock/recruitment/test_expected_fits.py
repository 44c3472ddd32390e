"""Against an independent calculation on North Sea cod, in kt and millions."""

import pandas as pd
import pytest

from drifter.stock.recruitment.arma import best_arma, fit_arma, fit_arma_orders
from drifter.stock.recruitment.comparison import covariate_test, depensation_test
from drifter.stock.recruitment.fit import fit_recruitment
from drifter.stock.recruitment.hockey_stick import describe_hockey_stick
from tests.stock.recruitment.cod import VPA, cod_pairs, expected


@pytest.mark.parametrize("row", range(15))
def test_curves_match_the_expected_fits(shared, row):
    want = expected(shared, "sr_fits").iloc[row]
    model, _, covariate = want.model.partition("_temp")
    fit = fit_recruitment(cod_pairs(shared, want.file, want.year_classes), model, ["temperature"] * bool(covariate))
    assert (fit.n, len(fit.parameters)) == (want.n, want.k)
    assert (fit.rss, fit.loglik, fit.adjusted_r2) == pytest.approx((want.rss, want.loglik, want.adj_r2), abs=1e-5)
    parameters = want[["alpha", "beta", "gamma", "phi"]].dropna().tolist()
    assert fit.parameters.tolist() == pytest.approx(parameters, rel=1e-4 if fit.curve.linear else 1e-2)
    if pd.notna(want.f_vs_ricker):
        test = covariate_test(fit, "temperature") if covariate else depensation_test(fit)
        assert (test.f, test.p) == pytest.approx((want.f_vs_ricker, want.p_vs_ricker), rel=1e-5)


def test_ricker_residuals_match(shared):
    want = expected(shared, "ricker_residuals").set_index("year_class").ricker_log_residual
    assert fit_recruitment(cod_pairs(shared)).residuals.to_dict() == pytest.approx(want.to_dict(), abs=1e-6)


@pytest.mark.parametrize("row", range(33))
def test_arma_models_match(shared, row):
    want = expected(shared, "arma_fits").iloc[row]
    fit = fit_arma(fit_recruitment(cod_pairs(shared, want.file, want.year_classes)).residuals, (want.p, want.q))
    assert fit.aicc - fit.aic == pytest.approx(want.aicc - want.aic, abs=2e-3)
    if want.q == 0 or (want.p, want.q) == (0, 1):
        names = [*want.filter(regex="phi|theta").dropna().index, "sigma2", "loglik", "aic"]
        assert [*fit.phi, *fit.theta, fit.sigma2, fit.loglik, fit.aic] == pytest.approx(want[names].tolist(), abs=1e-3)
    elif abs(want.theta1) < 0.99:  # the others' optima lie on the edge of invertibility, and are only a guide
        assert fit.loglik >= want.loglik - 1e-2


@pytest.mark.slow
def test_cod_residuals_are_best_left_uncorrelated(shared):
    fits = fit_arma_orders(fit_recruitment(cod_pairs(shared, VPA)).residuals)
    assert (len(fits), best_arma(fits).order) == (16, (0, 0))


@pytest.mark.parametrize("row", range(3))
def test_hockey_sticks_match(shared, row):
    want = expected(shared, "hockey_stick").iloc[row]
    stick = describe_hockey_stick(fit_recruitment(cod_pairs(shared, want.file, want.year_classes), "hockey-stick"))
    found = [stick.slope, stick.plateau, stick.breakpoint, stick.ssq, stick.ssq_flat, stick.ssq_proportional]
    assert found == pytest.approx(want["slope":].tolist(), rel=1e-4)
    assert stick.determined == (want.year_classes == "1963-1996")
