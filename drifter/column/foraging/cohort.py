"""A run: 24 larvae, one released at each hour, grow from 5 to 15 mm. Nothing is random."""

from typing import NamedTuple

import numpy as np

from drifter.biology.foraging import GUT_SHARE, START_FULLNESS, STARVED_WEIGHT, share_shorter, weight_of
from drifter.biology.foraging_rule import boldness, choose, hunger_cue, live
from drifter.column.foraging.environment import Environment
from drifter.column.foraging.lookahead import PROXIMATE, choose_by_outcome
from drifter.numerics.arrays import Float64s
from drifter.numerics.elementary import clip
from drifter.numerics.jit import compiled

FIRST_LENGTH, INTERVALS = 5, 10  # mm, and intervals of a millimetre
LARVAE = 24
START_DEPTH = 10.0
LONGEST_LIFE = 99 * 24  # hours
RECORDED = ("hours", "depth", "activity", "fish", "invertebrates", "growth", "hunger")


class CohortResult(NamedTuple):
    """What became of each strategy's larvae."""

    mortality: Float64s
    """Summed over each interval, by (strategy, larva, interval); infinite where it starved or ran out of time."""
    hours: Float64s
    """From release to 15 mm, by (strategy, larva); infinite if it died on the way."""
    totals: Float64s
    """Sums of RECORDED by (strategy, larva, interval, hour of day, quantity), if they were asked for."""

    def fitness(self) -> Float64s:
        """Mean survival to 15 mm, by strategy."""
        return np.exp(-self.mortality.sum(axis=2)).mean(axis=1)

    def survival_per_mm(self) -> Float64s:
        """Mean survival by (strategy, interval)."""
        return np.exp(-self.mortality).mean(axis=1)


def run_cohort(
    environment: Environment,
    schedules: Float64s,
    *,
    score: int = PROXIMATE,
    to_come: Float64s | None = None,
    record: bool = False,
    revive: bool = True,
) -> CohortResult:
    """Run each schedule, which gives β by (interval, 4). Any other `score` makes no use of β.

    With `revive`, a larva that dies starts again at the next whole millimetre, so that every interval is scored.
    """
    schedules = np.array(schedules, float, order="C", ndmin=3)
    count = len(schedules) * LARVAE
    mortality, hours = np.zeros((count, INTERVALS)), np.zeros(count)
    totals = np.zeros((count if record else 0, INTERVALS, 24, len(RECORDED)))
    lives = CohortResult(mortality, hours, totals)
    _grow(environment, schedules, score, np.empty((0, 0, 0, 0)) if to_come is None else to_come, revive, lives)
    return CohortResult(*(values.reshape(-1, LARVAE, *values.shape[1:]) for values in lives))


@compiled
def _grow(
    environment: Environment, schedules: Float64s, score: int, to_come: Float64s, revive: bool, lives: CohortResult
) -> None:
    """The first `n` larvae of each array are still growing; one that finishes gives its place to the last of them."""
    mortality, hours, totals = lives
    cells, c, n = environment.cells, environment.constants, hours.size
    # Arrays are taken out of their tuples here: in a loop, numba would count references to them at every use.
    depths, transmissions, beams, preys = cells
    temperatures, lights, cues = environment.temperature, environment.surface_light, environment.light_cue
    larva, interval, age = np.arange(n), np.zeros(n, np.int64), np.zeros(n, np.int64)
    start_depth = clip(START_DEPTH, depths[0], depths[-1])
    weights = np.array([weight_of(float(FIRST_LENGTH + i)) for i in range(INTERVALS + 1)])  # at each whole millimetre
    weight = np.full(n, weights[0])
    gut, depth, hour = START_FULLNESS * GUT_SHARE * weight, np.full(n, start_depth), larva % 24
    theta, hunger, daylight, no_floor = np.empty(n), np.empty(n), np.empty(n), np.full(n, np.inf)
    climbed, light, beam, prey, temperature = np.empty(n), np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    even, top_activity = np.ones((1, n)), environment.top_activity
    while n:
        for p in range(n):
            s, i = larva[p] // LARVAE, interval[p]
            hunger[p], daylight[p] = hunger_cue(gut[p], weight[p], schedules[s, i, 3]), lights[hour[p]]
            theta[p] = boldness(schedules[s, i, 0], schedules[s, i, 1], schedules[s, i, 2], cues[hour[p]], hunger[p])
        if score == PROXIMATE:
            cell, activity = choose(weight[:n], gut, depth, theta, daylight, no_floor, even, cells, top_activity, c)
        else:
            cell, activity = choose_by_outcome(score, weight[:n], gut, depth, hour, environment, to_come)
        for p in range(n):
            k = cell[p]
            climbed[p], depth[p], light[p] = depths[k] - depth[p], depths[k], daylight[p] * transmissions[k]
            beam[p], prey[p], temperature[p] = beams[k], preys[k], temperatures[k]
        after = live(weight[:n], gut, activity, climbed, light, beam, prey, temperature, c)
        grown, new_gut, fish, invertebrates = after

        for p in range(n - 1, -1, -1):
            who, i, risk = larva[p], interval[p], fish[p] + invertebrates[p]
            if len(totals):
                values = (1.0, depth[p], activity[p], fish[p], invertebrates[p], grown[p] / weight[p] - 1.0, hunger[p])
                for quantity in range(len(values)):
                    totals[who, i, hour[p], quantity] += values[quantity]
            if grown[p] < weights[i + 1]:
                mortality[who, i] += risk
            else:
                share = share_shorter(FIRST_LENGTH + i + 1.0, weight[p], grown[p])
                mortality[who, i] += share * risk
                interval[p] += 1
                if interval[p] < INTERVALS:
                    mortality[who, i + 1] += (1.0 - share) * risk
            weight[p], gut[p], hour[p] = grown[p], new_gut[p], (hour[p] + 1) % 24
            age[p] += 1
            hours[who] += 1
            if interval[p] < INTERVALS and (weight[p] < STARVED_WEIGHT or age[p] > LONGEST_LIFE):
                mortality[who, interval[p]] = hours[who] = np.inf
                interval[p] = interval[p] + 1 if revive else INTERVALS
                weight[p] = weights[interval[p]]
                gut[p], depth[p], hour[p], age[p] = START_FULLNESS * GUT_SHARE * weight[p], start_depth, who % 24, 0
            if interval[p] == INTERVALS:
                n -= 1
                larva[p], interval[p], age[p], hour[p] = larva[n], interval[n], age[n], hour[n]
                weight[p], gut[p], depth[p] = weight[n], gut[n], depth[n]
