"""Against the R package spict, within the tolerances that come with its values."""

import math

import numpy as np
import pytest
import xarray as xr
from scipy.stats import norm

from drifter.stock.spict import checklist, density, management
from drifter.stock.spict.dynamics import log_reference_points
from drifter.stock.spict.parameters import for_estimation
from drifter.stock.spict.retrospective import kept_in_peel
from drifter.stock.spict.search import solve
from tests.validation.spict_references import NAMES, our_name, reference

every_fit = pytest.mark.parametrize("name", NAMES)
KINDS_OF_RESIDUAL = (
    "albacore",
    "sim_regime",
    "shortfin_mako",
    "baltic_cod_regime",
)  # yearly, robust, and quarterly with H


def assert_close(ours, value, se, what):
    """`ours` holds estimate and se; `value` is a logarithm."""
    value, se = np.asarray(value), np.asarray(se)
    assert (np.abs(np.log(np.asarray(ours["estimate"], float)) - value) <= np.maximum(1e-3, 0.02 * se)).all(), what
    assert (np.abs(np.asarray(ours["se"], float) / se - 1) <= np.where(se > 1, 0.05, 0.02)).all(), what


def assert_matches(ours, theirs, what):
    assert_close(ours, np.log(theirs["estimate"]), theirs["log_se"], what)


def as_list(value):
    return value if isinstance(value, list) else [value]


def from_the_branch(expected):
    return expected["package"]["repository"] != "DTUAqua/spict"


def averages_productivity(expected):
    """With gradual change the branch reports r, Fmsy and MSY at the mean productivity over the grid."""
    return from_the_branch(expected) and "logsdm" in expected["parameters"]


@every_fit
def test_objective_and_gradient_away_from_the_optimum(name):
    expected, fit = reference(name)
    model, check = fit._solution.model, expected["check_point"]
    places = [model.place[our_name(key)] for key in check["parameters"]]
    theta = model.start.copy()
    theta[places] = list(check["parameters"].values())
    objective, gradient, _ = model.evaluate(theta, model.first_states(theta))
    assert model.grid.size == expected["grid"]["random_effects"]
    assert objective == pytest.approx(check["objective"], abs=1e-4)
    np.testing.assert_allclose(gradient[places], list(check["gradient"].values()), atol=1e-3, rtol=1e-3)


@every_fit
def test_optimum_and_parameters_from_the_default_start(name):
    expected, fit = reference(name)
    assert fit.converged
    assert fit.objective == pytest.approx(expected["objective"], abs=1e-3)
    assert fit.aic == pytest.approx(expected["AIC"], abs=2e-3)
    for key, theirs in expected["parameters"].items():
        ours = fit.estimates.loc[our_name(key)]
        value = for_estimation(our_name(key), ours["estimate"])
        assert_close({"estimate": math.exp(value), "se": ours["se"]}, theirs["estimate"], theirs["se"], key)
    for key, values in expected["derived"].items():
        ours = fit.estimates.filter(regex=rf"^{key}\d*$", axis=0)
        if key == "r" and averages_productivity(expected):
            ours = ours.assign(
                estimate=ours["estimate"] * fit.states["m", "estimate"].mean() / fit.estimates.at["m", "estimate"]
            )
        for (_, row), theirs in zip(ours.iterrows(), as_list(values), strict=True):
            assert_matches(row, theirs, key)


@every_fit
def test_reference_points(name):
    expected, fit = reference(name)
    if averages_productivity(expected):
        points, steps = expected["reference_points"]["deterministic"], len(fit.states)
        for quantity in ("Bmsy", "Fmsy", "MSY"):
            total = fit._uncertainty.over(quantity, [slice(steps)]).iloc[0]
            assert_matches({"estimate": total["estimate"] * 16 / steps, "se": total["se"]}, points[quantity], quantity)
        return
    used = expected["reference_points"]["used_in_ratios"]
    for (kind, quantity), rows in fit.reference_points.groupby(["kind", "quantity"]):
        if kind in (used, "deterministic") or not from_the_branch(expected):
            for (_, row), theirs in zip(
                rows.iterrows(), as_list(expected["reference_points"][kind][quantity]), strict=True
            ):
                assert_matches(row, theirs, (kind, quantity))
    for quantity in ("Bmsy", "Fmsy", "MSY"):
        assert_matches(fit.estimates.loc[quantity], as_list(expected["reference_points"][used][quantity])[-1], quantity)


