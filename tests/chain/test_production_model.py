"""The chain for a stock with only catches and an abundance index."""

import json

import numpy as np
import pandas as pd
import pytest

from drifter.chain.api import analyse, check, run_chain
from drifter.chain.settings import StockSettings
from drifter.errors import InputError
from drifter.report.page import Page
from drifter.report.stock.chain_page import add_chain
from drifter.settings import validate
from tests.chain.stocks import written_out

YEARS = np.arange(1990, 2015)
AGE = 2
DRIFT = pd.Series(0.4 * np.random.default_rng(2).standard_normal(26), range(1988, 2014)).loc[2002:]
INDEX = pd.DataFrame({"variant": "reference", "year": DRIFT.index, "index": np.exp(DRIFT), "standard_error": 0.0})


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    """Schaefer's model with MSY 150 and K 1000, whose productivity is proportional to the index of two years before."""
    random, biomass, rows = np.random.default_rng(1), 900.0, []
    for year, f in zip(YEARS, np.interp(YEARS, [1990, 2002, 2014], [0.1, 0.55, 0.2]), strict=True):
        rate, index, catch = 0.6 * np.exp(DRIFT.get(year - AGE, DRIFT.mean()) - DRIFT.mean()), 0.01 * biomass, 0
        for noise in random.normal(0, 0.03 / 4, 16):
            catch += f * biomass / 16
            biomass *= np.exp((rate * (1 - biomass / 1000) - f) / 16 + noise)
        rows.append((year, *np.exp(random.normal(0, 0.03, 2)) * (catch, index), DRIFT.get(year)))
    path = tmp_path_factory.mktemp("stock") / "stock.csv"
    pd.DataFrame(rows, columns=["year", "catch", "index", "warmth"]).to_csv(path, index=False)
    return path


def settings(table, **keys):
    return validate(StockSettings, {"table": table, "runs": 100, "spict": {"steps_per_year": 4}} | keys)


@pytest.fixture(scope="module")
def finished(table, tmp_path_factory):
    out = tmp_path_factory.mktemp("run")
    return out, run_chain(settings(table, recruitment_age=AGE, f=[0.2, 0.7], horizon=6, simulated=True), INDEX, out, 1)


def test_the_effect_of_drift_on_productivity_is_found_and_predicts_better(finished):
    (effect,) = finished[1]["covariates"]
    assert finished[1]["method"] == "spict"
    assert effect["lower"] < 1 < effect["upper"] and effect["p"] < 0.001
    assert effect["rmse"] < effect["rmse_without"]


def test_poor_drift_and_heavy_fishing_bring_the_stock_to_collapse(finished):
    outcomes = pd.DataFrame(finished[1]["outcomes"]).set_index(["fishing", "drift"])
    assert outcomes.biomass_p50["F = 0.2", "poor years"] < outcomes.biomass_p50["F = 0.2", "good years"]
    assert outcomes.collapse["F = 0.2", "good years"] == 0 < outcomes.collapse["F = 0.7", "poor years"]
    assert finished[1]["definition"]["id"] == "12"


def test_the_drift_of_fish_already_spawned_is_the_same_in_every_case(finished):
    medians = pd.read_csv(finished[0] / "stock/percentiles.csv").query("quantity == 'yield' and fishing == 'F = 0.2'")
    assert medians.groupby("year").p50.nunique().tolist()[:2] == [1, 4]


def test_the_report_gains_the_section(finished):
    add_chain(page := Page("Run", draft=True), finished[0])
    assert {"figures/stock-states.png", "figures/stock-outcomes.png"} <= set(page.files)


def test_each_way_of_fishing_is_what_it_says(table):
    rule = {"f_target": 0.4, "b_trigger": 5000}
    result = analyse(settings(table, f=0.3, catch=60, advice_rule=rule, generation_time=4, horizon=3))
    paths = result.tables["percentiles"].set_index(["fishing", "quantity"]).sort_index()[["p05", "p50", "p95"]]
    np.testing.assert_allclose(paths.loc["F = 0.3", "f"], 0.3)
    np.testing.assert_allclose(paths.loc["catch = 60", "yield"], 60)
    ruled = paths.loc["advice rule, F = 0.4"].p50
    np.testing.assert_allclose(ruled["f"], 0.4 * ruled["biomass"] / 5000)
    assert result.projection.definition["id"] == "21.2"
    assert result.projection.threshold == pytest.approx(0.3 * result.fit.parameters["Bmsy"])


def test_the_command_and_a_scenario_give_the_same_projection(cli, table):
    flags = ("--f", 0.7, "--generation-time", 4, "--horizon", 6, "--runs", 100, "--steps-per-year", 4, "--json")
    command = pd.DataFrame(json.loads(cli("stock", "spict", table, *flags).out)["projection"])
    tables = analyse(settings(table, f=0.7, generation_time=4, horizon=6)).tables
    np.testing.assert_allclose(tables["percentiles"].query("quantity == 'biomass'").p50, command.biomass)
    np.testing.assert_allclose(tables["risks"].collapse, command.collapse)
    assert command.collapse.max() > 0


def test_settings_written_out_with_every_default_pass_the_check(table):
    given = settings(table, recruitment_age=AGE)
    assert written_out(given) == given
    check(written_out(given), list(YEARS))


def test_a_fit_that_does_not_converge_is_never_projected(table):
    with pytest.raises(InputError, match=r"did not converge(.|\n)*\[stock.spict\]"):
        analyse(settings(table, spict={"max_iterations": 1}))


@pytest.mark.parametrize(
    ("keys", "years", "message"),
    [
        ({}, [2009], "share 1 years"),
        ({"covariates": "warmth"}, YEARS, "one covariate"),
        ({"model": "shepherd"}, YEARS, r"stock.model\) has no use in SPiCT"),
        ({"definition": "21.2"}, YEARS, "no generation time"),
        ({"spict": {"priors": {"wrong": [1, 1]}}}, YEARS, '"wrong"'),
        ({"method": "recruitment"}, YEARS, "SPiCT's options have no use"),
    ],
)
def test_what_is_bound_to_fail_is_refused_before_the_drift(table, keys, years, message):
    with pytest.raises(InputError, match=message):
        check(settings(table, **keys), list(years))


def test_a_long_table_is_taken_for_spict(table, tmp_path):
    long = pd.read_csv(table).melt("year", ["catch", "index"], "series").rename(columns={"year": "time"})
    long.assign(interval=1.0 * (long.series == "catch")).to_csv(tmp_path / "long.csv", index=False)
    with pytest.raises(InputError, match="no use in SPiCT"):
        check(settings(tmp_path / "long.csv", start=2000), list(YEARS))
