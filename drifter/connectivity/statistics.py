"""The statistics of counts, as pure functions."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from drifter.errors import InputError
from drifter.numerics.confidence import Z_95


def ratio(above: ArrayLike, below: ArrayLike) -> NDArray[np.float64]:
    """A quotient that is NaN where there is nothing to divide by."""
    return np.divide(above, np.where(np.asarray(below) > 0, below, np.nan))


def wilson_interval(count: ArrayLike, total: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The 95 % score interval of a binomial share (Wilson 1927). It is not empty for a count of 0."""
    k, n = np.asarray(count, float), np.asarray(total, float)
    centre, half = k + Z_95**2 / 2, Z_95 * np.sqrt(ratio(k * (n - k), n) + Z_95**2 / 4)
    lower, upper = (centre - half) / (n + Z_95**2), (centre + half) / (n + Z_95**2)
    return np.where((k == 0) & (n > 0), 0.0, lower), np.where((k == n) & (n > 0), 1.0, upper)


def variance_of_mean(total: ArrayLike, squares: ArrayLike, n: ArrayLike) -> NDArray[np.float64]:
    """From the sum and the sum of squares of `n` values; NaN for fewer than two."""
    n = np.asarray(n, float)
    return ratio(np.maximum(np.asarray(squares) - ratio(np.square(total), n), 0), n * (n - 1))


def unexplained(products: Any, sums: tuple[Any, Any], squares: tuple[Any, Any], n: int) -> NDArray[np.float64]:
    """FUV = 1 − r² of vectors a and b of length `n`, from Σab, (Σa, Σb) and (Σa², Σb²); NaN if either is constant.

    Zeros add nothing to these sums, so only the regions that received particles need be visited.
    """
    spreads = [n * square - total**2 for total, square in zip(sums, squares, strict=True)]
    a, b = (np.where(spread > 1e-13 * n * square, spread, 0) for spread, square in zip(spreads, squares, strict=True))
    return np.clip(1 - ratio((n * products - sums[0] * sums[1]) ** 2, a * b), 0, 1)


def fuv(first: ArrayLike, second: ArrayLike) -> float:
    """The fraction of unexplained variance, 1 − r², between two connectivity vectors or matrices.

    It is 0 for the same pattern, and also for exactly opposite ones; NaN if either is constant.
    """
    a, b = np.asarray(first, float).ravel(), np.asarray(second, float).ravel()
    if a.size != b.size:
        raise InputError(f"FUV needs the same regions on both sides, not {a.size} values and {b.size}")
    return float(unexplained(a @ b, (a.sum(), b.sum()), (a @ a, b @ b), a.size))
