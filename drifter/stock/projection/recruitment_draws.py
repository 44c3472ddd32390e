"""Everything random about future recruitment, drawn once so that every way of fishing meets the same futures."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from drifter.errors import InputError, suggestion
from drifter.numerics.arrays import Float64s
from drifter.stock.recruitment.arma import ArmaFit, fit_arma
from drifter.stock.recruitment.fit import RecruitmentFit

METHODS = ("bootstrap", "arma", "deterministic")
MOST_REFITS = 4000  # more runs than this share their parameter sets


@dataclass(frozen=True, eq=False)
class RecruitmentDraws:
    """Arrays have runs as their last axis."""

    fit: RecruitmentFit
    parameters: Float64s
    deviations: Float64s
    """What is added to ln R for each year class: a residual, and the covariates' effects."""

    def of_runs(self, runs: slice) -> "RecruitmentDraws":
        return replace(self, parameters=self.parameters[:, runs], deviations=self.deviations[:, runs])

    def recruits(self, step: int, ssb: Float64s) -> Float64s:
        curve, seen = self.fit.curve, self.fit.problem.ssb
        shape = self.parameters[1 : 1 + len(curve.shape_parameters)]
        ssb, thinning = np.maximum(ssb, 1e-200), np.zeros(1)
        # A regression can give β ≤ 0 or γ ≤ 0. Beyond the observed SSB such a curve would make fish without end.
        if curve.linear:
            ssb = np.minimum(ssb, np.where(shape[0] > 0, np.inf, seen.max()))
        if curve.name == "saila-lorda":
            held = np.maximum(ssb, np.where(shape[1] > 0, 0, seen.min()))
            ssb, thinning = held, np.log(ssb / held)
        return np.exp(self.parameters[0] + curve.shape(ssb, *shape) + thinning + self.deviations[step])


def draw_recruitment(
    fit: RecruitmentFit,
    year_classes: range,
    runs: int,
    method: str | ArmaFit,
    pools: Mapping[str, pd.Series],
    known: pd.DataFrame,
    uncertain: bool,
    seed: int,
) -> RecruitmentDraws:
    """Covariates are drawn from `pools`, except for the year classes that have a value in `known`."""
    if isinstance(method, str) and method not in METHODS:
        raise InputError(f'there is no way to project recruitment called "{method}"', suggestion(method, METHODS))
    for_parameters, for_residuals, for_years = np.random.default_rng(seed % 2**64).spawn(3)
    shape, residuals = (len(year_classes), runs), fit.residuals.to_numpy()
    if method == "deterministic":
        deviations = np.zeros(shape)
    elif method == "bootstrap":
        deviations = for_residuals.choice(residuals, shape)
    else:
        arma = method if isinstance(method, ArmaFit) else fit_arma(fit.residuals)
        deviations = arma.simulate(year_classes[0], *shape, for_residuals)

    parameters = np.broadcast_to(fit.vector[:, None], (len(fit.vector), runs))
    if uncertain and method != "deterministic":
        vectors, sigma = fit.draw(min(runs, MOST_REFITS), for_parameters)
        shared = np.arange(runs) % len(vectors)
        parameters = vectors.T[:, shared]
        deviations *= sigma[shared] / np.sqrt(fit.rss / fit.n)

    # Covariates drawn from the same years share one draw, and so stay together as they were observed.
    lots: dict[tuple[int, ...], Float64s] = {}
    for name, effect in zip(fit.covariates, parameters[len(parameters) - len(fit.covariates) :], strict=True):
        pool = pools.get(name, fit.data[name]).dropna()
        lot = lots.setdefault(tuple(pool.index), for_years.random(shape))
        if not len(pool):
            raise InputError(f"{name} has no value in the years to draw it from", "Choose years that it covers.")
        values = pool.to_numpy(dtype=float)[(lot * len(pool)).astype(int)]
        if method == "deterministic":
            values[:] = pool.mean()
        for year, value in known[name].dropna().items() if name in known else ():
            values[year_classes.index(year)] = value
        deviations += effect * values
    return RecruitmentDraws(fit, parameters, deviations)
