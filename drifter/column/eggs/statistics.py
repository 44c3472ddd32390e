"""Numbers that sum up a distribution of eggs over bins."""

from collections.abc import Sequence

import numpy as np

from drifter.numerics.arrays import Float64s

EGGS_PER_SQUARE_METRE = 100.0  # the column's total wherever a concentration is compared (Butler et al. 2020)


def quantile_depths(shares: Float64s, bin_height: float, levels: Sequence[float]) -> Float64s:
    """The depths in m above which those shares of the eggs lie, taking eggs to be spread evenly within a bin."""
    above = np.concatenate([[0.0], np.cumsum(shares)])
    bins = np.searchsorted(above, levels) - 1
    return (bins + (np.asarray(levels) - above[bins]) / shares[bins]) * bin_height


def mean_and_spread(shares: Float64s, bin_height: float) -> tuple[float, float]:
    """Mean depth and its standard deviation in m, the spread within a bin included."""
    centres = (np.arange(shares.size) + 0.5) * bin_height
    mean = float(shares @ centres)
    return mean, float(np.sqrt(shares @ (centres - mean) ** 2 + bin_height**2 / 12))


def rmsd(shares: Float64s, other: Float64s, bin_height: float) -> Float64s:
    """Root-mean-square difference over the last axis in eggs/m³, with 100 eggs under each m² of surface."""
    return np.sqrt(np.mean((shares - other) ** 2, axis=-1)) * EGGS_PER_SQUARE_METRE / bin_height
