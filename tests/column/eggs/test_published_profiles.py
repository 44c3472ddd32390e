"""Butler et al. (2020) from the author's own profiles, and independently computed solutions."""

from typing import get_args

import numpy as np
import pandas as pd
import pytest

from drifter.column import egg_column
from drifter.column.eggs.schemes import Scheme, integrate
from drifter.column.eggs.steady_state import exact_shares, walk_shares

DAYS = {("SB1", "LS"): 98, ("SB1", "HS"): 78, ("SB2", "LS"): 85, ("SB2", "HS"): 108}


@pytest.fixture(scope="module")
def reference(shared):
    return shared / "biology/reference"


def solve(reference, **eggs):
    water = {"profile": str(reference / "egg-column/profiles.csv")}
    stages = [{"name": "unused", "neutral_salinity": 30}]  # in place of the species' own, which only cost time here
    cod, *others = ({"species": name, "stages": stages} for name in ("cod", "haddock", "saithe"))
    eggs = {**cod, "compare": others, **eggs}
    return {
        station: egg_column({"water": water | {"select": {"station": station}}, "eggs": eggs})
        for station in ("SB1", "SB2")
    }


def one_profile(results, station, stratification):
    return results[station].sel(profile=f"{station} day {DAYS[station, stratification]}")


@pytest.fixture(scope="module")
def by_quantiles(reference):
    return solve(reference, count=40_000)


def table4(results, published, suffix=""):
    for row in published.itertuples():
        if row.part == "a":
            eggs, other = row.comparison.split("-")
            found = one_profile(results, row.station, row.stratification)[f"rmsd{suffix}"].sel(eggs=eggs, other=other)
        else:
            found = results[row.station][f"rmsd_stratification{suffix}"].sel(eggs=row.comparison)
        yield float(found)


def test_table_4_is_reproduced(reference, by_quantiles):
    published = pd.read_csv(reference / "egg-column/table4.csv")
    assert len(published) == 18
    mean_only, varied = (list(table4(by_quantiles, published, suffix)) for suffix in ("_mean_only", ""))
    np.testing.assert_allclose(mean_only, published["published_mean_only"], atol=0.006)
    np.testing.assert_allclose(varied, published["published_monte_carlo"], atol=0.031)
    np.testing.assert_allclose(varied, published["computed_varied"], atol=1e-4)


def test_table_4_is_reproduced_by_75000_draws(reference):
    published = pd.read_csv(reference / "egg-column/table4.csv")
    found = list(table4(solve(reference, variation="draws"), published))
    np.testing.assert_allclose(found, published["published_monte_carlo"], atol=0.06)


@pytest.mark.parametrize(
    ("scheme", "variable", "column"),
    [
        ("exact", "fraction_mean_only", "mean_only_fraction"),
        ("exact", "fraction", "varied_fraction"),
        ("upwind", "fraction", "varied_upwind_walk_fraction"),
        ("fitted", "fraction", "varied_fitted_walk_fraction"),
    ],
)
def test_distributions_match_the_reference(reference, by_quantiles, scheme, variable, column):
    results = by_quantiles if scheme == "exact" else solve(reference, count=40_000, scheme=scheme)
    expected = pd.read_csv(reference / "egg-column/distributions.csv")
    for (station, stratification, species), rows in expected.groupby(["station", "stratification", "species"]):
        found = one_profile(results, station, stratification)[variable].sel(eggs=species)
        np.testing.assert_allclose(found, rows[column], atol=1e-5)


def test_the_papers_shares_and_medians_are_reproduced(by_quantiles):
    inshore, offshore = (one_profile(by_quantiles, station, "HS") for station in ("SB1", "SB2"))
    gadoids = {"eggs": ["cod", "haddock", "saithe"]}
    np.testing.assert_allclose(inshore["fraction"].sel(gadoids)[:2, :4].sum("depth"), [0.84, 0.92], atol=0.01)
    np.testing.assert_allclose(inshore["median_depth"].sel(gadoids)[:2], [6, 4.5], atol=0.1)
    np.testing.assert_allclose(offshore["fraction"].sel(gadoids)[:, 0], [0.71, 0.81, 0.95], atol=0.01)


def test_steady_states_match_the_reference(reference):
    for (diffusivity, rise), rows in pd.read_csv(reference / "steady_state.csv").groupby(["K_m2_s", "w_up_m_s"]):
        water, shares = (np.full(17, rise), np.full(17, diffusivity), 2.5), np.empty(16)
        exact_shares(*water, np.empty(16), shares)
        np.testing.assert_allclose(shares, rows["exact_fraction"], atol=1e-9, rtol=0)
        for scheme in ("upwind", "fitted"):
            walk_shares(*water, scheme == "fitted", shares)
            np.testing.assert_allclose(shares, rows[f"{scheme}_walk_fraction"], atol=1e-9, rtol=0)


@pytest.mark.parametrize("scheme", get_args(Scheme))
def test_transient_schemes_match_the_reference(reference, scheme):
    cases = pd.read_csv(reference / "transient.csv").groupby(["K_m2_s", "w_up_m_s", "hours"])
    for (diffusivity, rise, hours), rows in cases:
        water = np.full(17, rise), np.full(17, diffusivity), 2.5
        found = integrate(scheme, np.eye(16)[12], *water, 120.0, int(30 * hours))
        np.testing.assert_allclose(found, rows[scheme.replace("upwind", "upstream")], atol=1e-8, rtol=0)


def test_fine_bins_reach_the_continuous_solution(reference):
    cases = pd.read_csv(reference / "transient.csv").groupby(["K_m2_s", "w_up_m_s", "hours"])
    for (diffusivity, rise, hours), rows in cases:
        water = np.full(321, rise), np.full(321, diffusivity), 0.125
        found = integrate("fitted", np.repeat(np.eye(16)[12], 20) / 20, *water, 0.25, int(14_400 * hours))
        np.testing.assert_allclose(found.reshape(16, 20).sum(axis=1), rows["exact"], atol=5e-4)
