"""The definitions on series small enough to judge by hand, and against the rule written as a plain loop."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drifter import InputError
from drifter.collapse import assess, collapse_probability, generation_time, list_definitions, score


def judged(values, definition, series="ssb", **options):
    return assess(pd.DataFrame({"year": range(2000, 2000 + len(values)), series: values}), definition, **options)


def marks(frame):
    return "".join("?" if pd.isna(collapsed) else ".C"[int(collapsed)] for collapsed in frame.collapsed)


@pytest.mark.parametrize(
    ("definition", "series", "values", "references", "wanted"),
    [
        (1, "total_biomass", [100, 20, 19], {"tbmsy": 100}, "..C"),
        (2, "total_biomass", [9, 9, 9, 99, 9, 9, 9, 9], {"tbmsy": 100}, "....CCCC"),
        (3, "ssb", [10, 100, 25, 24], {}, "...C"),
        (9, "ssb", [100, 20, 19], {"msy_btrigger": 50, "bpa": 500}, "..C"),
        (10, "ssb", [100, 10, 9], {"bpa": 50}, "..C"),
        ("below-blim", "ssb", [60, 50, 49, None, 49], {"blim": 50}, "..C?C"),
        (13, "ssb", [100, *[20] * 11], {}, "." + "C" * 10 + "."),
        (15.1, "total_biomass", [190, 190, 10, 10], {}, "..CC"),
        (16, "catch", [9, 300, 30, 29], {}, "C..C"),
        (17, "catch", [9, 300, 30, 31], {}, "..C."),
        (18, "catch", [50, 9], {"msy": 50}, ".C"),
        (19, "catch", [100, 1, 1, None, 1, 100], {}, ".????."),
        (20, "catch", [100, 1, 1, 100, 1, 1, 1], {}, "....CCC"),
        (21.2, "ssb", [100, *[20] * 12], {}, "." + "C" * 12),
    ],
)
def test_a_definition_marks_the_years_that_its_wording_says(definition, series, values, references, wanted):
    assert marks(judged(values, definition, series, generation_time=2, reference_points=references)) == wanted


def test_the_proposed_definition_names_each_state():
    found = judged([100, 25, 100, 20, 20, 20, 60, 101, 101], "proposed", generation_time=2)
    fine, low, rising = "not collapsed", "collapse", "potential recovery"
    assert found.state.tolist() == [fine, "temporary fluctuation", fine, low, low, rising, rising, fine, fine]
    assert found.provisional.tolist() == [False] * 8 + [True]
    assert judged(100 * 0.95 ** np.arange(30), "proposed", generation_time=2).state.iloc[-1] == "gradual depletion"


def proposed_by_loop(values, generation):
    window, ahead = max(10, int(3 * generation + 0.5)), max(1, int(generation + 0.5))
    held, collapsed = 0, [False]
    for year in range(1, len(values)):
        now, mean, recent = (
            values[year],
            np.mean(values[year : year + ahead]),
            max(values[max(0, year - window) : year]),
        )
        held = 0 if now > held else held
        if 10 * max(now, mean) <= 3 * recent + 1e-9:
            held = max(held, recent)
        collapsed.append(10 * mean <= 3 * held + 1e-9 and (10 * now <= 3 * held or collapsed[-1]))
    return collapsed


@given(st.lists(st.sampled_from([1, 3, 9, 10, 30, 31, 100, 120]), min_size=2, max_size=40), st.floats(0.5, 9))
def test_the_proposed_definition_is_its_plain_loop_in_any_unit(values, generation):
    found = judged(np.array(values) * 0.37, 21.2, generation_time=generation)
    assert found.collapsed.tolist() == proposed_by_loop(values, generation)


def test_a_missing_input_is_not_evaluable_and_has_no_score():
    found = judged([100, 1], [12, 16, 21.2])
    assert marks(found) == "??????"
    assert list(found.reason.unique()) == ["no Blim", "no catch", "no generation time"]
    assert score(found)[["years_collapsed", "f1"]].isna().all(axis=None)


def test_blim_in_tonnes_beside_an_index_is_not_a_collapse():
    assert marks(judged([1.2, 0.8], 12, reference_points={"blim": 50_000})) == "??"


def test_scores_count_hits_false_alarms_and_misses():
    (row,) = score(judged([30, 35, 200, 45, 10, 100], 3, reference_points={"blim": 40})).itertuples()
    assert (row.tp, row.fp, row.fn) == (1, 1, 2)
    assert (row.f1, row.f05) == pytest.approx((2 / 5, 1.25 / 2.75))


def test_there_are_20_literature_definitions_and_270_simulated_ones():
    assert list_definitions("literature").definition.str.split(".").str[0].nunique() == 20
    assert list_definitions("simulated").description.nunique() == 270


@pytest.mark.parametrize(("name", "message"), [(21, "several forms"), ("below-blimm", "below-blim"), (99, "1 to 23.3")])
def test_an_unknown_definition_gets_the_known_ones(name, message):
    with pytest.raises(InputError, match=message):
        list_definitions(name)


def test_generation_time_is_the_mean_age_of_spawners_before_depletion():
    ages = pd.DataFrame({"year": [2000, 2000, 2001, 2001], "age": [2, 3] * 2, "n": [2, 3, 6, 1]})
    ages = ages.assign(weight=[1, 1, 1, 1], maturity=[0.5, 1] * 2)
    assert generation_time(ages) == pytest.approx((2.75 + 2.25) / 2)
    assert generation_time(ages, pd.Series({2000: 9, 2001: 1}), blim=5) == pytest.approx(2.75)


@pytest.mark.parametrize("definition", [3, 12, 21.2, "ssb-mean-50-pd1.5"])
def test_the_probability_is_the_share_of_paths_that_collapse_when_joined_to_the_history(definition):
    history, options = [100, 90, 70, 50], {"generation_time": 3, "reference_points": {"blim": 30}}
    paths = 50 * np.exp(np.random.default_rng(1).normal(-0.1, 0.4, (12, 6)).cumsum(axis=1))
    each = np.array([judged([*history, *path], definition, **options).collapsed[4:] for path in paths], dtype=bool)
    many = pd.DataFrame(np.tile(paths, (1000, 1)), columns=range(2004, 2010))
    found = collapse_probability(pd.Series(history, range(2000, 2004)), many, definition, **options)
    assert 0 < each.mean() < 1
    np.testing.assert_allclose(found.probability, each.mean(axis=0))
    np.testing.assert_allclose(found.cumulative, np.maximum.accumulate(each, axis=1).mean(axis=0))


def test_a_probability_that_cannot_be_evaluated_is_not_zero():
    found = collapse_probability(pd.Series({2000: 9.0}), pd.DataFrame({2001: [1.0]}), "below-blim")
    assert found.probability.isna().all() and found.attrs["reason"] == "no Blim"
