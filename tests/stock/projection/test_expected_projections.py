"""Against an independent calculation on North Sea cod, in kt and millions."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from drifter.stock.projection.projection import Projection
from drifter.stock.recruitment.arma import fit_arma
from drifter.stock.recruitment.fit import fit_recruitment
from tests.stock.recruitment.cod import cod_pairs, expected

METHODS = ("bootstrap", "temperature", "ar1", "ar1_variance_used_as_sd")


@pytest.fixture(scope="module")
def at_age(shared):
    table = pd.read_csv(shared / "stocks/derived/nscod_projection_inputs.csv", index_col="age")
    return table.assign(n=table.n / 1000)


def cod_projection(shared, at_age, method, runs):
    pairs = cod_pairs(shared)
    fit = fit_recruitment(pairs, covariates=["temperature"] * (method == "temperature"))
    recruitment = fit_arma(fit.residuals, (1, 0)) if method.startswith("ar1") else "bootstrap"
    if method == "ar1_variance_used_as_sd":  # the slip that may explain the paper's narrow ARMA fans
        recruitment = replace(recruitment, sigma2=recruitment.sigma2**2)
    warm = {"temperature": pairs.temperature.loc[1987:1996]}
    return Projection(
        fit, at_age, 1997, horizon=9, runs=runs, recruitment=recruitment, covariates=warm, parameter_uncertainty=False
    )


def test_deterministic_projections_match(shared, at_age):
    cases = expected(shared, "projection_deterministic").groupby(["alpha", "beta", "fbar"])
    assert len(cases) == 4
    for (alpha, beta, f), want in cases:
        fit = replace(fit_recruitment(cod_pairs(shared)), vector=np.array([np.log(alpha), beta]))
        projection = Projection(fit, at_age, 1997, recruitment="deterministic")
        found = projection.run(f).isel(run=0).to_dataframe()[["recruits", "ssb", "yield"]]
        assert found.index.tolist() == want.year.tolist()
        np.testing.assert_allclose(found, want[["recruits_millions", "ssb_kt", "yield_kt"]], rtol=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("runs", "tolerance"), [(1000, {"ssb": 0.06, "recruits": 0.15}), (100_000, {"ssb": 0.01, "recruits": 0.02})]
)
def test_percentiles_match(shared, at_age, method, runs, tolerance):
    paths = cod_projection(shared, at_age, method, runs).run(0.65)
    rows = expected(shared, "projection_percentiles").query("method == @method")
    assert len(rows) == 4
    for _, want in rows.iterrows():
        name = want.quantity.split("_")[0]
        found = np.percentile(paths[name].sel(year=want.year), [5, 25, 50, 75, 95])
        assert found == pytest.approx(want["p05":].tolist(), rel=tolerance[name])


@pytest.mark.parametrize("method", METHODS)
def test_f_at_ten_percent_risk_matches(shared, at_age, method):
    projection = cod_projection(shared, at_age, method, 1000)
    want = expected(shared, "projection_risk_f").query("method == @method")
    found = [projection.f_at_risk(threshold, 0.1) for threshold in want.threshold_kt]
    assert len(found) == 3
    assert found == pytest.approx(want.fbar_10pct_risk_2006.tolist(), abs=0.012)
