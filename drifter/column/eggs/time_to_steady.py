"""How long eggs take to reach their steady state."""

import math

import numpy as np

from drifter.column.eggs.schemes import jump_rates
from drifter.column.eggs.steady_state import walk_shares
from drifter.numerics.arrays import Float64s
from drifter.numerics.jit import compiled
from drifter.physics.earth import DAY

MISPLACED = 0.05  # the state counts as steady once no more than this share of the eggs is in the wrong bin; assumed
LONGEST = 3650 * DAY  # s
_GROWTH = 0.004  # each step is this share of the time gone by


@compiled
def seconds_to_steady(start: Float64s, velocity: Float64s, diffusivity: Float64s, bin_height: float) -> float:
    """The time that the fitted scheme takes from the shares `start`; infinite if that is over ten years.

    Implicit steps that grow with the time gone by cover seconds and years alike at little cost.
    """
    steady, eggs, carried = np.empty(start.size), start.copy(), np.empty(start.size)
    walk_shares(velocity, diffusivity, bin_height, True, steady)
    up, down = jump_rates(velocity, diffusivity, bin_height, True)
    time = 0.0
    while time < LONGEST:
        misplaced = 0.0
        for i in range(eggs.size):
            misplaced += 0.5 * abs(eggs[i] - steady[i])
        if misplaced <= MISPLACED:
            return time
        dt = max(0.25, _GROWTH * time)
        _implicit_step(eggs, up, down, dt, carried)
        time += dt
    return math.inf


@compiled
def _implicit_step(eggs: Float64s, up: Float64s, down: Float64s, dt: float, carried: Float64s) -> None:
    """One backward Euler step, by Thomas's algorithm for a tridiagonal system."""
    last_carried = last_eggs = 0.0
    for i in range(eggs.size):
        pivot = 1.0 + dt * (up[i] + down[i + 1] - down[i] * last_carried)
        last_carried = carried[i] = dt * up[i + 1] / pivot
        last_eggs = eggs[i] = (eggs[i] + dt * down[i] * last_eggs + 1e-200) / pivot  # never a slow subnormal number
    for i in range(eggs.size - 2, -1, -1):
        eggs[i] += carried[i] * eggs[i + 1]
