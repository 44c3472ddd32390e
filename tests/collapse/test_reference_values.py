"""Against an independent calculation on 44 ICES stocks."""

import numpy as np
import pandas as pd
import pytest

from drifter.collapse import assess, mean_spawner_age, score, summarise_scores
from drifter.stock.summary import year_ranges


@pytest.fixture(scope="module")
def expected(shared):
    return lambda name: pd.read_csv(shared / f"stocks/expected/{name}.csv", dtype={"definition": str})


@pytest.fixture(scope="module")
def assessed(shared):
    folder = shared / "stocks/derived"
    return assess(folder / "collapse44_series.csv", "all", reference_points=folder / "collapse44_stocks.csv")


@pytest.fixture(scope="module")
def summary(assessed):
    return summarise_scores(score(assessed)).set_index("definition")


def assert_same(found, wanted, counts, scores):
    np.testing.assert_array_equal(found[counts].to_numpy(float), wanted[counts].to_numpy(float))
    np.testing.assert_allclose(found[scores].to_numpy(float), wanted[scores].to_numpy(float), atol=1e-6, rtol=0)


def assert_same_summary(found, wanted):
    counts = ["stocks", "tp", "fp", "fn", "f1_one", "f1_zero"]
    assert_same(found.rename(columns={"stocks_scored": "stocks"}), wanted, counts, ["median_f1", "median_f05"])


def test_each_stock_has_the_reference_years_and_scores(assessed, expected):
    wanted = expected("collapse_by_stock").set_index(["stock", "definition"])
    numbered = assessed[assessed.definition.str[0].str.isdigit()]
    found = score(numbered).query("years_evaluated > 0").set_index(["stock", "definition"])
    assert set(found.index) == set(wanted.index)
    counts = ["years_evaluated", "years_collapsed", "tp", "fp", "fn"]
    assert_same(found.loc[wanted.index], wanted, counts, ["f1", "f05"])
    years = numbered[numbered.state == "collapse"].groupby(["stock", "definition"], observed=True).year
    ranges = {pair: year_ranges(list(group)).replace(",", "") for pair, group in years}
    assert ranges == wanted.collapsed_years.dropna().to_dict()


def test_literature_definitions_have_the_reference_scores(summary, expected):
    wanted = expected("collapse_literature_scores")
    assert_same_summary(summary.loc[wanted.definition], wanted)


def test_all_270_simulated_definitions_have_the_reference_scores(summary, expected):
    wanted = expected("collapse_simulated_scores")
    word = {"historical_max": "max", "recent_max": "recent", "mean": "mean"}
    names = [f"{r.indicator}-{word[r.reference]}-{r.decline_pct}-pd{r.pd_generations:g}" for r in wanted.itertuples()]
    assert len(set(names)) == 270
    assert_same_summary(summary.loc[names], wanted)


def test_stocks_and_years_collapsed_match_the_published_counts(assessed, summary, expected):
    names = {"HM": "ssb-max-{}-pd0", "AD": "ssb-recent-{}-pd0", "AD_PD": "ssb-recent-{}-pd1"}
    rows = expected("collapse_table2").query("definition in @names")  # the others are readings not taken
    assert len(rows) == 9
    capelin = score(assessed[assessed.stock == "cap.27.1-2"]).set_index("definition").years_collapsed
    for row in rows.itertuples():
        name = names[row.definition].format(row.decline_pct)
        found = summary.loc[name]
        assert (found.stocks_collapsed, found.years_collapsed) == (row.stocks_collapsed, row.years_collapsed)
        assert (found.years_evaluated, capelin[name]) == (row.years_total, row.capelin_years_of_46)


def test_first_year_below_blim_and_last_status_match_the_reference(assessed, expected):
    stocks = assessed[assessed.definition == "12"].groupby("stock", observed=True)
    for row in expected("collapse_first_year").itertuples():
        years = stocks.get_group(row.stock)
        np.testing.assert_equal(float(years.year[years.state == "collapse"].min()), row.first_year)
        assert years.collapsed.iloc[-1] == (row.last_status == "C")


@pytest.mark.parametrize("stock", ["north_sea", "iceland", "ne_arctic"])
def test_mean_age_of_spawners_matches_the_reference(shared, expected, stock):
    wanted = expected("generation_time").query("stock == @stock")
    found = mean_spawner_age(shared / "stocks/cod-at-age-2018" / stock)
    assert list(found.index) == list(wanted.year)
    np.testing.assert_allclose(found.to_numpy(), wanted[["sum_n_w_mat_t", "mean_spawner_age"]], rtol=1e-6)
