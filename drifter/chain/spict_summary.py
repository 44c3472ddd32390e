"""What is reported of a SPiCT fit in the chain: estimates, ICES's checklist, and the covariate's effect."""

import math

import numpy as np
import pandas as pd

from drifter.chain.headline import covariate_headline
from drifter.chain.result import (
    Remarks,
    SpictSummary,
)
from drifter.stock.spict.model import SpictModel
from drifter.stock.spict.observations import FEWEST, INSTANT, Covariate, fitted_years
from drifter.stock.spict.parameters import numbered
from drifter.stock.spict.result import SpictFit
from drifter.stock.spict.retrospective import PEELS, most_peels
from drifter.stock.spict.search import solve
from drifter.stock.spict.uncertainty import Uncertainty

_MOST_HINDCASTS, _FEWEST_HINDCASTS = 10, 3


def summarise_spict(fit: SpictFit, drift_scale: str | None, remarks: Remarks) -> SpictSummary:
    model = fit.model
    estimates, checklist = fit.estimates[["estimate", "lower", "upper"]], fit.checklist(min(PEELS, most_peels(model)))
    states = fit.states[["B", "B_over_Bmsy", "F_over_Fmsy"]].loc[: model.data.end.max() + INSTANT]
    indices = model.data.names[1:]
    catchability = dict(zip(indices, estimates["estimate"][numbered("q", len(indices))], strict=True))
    remarks.notes += fit.notes
    remarks.warnings += fit.warnings
    for name, finding in checklist["finding"][checklist["result"] == "fail"].items():
        remarks.warnings.append(
            f"the SPiCT fit fails ICES's check of {name} ({finding}), so treat its projection with care"
        )
    biomass, fishing = (estimates.loc[name] for name in ("B_over_Bmsy", "F_over_Fmsy"))
    remarks.headline.append(
        f"By SPiCT the stock ends at {biomass['estimate']:.2f} times Bmsy (95 % interval {biomass['lower']:.2f} to "
        f"{biomass['upper']:.2f}), and is fished at {fishing['estimate']:.2f} times Fmsy."
    )
    covariates = None
    if model.covariate and fit.covariate_effect is not None:
        effect, years = _effect(fit, fit.covariate_effect, model, model.covariate), int(fit.covariate_effect["years"])
        remarks.headline += covariate_headline(effect, years, drift_scale, "productivity", "the model without it")
        covariates = pd.DataFrame([effect])
    return SpictSummary(
        model=f"SPiCT {fit.variant}",
        units={"biomass": model.data.unit},
        aic=fit.aic,
        parameters=estimates["estimate"].to_dict(),
        estimates=estimates.rename_axis("parameter").reset_index(),
        checklist=checklist.reset_index(),
        states=states.stack(0, future_stack=True)[estimates.columns].reset_index(),
        observations=fit.observations.assign(q=fit.observations["series"].map(catchability)),
        covariates=covariates,
    )


def _effect(fit: SpictFit, found: pd.Series, model: SpictModel, covariate: Covariate) -> pd.Series:
    """Per unit of the covariate, with Wald's test, and the errors of the index a year ahead with it and without."""
    settings = model.settings.model_copy(update={"regime_starts": fit.regime_starts})
    rivals = SpictModel(model.data, settings, covariate), SpictModel(model.data, settings.without({"effect"}))
    years = np.intersect1d(covariate.values.index, fitted_years(model.data))[FEWEST:][-_MOST_HINDCASTS:]
    errors = [np.array([_errors_ahead(rival, year) for rival in rivals]) for year in years]
    errors = [both for both in errors if both.size and np.isfinite(both).all()]
    tested = len(errors) >= _FEWEST_HINDCASTS
    rmse, rmse_without = np.sqrt(np.square(np.hstack(errors)).mean(axis=1)) if tested else (math.nan, math.nan)
    effect = {
        "covariate": covariate.values.name,
        **(found[["estimate", "lower", "upper"]] / covariate.sd).to_dict(),
        "p": math.erfc(abs(found["estimate"] / found["se"]) / math.sqrt(2)) if found["se"] else math.nan,
        "rmse": rmse,
        "rmse_without": rmse_without,
        "predicts_better": bool(rmse < rmse_without) if tested else None,
    }
    return pd.Series(effect)


def _errors_ahead(model: SpictModel, year: int) -> np.ndarray:
    """ln(observed / predicted) of the index values that follow the start of `year`, from a fit that saw none of them.

    The year's catch is given, so that what is predicted is its production. NaN if that fit does not converge.
    """
    data = model.data
    kept = np.where(data.is_catch, data.end <= year + 1 + INSTANT, data.time <= year + INSTANT)
    ahead = ~kept & ~data.is_catch & (data.time <= year + 1 + INSTANT) & np.isin(data.series, data.series[kept])
    solution = solve(model.seeing(kept)) if ahead.any() and (kept & ~data.is_catch).sum() >= FEWEST else None
    if not (solution and solution.converged):
        return np.full(ahead.sum(), np.nan)
    found = Uncertainty.of(solution)
    log_q = found.theta[[model.place[name] for name in numbered("q", len(data.names) - 1)]]
    return (
        np.log(data.value[ahead])
        - found.logs("B")[model.grid.point_from(data.time[ahead])]
        - log_q[data.series[ahead] - 1]
    )
