"""Against an independent calculation on Northeast Arctic cod, North Sea herring and mackerel."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from drifter.stock import reconstruct_biomass
from drifter.stock.reconstruction.methods import METHODS, fit_models, fits_table
from drifter.stock.summary_table import read_summaries, read_summary

FIRST = {"cod-arct": 1982, "her-47d3": 1982, "mac-nea": 1992}


def tolerance(method):
    return 1e-3 if method == "schaefer" else 1e-5


@pytest.fixture(scope="module")
def expected(shared):
    return lambda name: pd.read_csv(shared / f"stocks/expected/reconstruction_{name}.csv")


@pytest.fixture(scope="module")
def series(shared):
    """Biomass and catch in kt, and F, up to 2011."""
    table = pd.read_csv(shared / "stocks/ices-stockdb-2012/fishdata.csv").replace("her-47d4", "her-47d3")
    stocks = read_summaries(table[table.FishStock.isin(FIRST) & (table.Year <= 2011)])
    return {
        name: (
            one.values("ssb" if "her" in name else "total_biomass") / 1000,
            one.values("catch") / 1000,
            one.values("f"),
        )
        for name, one in stocks.items()
    }


@pytest.fixture(scope="module")
def held_back(series):
    return cache(lambda stock: reconstruct_biomass(*series[stock], years=(FIRST[stock], 2011)))


def test_every_fit_matches_the_reference(series, expected):
    for (stock, years), rows in expected("fits").groupby(["stock", "years"]):
        found = fits_table(fit_models(list(METHODS), *series[stock], tuple(map(int, years.split("-")))))
        for method, wanted in rows.set_index("method")[found.columns].iterrows():
            np.testing.assert_allclose(
                found.loc[method], wanted, tolerance(method), err_msg=f"{stock} {years} {method}"
            )


def test_every_series_matches_the_reference(held_back, expected):
    for stock, wanted in expected("series").groupby("stock"):
        found = held_back(stock).biomass
        assert found.index.tolist() == wanted.year.tolist()
        for method in METHODS:
            np.testing.assert_allclose(found[method], wanted[method], tolerance(method))


def test_errors_and_the_earliest_year_solved_match_the_reference(held_back, expected):
    for row in expected("errors").itertuples():
        result = held_back(row.stock)
        found = result.errors.set_index(["method", "years"]).loc[row.method, row.years]
        np.testing.assert_allclose(found, [row.rmse, row.mre], tolerance(row.method), atol=5e-6)  # five decimals
        assert result.biomass[row.method].first_valid_index() == row.earliest_year_solved


def test_the_bootstrap_for_cod_matches_the_reference(held_back, expected):
    for row in expected("bootstrap_cod").itertuples():
        found = held_back("cod-arct").bootstrap.loc[row.method, row.year]
        assert found.p50 == pytest.approx(row.p50, rel=0.05)
        assert found.p05 == pytest.approx(row.p05, rel=0.08)
        assert found.share_solved == pytest.approx(row.share_solved, abs=0.05)
        if row.method == "constant":
            assert (found.p95, found.cv) == pytest.approx((row.p95, row.cv), rel=0.1)


def test_mackerel_matches_the_reference_and_its_miss_is_warned_of(shared, series, expected):
    biomass, catch, f = series["mac-nea"]
    older = read_summary(shared / "stocks/derived/mackerel_official_landings.csv").values("catch", last=1971) / 1000
    inputs, wanted = (biomass, pd.concat([older, catch]), f), expected("mackerel").set_index("year")
    back = reconstruct_biomass(*inputs, methods=["constant"], replicates=10)
    np.testing.assert_allclose(back.biomass.constant, wanted.constant_backward.dropna(), rtol=1e-3)
    forth = reconstruct_biomass(*inputs, methods=METHODS[1:], direction="forward", first_biomass=4500, replicates=10)
    for method in METHODS[1:]:
        np.testing.assert_allclose([*forth.biomass[method], forth.fits.end[method]], wanted[f"{method}_forward"], 1e-3)
    assert (
        sum("misses" in line for line in forth.warnings)
        == sum("not determined" in line for line in forth.warnings)
        == 3
    )
