import numpy as np
import pandas as pd
import pytest

from drifter.errors import InputError
from drifter.stock import compare_spict, fit_spict, simulate_spict
from drifter.stock.spict import retrospective, search
from drifter.stock.spict.optimiser import Solution

QUICK = {"steps_per_year": 4}
PRECISE = {"sdb": 0.03, "sdi": 0.03, "sdc": 0.03}


def with_catches(table, years, value):
    return table.assign(value=table["value"].mask((table["series"] == "catch") & table["time"].isin(years), value))


def covers(fit, name, truth):
    return fit.estimates.at[name, "lower"] < truth < fit.estimates.at[name, "upper"]


def test_a_fit_that_did_not_converge_gives_a_reason_a_next_step_and_no_usable_number(stock):
    fit = fit_spict(stock[0], max_iterations=1)
    assert not fit.converged
    assert "limit of iterations" in fit.reason
    assert "`priors={'n':" in fit.next_step
    assert not fit.estimates["usable"].any()
    assert fit.estimates[["estimate", "lower", "upper"]].isna().all(axis=None)
    assert np.isnan(fit.aic)
    assert fit.checklist()["result"].tolist() == ["fail"] + ["not run"] * 6
    for use in (lambda: fit.scenarios, lambda: fit.states, fit.project, fit.retrospective):
        with pytest.raises(InputError, match="did not converge"):
            use()


@pytest.mark.parametrize(
    ("options", "converged"), [({}, True), ({"max_iterations": 300}, True), ({"max_iterations": 99}, False)]
)
def test_other_starts_are_tried_whether_or_not_the_default_limit_is_spelt_out(stock, monkeypatch, options, converged):
    attempts = search._attempts

    def after_a_failure(model):
        yield Solution(model, None, model.settings.max_iterations)
        yield from attempts(model)

    monkeypatch.setattr(search, "_attempts", after_a_failure)
    assert fit_spict(stock[0], **QUICK, **options).converged == converged


def test_a_normal_fit_has_finite_standard_errors_and_finds_the_truth(fit, stock):
    assert fit.converged
    assert np.isfinite(fit.estimates["se"]).all()
    assert all(covers(fit, name, truth) for name, truth in {"m": 200, "K": 1000, "n": 2, "q": 0.02}.items())
    biomass = fit.states["B"].join(stock[1]["B"], how="inner")
    assert biomass["B"].between(biomass["lower"], biomass["upper"]).mean() > 0.9


def test_a_parameter_that_the_data_cannot_tell_is_named(stock):
    catches = stock[0][stock[0]["series"] == "catch"]
    flat = pd.DataFrame({"year": catches["time"], "catch": 100.0, "index": 5.0})
    fit = fit_spict(flat, **QUICK)
    assert not fit.converged
    assert "`priors=" in fit.next_step


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_unit_of_catch_scales_biomass_and_nothing_else(fit, stock, unit):
    table = stock[0].assign(value=stock[0]["value"] * np.where(stock[0]["series"] == "catch", unit, 1 / unit))
    other = fit_spict(table)
    ratios = (other.estimates["estimate"] / fit.estimates["estimate"])[["Bmsy", "MSY", "Fmsy", "B_over_Bmsy"]]
    np.testing.assert_allclose(ratios, [unit, unit, 1, 1], rtol=1e-3)
    assert other.objective == pytest.approx(fit.objective, abs=1e-6)


def test_missing_catches_are_predicted_with_wider_intervals(stock):
    catches = fit_spict(with_catches(stock[0], [2001, 2002, 2003], np.nan)).catches.set_index("time").loc[:2020]
    assert (len(catches), catches["observed"].count()) == (30, 27)
    assert catches.loc[2001:2003, "se"].min() > catches.dropna()["se"].max()


def test_zero_catches_are_a_closure_and_a_warning_names_the_years(stock):
    fit = fit_spict(with_catches(stock[0], [2001, 2002, 2003], 0))
    assert "2001-2003" in fit.warnings[0]
    assert fit.history.loc[2000:2004, "f"].gt(0).tolist() == [True, False, False, False, True]
    assert (fit.catches.set_index("time").loc[2001:2003, ["estimate", "upper"]] == 0).all(axis=None)
    assert fit.residuals["residual"].notna().all()


