"""The continuous random walk in depth, through a diffusivity K that is linear between levels.

With normal draws ξ and η, a step of h seconds is the path over 0 ≤ τ ≤ 1 of

    d²z/dτ² = K′(z)·h·(ξ² + η²),      dz/dτ = ξ·√(2Kh) at the start,      mirrored at surface and floor.

Between two levels that is Δz = ξ√(2Kh) + K′h(ξ² + η²)/2, the walk with its gradient term, exact for a linear K.
Following the path through the levels, where K′ changes, is what keeps a well-mixed cloud well mixed at any step: the
path is a geodesic of a surface of revolution whose area is even in z, so it conserves that measure (Liouville).
"""

import math

import numpy as np

from drifter.engine.api import Profile, columns_of, loop
from drifter.numerics.arrays import Bools, Float32s, Float64s, Int64s
from drifter.numerics.elementary import clip, maximum, minimum
from drifter.numerics.memory import Pointer, subroutine
from drifter.numerics.piecewise import level_in, row_of
from drifter.numerics.random import normal_pair, uniform_pair

_MOST_LEGS = 10_000  # reached only in water that is all but dry


@loop
def walk(
    mixing: Profile, depth: Float64s, floor: Float32s, walks: Bools, keys: Int64s, h: float, steps: int, down: Float64s
) -> None:
    """Add to `down` what some steps of `h` seconds do to each particle that `walks`."""
    (at, k), z, xi, eta = columns_of(mixing, depth.size), depth.copy(), np.empty(depth.size), np.empty(depth.size)
    for step in range(steps):
        for p in range(z.size):
            xi[p], eta[p] = normal_pair(uniform_pair(keys[p], step))
        for p in range(z.size):
            if walks[p]:
                z[p] = _follow(z[p], float(floor[p]), row_of(at, p), row_of(k, p), at.shape[1], xi[p], eta[p], h)
    for p in range(z.size):
        down[p] += z[p] - depth[p]


@subroutine
def _layer(at: Pointer, k: Pointer, levels: int, layer: int) -> tuple[float, float, float, float]:
    """Top, bottom, K at the top, and K′. Layer −1 is above the first level, and the last is below the last level."""
    upper, lower = max(layer, 0), min(layer + 1, levels - 1)
    top, bottom = np.float64(at[upper]), np.float64(at[lower])
    above, below = maximum(np.float64(k[upper]), 0.0), maximum(np.float64(k[lower]), 0.0)
    slope = (below - above) / maximum(bottom - top, 1e-9)
    return (top if layer >= 0 else 0.0), (bottom if layer < levels - 1 else np.inf), above, slope


@subroutine
def _follow(z: float, floor: float, at: Pointer, k: Pointer, levels: int, xi: float, eta: float, h: float) -> float:
    """One step, as legs that each end at a level, a mirror or a turning point."""
    layer = level_in(at, levels, z)[0] - (z < at[0]) + (z > at[levels - 1])
    top, bottom, at_top, slope = _layer(at, k, levels, layer)
    speed = abs(xi) * math.sqrt(2.0 * h * maximum(at_top + slope * (z - top), 0.0))
    way, energy, left = (1 if xi > 0 else -1), h * (xi * xi + eta * eta), 1.0
    for _ in range(_MOST_LEGS):
        edge = minimum(bottom, floor) if way > 0 else maximum(top, 0.0)
        ahead, push = clip(way * (edge - z), 0.0, 1e9), way * energy * slope
        arrival = speed * speed + 2.0 * push * ahead  # the square of the speed at the edge
        time = 2.0 * ahead / (speed + math.sqrt(arrival)) if arrival >= 0 else -speed / push
        if not time < left:
            return clip(z + way * left * (speed + 0.5 * push * left), 0.0, floor)
        left -= time
        if arrival < 0:
            z, speed, way = z + 0.5 * way * speed * time, 0.0, -way
        elif edge == (floor if way > 0 else 0.0):
            z, speed, way = edge, math.sqrt(arrival), -way
        else:
            z, speed, layer = edge, math.sqrt(arrival), layer + way
            top, bottom, at_top, slope = _layer(at, k, levels, layer)
    return z
