"""The definitions of Paper IV of Butler's thesis, each just above and just below its threshold."""

import pandas as pd
import pytest

from drifter.collapse import assess, mean_spawner_age, score

POINTS = {"blim": 100, "bpa": 100, "msy_btrigger": 50, "tbmsy": 100, "msy": 100}
B, S, C = "total_biomass", "ssb", "catch"
# The series, the threshold as a percentage of a reference of 100, and the years that the series must stay below it.
# The generation time is 4 years.
DEFINITIONS = {
    "1": (B, 20, 1),
    "2": (B, 20, 4),
    **{str(number): (S, percent, 1) for number, percent in zip(range(3, 9), (25, 10, 6, 5, 3, 1), strict=True)},
    "9": (S, 20, 1),
    "10": (S, 10, 1),
    "11": (S, 100, 1),
    "12": (S, 100, 1),
    "13": (S, 20, 1),
    "14": (S, 10, 1),
    "16": (C, 10, 1),
    "17": (C, 10, 1),
    "18": (C, 20, 1),
    "19": (C, 10, 4),
    "20": (C, 10, 6),
    **{f"{n}.{i}": (one, left, 4) for n, left in ((21, 30), (22, 20), (23, 10)) for i, one in enumerate((B, S, C), 1)},
}


def judged(definition, series, values, generation_time=4):
    table = pd.DataFrame({"year": range(1900, 1900 + len(values)), series: values})
    return assess(table, definition, generation_time=generation_time, reference_points=POINTS)


def collapses(*case, **options):
    return judged(*case, **options).collapsed.any()


@pytest.mark.parametrize("definition", DEFINITIONS)
def test_a_collapse_needs_the_published_depth_and_length(definition):
    series, threshold, years = DEFINITIONS[definition]
    below, above = 0.999 * threshold, 1.001 * threshold
    assert collapses(definition, series, [100, *[below] * years, 100])
    assert not collapses(definition, series, [100, *[above] * years, 100])
    assert not collapses(definition, series, [100, *[below] * (years - 1), 100])


@pytest.mark.parametrize(("definition", "series"), [("15.1", B), ("15.2", S)])
def test_definition_15_is_a_quarter_of_the_mean(definition, series):
    assert collapses(definition, series, [175.1, 24.9])
    assert not collapses(definition, series, [174.9, 25.1])


@pytest.mark.parametrize(("generation_time", "window"), [(2, 10), (5, 15)])
def test_the_recent_maximum_is_of_three_generations_or_ten_years(generation_time, window):
    assert collapses("13", S, [100, *[50] * (window - 1), 19], generation_time=generation_time)
    assert not collapses("13", S, [100, *[50] * window, 19], generation_time=generation_time)


def test_scores_are_weighted_harmonic_means_of_precision_and_recall():
    found = score(judged("3", S, [90, 80, 70, 600, 140, 90, 80, 600])).iloc[0]
    precision, recall = 2 / 3, 2 / 5
    assert found.f1 == pytest.approx(1 / (0.5 / precision + 0.5 / recall))
    assert found.f05 == pytest.approx(1 / (0.8 / precision + 0.2 / recall))


def test_the_mean_age_of_spawners_is_weighted_by_their_biomass():
    at_age = pd.DataFrame(
        {"year": 2000, "age": [2, 3, 4], "n": [100, 40, 10], "weight": [1, 2, 5], "maturity": [0.1, 0.5, 1]}
    )
    assert mean_spawner_age(at_age).mean_age.item() == pytest.approx((2 * 10 + 3 * 40 + 4 * 50) / 100)


@pytest.mark.parametrize("generations", [0, 0.5, 1, 1.5, 2])
@pytest.mark.parametrize("decline", range(10, 100, 10))
def test_a_simulated_definition_needs_its_decline_for_its_generations(decline, generations):
    name, years, left = f"ssb-max-{decline}-pd{generations:g}", max(1, int(4 * generations)), 100 - decline
    assert collapses(name, S, [100, *[0.999 * left] * years, 100])
    assert not collapses(name, S, [100, *[1.001 * left] * years, 100])
    assert not collapses(name, S, [100, *[0.999 * left] * (years - 1), 100])
