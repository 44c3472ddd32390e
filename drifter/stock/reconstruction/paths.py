"""A fitted model taken through years of catches: once as it is, and many times with noise."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from drifter.numerics.arrays import Float64s
from drifter.stock.reconstruction.rates import RateModel
from drifter.stock.reconstruction.schaefer import Schaefer

FittedMethod = RateModel | Schaefer
Step = Callable[..., Float64s]

_STARTS = np.geomspace(0.01, 10, 601)  # the first biomasses tried, as multiples of the first assessed one
_AS_GOOD, _NEARLY_AS_GOOD = 0.001, 0.01  # misses that differ by these shares of the first assessed biomass


class FirstBiomass(NamedTuple):
    """The first biomass of a forward run, and the range of others that end nearly as close to the assessment."""

    biomass: float
    lowest: float
    highest: float


def path(step: Step, start: float, catches: Float64s) -> Float64s:
    """`start`, then the biomass after each step. From a step with no solution on it is NaN."""
    biomass = [np.array([start])]
    for catch in catches:
        biomass.append(step(biomass[-1], catch))
    return np.concatenate(biomass)


def bootstrap(
    step: Step, start: float, catches: Float64s, sigma: float, replicates: int, random: np.random.Generator
) -> pd.DataFrame:
    """The spread of `path`, with fresh noise in each step carried into the next. A replicate that fails is dropped."""
    biomass, rows = np.full(replicates, start), []
    for catch in (None, *catches):
        if catch is not None:
            biomass = step(biomass, catch, sigma * random.standard_normal(biomass.size))
            biomass = biomass[~np.isnan(biomass)]
        spread = [np.nan] * 5
        if biomass.size > 1:
            with np.errstate(over="ignore", invalid="ignore"):
                mean = biomass.mean()
                cv = (biomass / mean).std(ddof=1) if np.ptp(biomass) else 0.0
                spread = [*np.percentile(biomass, [5, 50, 95]), cv, (cv * mean) ** 2]
        rows.append([biomass.size / replicates, *spread])
    return pd.DataFrame(rows, columns=["share_solved", "p05", "p50", "p95", "cv", "variance"])


def best_start(model: FittedMethod, catches: Float64s, assessed: float) -> FirstBiomass:
    """The first biomass from which `catches` lead closest to the first assessed one.

    Where the miss cannot be closed it hardly depends on the start. Of starts that do as well as the best, the one
    nearest the assessed biomass is then taken, and not one at the edge of the search.
    """

    def miss(starts: Float64s) -> Float64s:
        for catch in catches:
            starts = model.forward(starts, catch)
        return np.minimum(np.nan_to_num(starts), 1e9 * assessed) / assessed - 1

    starts = assessed * _STARTS
    misses = miss(starts)
    roots = [
        brentq(lambda start: miss(np.array([start]))[0], starts[index], starts[index + 1], xtol=1e-14 * assessed)
        for index in np.flatnonzero(misses[:-1] * misses[1:] < 0)[:10]
    ]
    candidates = np.append(starts, roots)
    gaps = np.abs(miss(candidates))
    tied = candidates[gaps <= gaps.min() + (_AS_GOOD if gaps.min() > 1e-6 else 1e-6)]
    near = candidates[gaps <= gaps.min() + _NEARLY_AS_GOOD]
    return FirstBiomass(float(tied[np.abs(np.log(tied / assessed)).argmin()]), float(near.min()), float(near.max()))
