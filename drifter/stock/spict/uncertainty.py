"""Estimates on the grid with their standard errors: var y = y_uᵀ H⁻¹ y_u + Dᵀ V D, by the delta method.

D is the total derivative in the parameters, in which the states' mode moves too. A series' value at a grid point
depends on the four states there and on the mean seasonal factor of F, so H⁻¹ is needed inside its band only.
"""

from functools import cached_property

import numpy as np
import pandas as pd

from drifter.numerics.confidence import Z_95
from drifter.stock.spict.banded import inverse_in_band, solve
from drifter.stock.spict.dynamics import log_reference_points
from drifter.stock.spict.laplace import StateMode, joint_density
from drifter.stock.spict.model import COMPLEX_STEP, SpictModel
from drifter.stock.spict.optimiser import Solution
from drifter.stock.spict.terms import NEXT, B, F, G, H, TermInputs

_DIFFERENCE = 1e-6


def intervals(log_value: np.ndarray, log_se: np.ndarray, index: pd.Index | None = None) -> pd.DataFrame:
    with np.errstate(over="ignore"):
        estimate, lower, upper = (np.exp(log_value + z * np.asarray(log_se)) for z in (0, -Z_95, Z_95))
    return pd.DataFrame({"estimate": estimate, "lower": lower, "upper": upper, "se": log_se}, index=index)


