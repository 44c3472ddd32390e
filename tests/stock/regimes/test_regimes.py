"""Regimes on simulated stocks whose K is known."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import curve_fit
from scipy.stats import linregress

from drifter import InputError
from drifter.stock import correct_stock_weights, fit_regimes, hockey_stick_by_period


def simulated(capacities, noise=0.0, shape=1.45):
    """Biomass and catch from 1980, with Fmsy 0.3."""
    random, biomass, catch = np.random.default_rng(1), [500.0], []
    for k in capacities:
        now = biomass[-1]
        rate = 0.3 * (np.log(k / now) if shape == 1 else shape / (shape - 1) * (1 - (now / k) ** (shape - 1)))
        catch.append(now * random.uniform(0.1, 0.4))
        biomass.append(now * (1 + rate + random.normal(0, noise)) - catch[-1])
    return (pd.Series(values, range(1980, 1980 + len(values))) for values in (biomass, catch))


@pytest.mark.parametrize(("shape", "share"), [(0.7, 0.3046), (1, 1 / np.e), (1.45, 0.4379), (2, 0.5), (3, 3**-0.5)])
def test_known_regimes_and_their_reference_points_are_recovered(shape, share):
    found = fit_regimes(*simulated([1000] * 12 + [600] * 12, shape=shape), fmsy=0.3, shape=shape, ssb_share=0.5)
    assert found.breaks == [1992]
    bmsy = share * np.array([1000, 600])
    wanted = np.column_stack([[1000, 600], bmsy, 0.3 * bmsy, 0.15 * bmsy])
    np.testing.assert_allclose(found.periods[["k", "bmsy", "msy", "pseudo_blim"]], wanted, rtol=2e-4)


def test_k_and_the_residual_trend_are_what_scipy_finds():
    found = fit_regimes(*simulated(np.linspace(1200, 500, 30), 0.03), [], fmsy=0.3)
    years, (period,) = found.years, found.periods.itertuples()
    (k,), _ = curve_fit(lambda b, k: 0.3 * 1.45 / 0.45 * (1 - (b / k) ** 0.45), years.biomass, years.rate, [900])
    line = linregress(years.index, years.residual)
    assert (period.k, period.residual_slope, period.residual_slope_p) == pytest.approx(
        (k, line.slope, line.pvalue), 1e-4
    )
    assert "trend" in found.warnings[0]


def test_the_search_finds_what_trying_every_pair_of_breaks_finds():
    biomass, catch = simulated([900] * 15, 0.1)
    pairs = [pair for pair in combinations(range(1984, 1992), 2) if pair[1] - pair[0] >= 4]
    best = min(pairs, key=lambda pair: fit_regimes(biomass, catch, pair, fmsy=0.3).periods.ssq.sum())
    assert fit_regimes(biomass, catch, search=2, fmsy=0.3, shortest=4).breaks == list(best)


def test_production_above_the_curve_has_no_finite_k():
    found = fit_regimes(*simulated([1000] * 10), fmsy=0.01)
    assert found.periods.k.isna().all() and "no finite K" in found.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"breaks": [1970]}, "cannot start in 1970"),
        ({"breaks": [1990, 1991]}, "1 of the 3 years"),
        ({"search": 5}, "5 breaks cannot be placed"),
        ({"breaks": 1990}, "list of years"),
        ({"breaks": [1990], "search": 1}, "not clear"),
        ({"fmsy": 0}, "`fmsy` cannot be 0"),
        ({"shape": float("nan")}, "`shape` cannot be nan"),
    ],
)
def test_an_impossible_option_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        fit_regimes(*simulated([1000] * 20), **options)


def test_a_gap_or_a_catch_in_another_unit_is_refused():
    biomass, catch = simulated([1000] * 20)
    with pytest.raises(InputError, match="no value for 1990"):
        fit_regimes(biomass.drop(1990), catch)
    with pytest.raises(InputError, match="not in the same unit"):
        fit_regimes(biomass, 1000 * catch)


def test_stock_weights_are_the_survey_weight_and_then_means_of_neighbouring_ages():
    corrected = correct_stock_weights(pd.DataFrame({1: [0.4], 2: [1.0], 3: [3.0]}, [2000]), 0.06)
    assert corrected.loc[2000].tolist() == [0.06, 0.7, 2.0]


def test_blim_is_the_breakpoint_and_a_flat_period_is_warned_of():
    ssb, noise = np.tile(np.linspace(20, 200, 20), 2), np.exp(np.tile([0.02, -0.02], 20))
    recruits = np.append(5 * np.minimum(ssb[:20], 100), np.full(20, 80)) * noise
    found = hockey_stick_by_period(pd.DataFrame({"ssb": ssb, "recruits": recruits}, range(1980, 2020)), [2000])
    assert (found.blim[0], found.slope[0]) == pytest.approx((100, 5), rel=0.01)
    assert found.determined.tolist() == [True, False]
    assert "2000-2019: Blim is barely determined" in found.attrs["warnings"][0]
