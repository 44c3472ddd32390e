"""Reconstruction of simulated stocks whose past is known."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from drifter import InputError
from drifter.stock import reconstruct_biomass
from drifter.stock.reconstruction.rates import RateModel
from drifter.stock.reconstruction.scores import inverse_variance_weights, weighted_average

RATES = {"constant": lambda b: 0.25, "linear": lambda b: 0.5 - b / 2000, "log": lambda b: 0.2 * np.log(1700 / b)}
YEARS = range(1970, 2000)
HARVEST = 0.25 + 0.12 * np.sin(np.arange(30) / 2)


def simulated(method, noise=0.0):
    random, biomass = np.random.default_rng(1), [600.0]
    for harvest in HARVEST[:-1]:
        biomass.append(biomass[-1] * (1 + RATES[method](biomass[-1]) + random.normal(0, noise) - harvest))
    return pd.Series(biomass, YEARS), pd.Series(biomass * HARVEST, YEARS)


@pytest.mark.parametrize("direction", ["backward", "forward"])
@pytest.mark.parametrize("method", RATES)
def test_a_stock_that_follows_the_method_is_reconstructed_exactly(method, direction):
    biomass, catch = simulated(method)
    found = reconstruct_biomass(biomass.loc[1980:], catch, methods=[method], direction=direction, replicates=10)
    np.testing.assert_allclose(found.lengthened.biomass, biomass, rtol=1e-7)
    assert found.lengthened.source.tolist() == ["reconstructed"] * 10 + ["assessed"] * 20


@pytest.mark.parametrize("unit", [1e-3, 1e6])
def test_the_schaefer_fit_recovers_a_numerically_integrated_stock_in_any_unit(unit):
    biomass, catch = [700.0], []
    for f in HARVEST:
        year = solve_ivp(
            lambda _, y, f=f: [y[0] * (0.6 - 6e-4 * y[0] - f), f * y[0]], (0, 1), [biomass[-1], 0], rtol=1e-9
        )
        biomass.append(year.y[0, -1])
        catch.append(year.y[1, -1])
    series = (
        pd.Series(values, YEARS) for values in (unit * np.array(biomass[:-1]), unit * np.array(catch), 2 * HARVEST)
    )
    found = reconstruct_biomass(*series, years=(1974, 1999), methods=["schaefer"], replicates=10)
    assert found.fits.loc["schaefer", ["m", "b_inf", "q"]].tolist() == pytest.approx(
        [150 * unit, 1e3 * unit, 0.5], 1e-5
    )
    now = found.biomass.schaefer[1973] / unit
    for taken in (catch[3], 0):  # the steps take the whole catch at mid-year
        now = solve_ivp(lambda _, b: b * (0.6 - 6e-4 * b), (0, 0.5), [now], rtol=1e-9).y[0, -1] - taken
    assert now == pytest.approx(biomass[4], rel=1e-5)


@given(st.sampled_from(["linear", "log"]), st.floats(-0.3, 0.3), st.floats(0, 1), st.floats(0.1, 3), st.floats(0, 1))
def test_a_backward_step_is_undone_by_a_forward_one(method, a, b, later, catch):
    model = RateModel(method, 10, round(a, 4), b, 0, 0)
    earlier, grid = model.backward(np.array([later]), catch), np.geomspace(1e-3, 1e4, 2000)
    if np.isnan(earlier[0]):
        assert not (model.forward(grid, catch) > later).any()
    elif 1e-6 < earlier[0] < 1e6:
        assert model.forward(earlier, catch)[0] == pytest.approx(later, rel=1e-6)


def test_a_step_with_no_solution_names_its_year_and_leaves_the_earlier_ones_missing():
    biomass, catch = simulated("linear")
    catch[1975] = 5000
    found = reconstruct_biomass(biomass.loc[1980:], catch, methods=["linear"], replicates=10)
    assert found.fits.no_solution_in["linear"] == 1975 and "the step to 1975 has no solution" in found.warnings[0]
    assert found.biomass.average.isna().tolist() == [True] * 6 + [False] * 4


@pytest.mark.filterwarnings("error")
def test_forward_growth_without_bound_has_no_solution():
    assert np.isnan(RateModel("linear", 10, 0.1, 0, 0, 0).forward(np.array([1e200]), 1)).all()


def test_one_bootstrap_step_has_the_percentiles_of_its_noise_and_repeats_with_its_seed():
    biomass, catch = simulated("constant", 0.05)
    found, again = (reconstruct_biomass(biomass.loc[1971:], catch, methods=["constant"]) for _ in range(2))
    fit = found.fits.loc["constant"]
    wanted = (biomass[1971] + catch[1970]) / (1 + fit.b + fit.sigma * np.array([1.645, 0, -1.645]))
    np.testing.assert_allclose(found.bootstrap[["p05", "p50", "p95"]].iloc[0], wanted, rtol=0.005)
    pd.testing.assert_frame_equal(found.bootstrap, again.bootstrap)


def test_the_average_weighs_the_methods_that_have_a_value_by_inverse_variance():
    biomass = pd.DataFrame({"a": [10, 10, np.nan], "b": [20, np.nan, np.nan]})
    weights = inverse_variance_weights(biomass, pd.DataFrame({"a": [1.0] * 3, "b": [4.0] * 3}))
    np.testing.assert_allclose(weighted_average(biomass, weights), [12, 10, np.nan])


def test_a_forward_average_weighs_its_first_year_like_the_second():
    biomass, catch = simulated("linear", 0.05)
    found = reconstruct_biomass(biomass.loc[1980:], catch, methods=list(RATES), direction="forward", replicates=100)
    weights = found.bootstrap.weight.unstack("method")
    np.testing.assert_allclose(weights.loc[1970], weights.loc[1971])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "nothing to reconstruct"),
        ({"years": (2050, 2060)}, "holds no assessed year"),
        ({"years": (1996, 1999)}, "a fit needs 5"),
        ({"years": (1980, 1999), "methods": ["schafer"]}, 'Did you mean "schaefer"'),
        ({"first_biomass": 100}, "direction='forward'"),
        ({"replicates": 10**9}, "Give 10 to 100,000"),
    ],
)
def test_an_impossible_request_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        reconstruct_biomass(*simulated("linear"), **options)
