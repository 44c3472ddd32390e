import json

import numpy as np
import pandas as pd
import pytest

from drifter.chain.api import analyse, check, run_chain
from drifter.chain.result import StockAnalysis
from drifter.collapse import collapse_probability
from drifter.errors import InputError
from scripts.simulate_cod_stock import ALPHA, BETA, stock_at_age
from tests.chain.stocks import DRIFT, YEARS, drift_index, simulated, write_files, written_out


@pytest.fixture
def files(tmp_path):
    return write_files(tmp_path)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    out = tmp_path_factory.mktemp("run")
    settings = write_files(out).settings(f=[0.3, 1.0], drift_years={"odd": [1999, 2001]})
    index = pd.concat([drift_index(), drift_index("halved", 0.5)])
    return out, run_chain(settings, index, out, seed=1)


def test_a_stock_without_noise_gives_back_its_curve_and_effect(tmp_path):
    result = analyse(write_files(tmp_path, effect=0.7, sigma=0).settings(at_age=None, runs=None), drift_index())
    assert result.fit.parameters == pytest.approx({"alpha": ALPHA, "beta": BETA, "phi_drift": 0.7}, rel=1e-4)
    assert result.tables["year_classes"].year_class.tolist() == YEARS
    assert any("not projected" in warning for warning in result.warnings)


@pytest.mark.parametrize("keys", [{}, {"at_age": None, "runs": None}, {"recruitment": "arma", "arma_order": (1, 0)}])
def test_settings_written_out_with_every_default_pass_the_check(files, keys):
    given = files.settings(**keys)
    assert written_out(given) == given
    check(written_out(given), YEARS)


def test_the_summary_is_strict_json_and_says_what_was_found(finished):
    summary = json.loads(json.dumps(finished[1], allow_nan=False))
    (effect,) = summary["covariates"]
    assert effect["lower"] < 1 < effect["upper"] and effect["predicts_better"]
    assert "simulated" in summary["headline"][0]
    assert "At age in at-age.csv" in str(summary) and str(finished[0]) not in str(summary)
    assert f"multiplies recruitment by {2 ** effect['estimate']:.3g}" in " ".join(summary["headline"])


def test_every_case_of_drift_is_crossed_with_every_level_of_fishing(finished):
    outcomes = pd.read_csv(finished[0] / "stock/outcomes.csv")
    ssb, collapse = (outcomes.pivot(index="drift", columns="fishing", values=name) for name in ("ssb_p50", "collapse"))
    assert set(ssb.index) == {"all years", "poor years", "good years", "recent years", "odd", "variant halved"}
    assert (ssb["F = 0.3"] > ssb["F = 1"]).all()
    assert (ssb.loc["poor years"] < ssb.loc["all years"]).all() and (ssb.loc["all years"] < ssb.loc["good years"]).all()
    assert (ssb.loc["variant halved"] < 0.7 * ssb.loc["all years"]).all()
    assert collapse.loc["poor years", "F = 1"] > 0.9 > 0.1 > collapse.loc["good years", "F = 0.3"]


def test_the_range_of_f_reaches_past_the_f_that_holds_the_risk(files):
    tables = analyse(files.settings(f=0.1)).tables
    assert tables["f_profile"].f.max() > tables["cases"].f_at_risk.item() > 0.65
    assert tables["f_profile"].below_threshold.max() > 0.05


def test_the_poor_years_are_the_lowest_third(finished):
    cases = {case["drift"]: case for case in finished[1]["cases"]}
    assert cases["poor years"]["mean_covariate"] == pytest.approx(DRIFT.nsmallest(5).mean() - DRIFT.mean())
    assert cases["recent years"]["years"] == "2008-2012"
    assert cases["poor years"]["f_at_risk"] < cases["good years"]["f_at_risk"]


def test_every_file_names_the_stock_as_simulated(finished):
    tables = list((finished[0] / "stock").glob("*.csv"))
    assert len(tables) > 10
    assert all((pd.read_csv(path).stock == "simulated cod").all() for path in tables)


def test_a_stock_marked_as_simulated_is_named_so(files):
    files.edit("table", lambda table: table.assign(stock="cod"))
    assert analyse(files.settings(), project=False).stock == "cod"
    assert analyse(files.settings(simulated=True), project=False).stock == "cod (simulated)"


def test_an_index_without_effect_is_said_to_have_none(tmp_path):
    said = " ".join(analyse(write_files(tmp_path, effect=0.0).settings(f=0.3), drift_index()).headline)
    assert "do not show that the drift index has any effect" in said
    assert "does not predict better than the curve alone" in said
    assert "rests on an effect that the data do not establish" in said


def test_an_index_from_a_table_equals_the_runs_own(files):
    own = analyse(files.settings(), drift_index(), project=False)
    given = analyse(files.settings(drift_index=files.index), project=False)
    pd.testing.assert_frame_equal(own.tables["covariates"], given.tables["covariates"])


def test_the_seed_decides_the_result(files):
    first, again, other = (analyse(files.settings(f=0.3), seed=seed).as_dict() for seed in (1, 1, 2))
    assert first == again != other


def test_running_again_leaves_no_stale_table(files, tmp_path):
    run_chain(files.settings(f=0.3), None, tmp_path, 0)
    run_chain(files.settings(at_age=None, runs=None), None, tmp_path, 0)
    assert not (tmp_path / "stock/outcomes.csv").exists()
    assert "outcomes" not in StockAnalysis.read(tmp_path / "stock").tables


