"""A fitted stock-recruitment curve: its estimates, likelihood, intervals and the uncertainty to project with."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from drifter.display import Displayed
from drifter.errors import InputError, suggestion
from drifter.numerics.arrays import Float64s
from drifter.stock.recruitment.curves import Curve, find_curve
from drifter.stock.recruitment.least_squares import LeastSquares

MOST_YEAR_CLASSES = 1000
SPARE_YEAR_CLASSES = 3  # beyond one for each parameter; with fewer, AICc is not defined


@dataclass(frozen=True, eq=False, repr=False)
class RecruitmentFit(Displayed):
    """A stock-recruitment curve fitted by least squares on ln R, in the units of its data."""

    curve: Curve
    data: pd.DataFrame
    """By year class: ssb, recruits and the covariates."""
    covariates: tuple[str, ...]
    vector: Float64s
    """ln α, the shape's parameters, then the covariates' effects."""
    problem: LeastSquares
    _drawn_by = "stock.recruitment_figures:of_fit"

    @property
    def model(self) -> str:
        """The curve's name."""
        return self.curve.name

    @property
    def parameters(self) -> pd.Series:
        """alpha, beta, gamma if the curve has it, and phi_NAME for each covariate."""
        names = ["alpha", *self.curve.shape_parameters, *(f"phi_{name}" for name in self.covariates)]
        return pd.Series(_with_alpha(self.vector), index=names, name="estimate")

    @property
    def n(self) -> int:
        """The number of year classes."""
        return len(self.data)

    @property
    def degrees_of_freedom(self) -> int:
        """n less the number of parameters."""
        return self.n - len(self.vector)

    @cached_property
    def residuals(self) -> pd.Series:
        """ln(observed / fitted) by year class."""
        fitted = self.log_median(self.problem.ssb, self.problem.covariates)
        return pd.Series(self.problem.log_recruits - fitted, index=self.data.index, name="residual")

    @cached_property
    def rss(self) -> float:
        """The residual sum of squares of ln R."""
        return max(float(np.square(self.residuals.to_numpy()).sum()), 1e-24)  # rounding error, in an exact fit

    @property
    def sigma(self) -> float:
        """The residual standard deviation of ln R, on n − p degrees of freedom."""
        return float(np.sqrt(self.rss / self.degrees_of_freedom))

    @property
    def loglik(self) -> float:
        """The normal log-likelihood of ln R."""
        return float(-self.n / 2 * (np.log(2 * np.pi * self.rss / self.n) + 1))

    @property
    def aic(self) -> float:
        """With σ counted as a parameter, as R counts it."""
        return -2 * self.loglik + 2 * (len(self.vector) + 1)

    @property
    def aicc(self) -> float:
        """AIC corrected for a short series."""
        return self.aic + small_sample_penalty(len(self.vector), self.n)

    @property
    def adjusted_r2(self) -> float:
        """The share of the variance of ln R (not of ln R/S) that is explained."""
        return float(1 - self.sigma**2 / self.problem.log_recruits.var(ddof=1))

    def log_median(self, ssb: Float64s, covariates: ArrayLike) -> Float64s:
        """Internal: ln of the median recruitment; `covariates` has a last axis with a value for each."""
        shape, effects = np.split(self.vector[1:], [len(self.curve.shape_parameters)])
        return self.vector[0] + self.curve.shape(ssb, *shape) + np.asarray(covariates) @ effects

    def predict(self, ssb: ArrayLike) -> Float64s:
        """Median recruitment with each covariate at its mean. Multiply by exp(σ²/2) for the mean."""
        return np.exp(self.log_median(np.asarray(ssb, dtype=float), self.problem.covariates.mean(axis=0)))

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """estimate, lower and upper by parameter, from the F profile; NaN where the data set no limit.

        For the Ricker and Saila–Lorda curves these are the exact t intervals of the regression.
        """
        lower, upper = self.problem.intervals(self.vector, self._largest_rss(level))
        return self.parameters.to_frame().assign(lower=_with_alpha(lower), upper=_with_alpha(upper))

    def draw(self, count: int, random: np.random.Generator) -> tuple[Float64s, Float64s]:
        """Internal: parameter vectors and their σ, by refitting simulated data whose σ is itself uncertain.

        For the Ricker and Saila–Lorda curves this is the multivariate t distribution of the estimates.
        """
        sigma = np.sqrt(self.rss / random.chisquare(self.degrees_of_freedom, count))
        fitted = self.problem.log_recruits - self.residuals.to_numpy()
        simulated = fitted + sigma[:, None] * random.standard_normal((count, self.n))
        return self.problem.refit(simulated, self.vector, self._largest_rss(0.9999)), sigma

    def year_classes(self) -> pd.DataFrame:
        """Internal: the data, with the fitted recruits and the residuals."""
        fitted = self.data["recruits"] * np.exp(-self.residuals)
        return self.data.assign(fitted=fitted, residual=self.residuals).reset_index()

    def band(self) -> pd.DataFrame:
        """Internal: the median curve and its 95 % band, with each covariate at its mean."""
        ssb = np.linspace(0, 1.08 * self.data["ssb"].max(), 101)[1:]
        vectors, _ = self.draw(2000, np.random.default_rng(0))
        level, shape, effects = np.split(vectors, [1, 1 + len(self.curve.shape_parameters)], axis=1)
        drawn = (
            level + self.curve.shape(ssb, *shape.T[..., None]) + effects @ self.problem.covariates.mean(axis=0)[:, None]
        )
        with np.errstate(over="ignore"):
            lower, upper = np.exp(np.percentile(drawn, [2.5, 97.5], axis=0))
        return pd.DataFrame({"ssb": ssb, "recruits": self.predict(ssb), "lower": lower, "upper": upper})

    def _caption(self) -> str:
        return f"{self.curve.title} curve, {self.n} year classes, AICc {self.aicc:.2f}"

    def _table(self) -> pd.DataFrame:
        return self.intervals()

    def _largest_rss(self, level: float) -> float:
        from scipy.special import fdtri

        return float(self.rss * (1 + fdtri(1, self.degrees_of_freedom, level) / self.degrees_of_freedom))


