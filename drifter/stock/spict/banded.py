"""Symmetric matrices whose band has a different width in each row.

Row i keeps columns `first[i]` to i, and entry (i, j) is `values[base[i] + j]`. The Cholesky factor has the same shape.
Only the rows of the seasonal H process reach back a whole year, so this is several times less work than one fixed band.
Indices are unsigned in the inner loops, which spares numba its check for negative ones.
"""

import math
from typing import NamedTuple

import numpy as np

from drifter.numerics.jit import compiled, inlined


class BandLayout(NamedTuple):
    first: np.ndarray
    base: np.ndarray
    size: int


def band_from(first: np.ndarray) -> BandLayout:
    ends = np.cumsum(np.arange(len(first)) - first + 1)
    return BandLayout(first, ends - 1 - np.arange(len(first)), int(ends[-1]))


@inlined
def dot(x: np.ndarray, x_start: int, y: np.ndarray, y_start: int, count: int) -> float:
    total = 0.0
    for k in range(count):
        total += x[np.uint64(x_start + k)] * y[np.uint64(y_start + k)]
    return total


@inlined
def add_scaled(target: np.ndarray, start: int, scale: float, source: np.ndarray, source_start: int, count: int) -> None:
    for k in range(count):
        target[np.uint64(start + k)] += scale * source[np.uint64(source_start + k)]


@compiled
def factorise(band: BandLayout, values: np.ndarray) -> float:
    """Overwrite the matrix with its Cholesky factor. Returns half the log determinant; NaN if not positive definite."""
    first, base = band.first, band.base
    half_log_determinant = 0.0
    for i in range(len(first)):
        row = base[i]
        for j in range(first[i], i):
            k = max(first[i], first[j])
            values[row + j] = (values[row + j] - dot(values, row + k, values, base[j] + k, j - k)) / values[base[j] + j]
        pivot = values[row + i] - dot(values, row + first[i], values, row + first[i], i - first[i])
        if not 0.0 < pivot < math.inf:
            return math.nan
        values[row + i] = math.sqrt(pivot)
        half_log_determinant += 0.5 * math.log(pivot)
    return half_log_determinant


@compiled
def solve(band: BandLayout, factor: np.ndarray, right: np.ndarray) -> np.ndarray:
    first, base = band.first, band.base
    x = right.copy()
    for i in range(len(x)):
        x[i] = (x[i] - dot(factor, base[i] + first[i], x, first[i], i - first[i])) / factor[base[i] + i]
    for i in range(len(x) - 1, -1, -1):
        x[i] /= factor[base[i] + i]
        add_scaled(x, first[i], -x[i], factor, base[i] + first[i], i - first[i])
    return x


@compiled
def inverse_in_band(band: BandLayout, factor: np.ndarray) -> np.ndarray:
    """The entries of the inverse that lie in the band.

    They are the derivatives of half the log determinant (halved on the diagonal), so `factorise` is run backwards.
    """
    first, base = band.first, band.base
    inverse = np.zeros(band.size)
    for i in range(len(first) - 1, -1, -1):
        row, pivot = base[i], factor[base[i] + i]
        inverse[row + i] = (inverse[row + i] + 1.0 / pivot) / pivot
        add_scaled(inverse, row + first[i], -inverse[row + i], factor, row + first[i], i - first[i])
        for j in range(i - 1, first[i] - 1, -1):
            entry = inverse[row + j] / factor[base[j] + j]
            inverse[row + j] = entry
            inverse[base[j] + j] -= entry * factor[row + j]
            k = max(first[i], first[j])
            add_scaled(inverse, row + k, -entry, factor, base[j] + k, j - k)
            add_scaled(inverse, base[j] + k, -entry, factor, row + k, j - k)
    return inverse
