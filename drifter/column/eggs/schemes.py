"""Explicit schemes for ∂c/∂t = ∂(w·c + K·∂c/∂z)/∂z + P − α·c, with no flux through surface or bottom.

All but "fitted" are those of Ådlandsvik's (2000) VertEgg. Each is a pair of numbers at every face: the share of the
bin below that goes up in a step, and the share of the bin above that goes down.
"""

import math
from typing import Literal

import numpy as np

from drifter.numerics.arrays import Float64s
from drifter.numerics.jit import compiled, inlined
from drifter.physics.mixing import face_rates

Scheme = Literal["fitted", "upwind", "lax_wendroff", "ftcs", "positive", "minimum_limiting"]

_UNLIMITED, _POSITIVE, _MINIMUM = range(3)
_LIMITERS = {"positive": _POSITIVE, "minimum_limiting": _MINIMUM}


@compiled
def jump_rates(velocity: Float64s, diffusivity: Float64s, bin_height: float, fitted: bool) -> Float64s:
    """Rates in 1/s up (row 0) and down (row 1) through each face; zero at the surface and the bottom."""
    rates = np.zeros((2, velocity.size))
    for i in range(1, velocity.size - 1):
        rates[0, i], rates[1, i] = face_rates(velocity[i], diffusivity[i], bin_height, fitted)
    return rates


def longest_step(
    scheme: Scheme, velocity: Float64s, diffusivity: Float64s, bin_height: float, loss: float = 0.0
) -> float:
    """The longest stable step in s. With C = w·dt/bin and s = K·dt/bin², it meets the condition beside each scheme."""
    crossing, mixing = np.abs(velocity[1:-1]) / bin_height, diffusivity[1:-1] / bin_height**2
    if scheme == "ftcs":  # C² ≤ 2s ≤ 1
        rate = np.maximum(2 * mixing, crossing**2 / (2 * mixing))
    elif scheme == "lax_wendroff":  # C² + 2s ≤ 1
        rate = mixing + np.hypot(mixing, crossing)
    else:  # no bin gives away more than it holds
        up, down = jump_rates(velocity, diffusivity, bin_height, scheme == "fitted")
        rate = up[:-1] + down[1:]
    fastest = float(rate.max(initial=0.0)) + loss
    return 1 / fastest if fastest else math.inf


def integrate(
    scheme: Scheme,
    start: Float64s,
    velocity: Float64s,
    diffusivity: Float64s,
    bin_height: float,
    dt: float,
    steps: int,
    spawning: Float64s | None = None,
    loss: float = 0.0,
) -> Float64s:
    """The eggs in each bin after `steps` steps of `dt` s, with `spawning` eggs a second in each and `loss` in 1/s."""
    upwind = jump_rates(velocity, diffusivity, bin_height, scheme == "fitted") * dt
    moved = upwind
    if scheme not in ("fitted", "upwind"):
        courant = velocity * dt / bin_height
        mixed = diffusivity * dt / bin_height**2 + (0.0 if scheme == "ftcs" else courant**2 / 2)
        moved = np.array([mixed + courant / 2, mixed - courant / 2])
        moved[:, [0, -1]] = 0.0
    lost = -math.expm1(-loss * dt)
    gained = (np.zeros(start.size) if spawning is None else spawning) * (lost / loss if loss else dt)
    return _march(start.astype(float), moved, upwind, _LIMITERS.get(scheme, _UNLIMITED), gained, lost, steps)


@inlined
def _upward_flux(eggs: Float64s, moved: Float64s, face: int) -> float:
    return moved[0, face] * eggs[face] - moved[1, face] * eggs[face - 1]


@compiled
def _march(
    eggs: Float64s, moved: Float64s, upwind: Float64s, limiter: int, gained: Float64s, lost: float, steps: int
) -> Float64s:
    bins = eggs.size
    flux, trial = np.zeros(bins + 1), np.empty(bins)
    for _ in range(steps):
        for face in range(1, bins):
            flux[face] = _upward_flux(eggs, moved, face)
        if limiter != _UNLIMITED:  # both faces of a bin that the trial step spoils fall back on the upwind flux
            for i in range(bins):
                trial[i] = eggs[i] + flux[i + 1] - flux[i]
            for i in range(bins):
                if limiter == _POSITIVE:
                    spoilt = trial[i] < 1e-30
                else:
                    spoilt = 0 < i < bins - 1 and trial[i] < trial[i - 1] and trial[i] < trial[i + 1]
                if spoilt:
                    for face in range(max(i, 1), min(i + 2, bins)):
                        flux[face] = _upward_flux(eggs, upwind, face)
        for i in range(bins):
            after = eggs[i] + (flux[i + 1] - flux[i]) + (gained[i] - lost * eggs[i])
            eggs[i] = 0.0 if abs(after) < 1e-200 else after  # arithmetic on subnormal numbers is slow
    return eggs
