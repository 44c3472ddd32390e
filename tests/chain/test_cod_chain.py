"""The bundled scenario, and the stock that was simulated for it."""

import json

import pandas as pd
import pytest

from drifter import Scenario
from drifter.chain.api import analyse, check
from scripts.simulate_cod_stock import ALPHA, BETA, EFFECT


def test_the_bundled_stock_is_labelled_and_can_be_fitted_to_the_fifteen_seasons():
    scenario = Scenario.load("cod-chain")
    check(scenario.stock, scenario.ensemble.listed_years)
    for path in (scenario.stock.table, scenario.stock.at_age):
        assert set(pd.read_csv(path).stock) == {"simulated cod"}
    estimates = analyse(scenario.stock, project=False).tables["estimates"]
    assert ((estimates.lower < [ALPHA, BETA]) & (estimates.upper > [ALPHA, BETA])).all()


@pytest.mark.slow
def test_the_run_goes_from_eggs_to_collapse_and_finds_the_known_effect(cli, tmp_path):
    """If the effect is missed after the ocean or the biology has changed, simulate the stock again."""
    assert cli("run", "cod-chain", "--out", tmp_path / "run").code == 0
    stock = json.loads((tmp_path / "run/summary.json").read_text())["stock"]
    (effect,) = stock["covariates"]
    assert 0 < effect["lower"] < EFFECT < effect["upper"]
    collapse = [row["collapse"] for row in stock["outcomes"]]
    assert min(collapse) < 0.05 and max(collapse) > 0.5
    assert "The stock is simulated" in (tmp_path / "run/report.html").read_text()