class Uncertainty:
    """Logs of quantities are held as complex numbers: row k has the derivative in direction k as its imaginary part.

    The directions are the free parameters, then a grid point's own states B, F, H and G, then the mean season.
    `log_multiplier` scales F at each grid point, as a management scenario does; `mode` must then be that scenario's.
    """

    def __init__(
        self,
        model: SpictModel,
        theta: np.ndarray,
        covariance: np.ndarray,
        mode: StateMode,
        log_multiplier: float | np.ndarray = 0.0,
    ) -> None:
        self.model, self.theta, self.covariance, self.mode = model, theta, covariance, mode
        self._log_multiplier, self._free = log_multiplier, len(model.free)
        self._at = at = model.grid.at[:, :NEXT]
        directions = np.zeros((self._free + 5, len(theta)))
        directions[np.arange(self._free), model.free] = 1
        self.extended = model.extend(theta + COMPLEX_STEP * 1j * directions)

        # How each grid point's states move in each direction.
        self.moves = np.zeros((len(directions), *at.shape))
        for row, direction in enumerate(directions[: self._free]):
            self.moves[row] = self._mode_shift(direction)[at]
        self.moves[self._free : -1] = np.eye(4)[:, None]
        self.moves *= at >= 0
        self.states = np.where(at >= 0, mode.states[at], 0.0)
        self.series = self._series(self.states + COMPLEX_STEP * 1j * self.moves)

    @classmethod
    def of(cls, solution: Solution) -> "Uncertainty":
        if solution.point is None or solution.covariance is None:
            raise ValueError("only a converged solution has standard errors")
        return cls(solution.model, solution.point.theta, solution.covariance, solution.point.mode)

    def of_parameters(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The value and standard error of functions of `extended`, given as (direction, quantity)."""
        slopes = values[: self._free].imag / COMPLEX_STEP
        return values[0].real, np.sqrt(np.maximum((slopes * (self.covariance @ slopes)).sum(axis=0), 0))

    def at_points(self, name: str) -> pd.DataFrame:
        """A series at every grid point."""
        local = self.series[name][self._free :].imag.T / COMPLEX_STEP
        se = self.of_parameters(self.series[name])[1]
        variance = se**2 + np.einsum("ia,iab,ib->i", local, self.local_covariance, local)
        return intervals(self.logs(name), np.sqrt(variance), pd.Index(self.model.grid.times, name="time"))

    def logs(self, name: str) -> np.ndarray:
        closed = self.model.grid.closed & (name in ("catch", "F", "F_over_Fmsy") or name.endswith("nonseasonal"))
        return np.where(closed, -np.inf, self.series[name][0].real)

    def over(self, name: str, spans: list[slice]) -> pd.DataFrame:
        """A series' sum over each span of grid points, times the step: a catch, or a yearly mean."""
        logs, slopes, found = self.logs(name), self.series[name].imag / COMPLEX_STEP, []
        for span in spans:
            total = np.logaddexp.reduce(logs[span])
            if total == -np.inf:
                found.append((total, 0.0))
                continue
            weighted = slopes[:, span] * np.exp(logs[span] - total)
            by_state = self._by_mean_season * weighted[-1].sum()
            np.add.at(by_state, self._at[span], weighted[self._free : -1].T)  # absent states have no slope
            by_parameter = weighted[: self._free].sum(axis=1)
            variance = by_state @ self._solve(by_state) + by_parameter @ self.covariance @ by_parameter
            found.append((total + np.log(self.model.grid.step), np.sqrt(variance)))
        return intervals(*np.reshape(found, (-1, 2)).T)

    def parameter(self, name: str) -> np.ndarray:
        return self.extended[:, [self.model.place[name]]]

    def reference_points(self, log_m: np.ndarray, stochastic: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Logs of Bmsy, Fmsy and MSY; NaN where the correction for noise leaves nothing positive."""
        given = (log_m, self.parameter("K"), self.parameter("n"), np.exp(self.parameter("sdb")) * stochastic)
        real = log_reference_points(*(part[:1].real for part in given))
        b, f, y = (np.where(np.isfinite(r), z, np.nan) for r, z in zip(real, log_reference_points(*given), strict=True))
        return b, f, y

    @cached_property
    def local_covariance(self) -> np.ndarray:
        """Of each grid point's states and the mean season, given the parameters."""
        band, at = self.model.grid.band, self._at
        later, earlier = np.maximum(at[:, :, None], at[:, None]), np.minimum(at[:, :, None], at[:, None])
        with_mean = self._solve(self._by_mean_season)
        covariance = np.empty((len(at), 5, 5))
        inverse = inverse_in_band(band, self.mode.factor)
        covariance[:, :4, :4] = np.where(earlier >= 0, inverse[band.base[later] + earlier], 0)
        covariance[:, 4, :4] = covariance[:, :4, 4] = np.where(at >= 0, with_mean[at], 0)
        covariance[:, 4, 4] = self._by_mean_season @ with_mean
        return covariance

    def _series(self, states: np.ndarray) -> dict[str, np.ndarray]:
        model = self.model
        season = self.extended @ model.log_season.T + states[..., H]
        factors = np.exp(season[0].real)
        self._by_mean_season = np.zeros(model.grid.size)
        if self._at[0, H] >= 0:
            np.add.at(self._by_mean_season, self._at[:, H], factors / factors.sum())
        moved = np.concatenate([season[: self._free].imag @ factors / factors.sum(), [0, 0, 0, 0, COMPLEX_STEP]])
        mean_season = np.log(factors.mean()) + 1j * moved[:, None]

        # Most models have one m, so the reference points are worked out for each different one only.
        forms, which = model.levels_of_m
        log_m = self.extended @ forms.T
        varying = log_m[:, which] + states[..., G] if self._at[0, G] >= 0 else None
        for stochastic in (not model.settings.deterministic, False):
            self.stochastic = stochastic
            bmsy, fmsy, msy = (point[:, which] for point in self.reference_points(log_m, self.stochastic))
            if varying is not None:
                _, fmsy, msy = self.reference_points(varying, self.stochastic)
            if np.isfinite(bmsy[0] + fmsy[0] + msy[0]).all():
                break
        biomass, trend = states[..., B] + self.parameter("K"), states[..., F] + self._log_multiplier
        series = {
            "B": biomass,
            "F": trend + season,
            "B_over_Bmsy": biomass - bmsy,
            "F_over_Fmsy": trend + season - fmsy,
        }
        series |= {"F_nonseasonal": trend + mean_season, "F_over_Fmsy_nonseasonal": trend + mean_season - fmsy}
        series |= {"Bmsy": bmsy, "Fmsy": fmsy, "MSY": msy, "catch": biomass + trend + season}
        return series | {"m": log_m[:, which] + states[..., G], "B_over_K": states[..., B]}

    def _mode_shift(self, direction: np.ndarray) -> np.ndarray:
        """du*/dθ = -H⁻¹ ∂²J/∂u∂θ along a direction in the parameters."""
        model, states = self.model, self.mode.states
        above, below = (
            joint_density(model.terms, self._inputs(sign * _DIFFERENCE * direction), model.grid.band, states, False)[1]
            for sign in (1, -1)
        )
        return self._solve((below - above) / (2 * _DIFFERENCE))

    def _inputs(self, change: np.ndarray) -> TermInputs:
        return self.model.inputs(self.theta + change, self._log_multiplier)

    def _solve(self, right: np.ndarray) -> np.ndarray:
        return solve(self.model.grid.band, self.mode.factor, right)
