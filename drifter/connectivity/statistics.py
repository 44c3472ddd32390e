"""The statistics of counts, as pure functions."""

import numpy as np
from numpy.typing import ArrayLike

from drifter.numerics.arrays import Float64s
from drifter.numerics.confidence import Z_95


def ratio(above: ArrayLike, below: ArrayLike) -> Float64s:
    """A quotient that is NaN where there is nothing to divide by."""
    return np.divide(above, np.where(np.asarray(below) > 0, below, np.nan))


def wilson_interval(count: ArrayLike, total: ArrayLike) -> tuple[Float64s, Float64s]:
    """The 95 % score interval of a binomial share (Wilson 1927). It is not empty for a count of 0."""
    k, n = np.asarray(count, float), np.asarray(total, float)
    centre, half = k + Z_95**2 / 2, Z_95 * np.sqrt(ratio(k * (n - k), n) + Z_95**2 / 4)
    lower, upper = (centre - half) / (n + Z_95**2), (centre + half) / (n + Z_95**2)
    return np.where((k == 0) & (n > 0), 0.0, lower), np.where((k == n) & (n > 0), 1.0, upper)


def variance_of_mean(total: ArrayLike, squares: ArrayLike, n: ArrayLike) -> Float64s:
    """From the sum and the sum of squares of `n` values; NaN for fewer than two."""
    n = np.asarray(n, float)
    return ratio(np.maximum(np.asarray(squares) - ratio(np.square(total), n), 0), n * (n - 1))
