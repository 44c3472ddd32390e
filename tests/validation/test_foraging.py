"""The compiled hour against the reference values, and against the paper's equations written out in plain NumPy."""

import numpy as np
import pytest
from scipy.special import lambertw

from drifter.biology import foraging
from drifter.biology.foraging_rule import NOWHERE, choose, hunger_cue, live
from drifter.column.foraging.environment import build_environment
from drifter.column.foraging.settings import EnvironmentSettings
from drifter.kernels.foraging_settings import ForagingConstants
from tests.validation.reference_values import reference


@pytest.fixture(scope="module")
def environment():
    return build_environment(EnvironmentSettings(), ForagingConstants())


def test_single_hours_match_the_reference(environment):
    cells, c = environment.cells, environment.constants
    for _, row in reference("foraging_step").iterrows():
        k, hour, weight = int(row.depth_m / 2), int(row.hour), foraging.weight_of(row.length_mm)
        gut, light = 0.06 * weight * row.fullness, environment.surface_light[hour] * cells.transmission[k]
        water = (light, cells.beam[k], cells.prey[k], environment.temperature[k])
        after = live(*np.array([[weight, gut, row.activity, 0, *water]]).T.copy(), c)
        sees, seen_from = foraging.visual_ranges(row.length_mm, light, cells.beam[k], c)
        caught = foraging.catch(row.activity * foraging.prey_met(row.length_mm, sees, cells.prey[k]), weight, c)
        computed = {
            "weight_mg": weight,
            **dict(zip(("light", "beam_attenuation_per_m", "prey_mg_m3", "temperature_C"), water, strict=True)),
            "light_cue": environment.light_cue[hour],
            "larva_range_mm": 1000 * sees,
            "fish_range_mm": 1000 * seen_from,
            "intake_mg": caught,
            "F_per_h": foraging.eaten(caught, weight, gut) / weight,
            "fish_mortality_per_h": after.fish[0],
            "invertebrate_mortality_per_h": after.invertebrates[0],
            "demand_mg": foraging.budget(weight, np.log(weight), environment.temperature[k], c).demand,
            "next_weight_mg": after.weight[0],
            "next_gut_mg": after.gut[0],
        }
        assert computed == pytest.approx(row.iloc[5:].to_dict(), rel=1e-6, abs=1e-14)


def plain_hour(w, gut, speed, light, beam, prey, temperature):
    """Appendix C with the default constants: F, the two mortalities, and the next weight and gut."""
    length = np.exp((np.log(w) + 9.2) / 3.9)
    metres, eye = length / 1000, light / (1 + light)
    sees, seen_from = (
        2 / beam * lambertw(beam * np.sqrt(image * eye) / 2).real
        for image in (metres**2 * 0.375 * (0.05 * length) ** 2 / 0.015, 225 * metres**2)
    )
    met = 0.5 * np.pi * sees**2 * speed * metres * prey / (0.01 * w)
    caught = 3600 * 0.01 * w * 0.5 * met / (1 + 5 * met)
    fish = 3600 * 0.5 * np.pi * seen_from**2 * 0.1 * 5e-4
    invertebrates = 3600 * 1.78e-5 * length**-1.3 * (0.5 * speed + 0.5)
    x, t = np.log(w), temperature
    g = np.log1p((1.2 + 1.8 * t - 0.078 * t * x - 0.0946 * t * x**2 + 0.0105 * t * x**3) / 100) / 24
    respired, at_7 = (3600 * 2.38e-7 * w**0.9 * np.exp(0.088 * degrees) for degrees in (t, 7))
    demand = (g * w + respired) / 0.75
    grown = np.where(demand <= gut, w * np.exp(g), w + 0.75 * gut - respired) - speed * at_7
    new_gut = np.minimum(gut - np.minimum(demand, gut) + caught, 0.06 * grown)
    return np.minimum(caught, 0.06 * w - gut) / w, fish, invertebrates, grown, new_gut