def test_collapse_is_judged_on_the_path_joined_to_history_and_is_not_provisional(files):
    keys = {"f": 0.9, "recruitment": "deterministic", "generation_time": 6}
    long = analyse(files.settings(horizon=30, **keys)).tables["percentiles"].query("quantity == 'ssb'")
    path = long.set_index("year")[["p50"]].T
    want = collapse_probability(simulated()[0].ssb.loc[1985:], path, generation_time=6).probability
    assert 0 < want.iloc[:11].sum() < 11
    for horizon in (int(want.argmax()) - 1, 10):
        found = analyse(files.settings(horizon=horizon, **keys)).tables["risks"]
        assert found.collapse.tolist() == want.iloc[: horizon + 1].tolist()


@pytest.mark.parametrize(("definition", "collapsed"), [("12", 1), ("9", 0), ("17", 0)])
def test_other_definitions_use_the_tables_reference_points_and_catches(files, definition, collapsed):
    files.edit("table", lambda table: table.assign(Blim=5e6, Bpa=1000))
    assert analyse(files.settings(f=0.3, definition=definition)).tables["outcomes"].collapse.item() == collapsed


def test_the_f_found_holds_the_risk_on_the_same_draws(files):
    keys = {"threshold": 250_000, "risk": 0.2, "runs": 1000}
    f = analyse(files.settings(f=0.3, **keys)).tables["cases"].f_at_risk.item()
    assert analyse(files.settings(f=f, **keys)).tables["outcomes"].below_threshold.item() == pytest.approx(
        0.2, abs=2e-3
    )


def test_a_catch_that_cannot_be_taken_and_a_risk_that_cannot_be_held_are_said(files):
    result = analyse(files.settings(catch=2e6, threshold=2e7))
    assert any("cannot give a catch of 2000000" in warning for warning in result.warnings)
    assert result.headline[-1].startswith("Even no fishing")


def test_numbers_in_other_units_give_the_same_projection(files):
    want = analyse(files.settings(f=0.3))
    files.edit("at_age", lambda table: table.assign(n=table.n / 1000, weight=table.weight * 1e3))
    found = analyse(files.settings(f=0.3))
    assert found.projection.start == 2015
    pd.testing.assert_frame_equal(found.tables["percentiles"], want.tables["percentiles"])


@pytest.mark.parametrize("heading", ["Fbar(5-10)", "fbar_5_10", "Mean F ages 5 to 10"])
def test_the_ages_of_f_are_read_from_its_heading(files, heading):
    files.edit("table", lambda table: table.rename(columns={"F 5-10": heading}))
    assert "F is the mean over ages 5-10." in analyse(files.settings(f=0.3, recruitment="deterministic")).notes


def test_numbers_of_an_earlier_year_are_recognised(files):
    stock_at_age(*simulated(), 2010).to_csv(files.at_age)
    assert analyse(files.settings(f=0.3)).projection.start == 2010


def test_a_table_by_year_and_age_is_enough(files, tmp_path):
    by_year, numbers = simulated()
    years = range(1985, 2016)
    pd.concat({year: stock_at_age(by_year, numbers, year) for year in years}, names=["year"]).to_csv(files.at_age)
    keys = {"f": 0.3, "f_ages": [5, 10], "threshold": 125_000}
    alone, both = analyse(files.settings(table=files.at_age, at_age=None, **keys)), analyse(files.settings(**keys))
    history = alone.tables["history"].set_index("year")
    np.testing.assert_allclose(history[["ssb", "yield"]], by_year.loc[years, ["ssb", "catch"]])
    pd.testing.assert_frame_equal(alone.tables["outcomes"], both.tables["outcomes"], rtol=1e-4)
    assert alone.projection.present_f == pytest.approx(by_year.f.loc[2012:2014].mean())


def test_numbers_of_another_assessment_are_warned_of(files):
    files.edit("at_age", lambda table: table.assign(n=table.n * 1.4))
    assert any("1.40 times the table's SSB of 2015" in warning for warning in analyse(files.settings(f=0.3)).warnings)


def test_a_sound_scenario_passes_the_check_and_writes_nothing(files, tmp_path):
    before = set(tmp_path.iterdir())
    check(files.settings(), YEARS)
    check(files.settings(drift_index=files.index), [2009])
    assert set(tmp_path.iterdir()) == before


@pytest.mark.parametrize(
    ("keys", "years", "message"),
    [
        ({}, [2009], r"share 1 years, and the fit needs 6(.|\n)*\[ensemble\] years"),
        ({}, list(range(2020, 2035)), "share 0 years"),
        ({"table": "absent.csv"}, YEARS, "absent.csv"),
        ({"drift_years": {"cold": [1990]}}, YEARS, "include 1990"),
        ({"definition": "nonsense"}, YEARS, "no definition of collapse"),
        ({"definition": "11"}, YEARS, "not evaluable: there is no Bpa"),
        ({"threshold": 125}, YEARS, "not to be in the stock's unit"),
        ({"covariates": "warmth"}, YEARS, "warmth"),
        ({"start": 2030}, YEARS, "does not join on"),
        ({"f_ages": [1, 4]}, YEARS, "cannot be averaged over ages 1 to 4"),
        ({"recruitment_age": 1}, YEARS, "recruits are of age 1"),
        ({"at_age": None, "runs": None, "f": 0.3}, YEARS, r"stock.f\) has no use"),
        ({"runs": 1_000_000, "horizon": 100}, YEARS, "too many to hold"),
        ({"arma_order": [1, 0]}, YEARS, "no use unless"),
    ],
)
def test_what_is_bound_to_fail_is_refused_before_the_drift(files, keys, years, message):
    with pytest.raises(InputError, match=message):
        check(files.settings(**keys), years)


def test_a_damaged_or_later_result_is_refused(tmp_path):
    for content, message in (("{", "damaged"), ('{"format_version": 2}', "format version 2")):
        (tmp_path / "stock.json").write_text(content)
        with pytest.raises(InputError, match=message):
            StockAnalysis.read(tmp_path)
