"""Against an independent calculation on North Sea cod."""

import numpy as np
import pandas as pd
import pytest

from drifter.stock import fit_regimes, hockey_stick_by_period
from drifter.stock.regimes.analysis import year_classes
from drifter.stock.regimes.inputs import read_production
from drifter.stock.summary_table import read_summary


@pytest.fixture(scope="module")
def cod(shared):
    folder = shared / "stocks/nscod-at-age-2021"
    data = read_production(read_summary(folder / "Catch.txt"), folder, None, None, None)
    return data.biomass / 1000, data.catch / 1000


def test_biomass_and_surplus_production_match_the_reference(shared, cod):
    wanted = pd.read_csv(shared / "stocks/expected/production_series.csv", index_col="year")
    np.testing.assert_allclose(np.column_stack(cod), wanted.iloc[:, :2], rtol=1e-5)
    np.testing.assert_allclose(fit_regimes(*cod).years.production, wanted.surplus_production_kt.dropna(), rtol=1e-5)


def test_every_period_has_the_reference_fit(shared, cod):
    wanted = pd.read_csv(shared / "stocks/expected/production_regimes.csv", index_col="years")
    fits = [fit_regimes(*cod, breaks, ssb_share=0.553).periods for breaks in ([], [1988], [1988, 1998], [1988, 1999])]
    found = pd.concat(fits).drop_duplicates("years").set_index("years").loc[wanted.index]
    names = ["n", "k", "bmsy", "msy", "ssq", "residual_slope", "residual_slope_p", "pseudo_blim"]
    np.testing.assert_allclose(found[names], wanted, rtol=1e-5)


def test_the_search_finds_the_reference_breaks(cod):
    assert [fit_regimes(*cod, search=count).breaks for count in (1, 2)] == [[1998], [1987, 2000]]


def test_hockey_sticks_match_the_reference_and_the_later_blim_is_barely_determined(shared):
    wanted = pd.read_csv(shared / "stocks/expected/hockey_stick.csv", index_col="year_classes")
    pairs = year_classes(read_summary(shared / "stocks/converted/nscod_summary_2020.csv"), 1, None, None) / 1000
    found = pd.concat([hockey_stick_by_period(pairs, breaks) for breaks in ([1997], [])]).set_index("year_classes")
    names = ["n", "slope", "plateau", "blim", "ssq", "ssq_flat", "ssq_proportional"]
    np.testing.assert_allclose(found.loc[wanted.index, names], wanted.drop(columns="file"), rtol=1e-4)
    assert found.determined.tolist()[:2] == [True, False]
