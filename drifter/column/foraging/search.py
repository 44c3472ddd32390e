"""The search over a grid of rules, and the strategies that are put together from its results."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from drifter.biology.foraging_rule import Array
from drifter.column.foraging.cohort import INTERVALS, run
from drifter.column.foraging.environment import World
from drifter.column.foraging.settings import Search

F_MINUS_M = (1.0, 0.0, 0.0, 1.0)
CUES = ("risk", "light", "hunger")
_RULES_A_TASK = 16
Picks = NDArray[np.int64]
"""A strategy: the index of a rule for each interval."""


def grid_of(search: Search) -> Array:
    """β by (rule, 4)."""
    hungers = [(0.0, 1.0), *product(sorted({*search.hunger} - {0}), sorted({*search.hunger_power}))]
    rules = product(sorted({0.0, *search.risk}), sorted({0.0, *search.light}), hungers)
    return np.array(list(dict.fromkeys([*((risk, light, *hunger) for risk, light, hunger in rules), F_MINUS_M])))


def for_life(rules: Array | Sequence[float]) -> Array:
    """Schedules that keep each rule in every interval."""
    return np.repeat(np.array(rules, ndmin=2)[:, None], INTERVALS, axis=1)


@dataclass(frozen=True)
class Scores:
    """How each rule did when kept for life."""

    rules: Array
    fitness: Array
    per_mm: Array

    def with_cues(self, cues: Iterable[str]) -> "Scores":
        """The rules that give no weight to any other cue."""
        kept = ~self.rules[:, [cue not in cues for cue in CUES] + [False]].any(axis=1)
        return Scores(self.rules[kept], self.fitness[kept], self.per_mm[kept])

    def fixed(self) -> Picks:
        """FP: the best rule for life."""
        return np.full(INTERVALS, self.fitness.argmax())

    def one_switch(self) -> Picks:
        """pLdP: the two rules, and the length between them, with the best product of survival per mm."""
        options = []
        for switch in range(1, INTERVALS):
            early, late = self.per_mm[:, :switch].prod(axis=1), self.per_mm[:, switch:].prod(axis=1)
            picks = np.where(np.arange(INTERVALS) < switch, early.argmax(), late.argmax())
            options.append((early.max() * late.max(), picks))
        return max(options, key=lambda option: option[0])[1]

    def by_length(self) -> Picks:
        """LdP: the best rule in each interval."""
        return self.per_mm.argmax(axis=0)

    def strategies(self, world: World) -> dict[str, Array]:
        """The schedules of FP, pLdP and LdP.

        A larva carries its gut and depth from one interval into the next, so a schedule of winners can do worse than a
        simpler one. Each kind includes the simpler kinds, and then takes the simpler schedule.
        """
        schedules = self.rules[np.array([self.fixed(), self.one_switch(), self.by_length()])]
        fitness = run(world, schedules).fitness()
        return {name: schedules[fitness[: kind + 1].argmax()] for kind, name in enumerate(("FP", "pLdP", "LdP"))}


def score_rules(world: World, rules: Array, pool: Executor) -> Scores:
    """Run every rule. The result does not depend on the number of threads."""
    tasks = [for_life(rules[first : first + _RULES_A_TASK]) for first in range(0, len(rules), _RULES_A_TASK)]
    lives = list(pool.map(lambda schedules: run(world, schedules), tasks))
    fitness = np.concatenate([part.fitness() for part in lives])
    return Scores(rules, fitness, np.concatenate([part.survival_per_mm() for part in lives]))


def best_fixed_cell(world: World, pool: Executor) -> int:
    """BL: the cell in which a larva that never moves, and sets its activity by F − m, does best."""
    columns = map(world.only_cell, range(world.cells.depth.size))
    lives = pool.map(lambda column: run(column, for_life(F_MINUS_M), revive=False), columns)
    return int(np.argmax([life.fitness()[0] for life in lives]))


def generic_schedule(scores: Sequence[Scores]) -> Array:
    """In each interval, the rule with the best sum of its ranks in the environments. Equal survival shares a rank."""
    from scipy.stats import rankdata

    ranks = np.sum([rankdata(one.per_mm, axis=0) for one in scores], axis=0)
    return scores[0].rules[ranks.argmax(axis=0)]
