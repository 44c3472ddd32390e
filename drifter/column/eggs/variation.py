"""Sets of eggs that stand for the variation within a species."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from drifter.biology.species import Species, Stage
from drifter.numerics.arrays import Float64s

_GOLDEN_RATIO = (1 + 5**0.5) / 2


class EggSample(NamedTuple):
    """Eggs that each count the same."""

    diameter: Float64s  # m
    neutral_salinity: Float64s


def mean_egg(kind: Species | Stage) -> EggSample:
    return _eggs(kind, np.zeros(1), np.zeros(1))


def by_quantiles(kind: Species | Stage, count: int) -> EggSample:
    """Evenly spaced normal quantiles of both traits, paired by the golden ratio so that they are independent."""
    if not varies(kind):
        return mean_egg(kind)
    scores = ndtri((np.arange(count) + 0.5) / count)
    ranks = np.argsort(np.argsort(np.arange(count) * _GOLDEN_RATIO % 1))
    return _eggs(kind, scores[ranks], scores)


def by_draws(kind: Species | Stage, count: int, seed: int) -> EggSample:
    """Independent normal draws. Every kind gets the same ones, so a difference between two holds little noise."""
    if not varies(kind):
        return mean_egg(kind)
    return _eggs(kind, *np.random.default_rng(seed).standard_normal((2, count)))


def varies(kind: Species | Stage) -> bool:
    return kind.diameter.sd > 0 or kind.neutral_salinity.sd > 0


def _eggs(kind: Species | Stage, size_scores: Float64s, salinity_scores: Float64s) -> EggSample:
    diameter = np.maximum(kind.diameter.mean + kind.diameter.sd * size_scores, 0.0) * 1e-3  # from mm
    return EggSample(diameter, kind.neutral_salinity.mean + kind.neutral_salinity.sd * salinity_scores)
