"""The continuous Schaefer model dB/dt = H·B·(B∞ − B) − q·F·B, in which H = 4m/B∞² and m is MSY."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from drifter.numerics.arrays import Float64s
from drifter.stock.pella_tomlinson import production_rates
from drifter.stock.reconstruction.rates import positive

# Of H·B∞, B∞, q and the first biomass, both biomasses as multiples of the largest one assessed.
_LOWEST, _HIGHEST = np.log([1e-3, 1e-2, 1e-3, 1e-6]), np.log([20, 1e3, 1e2, 1e2])


@dataclass(frozen=True)
class Schaefer:
    """Its steps take the whole catch at mid-year. A step's `noise` multiplies the result by exp(noise)."""

    n: int
    m: float
    b_inf: float
    q: float
    b_first: float
    rss: float
    sigma: float
    at_a_limit: bool
    """A parameter ran to the end of its range: the data do not determine it."""
    method: str = "schaefer"

    def rate(self, biomass: Float64s) -> Float64s:
        """The surplus production rate at an instant."""
        return production_rates(biomass, 4 * self.m / self.b_inf, self.b_inf, 2)

    def forward(self, biomass: Float64s, catch: float, noise: Float64s | float = 0.0) -> Float64s:
        return self._unfished(positive(self._unfished(biomass, 0.5) - catch), 0.5) * np.exp(noise)

    def backward(self, later: Float64s, catch: float, noise: Float64s | float = 0.0) -> Float64s:
        return self._unfished(self._unfished(later, -0.5) + catch, -0.5) * np.exp(noise)

    def _unfished(self, biomass: Float64s, years: float) -> Float64s:
        """The logistic curve's biomass some years on; NaN if, going back, it has no such past."""
        with np.errstate(all="ignore"):
            return positive(self.b_inf / (1 + (self.b_inf / biomass - 1) * math.exp(-4 * self.m / self.b_inf * years)))


def fit_schaefer(years: pd.DataFrame) -> Schaefer:
    """Least squares on the logarithms of `biomass` and `catch` in successive years, given their `f`.

    A year without fishing has no logarithm of its catch, and counts by its biomass alone.
    """
    scale = float(years["biomass"].max())
    biomass, catch, f = years["biomass"].to_numpy() / scale, years["catch"].to_numpy() / scale, years["f"].to_numpy()
    fished = (catch > 0) & (f > 0)

    def misfit(logs: Float64s) -> Float64s:
        log_biomass, mean_over_start = _run(np.exp(logs), f)
        log_catch = logs[2] + np.log(f[fished] * mean_over_start[fished]) + log_biomass[fished]
        return np.concatenate([np.log(biomass) - log_biomass, np.log(catch[fished]) - log_catch])

    q = float(np.median((catch / biomass)[fished] / f[fished])) if fished.any() else 1.0
    harvest = max(float(np.mean(catch / biomass)), 0.01)
    starts = np.log([(harvest * times, b_inf, q, biomass[0]) for times, b_inf in product((1.3, 3), (1.1, 4))])
    fits = [
        least_squares(misfit, start, bounds=(_LOWEST, _HIGHEST), ftol=1e-13, xtol=1e-11, gtol=1e-11, max_nfev=200)
        for start in np.clip(starts, _LOWEST + 0.1, _HIGHEST - 0.1)
    ]
    best = min(fits, key=lambda fit: fit.cost)
    r, b_inf, q, b_first = (float(value) for value in np.exp(best.x))
    rss, at_a_limit = 2 * float(best.cost), bool(np.minimum(best.x - _LOWEST, _HIGHEST - best.x).min() < 0.05)
    sigma = math.sqrt(rss / (best.fun.size - 4))
    return Schaefer(len(years), r * b_inf / 4 * scale, b_inf * scale, q, b_first * scale, rss, sigma, at_a_limit)


def _run(parameters: Float64s, f: Float64s) -> tuple[Float64s, Float64s]:
    """ln B at the start of each year, and the year's mean biomass over that one.

    With h = r − q·F and G = 1 + H·B·(eʰ − 1)/h, the next biomass is B·eʰ/G and the mean is ln G/H.
    """
    r, b_inf, q, b_first = parameters.tolist()
    log_biomass, mean_over_start, now = np.empty(f.size), np.empty(f.size), math.log(b_first)
    for year, h in enumerate((r - q * f).tolist()):
        unchecked = math.expm1(h) / h if h else 1.0
        crowding = r / b_inf * math.exp(now) * unchecked
        log_biomass[year] = now
        mean_over_start[year] = unchecked * (math.log1p(crowding) / crowding if crowding else 1.0)
        now += h - math.log1p(crowding)
    return log_biomass, mean_over_start
