"""Choices that need the whole outcome of every option: the optimum's, and those of the appendix's other scores."""

import numpy as np

from drifter.biology.foraging import (
    budget,
    catch,
    eaten,
    fish_mortality,
    fullness_of,
    invertebrate_mortality,
    invertebrate_threat,
    length_of,
    next_gut,
    next_weight,
    prey_met,
    reach,
    visual_ranges,
)
from drifter.biology.foraging_rule import ACTIVITIES, Choice
from drifter.column.foraging.dynamic_programme import mortality_to_come
from drifter.column.foraging.environment import Environment
from drifter.numerics.arrays import Float64s, Int64s
from drifter.numerics.elementary import log, maximum
from drifter.numerics.jit import compiled

PROXIMATE, OPTIMUM, FOOD_PER_RISK, GROWTH_LESS_RISK, GROWTH_PER_RISK = range(5)
OTHER_SCORES = {"F/m": FOOD_PER_RISK, "Γ-m": GROWTH_LESS_RISK, "Γ/m": GROWTH_PER_RISK}


@compiled
def choose_by_outcome(
    score: int,
    weight: Float64s,
    gut: Float64s,
    depth: Float64s,
    hour: Int64s,
    environment: Environment,
    to_come: Float64s,
) -> Choice:
    """The reachable cell and the activity that are best by `score`. Ties go to the first.

    Growth Γ is that which the gut can pay for once the hour's catch is in it. Food feeds growth only from the next
    hour, so no choice raises this hour's own growth, and a larva that went by that would never eat.
    """
    cells, c = environment.cells, environment.constants
    cell, activity = np.zeros(weight.size, np.int64), np.zeros(weight.size)
    for p in range(weight.size):
        w, log_weight, best = weight[p], log(weight[p]), -np.inf
        length, threat = length_of(log_weight), invertebrate_threat(log_weight, c)
        for k in range(cells.depth.size):
            climb = abs(cells.depth[k] - depth[p]) / reach(length)
            if climb > 1.0:
                continue
            light = environment.surface_light[hour[p]] * cells.transmission[k]
            sees, seen_from = visual_ranges(length, light, cells.beam[k], c)
            met, fish = prey_met(length, sees, cells.prey[k]), fish_mortality(seen_from, c)
            needs = budget(w, log_weight, environment.temperature[k], c)
            for level in range(ACTIVITIES):
                wanted = environment.top_activity * (level / (ACTIVITIES - 1))
                if level and wanted <= climb:  # the same speed as at rest
                    continue
                speed = maximum(wanted, climb)
                caught, risk = catch(met * speed, w, c), fish + invertebrate_mortality(threat, speed, c)
                if score == OPTIMUM:
                    grown = next_weight(w, gut[p], speed, needs, c)
                    fullness = fullness_of(next_gut(gut[p], caught, grown, needs), grown)
                    value = -risk - mortality_to_come(to_come, log(grown), (hour[p] + 1) % 24, k, fullness)
                else:
                    gain = eaten(caught, w, gut[p])
                    if score != FOOD_PER_RISK:
                        gain = next_weight(w, next_gut(gut[p], caught, w, needs), speed, needs, c) - w
                    value = gain / w - risk if score == GROWTH_LESS_RISK else gain / w / maximum(risk, 1e-300)
                if value > best:
                    best, cell[p], activity[p] = value, k, wanted
    return Choice(cell, activity)