def small_sample_penalty(parameters: int, n: int) -> float:
    """AICc − AIC for this many parameters besides σ (Hurvich and Tsai 1989)."""
    return 2 * (parameters + 1) * (parameters + 2) / (n - parameters - 2)


def _with_alpha(vector: Float64s) -> Float64s:
    with np.errstate(over="ignore"):
        return np.concatenate([np.exp(vector[:1]), vector[1:]])


def fit_recruitment(pairs: pd.DataFrame, model: str = "ricker", covariates: Sequence[str] = ()) -> RecruitmentFit:
    """Fit a stock-recruitment curve to `ssb` and `recruits` by year class, times exp(φ x) for each covariate x.

    `model` is ricker, beverton-holt, shepherd, saila-lorda or hockey-stick. `pair_year_classes` makes `pairs`.
    """
    curve, covariates = find_curve(model), tuple(covariates)
    data = _checked(pairs, covariates, 1 + len(curve.shape_parameters) + len(covariates), curve.title)
    values = data.to_numpy(dtype=float)
    problem = LeastSquares(curve, values[:, 0], np.log(values[:, 1]), values[:, 2:])
    if not problem.determined:
        raise InputError(
            f"the {curve.title} curve cannot tell apart the effects of {', '.join(('SSB', *covariates))}",
            "One of them follows exactly from the others. Leave out a covariate, or fit more year classes.",
        )
    return RecruitmentFit(curve, data, covariates, problem.best(), problem)


def _checked(pairs: pd.DataFrame, covariates: tuple[str, ...], parameters: int, title: str) -> pd.DataFrame:
    names = ["ssb", "recruits", *covariates]
    for name in names:
        if name not in pairs:
            raise InputError(f'the data have no column "{name}"', suggestion(name, map(str, pairs.columns)))
    data = pairs[names]
    if not parameters + SPARE_YEAR_CLASSES <= len(data) <= MOST_YEAR_CLASSES:
        raise InputError(
            f"the {title} curve cannot be fitted to {len(data)} year classes",
            f"With {parameters} parameters it takes from {parameters + SPARE_YEAR_CLASSES} to {MOST_YEAR_CLASSES} "
            f"that have each of: {', '.join(names)}.",
            "Check the years that the tables share, the age at recruitment and the year classes asked for.",
        )
    for name, values in zip(names, data.to_numpy(dtype=float).T, strict=True):
        bad = ~np.isfinite(values) | ((values <= 0) & (name not in covariates))
        if bad.any():
            raise InputError(
                f"{name} of year class {data.index[bad][0]} is {values[bad][0]:g}, which cannot be fitted",
                "SSB and recruits go under a logarithm and must be above zero; a covariate must be a number.",
                "Mend the value, empty its cell, or choose other year classes.",
            )
        if np.ptp(values) == 0:
            raise InputError(
                f"{name} is {values[0]:g} in every year class", "A fit needs it to vary. Check the column."
            )
    return data
