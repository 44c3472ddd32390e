import numpy as np
import pandas as pd
import pytest

from drifter.biology.eggs import days_to_hatch, terminal_velocity
from drifter.biology.species import SPECIES
from drifter.physics.seawater import density, viscosity


def test_terminal_velocity_matches_the_reference(shared):
    for row in pd.read_csv(shared / "biology/reference/terminal_velocity.csv").itertuples():
        found = terminal_velocity(
            row.diameter_mm / 1000, *map(float, (row.egg_salinity, row.salinity, row.temperature_C))
        )
        assert 1000 * found == pytest.approx(row.w_up_mm_s, rel=1e-7)


def test_a_cod_egg_rises_by_dallavalles_law():
    assert terminal_velocity(1.42e-3, 32.8, 35.0, 7.0) == pytest.approx(1.0982408e-3, rel=1e-7)


def test_a_small_heavy_egg_sinks_by_stokes_law():
    expected = 9.81 * 0.5e-3**2 * (density(34.0, 7.0) - density(35.0, 7.0)) / (18 * viscosity(34.0, 7.0))
    assert terminal_velocity(0.5e-3, 35.0, 34.0, 7.0) == pytest.approx(expected, rel=1e-12)


def test_an_egg_rests_at_its_neutral_salinity():
    assert terminal_velocity(1.4e-3, 33.0, 33.0, 4.0) == pytest.approx(0, abs=1e-15)


@pytest.mark.parametrize(("temperature", "days"), [(4.0, 23.355), (7.0, 14.025), (10.0, 8.422)])
def test_cod_hatch_as_pepin_found(temperature, days):
    cod = SPECIES["cod"]
    assert days_to_hatch(temperature, cod.days_at_zero, cod.per_degree) == pytest.approx(days, abs=5e-4)


@pytest.mark.parametrize("species", SPECIES.values(), ids=SPECIES)
def test_each_stage_covers_the_day_on_which_it_was_measured(species):
    incubation = days_to_hatch(7.0, species.days_at_zero, species.per_degree)
    ends = [stage.starts for stage in species.stages[1:]] + [1]
    assert all(stage.starts < stage.day / incubation < end for stage, end in zip(species.stages, ends, strict=True))


def test_the_bundled_species_are_the_authors_measurements(shared):
    rows = pd.read_csv(shared / "biology/reference/egg-column/species_by_stage.csv")
    assert len(rows) == sum(1 + len(species.stages) for species in SPECIES.values())
    for row in rows.itertuples():
        species = SPECIES[row.species]
        kind = {stage.name: stage for stage in species.stages}.get(row.stage, species)
        found = kind.diameter.mean, kind.diameter.sd, kind.neutral_salinity.mean, kind.neutral_salinity.sd
        expected = row.diameter_mean_mm, row.diameter_sd_mm, row.egg_salinity_mean, row.egg_salinity_sd
        assert found == pytest.approx(expected, abs=1e-6)


def test_the_rise_in_float32_is_that_in_float64():
    eggs = np.random.default_rng(1).uniform([0.5e-3, 25, 0, -2], [3e-3, 38, 40, 30], (500, 4)).astype(np.float32)
    single, double = ([terminal_velocity(*egg) for egg in rows] for rows in (eggs, eggs.astype(float)))
    np.testing.assert_allclose(single, double, rtol=2e-6, atol=2e-8)
