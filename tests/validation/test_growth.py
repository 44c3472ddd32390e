import numpy as np
import pytest

from drifter.biology.growth import (
    HATCH_LENGTH,
    HATCH_WEIGHT,
    JUVENILE_WEIGHT,
    juvenile_growth_rate,
    larval_growth_rate,
    length_at,
)
from tests.validation.reference_values import reference


def test_growth_rates_and_lengths_match_the_reference():
    table = reference("growth")
    for row in table.itertuples():
        law = larval_growth_rate if row.model == "folkvord" else juvenile_growth_rate
        assert law(np.log(row.dry_weight_mg), float(row.temperature_C)) == pytest.approx(row.g_per_day, rel=1e-8)
        assert length_at(np.log(row.dry_weight_mg)) == pytest.approx(row.length_folkvord_mm, rel=1e-8)


@pytest.mark.parametrize(("grams", "percent"), [(2, 7.41), (20, 2.62), (200, 1.02), (2000, 0.44)])
def test_juveniles_at_their_best_temperature_grow_as_bjornsson_published(grams, percent):
    best = 15.57 - 0.8426 * np.log(grams)
    assert 100 * juvenile_growth_rate(np.log(200 * grams), best) == pytest.approx(percent, abs=0.006)


def test_larvae_hatch_and_become_juveniles_at_the_thesis_weights():
    assert (HATCH_WEIGHT, JUVENILE_WEIGHT) == (0.059, 600)
    assert pytest.approx(reference("growth").length_folkvord_mm.min(), abs=0.005) == HATCH_LENGTH
