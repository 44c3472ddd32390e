"""The Pella–Tomlinson production curve, for SPiCT, the regimes and Schaefer's reconstruction (n = 2)."""

import math
from dataclasses import dataclass

import numpy as np

from drifter.numerics.arrays import Float64s

Numbers = float | np.ndarray  # real, or complex where SPiCT takes a derivative

GADOID_SHAPE = 1.45  # Bmsy/K = 0.438 (Thorson et al. 2012)
NORTH_SEA_COD_FMSY = 0.55  # catch over total biomass


def production_rate(x: float, rate: float, bend: float) -> float:
    """Surplus production per unit of biomass, r (1 − (B/K)ⁿ⁻¹)/(n − 1), from x = log(B/K), r and `bend` = n − 1.

    At n = 1 it is Fox's −r x. SPiCT compiles this very function.
    """
    return -rate * (math.expm1(bend * x) / bend if bend != 0.0 else x)


def production_rates(biomass: Float64s, r: float, k: float, n: float) -> Float64s:
    """`production_rate` at each biomass, per year."""
    return np.array([production_rate(math.log(b / k), r, n - 1.0) for b in biomass])


def log_bmsy_over_k(log_n: Numbers) -> np.ndarray:
    """log n / (1 - n), which tends to -1 at n = 1."""
    near_one = np.abs(log_n) < 1e-5
    safe = np.where(near_one, 1.0, log_n)
    return np.where(near_one, log_n / 2 - 1, -safe / np.expm1(safe))


def log_rate(log_m: Numbers, log_k: Numbers, log_n: Numbers) -> np.ndarray:
    """log r, where r = m n^(n/(n-1)) / K per year."""
    return log_m - log_k + log_n - log_bmsy_over_k(log_n)


@dataclass(frozen=True)
class PellaTomlinson:
    """The curve with its shape n and Fmsy = r/n fixed, so that only K is fitted."""

    fmsy: float
    shape: float

    @property
    def is_fox(self) -> bool:
        return abs(self.shape - 1) < 1e-5

    @property
    def bmsy_share(self) -> float:
        """Bmsy/K. `log_bmsy_over_k` is its logarithm for a complex step, and differs in the last bit."""
        return 1 / math.e if self.is_fox else self.shape ** (1 / (1 - self.shape))

    def rate(self, biomass: Float64s, k: float) -> Float64s:
        """SP/B at a biomass."""
        return production_rates(biomass, self.fmsy * self.shape, k, self.shape)

    def fit(self, biomass: Float64s, rate: Float64s) -> tuple[float, Float64s]:
        """K by least squares on SP/B, and the residuals. If no finite K fits, it is NaN and they are the limit's."""
        scale = float(biomass.mean())
        x, y = self._as_a_line(biomass / scale, rate)
        slope = float(self._bounded(x @ y / (x @ x)))
        with np.errstate(over="ignore", divide="ignore"):
            k = scale * (np.exp(slope) if self.is_fox else np.float64(slope) ** (1 / (1 - self.shape)))
        return float(k) if 0 < k < math.inf else math.nan, y - slope * x

    def running_ssq(self, biomass: Float64s, rate: Float64s) -> Float64s:
        """The sum of squares of `fit` over the first year, the first two, and so on."""
        x, y = self._as_a_line(biomass / biomass.mean(), rate)
        xx, xy, yy = np.cumsum([x * x, x * y, y * y], axis=1)
        return np.maximum(yy - self._bounded(xy / xx) * xy, 0.0)

    def _as_a_line(self, biomass: Float64s, rate: Float64s) -> tuple[Float64s, Float64s]:
        """x and y such that the curve is y = slope·x, where the slope is K¹⁻ⁿ, or ln K for Fox's curve."""
        if self.is_fox:
            return np.full(biomass.size, self.fmsy), rate + self.fmsy * np.log(biomass)
        ceiling = self.fmsy * self.shape / (self.shape - 1)
        return -ceiling * biomass ** (self.shape - 1), rate - ceiling

    def _bounded(self, slope: Float64s) -> Float64s:
        return slope if self.is_fox else np.maximum(slope, 0.0)
