"""The dynamic programme: the least mortality still to come, by size, hour, depth and gut fullness.

    J(L, S, z, h) = min over reachable (z', a) of [m + J(L', S', z', h + 1)],     J = 0 at the top size

J is linear in ln(weight) and in fullness between nodes. The paper does not print its recursion, so this one is assumed.
"""

from typing import NamedTuple

import numpy as np

from drifter.biology.foraging import (
    GUT_SHARE,
    LENGTH_POWER,
    LOG_WEIGHT_AT_1_MM,
    budget,
    catch,
    fish_mortality,
    fullness_of,
    invertebrate_mortality,
    invertebrate_threat,
    next_gut,
    next_weight,
    prey_met,
    reach,
    visual_ranges,
    weight_of,
)
from drifter.biology.foraging_rule import ACTIVITIES
from drifter.column.foraging.environment import Environment
from drifter.numerics.arrays import Bytes, Float64s
from drifter.numerics.elementary import clip, log, maximum, minimum
from drifter.numerics.jit import compiled, inlined

# The sizes go past 15 mm. If they ended there, food would lose its worth just short of it, and larvae would stall.
SMALLEST, SIZES = 4, 14  # mm, and nodes a millimetre apart
FULLNESSES = 11
TOLERANCE = 1e-6
MOST_SWEEPS = 1500
HOPELESS = 200.0  # a mortality that leaves no survivor
_NODES = LENGTH_POWER * np.log(SMALLEST + np.arange(SIZES)) + LOG_WEIGHT_AT_1_MM


@inlined
def mortality_to_come(to_come: Float64s, log_weight: float, hour: int, cell: int, fullness: float) -> float:
    """J between its nodes, and held to the sizes that have them."""
    x, size = clip(log_weight, _NODES[0], _NODES[-1]), 0
    while x > _NODES[size + 1]:
        size += 1
    up = (x - _NODES[size]) / (_NODES[size + 1] - _NODES[size])
    node, share = _between_fullnesses(fullness)
    here = to_come[size, hour, cell, node] * (1 - share) + to_come[size, hour, cell, node + 1] * share
    above = to_come[size + 1, hour, cell, node] * (1 - share) + to_come[size + 1, hour, cell, node + 1] * share
    return here + up * (above - here)


@inlined
def _between_fullnesses(fullness: float) -> tuple[int, float]:
    place = clip(fullness, 0.0, 1.0) * (FULLNESSES - 1)
    node = min(int(place), FULLNESSES - 2)
    return node, place - node


class _Options(NamedTuple):
    """By (hour, cell, speed, fullness): the bracket is `known + lower·J[node] + upper·J[node + 1]` at this size."""

    known: Float64s
    lower: Float64s
    upper: Float64s
    node: Bytes


def solve(environment: Environment) -> tuple[Float64s, bool]:
    """J by (size, hour, cell, fullness), one size at a time from the top; and whether every size settled."""
    depths = environment.cells.depth
    to_come, settled = np.zeros((SIZES, 24, depths.size, FULLNESSES)), True
    activities = np.linspace(0, environment.top_activity, ACTIVITIES)
    for size in reversed(range(SIZES - 1)):
        climbs = (depths - depths[0]) / reach(float(SMALLEST + size))
        speeds = np.concatenate([activities, climbs[climbs <= 1]])
        to_come[size] = to_come[size + 1]
        settled &= _settle(to_come[size], _options(size, speeds, to_come[size + 1], environment), speeds)
    return to_come, settled


@compiled
def _options(size: int, speeds: Float64s, larger: Float64s, environment: Environment) -> _Options:
    """Where each option leads. A larva that loses weight extends the line through this size and the next."""
    cells, c, length = environment.cells, environment.constants, float(SMALLEST + size)
    weight, log_weight = weight_of(length), _NODES[size]
    threat = invertebrate_threat(log_weight, c)
    shape = (24, cells.depth.size, speeds.size, FULLNESSES)
    options = _Options(np.empty(shape), np.empty(shape), np.empty(shape), np.empty(shape, np.uint8))
    for place in range(24 * cells.depth.size):
        hour, k = divmod(place, cells.depth.size)
        light = environment.surface_light[hour] * cells.transmission[k]
        sees, seen_from = visual_ranges(length, light, cells.beam[k], c)
        needs, then = budget(weight, log_weight, environment.temperature[k], c), (hour + 1) % 24
        for j, speed in enumerate(speeds):
            caught = catch(prey_met(length, sees, cells.prey[k]) * speed, weight, c)
            risk = fish_mortality(seen_from, c) + invertebrate_mortality(threat, speed, c)
            for s in range(FULLNESSES):
                gut = GUT_SHARE * weight * s / (FULLNESSES - 1)
                grown = next_weight(weight, gut, speed, needs, c)
                up = (log(grown) - log_weight) / (_NODES[size + 1] - log_weight)
                node, share = _between_fullnesses(fullness_of(next_gut(gut, caught, grown, needs), grown))
                above = larger[then, k, node] * (1 - share) + larger[then, k, node + 1] * share
                options.known[hour, k, j, s] = risk + up * above
                options.lower[hour, k, j, s] = (1 - up) * (1 - share)
                options.upper[hour, k, j, s] = (1 - up) * share
                options.node[hour, k, j, s] = node
    return options


@compiled
def _settle(to_come: Float64s, options: _Options, speeds: Float64s) -> bool:
    """Sweep the hours backwards until J stops changing.

    `speeds` are the activities, then the speeds of moves of 0, 1, 2, … cells. A move can be made at its own speed or
    at any faster activity, so each speed is valued once for a cell, not once for each cell that it is reached from.
    """
    _, cells, _ = to_come.shape
    moves = speeds.size - ACTIVITIES
    faster = np.searchsorted(speeds[:ACTIVITIES], speeds[ACTIVITIES:])
    value, least = np.empty((speeds.size, FULLNESSES)), np.empty((cells, FULLNESSES))
    for _ in range(MOST_SWEEPS):
        change = 0.0
        for hour in range(23, -1, -1):
            then = (hour + 1) % 24
            least[:] = 2 * HOPELESS
            for k in range(cells):
                for j in range(speeds.size):
                    for s in range(FULLNESSES):
                        node = options.node[hour, k, j, s]
                        value[j, s] = options.known[hour, k, j, s] + (
                            options.lower[hour, k, j, s] * to_come[then, k, node]
                            + options.upper[hour, k, j, s] * to_come[then, k, node + 1]
                        )
                for j in range(ACTIVITIES - 2, -1, -1):
                    for s in range(FULLNESSES):
                        value[j, s] = minimum(value[j, s], value[j + 1, s])
                for move in range(moves):
                    own = ACTIVITIES + move
                    other = faster[move] if faster[move] < ACTIVITIES else own
                    for start in (k - move, k + move):
                        if 0 <= start < cells:
                            for s in range(FULLNESSES):
                                least[start, s] = minimum(least[start, s], minimum(value[own, s], value[other, s]))
            for k in range(cells):
                for s in range(FULLNESSES):
                    change = maximum(change, abs(least[k, s] - to_come[hour, k, s]))
                    to_come[hour, k, s] = least[k, s]
        if change < TOLERANCE or to_come.min() > HOPELESS:
            return True
    return False
