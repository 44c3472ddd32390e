"""The stock commands' functions and results, as a notebook has them."""

import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from drifter import InputError, chain, collapse, stock
from tests.chain.stocks import drift_index, write_files

NAME = "<b>cod"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    files = write_files(tmp_path_factory.mktemp("stock"))
    files.edit("table", lambda table: table.assign(stock=NAME))
    return files


@pytest.fixture(scope="module")
def table():
    f = pd.Series(np.interp(range(30), [0, 14, 20], [0.1, 0.7, 0.2]), pd.RangeIndex(1991, 2021, name="year"))
    long, truth = stock.simulate_spict(f, {"sdb": 0.03, "sdi": 0.03, "sdc": 0.03})
    wide = long.pivot(index="time", columns="series", values="value").set_axis(f.index)
    biomass = truth["B"].loc[f.index].to_numpy()
    return wide.assign(stock=NAME, total_biomass=biomass, ssb=biomass / 2).reset_index()


@pytest.fixture(scope="module")
def results(files, table):
    spict = chain.analyse_spict(table, steps_per_year=4, f=[0.2], runs=20, horizon=2)
    regimes = stock.analyse_regimes(table, breaks=[2005], fmsy=0.4)
    past = stock.analyse_reconstruction(table, years=(2000, 2020), methods=["linear"], replicates=10)
    by_year = stock.read_stock_table(files.table).set_index("year")
    fit = stock.fit_recruitment(stock.pair_year_classes(by_year["ssb"], by_year["recruitment"], 3))
    return {
        "stock-risks": chain.analyse_stock(files.table, at_age=files.at_age, f=0.3, runs=20),
        "collapse-series": collapse.analyse_collapse(table, 3),
        "spict-projection": spict,
        "spict-history": spict.fit,
        "regimes-kobe": regimes,
        "regimes-production": regimes.regimes,
        "reconstruction-biomass": past,
        "reconstruction-bootstrap": past.reconstruction,
        "stock-recruitment": fit,
        "arma-innovations": stock.fit_arma(fit.residuals, (1, 0)),
    }


def test_every_result_prints_one_line_and_shows_a_table_in_which_users_text_stays_text(results):
    for result in results.values():
        assert len(repr(result)) < 100 and "\n" not in repr(result)
        assert "<table" in result._repr_html_() and NAME not in result._repr_html_()
    assert "&lt;b&gt;cod" in results["stock-risks"]._repr_html_()


def test_every_result_draws_its_own_figures(results):
    for name, result in results.items():
        figure = result.plot()[name]
        assert isinstance(figure, Figure) and figure.axes[0].has_data()


def test_the_chain_gives_from_a_dataframe_what_the_command_gives_from_its_file(cli, files):
    result = chain.analyse_stock(files.table, drift_index=drift_index(), project=False)
    printed = json.loads(cli("stock", "recruit", files.table, "--drift-index", files.index, "--json").out)
    assert result.tables["covariates"].to_dict("records") == printed["covariates"]
    assert result.headline == printed["headline"]


def test_an_error_names_the_argument_in_python_and_the_flag_on_the_command_line(cli, files):
    with pytest.raises(InputError, match="`recruitment_age` 99"):
        chain.analyse_stock(files.table, recruitment_age=99)
    assert "--age 99" in cli("stock", "recruit", files.table, "--age", 99).err
