"""The three methods in which the surplus production rate is a function of biomass."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import lambertw, wrightomega

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.stock.surplus_production import regress


@dataclass(frozen=True)
class RateModel:
    """SP/B = b (constant), a·B + b (linear) or a·ln B + b (log). A step's `noise` is added to b."""

    method: str
    n: int
    a: float
    b: float
    r2: float
    sigma: float

    def rate(self, biomass: Float64s) -> Float64s:
        return self.a * _regressor(self.method, biomass) + self.b

    def forward(self, biomass: Float64s, catch: float, noise: Float64s | float = 0.0) -> Float64s:
        """Next year's biomass; NaN where the catch takes it all, or growth has no bound."""
        with np.errstate(over="ignore"):
            return positive(biomass * (1 + self.rate(biomass) + noise) - catch)

    def backward(self, later: Float64s, catch: float, noise: Float64s | float = 0.0) -> Float64s:
        """The biomass B that solves B·(1 + rate) = later + catch: of two, the nearer to `later`; of none, NaN."""
        total, growth = later + catch, 1 + self.b + noise
        with np.errstate(all="ignore"):
            if self.a == 0:
                return positive(total / growth)
            if self.method == "linear":
                root = np.sqrt(growth**2 + 4 * self.a * total)
                one, other = positive(2 * total / (growth + root)), positive(2 * total / (growth - root))
            else:
                exponent = np.log(total / abs(self.a)) + growth / self.a
                one, other = (positive(total / (self.a * w)) for w in _lambert(exponent, self.a > 0))
        return np.where(np.isnan(one) | (np.abs(other - later) < np.abs(one - later)), other, one)


def fit_rate(method: str, years: pd.DataFrame) -> RateModel:
    """Least squares on the `rate` and `biomass` of assessed years."""
    rate, count = years["rate"].to_numpy(), len(years)
    if method == "constant":
        return RateModel(method, count, 0.0, float(rate.mean()), 0.0, float(rate.std(ddof=1)))
    regressor = _regressor(method, years["biomass"].to_numpy())
    if np.ptp(regressor) == 0:
        raise InputError("the assessed biomass is the same in every year", "Only the constant method can use it.")
    a, rss, _, total = regress(regressor, rate)
    r2 = 1 - rss / total if total else 0.0
    return RateModel(method, count, a, float(rate.mean() - a * regressor.mean()), r2, (rss / (count - 2)) ** 0.5)


def positive(biomass: Float64s) -> Float64s:
    return np.where(np.isfinite(biomass) & (biomass > 0), biomass, np.nan)


def _regressor(method: str, biomass: Float64s) -> Float64s:
    return np.log(biomass) if method == "log" else biomass


def _lambert(exponent: Float64s, above_zero: bool) -> tuple[Float64s, Float64s]:
    """The real solutions of w·eʷ = ±exp(exponent), also where that would overflow or underflow."""
    if above_zero:
        return wrightomega(exponent), np.full_like(exponent, np.nan)
    solved = exponent < -1
    z = -np.exp(np.clip(np.where(solved, exponent, -2.0), -600, None))
    upper, lower = lambertw(z, 0, 1e-12).real, lambertw(z, -1, 1e-12).real
    for _ in range(6):  # each round gains a factor of 600
        lower = np.where(exponent < -600, exponent - np.log(-lower), lower)
    return np.where(solved, lower, np.nan), np.where(solved, upper, np.nan)
