"""The search over a grid of rules, and the strategies that are put together from its results."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import product

import numpy as np

from drifter.column.foraging.cohort import INTERVALS, run_cohort
from drifter.column.foraging.environment import Environment
from drifter.column.foraging.settings import RuleGrid
from drifter.numerics.arrays import Float64s, Int64s

F_MINUS_M = (1.0, 0.0, 0.0, 1.0)
CUES = ("risk", "light", "hunger")
_RULES_A_TASK = 16
RuleIndices = Int64s
"""A strategy: the index of a rule for each interval."""


def grid_of(search: RuleGrid) -> Float64s:
    """β by (rule, 4)."""
    hungers = [(0.0, 1.0), *product(sorted({*search.hunger} - {0}), sorted({*search.hunger_power}))]
    rules = product(sorted({0.0, *search.risk}), sorted({0.0, *search.light}), hungers)
    return np.array(list(dict.fromkeys([*((risk, light, *hunger) for risk, light, hunger in rules), F_MINUS_M])))


def for_life(rules: Float64s | Sequence[float]) -> Float64s:
    """Schedules that keep each rule in every interval."""
    return np.repeat(np.array(rules, ndmin=2)[:, None], INTERVALS, axis=1)


@dataclass(frozen=True)
class RuleScores:
    """How each rule did when kept for life."""

    rules: Float64s
    fitness: Float64s
    per_mm: Float64s

    def with_cues(self, cues: Iterable[str]) -> "RuleScores":
        """The rules that give no weight to any other cue."""
        kept = ~self.rules[:, [cue not in cues for cue in CUES] + [False]].any(axis=1)
        return RuleScores(self.rules[kept], self.fitness[kept], self.per_mm[kept])

    def fixed(self) -> RuleIndices:
        """FP: the best rule for life."""
        return np.full(INTERVALS, self.fitness.argmax())

    def one_switch(self) -> RuleIndices:
        """pLdP: the two rules, and the length between them, with the best product of survival per mm."""
        options = []
        for switch in range(1, INTERVALS):
            early, late = self.per_mm[:, :switch].prod(axis=1), self.per_mm[:, switch:].prod(axis=1)
            picks = np.where(np.arange(INTERVALS) < switch, early.argmax(), late.argmax())
            options.append((early.max() * late.max(), picks))
        return max(options, key=lambda option: option[0])[1]

    def by_length(self) -> RuleIndices:
        """LdP: the best rule in each interval."""
        return self.per_mm.argmax(axis=0)

    def strategies(self, environment: Environment) -> dict[str, Float64s]:
        """The schedules of FP, pLdP and LdP.

        A larva carries its gut and depth from one interval into the next, so a schedule of winners can do worse than a
        simpler one. Each kind includes the simpler kinds, and then takes the simpler schedule.
        """
        schedules = self.rules[np.array([self.fixed(), self.one_switch(), self.by_length()])]
        fitness = run_cohort(environment, schedules).fitness()
        return {name: schedules[fitness[: kind + 1].argmax()] for kind, name in enumerate(("FP", "pLdP", "LdP"))}


def score_rules(environment: Environment, rules: Float64s, pool: Executor) -> RuleScores:
    """Run every rule. The result does not depend on the number of threads."""
    tasks = [for_life(rules[first : first + _RULES_A_TASK]) for first in range(0, len(rules), _RULES_A_TASK)]
    lives = list(pool.map(lambda schedules: run_cohort(environment, schedules), tasks))
    fitness = np.concatenate([part.fitness() for part in lives])
    return RuleScores(rules, fitness, np.concatenate([part.survival_per_mm() for part in lives]))


def best_fixed_cell(environment: Environment, pool: Executor) -> int:
    """BL: the cell in which a larva that never moves, and sets its activity by F − m, does best."""
    columns = map(environment.only_cell, range(environment.cells.depth.size))
    lives = pool.map(lambda column: run_cohort(column, for_life(F_MINUS_M), revive=False), columns)
    return int(np.argmax([life.fitness()[0] for life in lives]))


def generic_schedule(scores: Sequence[RuleScores]) -> Float64s:
    """In each interval, the rule with the best sum of its ranks in the environments. Equal survival shares a rank."""
    from scipy.stats import rankdata

    ranks = np.sum([rankdata(one.per_mm, axis=0) for one in scores], axis=0)
    return scores[0].rules[ranks.argmax(axis=0)]