def some_larvae(count=300):
    random = np.random.default_rng(3)
    length = random.uniform(4, 16, count)
    weight = np.exp(3.9 * np.log(length) - 9.2)
    return random, length, weight, 0.06 * weight * random.uniform(0, 1, count) ** 2


def test_an_hour_follows_the_papers_equations(environment):
    random, length, weight, gut = some_larvae()
    activity, climb, beam, prey, temperature = random.uniform((0, -1, 0.1, 0, 2), (1, 1, 1, 20, 12), (300, 5)).T.copy()
    light = 10 ** random.uniform(-5, 3, 300)
    after = live(weight, gut, activity, climb * 3.6 * length, light, beam, prey, temperature, environment.constants)
    _, *expected = plain_hour(weight, gut, np.maximum(activity, abs(climb)), light, beam, prey, temperature)
    np.testing.assert_allclose([after.fish, after.invertebrates, after.weight, after.gut], expected, rtol=1e-6)


def test_the_choice_is_the_best_of_all_within_reach_and_above_the_floor(environment):
    random, length, weight, gut = some_larvae()
    cells, activities = environment.cells, np.linspace(0, 1, 6)
    floor, theta, daylight = (
        random.uniform(5, 90, 300),
        random.uniform(0, 1, 300) ** 3,
        10 ** random.uniform(-2, 3, 300),
    )
    depth, scale = floor * random.uniform(0, 0.8, 300), random.uniform(0.5, 2, (35, 300))
    cell, activity = choose(weight, gut, depth, theta, daylight, floor, scale, cells, 1.0, environment.constants)

    climb = abs(cells.depth[:, None] - depth) / (3.6 * length)
    speed = np.maximum(climb, activities[:, None, None])
    water = (daylight * cells.transmission[:, None], cells.beam[:, None], cells.prey[:, None] * scale, 7.0)
    food, fish, invertebrates, *_ = plain_hour(weight, gut, speed, *water)
    score = np.where((climb <= 1) & (cells.depth[:, None] <= floor), theta * food - fish - invertebrates, -np.inf)
    chosen = score[np.rint(5 * activity).astype(int), cell, np.arange(300)]
    np.testing.assert_allclose(chosen, score.max(axis=(0, 1)), rtol=0, atol=1e-9)
    assert len(set(cell)) > 15 and len(set(activity)) == 6


def test_a_larva_far_below_the_cells_can_reach_none(environment):
    weight, gut, depth, theta, light, floor = np.array([[0.05], [0], [200], [1], [500], [300.0]])
    choice = choose(
        weight, gut, depth, theta, light, floor, np.ones((1, 1)), environment.cells, 1.0, environment.constants
    )
    assert choice.cell[0] == NOWHERE


def test_lengths_of_5_and_15_mm_weigh_what_the_paper_says():
    assert [foraging.weight_of(5.0), foraging.weight_of(15.0)] == pytest.approx([0.053762, 3.90164], rel=1e-5)


def test_the_light_cue_peaks_at_3_and_21_and_is_zero_at_noon_and_midnight(environment):
    assert set(np.argsort(environment.light_cue)[-2:]) == {3, 21}
    assert environment.light_cue[[0, 12]] == pytest.approx(0, abs=1e-9)


def test_hunger_is_the_empty_share_of_the_gut_to_a_power():
    assert [hunger_cue(gut, 1.0, 4.0) for gut in (0.0, 0.03, 0.06)] == pytest.approx([1, 1 / 16, 0])


def test_a_larva_starts_half_full_and_is_dead_below_3_micrograms(environment):
    assert (foraging.START_FULLNESS, foraging.STARVED_WEIGHT) == (0.5, 0.003)
    needs = foraging.budget(0.004, np.log(0.004), 7.0, environment.constants)
    assert 0 < foraging.next_weight(0.004, 0.0, 1e4, needs, environment.constants) < 0.003


def test_an_hour_is_shared_between_two_sizes_by_length():
    before, after = (np.exp(3.9 * np.log(length) - 9.2) for length in (5.9, 6.3))
    assert [foraging.share_shorter(length, before, after) for length in (5.0, 6.0, 7.0)] == pytest.approx([0, 0.25, 1])