@every_fit
def test_states_and_catches(name):
    expected, fit = reference(name)
    series, forecast = expected["series"], expected["forecast"]
    for key in series.keys() - {"time", "B_over_Bmsy_nonseasonal", "productivity_multiplier"}:
        assert_matches(fit.states[key].loc[series["time"]], series[key], key)
    for state in (expected["last_state"], forecast):
        for key in state.keys() & set(fit.states.columns.unique(0)):
            assert_matches(fit.states[key].loc[state["time"]], state[key], key)
    if not from_the_branch(expected):
        assert_matches(fit.estimates.loc["B_over_Bmsy"], expected["last_state"]["B_over_Bmsy"], "status")
    assert_matches(fit.catches.dropna(), expected["fitted_catch"], "catches")
    assert_matches(fit.catches.iloc[-1], forecast["catch"], "forecast catch")


@pytest.mark.parametrize(
    "name", [name if name in KINDS_OF_RESIDUAL else pytest.param(name, marks=pytest.mark.slow) for name in NAMES]
)
def test_one_step_ahead_residuals_and_their_tests(name):
    expected, fit = reference(name)
    for (series, theirs), (_, tests) in zip(expected["osa"].items(), fit.residual_tests.iterrows(), strict=True):
        ours = fit.residuals[fit.residuals["series"] == tests["series"]]
        np.testing.assert_allclose(ours["time"], theirs["time"], atol=1e-3)
        np.testing.assert_allclose(ours["residual"], theirs["residual"], atol=0.01, err_msg=series)
        for test in ("p_bias", "p_acf", "p_box", "p_shapiro"):
            assert tests[test] == pytest.approx(theirs[test.replace("acf", "acf_min")], abs=0.01)


def test_retrospective_of_albacore():
    expected, fit = reference("albacore")
    peels, runs = fit.retrospective(), expected["retro"]["runs"]
    np.testing.assert_allclose(peels["objective"], [run["objective"] for run in runs], atol=1e-3)
    assert peels["last_year"].values.tolist() == [run["last_year"] for run in runs]
    for ratio, rho in expected["retro"]["mohns_rho"].items():
        assert peels["mohns_rho"].sel(ratio=ratio) == pytest.approx(rho, abs=0.01)


def test_fifth_peel_of_baltic_cod_has_the_published_objective():
    expected, fit = reference("baltic_cod_gradual")
    model = fit._solution.model
    peel = solve(model.seeing(kept_in_peel(model, 5)))
    assert peel.objective == pytest.approx(expected["published"]["objective"], abs=1e-3)


def test_management_scenarios_of_albacore():
    expected, fit = reference("albacore")
    for (name, ours), theirs in zip(
        fit.scenarios.iterrows(), expected["management"]["scenarios"].values(), strict=True
    ):
        assert ours["f_multiplier"] == pytest.approx(theirs["F_multiplier"], rel=0.005), name
        for key in ("catch", "B", "F", "B_over_Bmsy", "F_over_Fmsy"):
            assert ours[key] == pytest.approx(theirs[key]["estimate"], rel=0.005), (name, key)
            assert ours[f"{key}_se"] == pytest.approx(theirs[key]["log_se"], rel=0.02), (name, key)


