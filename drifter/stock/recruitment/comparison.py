"""Which curve, and whether a term earns its place: AICc, F tests and prediction out of sample."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from drifter.stock.recruitment.curves import CURVES
from drifter.stock.recruitment.fit import SPARE_YEAR_CLASSES, RecruitmentFit, fit_recruitment
from drifter.stock.recruitment.least_squares import LeastSquares

MOST_FOLDS = 100  # longer series leave out several year classes at a time


@dataclass(frozen=True)
class FTest:
    """One added parameter, tested on 1 and `degrees_of_freedom` degrees of freedom."""

    estimate: float
    f: float
    degrees_of_freedom: int
    p: float


def _f_test(smaller: RecruitmentFit, larger: RecruitmentFit, parameter: str) -> FTest:
    from scipy.special import fdtrc

    f = max(smaller.rss - larger.rss, 0) / larger.sigma**2
    p = float(fdtrc(1, larger.degrees_of_freedom, f))
    return FTest(float(larger.parameters[parameter]), f, larger.degrees_of_freedom, p)


def depensation_test(fit: RecruitmentFit) -> FTest:
    """Saila–Lorda against Ricker, on the fit's data. Depensation is γ > 1; the test is two-sided."""
    ricker, saila_lorda = (fit_recruitment(fit.data, model, fit.covariates) for model in ("ricker", "saila-lorda"))
    return _f_test(ricker, saila_lorda, "gamma")


def without(fit: RecruitmentFit, covariate: str) -> RecruitmentFit:
    """The same curve on the same year classes, less one covariate."""
    return fit_recruitment(fit.data, fit.model, [name for name in fit.covariates if name != covariate])


def covariate_test(fit: RecruitmentFit, covariate: str) -> FTest:
    return _f_test(without(fit, covariate), fit, f"phi_{covariate}")


def left_out_errors(fit: RecruitmentFit) -> pd.Series:
    """ln(observed / predicted) for each year class, predicted from a fit that did not see it."""
    whole, errors = fit.problem, np.empty(fit.n)
    for out in np.array_split(np.arange(fit.n), min(fit.n, MOST_FOLDS)):
        seen = (np.delete(values, out, axis=0) for values in (whole.ssb, whole.log_recruits, whole.covariates))
        problem = LeastSquares(fit.curve, *seen)
        refit = RecruitmentFit(fit.curve, fit.data, fit.covariates, problem.best(), problem)
        errors[out] = whole.log_recruits[out] - refit.log_median(whole.ssb[out], whole.covariates[out])
    return pd.Series(errors, index=fit.data.index)


def compare_recruitment(pairs: pd.DataFrame, covariates: Sequence[str] = ()) -> pd.DataFrame:
    """Every stock-recruitment curve that the data can bear, with and without the covariates, best AICc first."""
    fits = [
        fit_recruitment(pairs, curve.name, terms)
        for curve in CURVES.values()
        for terms in dict.fromkeys([(), tuple(covariates)])
        if curve.name == "ricker"  # so that too few data are an error, not an empty table
        or (
            len(pairs) >= 1 + len(curve.shape_parameters) + len(terms) + SPARE_YEAR_CLASSES
            and pairs["ssb"].nunique() > len(curve.shape_parameters)
        )
    ]
    table = pd.DataFrame(
        {
            "model": fit.model,
            "covariates": ", ".join(fit.covariates),
            "parameters": len(fit.vector),
            **{name: getattr(fit, name) for name in ("rss", "loglik", "adjusted_r2", "aicc")},
        }
        for fit in fits
    ).sort_values("aicc", kind="stable", ignore_index=True)
    table["delta_aicc"] = table["aicc"] - table["aicc"].min()
    support = np.exp(-table["delta_aicc"] / 2)
    return table.assign(weight=support / support.sum())