def test_a_fishery_that_is_closed_at_the_end_has_no_f_and_still_gets_advice(stock):
    fit = fit_spict(with_catches(stock[0], [2020], 0), **QUICK)
    assert fit.estimates.at["F_over_Fmsy", "estimate"] == 0
    assert fit.scenarios.at["fmsy", "F_over_Fmsy"] == pytest.approx(1)
    assert any("closed at the end" in warning for warning in fit.warnings)


def test_a_peel_loses_the_survey_of_the_removed_year(fit):
    model = fit._solution.model
    for peel, count, last in ((1, 29, 2019), (2, 28, 2018)):
        kept = fit.observations[retrospective.kept_in_peel(model, peel)].groupby("series", observed=True)["time"]
        assert kept.count().tolist() == [count, count]
        assert kept.max().tolist() == [last, last + 0.25]


def test_a_peel_is_the_fit_of_the_shortened_table(fit, stock):
    shorter = fit_spict(stock[0][stock[0]["time"] < 2019])
    assert fit.retrospective(2)["objective"].sel(peel=2) == pytest.approx(shorter.objective, abs=1e-6)


def test_a_peel_that_did_not_converge_stays_out_of_rho_and_fails_the_checklist(stock, monkeypatch):
    answers = iter([search.solve, lambda model: Solution(model, None, 0)])
    monkeypatch.setattr(retrospective, "solve", lambda model: next(answers)(model))
    fit = fit_spict(stock[0], **QUICK)
    peels = fit.retrospective(2)
    assert peels["converged"].values.tolist() == [True, False]
    assert peels["mohns_rho"].sel(ratio="B_over_Bmsy") == peels["B_over_Bmsy_error"].sel(peel=1)
    assert peels["B"].sel(peel=2).isnull().all()
    assert fit.checklist(2).at["retrospective", "result"] == "fail"


def test_a_peel_may_lose_a_whole_index_and_a_whole_regime(rise_and_fall):
    table, _ = simulate_spict(rise_and_fall, PRECISE, index_times=[0, 0.5])
    table = table[(table["series"] != "index2") | (table["time"] > 2019)]
    assert fit_spict(table, regime_starts=2019, **QUICK).retrospective(2)["converged"].all()


def test_priors_pull_and_fixed_parameters_hold(stock):
    fit = fit_spict(stock[0], priors={"r": (0.5, 0.001), "b0_over_k": (0.6, 0.001)}, fixed={"n": 1}, **QUICK)
    np.testing.assert_allclose(fit.estimates.loc[["r", "B0_over_K", "n"], "estimate"], [0.5, 0.6, 1], rtol=0.01)
    assert fit.estimates.at["n", "se"] == 0
    deterministic = fit.reference_points.set_index(["kind", "quantity"]).at[("deterministic", "Bmsy"), "estimate"]
    assert deterministic == pytest.approx(fit.estimates.at["K", "estimate"] / np.e)


def test_robust_errors_or_an_sd_factor_disarm_an_outlier(stock):
    spoilt = stock[0].index == 45
    table = stock[0].assign(value=stock[0]["value"] * np.where(spoilt, 5, 1))
    plain = fit_spict(table, **QUICK)
    robust = fit_spict(table, robust="index", fixed={"robust_share": 0.95}, **QUICK)
    scaled = fit_spict(table.assign(sd_factor=np.where(spoilt, 50, 1)), **QUICK)
    assert [fit.estimates.at["sdi", "estimate"] < 0.08 for fit in (plain, robust, scaled)] == [False, True, True]