@pytest.mark.parametrize(
    ("logs", "published"),
    [
        ((12.1968, 13.62044, 0.371653, -1.02901), (12.79479, -0.59798, 12.1968, 12.69635, -0.62061, 12.07337)),
        ((11.38292, 12.80648, 0.371582, -1.17911), (11.98079, -0.59787, 11.38292, 11.90883, -0.61458, 11.293)),
        ((12.62063, 14.04417, 0.371564, -1.76879), (13.21847, -0.59784, 12.62063, 13.19689, -0.60294, 12.59384)),
        ((11.98529, 13.40882, 0.371561, -1.93025), (12.58312, -0.59783, 11.98529, 12.56755, -0.60153, 11.96596)),
        ((10.86064, 12.28417, 0.371565, -1.83208), (11.45847, -0.59784, 10.86064, 11.43949, -0.60234, 10.83706)),
        ((11.24325, 12.66679, 0.371567, -1.40585), (11.84109, -0.59784, 11.24325, 11.79598, -0.60842, 11.18706)),
        ((11.18472, 12.60826, 0.371567, -1.55764), (11.78256, -0.59785, 11.18472, 11.74946, -0.60565, 11.14355)),
    ],
)
def test_reference_points_published_for_north_sea_cod(logs, published):
    """Sparholt's Annex 2: from the logs of m, K, n and sdb, those of Bmsy, Fmsy and MSY without and with noise."""
    found = [*log_reference_points(*logs[:3], 0), *log_reference_points(*logs[:3], math.exp(logs[3]))]
    np.testing.assert_allclose(found, published, atol=1e-4)


def test_management_scenarios_are_those_that_the_package_defines():
    expected, fit = reference("sim_regime")
    scenarios, now = fit.scenarios, fit.states.loc[expected["forecast"]["catch_interval"][0]]
    status, to_fmsy = now["B_over_Bmsy", "estimate"], 1 / now["F_over_Fmsy", "estimate"]
    assert 0.3 < status < 0.5  # between Blim and Btrigger
    multipliers = {"current-f": 1, "reduce-f-25": 0.75, "increase-f-25": 1.25, "no-fishing": 0.001, "fmsy": to_fmsy}
    multipliers["msy-hockey-stick"] = to_fmsy * status / 0.5
    assert scenarios.f_multiplier[list(multipliers)].to_dict() == pytest.approx(multipliers)
    advised = scenarios.loc["msy-hockey-stick"]
    assert scenarios.catch["ices"] == pytest.approx(np.exp(norm.ppf(0.35, np.log(advised.catch), advised.catch_se)))


@pytest.mark.parametrize("residual", [0.0, 0.3, -2.0])
def test_a_robust_error_is_a_mixture_of_two_normals(residual):
    group = np.zeros((1, density.COLUMNS))
    group[0, [density.LOG_SD, density.LOG_WIDENING, density.LOGIT_NARROW]] = np.log([0.2, 5, 0.95 / 0.05])
    mixture = 0.95 * norm.pdf(residual, 0, 0.2) + 0.05 * norm.pdf(residual, 0, 1)
    assert density.density(residual, 0.0, group, 0, True)[0] == pytest.approx(-np.log(mixture))


def test_ices_advises_no_fishing_below_three_tenths_of_bmsy():
    assert management.BLIM == 0.3


def test_mohns_rho_is_the_mean_relative_error_of_each_peels_last_year():
    _, fit = reference("sim_regime")
    peels, whole = fit.retrospective(2), fit.states["B_over_Bmsy", "estimate"]
    errors = []
    for year, path in zip(peels.last_year.values, peels.B_over_Bmsy, strict=True):
        own = path.to_series().loc[year : year + 0.99]
        errors.append(own.mean() / whole[own.index].mean() - 1)
    assert peels.mohns_rho.sel(ratio="B_over_Bmsy").item() == pytest.approx(np.mean(errors))


def test_the_checklist_has_the_limits_that_ices_gives():
    def with_rho(rho):
        return checklist.check_retrospective(
            xr.Dataset({"converged": ("peel", [True]), "mohns_rho": ("ratio", [rho, 0])})
        )

    assert [with_rho(rho)[0] for rho in (-0.201, -0.199, 0.199, 0.201)] == [False, True, True, False]
    assert [checklist.check_curve(share)[0] for share in (0.099, 0.101, 0.899, 0.901)] == [False, True, True, False]
