"""The strategies of one environment, each run beside the optimum."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from drifter.biology.foraging_rule import Array
from drifter.column.foraging.cohort import Lives, run
from drifter.column.foraging.dynamic_programme import solve
from drifter.column.foraging.environment import World
from drifter.column.foraging.lookahead import OPTIMUM, OTHER_SCORES
from drifter.column.foraging.search import F_MINUS_M, Scores, best_fixed_cell, for_life, score_rules


@dataclass(frozen=True)
class Comparison:
    world: World
    scores: Scores
    schedules: dict[str, Array]
    """Of FP, pLdP and LdP."""
    baseline_depth: float
    lives: dict[str, Lives]
    """By strategy, with the optimum last."""
    settled: bool
    """Whether the dynamic programme converged."""

    def fitness(self, strategy: str) -> float:
        return float(self.lives[strategy].fitness()[0])

    def percent_of_optimum(self, survival: float) -> float:
        return 100 * survival / (self.fitness("optimum") or np.nan)


def compare(world: World, rules: Array, pool: Executor, other_scores: bool = False) -> Comparison:
    """Search the rules, solve for the optimum, and run the winners."""
    plain = for_life(F_MINUS_M)
    solving = pool.submit(solve, world)
    scores = score_rules(world, rules, pool)
    schedules, cell = scores.strategies(world), best_fixed_cell(world, pool)
    to_come, settled = solving.result()
    others = OTHER_SCORES if other_scores else {}
    runs = {
        "BL": pool.submit(run, world.only_cell(cell), plain, record=True),
        **{name: pool.submit(run, world, plain, score=score, record=True) for name, score in others.items()},
        **{name: pool.submit(run, world, beta, record=True) for name, beta in {"F-m": plain, **schedules}.items()},
        "optimum": pool.submit(run, world, plain, score=OPTIMUM, to_come=to_come, record=True),
    }
    lives = {name: future.result() for name, future in runs.items()}
    return Comparison(world, scores, schedules, float(world.cells.depth[cell]), lives, settled)
