from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from drifter.column.foraging.cohort import run_cohort
from drifter.column.foraging.environment import build_environment
from drifter.column.foraging.search import F_MINUS_M, RuleScores, for_life, generic_schedule, grid_of, score_rules
from drifter.column.foraging.settings import EnvironmentSettings, RuleGrid
from drifter.kernels.foraging_settings import ForagingConstants


def world(constants=None, **environment):
    return build_environment(EnvironmentSettings(**environment), ForagingConstants(**constants or {}))


def test_the_default_grid_has_105_rules_and_f_minus_m():
    grid = grid_of(RuleGrid())
    assert len(np.unique(grid, axis=0)) == len(grid) == 106
    assert tuple(grid[-1]) == F_MINUS_M


def test_under_a_fixed_mortality_survival_is_its_exponential_over_the_hours_lived():
    fixed = world({"fish_density": 0}).simplified()["fixed invertebrates"]
    lives = run_cohort(fixed, for_life(F_MINUS_M))
    unspent = lives.hours - lives.mortality.sum(axis=2) / 0.01  # the part of the last hour that is past 15 mm
    assert ((unspent >= 0) & (unspent < 1)).all() and unspent.std() > 0.1
    assert lives.fitness()[0] == pytest.approx(np.exp(-0.01 * (lives.hours - unspent)).mean())


def test_a_larva_that_starves_is_started_again_so_that_later_intervals_are_scored():
    schedule = for_life(F_MINUS_M)
    schedule[0, 0, 0] = 0  # food is worth nothing to it at 5 mm
    lives = run_cohort(world(), schedule)
    assert lives.fitness()[0] == 0
    assert lives.survival_per_mm()[0, 0] == 0
    assert lives.survival_per_mm()[0, 3:] == pytest.approx(
        run_cohort(world(), for_life(F_MINUS_M)).survival_per_mm()[0, 3:], rel=0.02
    )


def test_a_rules_score_does_not_depend_on_threads_or_on_the_rules_beside_it():
    small, rules = world({"cells": 6, "cell_height": 8}), grid_of(RuleGrid())[40:60]
    with ThreadPoolExecutor(3) as pool:
        scores = score_rules(small, rules, pool)
    assert scores.fitness.tolist() == run_cohort(small, for_life(rules[::-1])).fitness()[::-1].tolist()
    assert len(set(scores.fitness)) == 20


def made_up(per_mm):
    per_mm = np.array(per_mm, float)
    return RuleScores(np.eye(4)[: len(per_mm)], per_mm.prod(axis=1), per_mm)


def test_strategies_are_put_together_from_the_winners():
    scores = made_up([[0.9] * 3 + [0.5] * 7, [0.6] * 3 + [0.8] * 7, [0.1] * 9 + [0.85]])
    assert scores.fixed().tolist() == [1] * 10
    assert scores.one_switch().tolist() == [0] * 3 + [1] * 7
    assert scores.by_length().tolist() == [0] * 3 + [1] * 6 + [2]
    assert scores.with_cues(["light"]).rules.tolist() == [[0, 1, 0, 0]]


def test_the_generic_rule_has_the_best_sum_of_ranks_though_it_wins_nowhere():
    here, there = ([[survival] * 10 for survival in order] for order in ((0.9, 0.1, 0.8, 0.2), (0.1, 0.9, 0.8, 0.2)))
    assert generic_schedule([made_up(here), made_up(there)]).tolist() == [[0, 0, 1, 0]] * 10