def test_the_comparison_finds_a_regime_shift_and_its_year(rise_and_fall):
    halved = pd.Series(np.where(rise_and_fall.index < 2008, 1, 0.5), rise_and_fall.index)
    sharp = {"sdb": 0.01, "sdi": 0.01, "sdc": 0.01}
    table, fits = compare_spict(simulate_spict(rise_and_fall, sharp, productivity=halved)[0], fixed={"n": 2}, **QUICK)
    assert (table.index[0], set(table.index)) == ("C-Vs", {"C-C", "C-Vs", "C-Vg"})
    assert fits["C-Vs"].regime_starts == [2008]
    assert fits["C-Vs"].regime_search.index.tolist() == list(range(1996, 2017))
    assert covers(fits["C-Vs"], "m1", 200)
    assert covers(fits["C-Vs"], "m2", 100)
    assert table.at["C-C", "delta_aic"] == pytest.approx(fits["C-C"].aic - fits["C-Vs"].aic - 2)


def test_quarterly_catches_give_six_variants_and_seasons_are_found_in_any_phase(rise_and_fall):
    true = PRECISE | {"amplitude": 1.0, "phase": 3.1, "phi1": 2}
    table, _ = simulate_spict(rise_and_fall, true, quarterly=True, index_times=[0, 0.25, 0.5, 0.75])
    comparison, fits = compare_spict(table, regime_starts=[2005], steps_per_year=8, priors={"psi": (0.1, 1)})
    assert set(comparison.index) == {"C-C", "C-Vs", "C-Vg", "S-C", "S-Vs", "S-Vg"}
    assert comparison.index[0].startswith("S")
    assert np.cos(fits["S-C"].estimates.at["phase", "estimate"] - 3.1) > 0.9


def test_a_covariates_effect_is_recovered_and_lowers_aic_only_if_it_is_real(rise_and_fall):
    real, idle = (pd.Series(row, rise_and_fall.index) for row in np.random.default_rng(1).normal(8, 2, (2, 30)))
    table, _ = simulate_spict(rise_and_fall, PRECISE, productivity=np.exp(0.15 * (real - 8)))
    effect, none = (fit_spict(table, covariate=series, **QUICK).covariate_effect for series in (real, idle))
    assert 0 < effect["lower"] < 0.15 * real.std() < effect["upper"]
    assert effect["aic"] < effect["aic_without"] - 10
    assert effect["aic_without"] == pytest.approx(fit_spict(table, **QUICK).aic)
    assert none["lower"] < 0 < none["upper"]


def test_restarts_come_back_and_a_good_fit_passes_the_checklist(stock):
    fit = fit_spict(stock[0], restarts=3, priors={"n": (2, 0.2)}, **QUICK)
    assert fit.starts["same_optimum"].tolist() == [True] * 4
    passed = fit.checklist(2)["result"].drop("residuals")
    assert passed.eq("pass").all()


def test_stochastic_reference_points_that_do_not_exist_give_way_to_deterministic_ones(stock):
    fit = fit_spict(stock[0], fixed={"sdb": 1.5, "n": 2, "m": 200, "K": 1000}, **QUICK)
    assert fit.estimates.at["Bmsy", "estimate"] == pytest.approx(500)
    assert any("deterministic ones are used" in warning for warning in fit.warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"priors": {"logn": (2, 1)}}, "natural scale"),
        ({"priors": {"n": (-1, 1)}}, "n cannot be -1"),
        ({"fixed": {"sdm": 0.1}}, 'no "sdm" to fix'),
        ({"robust": ["survey"]}, 'no series "survey"'),
        ({"regime_starts": [2030]}, "1992 to 2020"),
        ({"regime_starts": [2000], "productivity": "gradual"}, "leave one out"),
        ({"seasonal_productivity": True}, "by quarter"),
        ({"seasonal_f": "spline"}, "by quarter"),
        ({"prior": {}}, 'Did you mean "priors"'),
        ({"covariate": pd.Series(1.0, range(1991, 2021))}, "same in every year"),
        ({"covariate": pd.Series([1.0, 2, 3])}, "0 values in the stock's years"),
    ],
)
def test_a_model_that_cannot_be_is_refused(stock, options, message):
    with pytest.raises(InputError, match=message):
        fit_spict(stock[0], **options)
