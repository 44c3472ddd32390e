"""Least squares on ln R. Whatever is linear is solved exactly, so only one or two parameters are ever searched for.

A parameter vector is (ln α, the shape's parameters, the covariates' effects). The search runs over the logarithms of
the non-linear parameters, on a grid that gives the starting points, the profile intervals and the bootstrap alike.
"""

from itertools import pairwise

import numpy as np

from drifter.numerics.arrays import Float64s
from drifter.stock.recruitment.curves import Curve

FARTHEST_BETA = np.log(1e6)  # beyond the observed SSB by this factor, a curve has reached its limiting form
GAMMA_RANGE = np.log([0.05, 50.0])
_BLOCK = 4_000_000  # grid points × data sets handled at once


class LeastSquares:
    """One curve and one set of data. `covariates` has a column for each."""

    def __init__(self, curve: Curve, ssb: Float64s, log_recruits: Float64s, covariates: Float64s) -> None:
        self.curve, self.ssb, self.log_recruits, self.covariates = curve, ssb, log_recruits, covariates
        self.searched = 0 if curve.linear else len(curve.shape_parameters)
        self._offset = np.zeros_like(ssb)
        terms = []
        if curve.linear:
            units = np.eye(len(curve.shape_parameters))
            self._offset = curve.shape(ssb, *np.zeros(len(units)))
            terms = [-ssb, np.log(ssb)][: len(units)]
        self.design = np.column_stack([np.ones_like(ssb), *terms, covariates])
        size = np.linalg.norm(self.design, axis=0).clip(1e-300)  # so that the units of SSB cost no precision
        self.determined = np.linalg.matrix_rank(self.design / size, tol=1e-9) == len(size)
        self._solver = np.linalg.pinv(self.design / size) / size[:, None]

    def best(self) -> Float64s:
        """The parameters with the least sum of squares."""
        point = np.empty(0) if self.curve.linear else self._best_point()
        return self._parameters(point[None], self.log_recruits)[0]

    def intervals(self, best: Float64s, largest_rss: float) -> tuple[Float64s, Float64s]:
        """The range of each parameter among fits no worse than `largest_rss`; NaN where it has no end."""
        points = self._grid_within(best, largest_rss)
        slack = largest_rss - self._rss(points)
        points, slack = points[slack >= 0], slack[slack >= 0]
        reach = np.sqrt(np.outer(slack, (self._solver**2).sum(axis=1)))
        reach = np.insert(reach, [1] * self.searched, 0, axis=1)
        centre = self._parameters(points, self.log_recruits)
        lower, upper = (centre - reach).min(axis=0), (centre + reach).max(axis=0)
        for k, axis in enumerate(self._axes()):
            if points[:, k].min() <= axis[0]:
                lower[1 + k] = np.nan
                if k == 0:  # as β vanishes α grows without end
                    upper[0] = np.nan
            if points[:, k].max() >= axis[-1]:
                upper[1 + k] = np.nan
        return lower, upper

    def refit(self, log_recruits: Float64s, best: Float64s, largest_rss: float) -> Float64s:
        """Parameters for each row of other recruitments, among shapes that fit the data within `largest_rss`."""
        points = self._grid_within(best, largest_rss)
        shapes = self._unexplained(self._shapes(points))
        squares = (shapes**2).sum(axis=1)
        blocks = np.array_split(log_recruits, 1 + len(log_recruits) * len(points) // _BLOCK)
        chosen = np.concatenate([(squares - 2 * block @ shapes.T).argmin(axis=1) for block in blocks])
        return self._parameters(points[chosen], log_recruits)

    def _shapes(self, points: Float64s) -> Float64s:
        if self.curve.linear:
            return np.broadcast_to(self._offset, (len(points), len(self.ssb)))
        return self.curve.shape(self.ssb, *np.exp(points).T[:, :, None])

    def _unexplained(self, rows: Float64s) -> Float64s:
        return rows - rows @ self._solver.T @ self.design.T

    def _residuals(self, point: Float64s) -> Float64s:
        return self._unexplained(self.log_recruits - self._shapes(point[None]))[0]

    def _rss(self, points: Float64s) -> Float64s:
        return (self._unexplained(self.log_recruits - self._shapes(points)) ** 2).sum(axis=1)

    def _parameters(self, points: Float64s, log_recruits: Float64s) -> Float64s:
        linear = (log_recruits - self._shapes(points)) @ self._solver.T
        return np.column_stack([linear[:, :1], np.exp(points), linear[:, 1:]])

    def _axes(self) -> list[Float64s]:
        if self.curve.linear:
            return []
        low, high = np.log([self.ssb.min(), self.ssb.max()])
        if self.curve.name == "hockey-stick":
            return [np.linspace(low, high, 400)]
        beyond = np.geomspace(0.05, FARTHEST_BETA, 20)
        beta = np.concatenate([low - beyond[::-1], np.linspace(low, high, 50), high + beyond])
        return [beta, np.linspace(GAMMA_RANGE[0], GAMMA_RANGE[1], 40)][: self.searched]

    def _grid_within(self, best: Float64s, largest_rss: float) -> Float64s:
        """The best point, and grids that close in on those no worse than `largest_rss`."""
        if self.curve.linear:
            return np.empty((1, 0))
        axes, kept = self._axes(), np.log(best[None, 1 : 1 + self.searched])
        for _ in range(3):
            points = _mesh(axes)
            kept = np.concatenate([kept, points[self._rss(points) <= largest_rss]])
            axes = [_around(axis, kept[:, k], 400 if self.searched == 1 else 60) for k, axis in enumerate(axes)]
        return kept

    def _best_point(self) -> Float64s:
        if self.curve.name == "hockey-stick":
            candidates = self._breakpoints()[:, None]
        else:
            from scipy.optimize import least_squares

            axes = self._axes()
            bounds = np.array([(axis[0], axis[-1]) for axis in axes]).T
            points = _mesh(axes)
            # Shepherd's surface has several valleys, so start once in each band of γ.
            rss = self._rss(points)
            bands = np.array_split(np.argsort(points[:, -1], kind="stable"), 1 if self.searched == 1 else 4)
            starts = [points[band[rss[band].argmin()]] for band in bands]
            polished = [least_squares(self._residuals, at, bounds=bounds, ftol=1e-12, xtol=1e-12).x for at in starts]
            candidates = np.array(polished + starts)
        return candidates[self._rss(candidates).argmin()]

    def _breakpoints(self) -> Float64s:
        """The sum of squares has a kink at each observed SSB and at most one stationary point between two."""
        log_ssb = np.log(self.ssb)
        observed = np.unique(log_ssb)
        stationary = []
        for low, high in pairwise(observed):
            plateau, slope = self._unexplained(
                np.array([log_ssb >= high, self.log_recruits - np.where(log_ssb >= high, 0, log_ssb)])
            )
            stationary.append(np.clip(plateau @ slope / max(plateau @ plateau, 1e-300), low, high))
        return np.concatenate([observed, stationary])


def _mesh(axes: list[Float64s]) -> Float64s:
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))


def _around(axis: Float64s, values: Float64s, count: int) -> Float64s:
    """A finer axis from the node below the lowest of `values` to the node above the highest."""
    first = max(int(np.searchsorted(axis, values.min(), "left")) - 1, 0)
    last = min(int(np.searchsorted(axis, values.max(), "right")), len(axis) - 1)
    return np.interp(np.linspace(first, last, count), np.arange(len(axis)), axis)
