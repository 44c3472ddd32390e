"""The strategies of one environment, each run beside the optimum."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from drifter.column.foraging.cohort import CohortResult, run_cohort
from drifter.column.foraging.dynamic_programme import solve
from drifter.column.foraging.environment import Environment
from drifter.column.foraging.lookahead import OPTIMUM, OTHER_SCORES
from drifter.column.foraging.search import F_MINUS_M, RuleScores, best_fixed_cell, for_life, score_rules
from drifter.numerics.arrays import Float64s


@dataclass(frozen=True)
class StrategyComparison:
    environment: Environment
    scores: RuleScores
    schedules: dict[str, Float64s]
    """Of FP, pLdP and LdP."""
    baseline_depth: float
    lives: dict[str, CohortResult]
    """By strategy, with the optimum last."""
    settled: bool
    """Whether the dynamic programme converged."""

    def fitness(self, strategy: str) -> float:
        return float(self.lives[strategy].fitness()[0])

    def percent_of_optimum(self, survival: float) -> float:
        return 100 * survival / (self.fitness("optimum") or np.nan)


def compare(
    environment: Environment, rules: Float64s, pool: Executor, other_scores: bool = False
) -> StrategyComparison:
    """Search the rules, solve for the optimum, and run the winners."""
    plain = for_life(F_MINUS_M)
    solving = pool.submit(solve, environment)
    scores = score_rules(environment, rules, pool)
    schedules, cell = scores.strategies(environment), best_fixed_cell(environment, pool)
    to_come, settled = solving.result()
    others = OTHER_SCORES if other_scores else {}
    runs = {
        "BL": pool.submit(run_cohort, environment.only_cell(cell), plain, record=True),
        **{
            name: pool.submit(run_cohort, environment, plain, score=score, record=True)
            for name, score in others.items()
        },
        **{
            name: pool.submit(run_cohort, environment, beta, record=True)
            for name, beta in {"F-m": plain, **schedules}.items()
        },
        "optimum": pool.submit(run_cohort, environment, plain, score=OPTIMUM, to_come=to_come, record=True),
    }
    lives = {name: future.result() for name, future in runs.items()}
    return StrategyComparison(environment, scores, schedules, float(environment.cells.depth[cell]), lives, settled)
