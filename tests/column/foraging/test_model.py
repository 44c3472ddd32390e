import numpy as np
import pytest

from drifter import InputError
from drifter.column import foraging_column
from drifter.column.foraging.model import load
from drifter.column.foraging.settings import thesis_environments

FEW_RULES = {"risk": 0.025, "light": [0.025, 0.1], "hunger": 0.4, "hunger_power": 4}
COARSE = {"cells": 6, "cell_height": 8}


@pytest.fixture(scope="module", params=["LD", pytest.param("", marks=pytest.mark.slow)], ids=["late", "all four"])
def thesis(request):
    """By default the two late environments. test_reference_rules.py has all four."""
    environments = [one for one in thesis_environments() if one.name.endswith(request.param)]
    return foraging_column({"search": FEW_RULES, "environment": environments})


def survival(result, variant="reference"):
    table = result.tables["strategies"].query("variant == @variant")
    return table.pivot(index="environment", columns="strategy", values="survival")


def test_in_every_environment_each_richer_rule_does_better_and_the_optimum_best(thesis):
    found = survival(thesis)
    assert {"HP-LD", "LP-LD"} <= set(found.index)
    for _, one in found.iterrows():
        assert 0 < one["F-m"] < one["FP"] <= one["pLdP"] <= one["LdP"] < one["optimum"]
    assert thesis.warnings == []


def test_the_baseline_lives_at_20_m_as_published(thesis):
    assert thesis.tables["strategies"].query("environment == 'HP-LD' and strategy == 'BL'").depth.item() == 20


def test_the_optimum_goes_deeper_by_day_as_it_grows(thesis):
    depths = thesis.tables["behaviour"].query(
        "environment == 'HP-LD' and strategy == 'optimum' and quantity == 'depth'"
    )
    day, night = (depths.query("period == @period")["mean"].to_numpy() for period in ("day", "night"))
    assert day[0] < 25 and day[-1] > 55 and (day > night).all()


def test_the_differences_are_the_rms_of_the_behaviour_from_the_optimums(thesis):
    place = "environment == 'LP-LD' and quantity == 'depth' and period == 'day'"
    means = thesis.tables["behaviour"].query(place).pivot(index="length", columns="strategy", values="mean")
    expected = np.sqrt(np.mean((means["FP"] - means["optimum"]) ** 2))
    assert thesis.tables["differences"].query(place)["FP"].item() == pytest.approx(expected)


def test_all_the_cues_give_ldp_and_any_one_gives_less(thesis):
    cues = thesis.tables["cues"].pivot(index="environment", columns="cues", values="survival")
    assert cues["risk + light + hunger"].tolist() == survival(thesis)["LdP"].tolist()
    assert (cues[["risk", "light", "hunger"]].max(axis=1) < cues["risk + light + hunger"]).all()


def test_a_strategy_from_rich_water_does_worse_in_poor_water_than_the_local_one(thesis):
    moved = thesis.tables["moved"].pivot(index="environment", columns="strategy_from", values="survival")
    assert [moved.loc[name, name] for name in moved.index] == survival(thesis)["LdP"].tolist()
    assert moved.loc["LP-LD", "HP-LD"] < moved.loc["LP-LD", "LP-LD"]
    assert (moved["generic"] > survival(thesis)["F-m"]).all()


def test_further_analyses_add_their_scores_and_variants():
    analyses = {"scores": True, "without_activity": True, "simplified": True}
    search = {"risk": 0.1, "light": [], "hunger": []}
    result = foraging_column({"environment": {}, "constants": COARSE, "search": search, "analyses": analyses})
    plain = survival(result).iloc[0]
    assert (plain[["F/m", "Γ-m", "Γ/m"]] < plain["optimum"]).all() and (plain > 0).all()
    optimum = result.tables["strategies"].query("strategy == 'optimum'").set_index("variant").survival
    assert optimum["fixed invertebrates"] < optimum["no activity"] < optimum["reference"]
    assert optimum["reference"] < min(optimum["even temperature"], optimum["even prey"])


def test_water_without_prey_gets_a_warning_and_no_percentages():
    search = {"risk": [], "light": [], "hunger": []}
    result = foraging_column({"environment": {"prey": 0}, "constants": {"cells": 1}, "search": search})
    assert "no rule brings a larva to 15 mm" in result.warnings[0]
    assert (result.tables["strategies"].survival == 0).all()
    assert result.tables["strategies"].percent_of_optimum.isna().all()


def test_the_bundled_scenario_holds_the_four_environments_of_the_thesis():
    bundled = [environment.model_dump() for environment in load("foraging-column").environment]
    assert bundled == [environment.model_dump() for environment in thesis_environments()]


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        ({"environment": {"prey": {"peak": 9, "spred": 3}}}, 'Did you mean "spread"'),
        ({"environment": {"prey": -1}}, "between 0 and"),
        ({"environment": {"temperature": 281}}, "between -2.5 and 35"),
        ({"environment": {"prey": {"depths": [0, 10], "values": [1]}}}, "2 depths and 1 values"),
        ({"environment": {"prey": {"depths": [10, 0], "values": [1, 2]}}}, "greater than the one before"),
        ({"environment": [{"name": "a"}, {"name": "a"}]}, 'two environments are called "a"'),
        ({"search": {"risk": list(range(200)), "light": list(range(200))}}, "the limit is 20,000"),
        ({"release": []}, "Use `drifter run`"),
    ],
)
def test_a_bad_scenario_is_refused_with_its_cause(scenario, message):
    with pytest.raises(InputError, match=message):
        foraging_column(scenario)


def test_the_result_prints_briefly_shows_a_table_and_draws_its_figures(thesis):
    assert repr(thesis).startswith("<ForagingResult: survival from 5 to 15 mm in ") and len(repr(thesis)) < 100
    assert "optimum survival" in thesis._repr_html_()
    assert thesis.plot()["water"].axes[0].get_xlabel() == "Temperature (°C)"
