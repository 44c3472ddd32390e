"""The recruitment curve with all that is reported of it: estimates, tests, the other curves, and a verdict."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from drifter.chain.drift_index import DRIFT
from drifter.chain.headline import covariate_headline
from drifter.chain.result import StockResult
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


def describe_fit(fit: RecruitmentFit, result: StockResult) -> None:
    estimates = fit.intervals()
    result.facts |= {
        "model": fit.model,
        "formula": fit.curve.formula + " × exp(φ x)" * bool(fit.covariates),
        "parameters": fit.parameters.to_dict(),
        **{name: getattr(fit, name) for name in ("sigma", "n", "rss", "loglik", "aic", "aicc", "adjusted_r2")},
        "autocorrelation": autocorrelation(fit.residuals, 1),
        "depensation": _depensation(fit),
    }
    if fit.model == "hockey-stick":
        result.facts["hockey_stick"] = asdict(describe_hockey_stick(fit))
    year_classes = fit.data.assign(fitted=fit.data["recruits"] * np.exp(-fit.residuals), residual=fit.residuals)
    result.tables |= {
        "estimates": estimates.rename_axis("parameter").reset_index(),
        "year_classes": year_classes.reset_index(),
        "curve": _curve(fit),
        "comparison": compare_recruitment(fit.data, fit.covariates),
    }
    result.headline.append(
        f"A {fit.curve.title} curve{' with ' + ' and '.join(fit.covariates) if fit.covariates else ''} explains "
        f"{max(100 * fit.adjusted_r2, 0):.0f} % of the variance of log recruitment (adjusted R²) "
        f"in the year classes {year_ranges(fit.data.index.tolist())}."
    )
    if fit.covariates:
        effects = [covariate_effect(fit, name) for name in fit.covariates]
        result.tables["covariates"] = pd.DataFrame(effects)
        for effect in effects:
            scale = result.facts.get("drift_scale") if effect["covariate"] == DRIFT else None
            rival = "the curve alone" if len(effects) == 1 else "the curve with the other covariates"
            result.headline += covariate_headline(effect, fit.n, scale, "recruitment", rival)
    result.warnings += _doubts(fit, estimates, result.facts["autocorrelation"])


def covariate_effect(fit: RecruitmentFit, name: str) -> dict[str, Any]:
    """Its estimate, 95 % interval and F test, and the errors in year classes left out, with it and without."""
    test, interval = covariate_test(fit, name), fit.intervals().loc[f"phi_{name}"]
    rmse, rmse_without = (float(np.sqrt(np.square(left_out_errors(one)).mean())) for one in (fit, without(fit, name)))
    return {
        "covariate": name,
        **interval.to_dict(),
        "f": test.f,
        "p": test.p,
        "rmse": rmse,
        "rmse_without": rmse_without,
        "predicts_better": rmse < rmse_without,
    }


def describe_arma(fit: RecruitmentFit, order: tuple[int, int] | None, result: StockResult) -> ArmaFit:
    fits = [fit_arma(fit.residuals, order)] if order else fit_arma_orders(fit.residuals)
    arma = fits[0] if order else best_arma(fits)
    if not arma.usable:
        raise InputError(
            f"ARMA{arma.order} has no proper fit to these residuals: its best is not stationary or not invertible",
            "Choose a lower order, or leave the order out to have it chosen by AICc.",
        )
    result.tables["arma_orders"] = arma_table(fits)
    result.facts["arma"] = {
        "order": arma.order,
        "phi": arma.phi.tolist(),
        "theta": arma.theta.tolist(),
        "sigma2": arma.sigma2,
    }
    if not order:
        meaning = ": they are independent from year to year" * (arma.order == (0, 0))
        result.headline.append(f"By AICc the residuals are best described as ARMA{arma.order}{meaning}.")
    return arma


def _depensation(fit: RecruitmentFit) -> dict[str, Any] | None:
    try:
        test = depensation_test(fit)
    except InputError:  # the data cannot bear a third parameter
        return None
    return {"gamma": test.estimate, "f": test.f, "p": test.p, "found": test.estimate > 1 and test.p < 0.05}


def _curve(fit: RecruitmentFit) -> pd.DataFrame:
    """The median curve and its 95 % band, with each covariate at its mean."""
    ssb = np.linspace(0, 1.08 * fit.data["ssb"].max(), 101)[1:]
    vectors, _ = fit.draw(2000, np.random.default_rng(0))
    level, shape, effects = np.split(vectors, [1, 1 + len(fit.curve.shape_parameters)], axis=1)
    drawn = level + fit.curve.shape(ssb, *shape.T[..., None]) + effects @ fit.problem.covariates.mean(axis=0)[:, None]
    with np.errstate(over="ignore"):
        lower, upper = np.exp(np.percentile(drawn, [2.5, 97.5], axis=0))
    return pd.DataFrame({"ssb": ssb, "recruits": fit.predict(ssb), "lower": lower, "upper": upper})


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
