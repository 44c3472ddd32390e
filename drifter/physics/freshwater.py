"""How much fresh water a column of sea holds."""

import numpy as np

from drifter.numerics.arrays import Float32s
from drifter.numerics.elementary import clip, maximum, minimum
from drifter.numerics.jit import compiled

OCEANIC_SALINITY = 35.2  # assumed: Atlantic water, which counts as holding no fresh water


@compiled
def freshwater_thickness(depths: Float32s, salinity: Float32s, floor: Float32s) -> Float32s:
    """∫ max(0, S₀ − S)/S₀ dz from surface to floor, in m, by the trapezium rule.

    `depths` and `salinity` are (levels, columns). A salinity that is NaN is that of the level above.
    """
    oceanic, zero, one, tiny = np.float32(OCEANIC_SALINITY), np.float32(0), np.float32(1), np.float32(1e-12)
    twice, top, above = np.zeros(floor.size, np.float32), np.zeros(floor.size, np.float32), salinity[0].copy()
    for k in range(len(depths) + 1):  # the last layer goes from the lowest level to the floor
        z, s = depths[k] if k < len(depths) else floor, salinity[min(k, len(depths) - 1)]
        for p in range(floor.size):
            below = s[p] if s[p] == s[p] else above[p]
            height = maximum(minimum(z[p], floor[p]) - top[p], zero)
            end = above[p] + (below - above[p]) * clip(height / (z[p] - top[p] + tiny), zero, one)
            twice[p] += height * (maximum(oceanic - above[p], zero) + maximum(oceanic - end, zero))
            top[p], above[p] = maximum(z[p], zero), below
    for p in range(floor.size):
        twice[p] /= oceanic + oceanic
    return twice
