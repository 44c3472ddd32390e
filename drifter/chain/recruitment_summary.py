"""The recruitment curve with all that is reported of it: estimates, tests, the other curves, and a verdict."""

from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from drifter.chain.headline import covariate_headline
from drifter.chain.result import (
    RecruitmentSummary,
    Remarks,
    Units,
)
from drifter.errors import InputError
from drifter.stock.recruitment.arma import ArmaFit, arma_table, autocorrelation, best_arma, fit_arma, fit_arma_orders
from drifter.stock.recruitment.comparison import (
    compare_recruitment,
    covariate_test,
    depensation_test,
    left_out_errors,
    without,
)
from drifter.stock.recruitment.fit import RecruitmentFit
from drifter.stock.recruitment.hockey_stick import describe_hockey_stick
from drifter.stock.summary import year_ranges


def summarise_recruitment(
    fit: RecruitmentFit, age: int, units: Units, drift_scale: str | None, remarks: Remarks
) -> RecruitmentSummary:
    estimates, correlation = fit.intervals(), autocorrelation(fit.residuals, 1)
    effects = [covariate_effect(fit, name) for name in fit.covariates]
    remarks.headline.append(
        f"A {fit.curve.title} curve{' with ' + ' and '.join(fit.covariates) if fit.covariates else ''} explains "
        f"{max(100 * fit.adjusted_r2, 0):.0f} % of the variance of log recruitment (adjusted R²) "
        f"in the year classes {year_ranges(fit.data.index.tolist())}."
    )
    rival = "the curve alone" if len(effects) == 1 else "the curve with the other covariates"
    for effect in effects:
        remarks.headline += covariate_headline(effect, fit.n, drift_scale, "recruitment", rival)
    remarks.warnings += _doubts(fit, estimates, correlation)
    return RecruitmentSummary(
        recruitment_age=age,
        units=units,
        formula=f"{fit.curve.formula} × exp(φ x)" if fit.covariates else fit.curve.formula,
        parameters=fit.parameters.to_dict(),
        **{name: getattr(fit, name) for name in ("model", "sigma", "n", "rss", "loglik", "aic", "aicc", "adjusted_r2")},
        autocorrelation=correlation,
        depensation=_depensation(fit),
        hockey_stick=asdict(describe_hockey_stick(fit)) if fit.model == "hockey-stick" else None,
        estimates=estimates.rename_axis("parameter").reset_index(),
        year_classes=fit.year_classes(),
        curve=fit.band(),
        comparison=compare_recruitment(fit.data, fit.covariates),
        covariates=pd.DataFrame(effects) if effects else None,
    )


def covariate_effect(fit: RecruitmentFit, name: str) -> pd.Series:
    """Its estimate, 95 % interval and F test, and the errors in year classes left out, with it and without."""
    test, interval = covariate_test(fit, name), fit.intervals().loc[f"phi_{name}"]
    rmse, rmse_without = (float(np.sqrt(np.square(left_out_errors(one)).mean())) for one in (fit, without(fit, name)))
    errors = {"rmse": rmse, "rmse_without": rmse_without, "predicts_better": rmse < rmse_without}
    return pd.Series({"covariate": name, **interval.to_dict(), "f": test.f, "p": test.p, **errors})


def choose_arma(
    fit: RecruitmentFit, order: tuple[int, int] | None, summary: RecruitmentSummary, remarks: Remarks
) -> tuple[ArmaFit, RecruitmentSummary]:
    fits = [fit_arma(fit.residuals, order)] if order else fit_arma_orders(fit.residuals)
    arma = fits[0] if order else best_arma(fits)
    if not arma.usable:
        raise InputError(
            f"ARMA{arma.order} has no proper fit to these residuals: its best is not stationary or not invertible",
            "Choose a lower order, or leave the order out to have it chosen by AICc.",
        )
    if not order:
        meaning = ": they are independent from year to year" if arma.order == (0, 0) else ""
        remarks.headline.append(f"By AICc the residuals are best described as ARMA{arma.order}{meaning}.")
    chosen = {"order": arma.order, "phi": arma.phi.tolist(), "theta": arma.theta.tolist(), "sigma2": arma.sigma2}
    return arma, replace(summary, arma=chosen, arma_orders=arma_table(fits))


def _depensation(fit: RecruitmentFit) -> dict[str, float] | None:
    try:
        test = depensation_test(fit)
    except InputError:  # the data cannot bear a third parameter
        return None
    return {"gamma": test.estimate, "f": test.f, "p": test.p, "found": test.estimate > 1 and test.p < 0.05}


def _doubts(fit: RecruitmentFit, estimates: pd.DataFrame, correlation: float) -> list[str]:
    doubts = []
    if len(open_ended := estimates.index[estimates.isna().any(axis=1)]):
        doubts.append(
            f"the data do not determine {' and '.join(open_ended)} of the {fit.curve.title} curve: "
            "an interval has no end, so a simpler curve fits about as well"
        )
    if fit.curve.linear and fit.parameters["beta"] <= 0:
        doubts.append(
            "β is not positive: the data show no fall in recruits per spawner as SSB rises. "
            "Projections hold recruitment level beyond the highest SSB observed"
        )
    if abs(correlation) > 2 / np.sqrt(fit.n):
        doubts.append(
            f"the residuals are autocorrelated ({correlation:.2f} at one year), while the intervals and tests take "
            "them as independent; for projections, consider ARMA recruitment"
        )
    return doubts
