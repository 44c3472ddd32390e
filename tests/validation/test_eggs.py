from dataclasses import astuple

import numpy as np
import pytest

from drifter.biology.eggs import days_to_hatch, terminal_velocity
from drifter.biology.species import SPECIES
from drifter.physics.mixing import wind_diffusivity
from drifter.physics.seawater import density, viscosity
from tests.validation.reference_values import reference

# Butler et al. (2020), Table 3: mean, standard error × 10⁴ and count of density (g/cm³ at 7 °C), then of diameter (mm).
TABLE_3 = {
    "cod": {
        "IAB": (1.0260, 0.522, 316, 1.4112, 49.16, 100),
        "II": (1.0259, 0.426, 340, 1.4235, 48.04, 100),
        "III": (1.0249, 0.361, 337, 1.4196, 46.64, 100),
        "IV": (1.0257, 0.557, 474, 1.4255, 54.89, 100),
        "V": (1.0258, 0.801, 238, 1.4191, 58.34, 80),
    },
    "haddock": {
        "IAB": (1.0248, 0.559, 421, 1.4193, 52.99, 89),
        "II": (1.0248, 0.428, 320, 1.4232, 52.31, 90),
        "III": (1.0256, 0.497, 442, 1.4428, 62.41, 89),
        "IV": (1.0251, 0.844, 258, 1.4425, 45.38, 88),
        "V": (1.0253, 0.621, 282, 1.4326, 47.33, 87),
    },
    "saithe": {
        "IAB": (1.0231, 0.344, 683, 1.2153, 39.17, 133),
        "II": (1.0231, 0.277, 840, 1.2000, 44.96, 137),
        "III": (1.0231, 0.352, 601, 1.2237, 31.57, 140),
        "V": (1.0217, 1.070, 115, 1.1703, 89.39, 20),
    },
}


def test_terminal_velocity_matches_the_reference():
    for row in reference("terminal_velocity").itertuples():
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


def test_the_rise_in_float32_is_that_in_float64():
    eggs = np.random.default_rng(1).uniform([0.5e-3, 25, 0, -2], [3e-3, 38, 40, 30], (500, 4)).astype(np.float32)
    single, double = ([terminal_velocity(*egg) for egg in rows] for rows in (eggs, eggs.astype(float)))
    np.testing.assert_allclose(single, double, rtol=2e-6, atol=2e-8)


def test_wind_mixes_by_sundbys_law():
    assert wind_diffusivity(0.0) == pytest.approx(76.1e-4)
    assert wind_diffusivity(10.0) == pytest.approx(302.1e-4)


@pytest.mark.parametrize("name", TABLE_3)
def test_the_bundled_eggs_have_the_published_densities_and_diameters(name):
    assert [stage.name for stage in SPECIES[name].stages] == list(TABLE_3[name])
    for stage, (mean, error, count, size, size_error, sized) in zip(
        SPECIES[name].stages, TABLE_3[name].values(), strict=True
    ):
        salinity, sd = stage.neutral_salinity.mean, stage.neutral_salinity.sd
        assert density(salinity, 7.0) == pytest.approx(1000 * mean, abs=0.06)
        spread = density(salinity + sd / 2, 7.0) - density(salinity - sd / 2, 7.0)
        assert spread == pytest.approx(0.1 * error * count**0.5, rel=0.005)
        assert (stage.diameter.mean, stage.diameter.sd) == pytest.approx(
            (size, 1e-4 * size_error * sized**0.5), abs=6e-5
        )


@pytest.mark.parametrize("name", TABLE_3)
@pytest.mark.parametrize(("trait", "place"), [("neutral_salinity", 2), ("diameter", 5)])
def test_a_species_is_its_stages_pooled_by_the_published_counts(name, trait, place):
    n = np.array([row[place] for row in TABLE_3[name].values()])
    means, sds = np.array([astuple(getattr(stage, trait)) for stage in SPECIES[name].stages]).T
    mean = n @ means / n.sum()
    sd = np.sqrt(((n - 1) @ sds**2 + n @ (means - mean) ** 2) / (n.sum() - 1))
    assert astuple(getattr(SPECIES[name], trait)) == pytest.approx((mean, sd), abs=2e-6)


@pytest.mark.parametrize(
    ("name", "days"), [("cod", [2, 5, 7, 10, 13]), ("haddock", [1, 3, 6, 9, 12]), ("saithe", [1, 3, 6, 9])]
)
def test_stages_begin_halfway_between_the_published_days_of_measurement(name, days):
    stages, incubation = SPECIES[name].stages, 14.025 * days[-1] / 13
    assert [stage.day for stage in stages] == days
    assert [stage.starts * incubation for stage in stages] == pytest.approx(
        [0, *np.convolve(days, [0.5, 0.5], "valid")], rel=1e-4
    )
