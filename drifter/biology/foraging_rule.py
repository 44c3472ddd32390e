"""The proximate rule, and the hour that follows from its choice, for a block of larvae.

The foraging column and the tracker's kernel both call `choose` and `live`. The innermost loops run over larvae and
have no branches, so they vectorise.
"""

from typing import NamedTuple

import numpy as np

from drifter.biology.foraging import (
    ForagingParameters,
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
from drifter.numerics.arrays import Float64s, Int64s
from drifter.numerics.elementary import exp, log, maximum
from drifter.numerics.jit import compiled, inlined
from drifter.physics.light import sun_direction, sun_heights, surface_light

ACTIVITIES = 6  # evenly spaced from rest to the top activity
NOWHERE = -1  # the cell of a larva that can reach none


class DepthCells(NamedTuple):
    """The depths that a larva chooses between, from the shallowest, and what they hold."""

    depth: Float64s
    transmission: Float64s
    """The share of the surface light that gets there."""
    beam: Float64s
    prey: Float64s


class Choice(NamedTuple):
    cell: Int64s
    activity: Float64s


class HourOutcome(NamedTuple):
    weight: Float64s
    gut: Float64s
    fish: Float64s
    """The hour's mortality from fish."""
    invertebrates: Float64s


@compiled
def daylight(
    day_of_year: int, hour: int, x: Float64s, y: Float64s, z: Float64s, noon_light: float
) -> tuple[Float64s, Float64s]:
    """The surface light at places given as unit vectors, and the cue l = |ln(E(hour + 1)/E(hour − 1))|.

    The cue is large at dawn and dusk, and zero at noon and midnight.
    """
    light = np.empty((3, x.size))
    for row in range(3):
        sun = sun_direction(float(day_of_year), hour + row - 1.0)
        for p in range(x.size):
            now, noon = sun_heights(sun, x[p], y[p], z[p])
            light[row, p] = surface_light(now, noon, noon_light)
    for p in range(x.size):
        light[0, p] = abs(log(light[2, p] / light[0, p]))
    return light[1], light[0]


@inlined
def hunger_cue(gut: float, weight: float, power: float) -> float:
    """The empty share of the gut, to a power."""
    return exp(power * log(maximum(1.0 - fullness_of(gut, weight), 1e-300)))


@inlined
def boldness(risk: float, light: float, hunger: float, light_cue: float, hunger_cue: float) -> float:
    """θ = β₁ + β₂·l + β₃·(1 − S)^β₄, the worth of food against the risk of death."""
    return risk + light * light_cue + hunger * hunger_cue


@compiled
def choose(
    weight: Float64s,
    gut: Float64s,
    depth: Float64s,
    theta: Float64s,
    at_surface: Float64s,
    floor: Float64s,
    prey_scale: Float64s,
    cells: DepthCells,
    top_activity: float,
    c: ForagingParameters,
) -> Choice:
    """The reachable cell above the floor, and the activity, with the highest θ·F − m. Ties go to the first.

    Larva p finds `cells.prey[k] * prey_scale[k, p]` in cell k; a `prey_scale` of one row serves every cell.
    """
    n = weight.size
    length, threat, worth, per_metre = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    for p in range(n):
        log_weight = log(weight[p])
        length[p] = length_of(log_weight)
        threat[p] = invertebrate_threat(log_weight, c)
    for p in range(n):
        worth[p] = theta[p] / weight[p]
        per_metre[p] = 1.0 / reach(length[p])

    best, cell, activity = np.full(n, -np.inf), np.full(n, NOWHERE), np.zeros(n)
    met, fish = np.empty(n), np.empty(n)
    for k in range(cells.depth.size):
        z, transmission, beam, prey = cells.depth[k], cells.transmission[k], cells.beam[k], cells.prey[k]
        scale = prey_scale[min(k, len(prey_scale) - 1)]
        for p in range(n):
            sees, seen_from = visual_ranges(length[p], at_surface[p] * transmission, beam, c)
            met[p] = prey_met(length[p], sees, prey * scale[p])
            fish[p] = fish_mortality(seen_from, c)
        for p in range(n):
            climb = abs(z - depth[p]) * per_metre[p]
            top, liveliest = -np.inf, 0.0
            for level in range(ACTIVITIES):
                wanted = top_activity * (level / (ACTIVITIES - 1))
                speed = maximum(wanted, climb)
                food = eaten(catch(met[p] * speed, weight[p], c), weight[p], gut[p])
                score = worth[p] * food - (fish[p] + invertebrate_mortality(threat[p], speed, c))
                liveliest = wanted if score > top else liveliest
                top = maximum(top, score)
            old_best, old_cell, old_activity = best[p], cell[p], activity[p]
            better = (top > old_best) & (climb <= 1.0) & (z <= floor[p])
            best[p] = top if better else old_best
            cell[p] = k if better else old_cell
            activity[p] = liveliest if better else old_activity
    return Choice(cell, activity)


@compiled
def live(
    weight: Float64s,
    gut: Float64s,
    activity: Float64s,
    climbed: Float64s,
    light: Float64s,
    beam: Float64s,
    prey: Float64s,
    temperature: Float64s,
    c: ForagingParameters,
) -> HourOutcome:
    """An hour in the water that each larva chose, after going `climbed` metres up or down to get there."""
    n = weight.size
    new_weight, new_gut, fish, invertebrates = np.empty(n), np.empty(n), np.empty(n), np.empty(n)
    log_weight, speed, caught = np.empty(n), np.empty(n), np.empty(n)
    for p in range(n):
        log_weight[p] = log(weight[p])
    for p in range(n):
        length = length_of(log_weight[p])
        speed[p] = maximum(activity[p], abs(climbed[p]) / reach(length))
        sees, seen_from = visual_ranges(length, light[p], beam[p], c)
        caught[p] = catch(prey_met(length, sees, prey[p]) * speed[p], weight[p], c)
        fish[p] = fish_mortality(seen_from, c)
    for p in range(n):
        needs = budget(weight[p], log_weight[p], temperature[p], c)
        new_weight[p] = next_weight(weight[p], gut[p], speed[p], needs, c)
        new_gut[p] = next_gut(gut[p], caught[p], new_weight[p], needs)
        invertebrates[p] = invertebrate_mortality(invertebrate_threat(log_weight[p], c), speed[p], c)
    return HourOutcome(new_weight, new_gut, fish, invertebrates)
