"""Butler et al. (2020) from the author's own profiles, which are not part of the project."""

import numpy as np
import pandas as pd
import pytest

from drifter.biology.species import SPECIES
from drifter.column import egg_column
from drifter.physics.stratification import stratification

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


def one_profile(results, station, layering):
    return results[station].sel(profile=f"{station} day {DAYS[station, layering]}")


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
    for (station, layering, species), rows in expected.groupby(["station", "stratification", "species"]):
        found = one_profile(results, station, layering)[variable].sel(eggs=species)
        np.testing.assert_allclose(found, rows[column], atol=1e-5)


def test_the_papers_shares_and_medians_are_reproduced(by_quantiles):
    inshore, offshore = (one_profile(by_quantiles, station, "HS") for station in ("SB1", "SB2"))
    gadoids = {"eggs": ["cod", "haddock", "saithe"]}
    np.testing.assert_allclose(inshore["fraction"].sel(gadoids)[:2, :4].sum("depth"), [0.84, 0.92], atol=0.01)
    np.testing.assert_allclose(inshore["median_depth"].sel(gadoids)[:2], [6, 4.5], atol=0.1)
    np.testing.assert_allclose(offshore["fraction"].sel(gadoids)[:, 0], [0.71, 0.81, 0.95], atol=0.01)


def test_stratification_matches_the_authors_profiles(shared):
    profiles = pd.read_csv(shared / "biology/reference/egg-column/profiles.csv")
    for _, rows in profiles.groupby(["station", "stratification"]):
        found = stratification(*rows[["depth_m", "salinity", "potential_temperature_C"]].to_numpy().T)
        stored = rows.iloc[0]
        # His N² is from stored densities, which differ from EOS-80 of his own S and T by up to 6e-4 kg/m³.
        assert found.total == pytest.approx(stored["N2"], abs=5e-8, rel=2e-4)
        assert found.thermal == pytest.approx(stored["N2_thermal"], rel=5e-3)
        assert found.haline == pytest.approx(stored["N2_haline"], rel=2e-4)


def test_the_bundled_species_are_the_authors_measurements(shared):
    rows = pd.read_csv(shared / "biology/reference/egg-column/species_by_stage.csv")
    assert len(rows) == sum(1 + len(species.stages) for species in SPECIES.values())
    for row in rows.itertuples():
        species = SPECIES[row.species]
        kind = {stage.name: stage for stage in species.stages}.get(row.stage, species)
        found = kind.diameter.mean, kind.diameter.sd, kind.neutral_salinity.mean, kind.neutral_salinity.sd
        expected = row.diameter_mean_mm, row.diameter_sd_mm, row.egg_salinity_mean, row.egg_salinity_sd
        assert found == pytest.approx(expected, abs=1e-6)
