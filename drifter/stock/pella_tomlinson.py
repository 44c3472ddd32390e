"""The Pella–Tomlinson production curve with its shape and Fmsy fixed, so that only K is fitted."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

GADOID_SHAPE = 1.45  # Bmsy/K = 0.438 (Thorson et al. 2012)
NORTH_SEA_COD_FMSY = 0.55  # catch over total biomass


@dataclass(frozen=True)
class PellaTomlinson:
    """SP/B = c·(1 − (B/K)ⁿ⁻¹) with c = Fmsy·n/(n − 1). At n = 1 it is Fox's SP/B = Fmsy·ln(K/B)."""

    fmsy: float
    shape: float

    @property
    def is_fox(self) -> bool:
        return abs(self.shape - 1) < 1e-5

    @property
    def bmsy_share(self) -> float:
        """Bmsy/K."""
        return 1 / math.e if self.is_fox else self.shape ** (1 / (1 - self.shape))

    def rate(self, biomass: Floats, k: float) -> Floats:
        """SP/B at a biomass."""
        if self.is_fox:
            return self.fmsy * np.log(k / biomass)
        return self._ceiling * (1 - (biomass / k) ** (self.shape - 1))

    def fit(self, biomass: Floats, rate: Floats) -> tuple[float, Floats]:
        """K by least squares on SP/B, and the residuals. If no finite K fits, it is NaN and they are the limit's."""
        scale = float(biomass.mean())
        x, y = self._as_a_line(biomass / scale, rate)
        slope = float(self._bounded(x @ y / (x @ x)))
        with np.errstate(over="ignore", divide="ignore"):
            k = scale * (np.exp(slope) if self.is_fox else np.float64(slope) ** (1 / (1 - self.shape)))
        return float(k) if 0 < k < math.inf else math.nan, y - slope * x

    def running_ssq(self, biomass: Floats, rate: Floats) -> Floats:
        """The sum of squares of `fit` over the first year, the first two, and so on."""
        x, y = self._as_a_line(biomass / biomass.mean(), rate)
        xx, xy, yy = np.cumsum([x * x, x * y, y * y], axis=1)
        return np.maximum(yy - self._bounded(xy / xx) * xy, 0.0)

    @property
    def _ceiling(self) -> float:
        return self.fmsy * self.shape / (self.shape - 1)

    def _as_a_line(self, biomass: Floats, rate: Floats) -> tuple[Floats, Floats]:
        """x and y such that the curve is y = slope·x, where the slope is K¹⁻ⁿ, or ln K for Fox's curve."""
        if self.is_fox:
            return np.full(biomass.size, self.fmsy), rate + self.fmsy * np.log(biomass)
        return -self._ceiling * biomass ** (self.shape - 1), rate - self._ceiling

    def _bounded(self, slope: Floats) -> Floats:
        return slope if self.is_fox else np.maximum(slope, 0.0)
