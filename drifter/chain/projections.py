"""Every case of drift crossed with every way of fishing, whichever model makes the paths."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from drifter.chain.collapse_criteria import JUDGED, CollapseCriteria
from drifter.chain.drift_index import ALL_YEARS, DriftCovariate
from drifter.chain.headline import projection_headline
from drifter.chain.result import (
    FitSummary,
    ProjectionSummary,
    Remarks,
)
from drifter.chain.settings import StockSettings
from drifter.numerics.arrays import Float64s
from drifter.stock.projection.harvest_rules import (
    HIGHEST_F,
    AdviceRule,
    ConstantCatch,
    ConstantF,
    Fishing,
    ways_to_fish,
)
from drifter.stock.projection.projection import search_f
from drifter.stock.summary import year_ranges

Paths = Callable[[Fishing], dict[str, Float64s]]  # quantities by year and run, always from the same random draws
PERCENTILES = (5, 25, 50, 75, 95)
_PROFILE_STEPS = 11
_FAR_BEYOND = 1.5  # times the highest SSB in the fit


@dataclass(frozen=True, eq=False)
class FittedStock:
    """A fitted stock, ready to be projected."""

    start: int
    measure: str
    """The biomass that is reported: "ssb", or "biomass" where the model has no spawners."""
    history: pd.DataFrame
    """By year, under the names that the paths have."""
    present_f: float
    criteria: CollapseCriteria
    futures: Callable[[pd.Series | None, int], Paths]
    """From the values to draw the drift from, and the number of years."""
    highest_fitted: float = np.inf
    """The biomass beyond which the model has nothing to go by."""


def summarise_projections(
    fitted: FittedStock, fit: FitSummary, settings: StockSettings, drift: DriftCovariate | None, remarks: Remarks
) -> ProjectionSummary:
    criteria, asked = fitted.criteria, settings.advice_rule
    rule = AdviceRule(asked.f_target, asked.b_trigger) if asked else None
    fishings = ways_to_fish(settings.f, settings.catch, rule, fitted.present_f)
    cases: Mapping[str, pd.Series | None] = drift.cases(settings.drift_years) if drift else {ALL_YEARS: None}
    tables: dict[str, list[pd.DataFrame]] = {}
    levels = None
    for case, values in cases.items():
        paths = fitted.futures(values, settings.horizon + criteria.look_ahead)
        f_at_risk = _f_at_risk(fitted, settings, paths)
        levels = _profile_levels(fitted.present_f, fishings, f_at_risk) if levels is None else levels
        about = {} if values is None else {"years": year_ranges(values.index.tolist()), "mean_covariate": values.mean()}
        profile = ({"f": f} | _outcome(fitted, settings.horizon, paths(ConstantF(f))) for f in levels)
        parts = [{"cases": pd.DataFrame([about | {"f_at_risk": f_at_risk}]), "f_profile": pd.DataFrame(profile)}]
        parts += [_describe_fishing(fitted, settings.horizon, paths, fishing, remarks) for fishing in fishings]
        for name, table in (item for part in parts for item in part.items()):
            if drift:
                table.insert(0, "drift", case)
            tables.setdefault(name, []).append(table)
    summary = ProjectionSummary(
        recruitment=settings.recruitment if fit.method == "recruitment" else None,
        measure=fitted.measure,
        start=fitted.start,
        last_year=fitted.start + settings.horizon,
        runs=1 if settings.recruitment == "deterministic" else settings.runs,
        present_f=fitted.present_f,
        threshold=criteria.threshold,
        risk=settings.risk,
        definition={"id": criteria.definition.id, "description": criteria.definition.description},
        generation_time=criteria.references.get("generation_time"),
        history=fitted.history.reset_index(),
        **{name: pd.concat(parts, ignore_index=True) for name, parts in tables.items()},
    )
    if criteria.look_ahead:
        remarks.notes.append(
            f"The paths run {criteria.look_ahead} years beyond {summary.last_year}, "
            "so that no probability of collapse is provisional."
        )
    outcomes = summary.outcomes
    beyond = outcomes["fishing"][outcomes[f"{fitted.measure}_p50"] > _FAR_BEYOND * fitted.highest_fitted]
    if len(beyond):
        remarks.warnings.append(
            f"with {' or '.join(beyond.unique())}, SSB rises far above the highest that the curve was fitted to "
            f"({fitted.highest_fitted:.6g}), so the result rests on the curve's form and not on data"
        )
    if drift:
        remarks.warnings += drift.beyond_reference()
    remarks.headline += projection_headline(summary, fit, _nearest(fishings, fitted.present_f).label)
    return summary


def _nearest(fishings: list[Fishing], present_f: float) -> Fishing:
    return min(fishings, key=lambda fishing: abs(fishing.f - present_f) if isinstance(fishing, ConstantF) else np.inf)


def _f_at_risk(fitted: FittedStock, settings: StockSettings, paths: Paths) -> float:
    """The F that holds the last year's risk; NaN if none does."""

    def last_biomass(f: float) -> Float64s:
        return paths(ConstantF(f))[fitted.measure][settings.horizon]

    threshold = fitted.criteria.threshold
    return float(np.minimum(search_f(last_biomass, threshold, settings.risk), HIGHEST_F)) if threshold else np.nan


def _profile_levels(present_f: float, fishings: list[Fishing], f_at_risk: float) -> Float64s:
    """A range of F that shows every level asked for, and the risk rising past its limit."""
    shown = [2 * present_f, *(fishing.f for fishing in fishings if isinstance(fishing, ConstantF))]
    if f_at_risk < HIGHEST_F:
        shown.append(1.25 * f_at_risk)
    return np.linspace(0, min(max(shown), HIGHEST_F), _PROFILE_STEPS)


def _outcome(fitted: FittedStock, horizon: int, paths: dict[str, Float64s]) -> dict[str, float]:
    last, threshold = paths[fitted.measure][horizon], fitted.criteria.threshold
    spread = zip(("p05", "p50", "p95"), np.percentile(last, (5, 50, 95)), strict=True)
    return {
        **{f"{fitted.measure}_{name}": value for name, value in spread},
        "yield_p50": float(np.median(paths["yield"][: horizon + 1].mean(axis=0))),
        "below_threshold": float((last < threshold).mean()) if threshold else np.nan,
    }


def _describe_fishing(
    fitted: FittedStock, horizon: int, futures: Paths, fishing: Fishing, remarks: Remarks
) -> dict[str, pd.DataFrame]:
    paths, threshold = futures(fishing), fitted.criteria.threshold
    years = pd.Index(fitted.start + np.arange(horizon + 1), name="year")
    if isinstance(fishing, ConstantCatch) and (paths["yield"][: horizon + 1] < 0.999 * fishing.catch).any():
        remarks.warnings.append(
            f"in some runs the stock cannot give a catch of {fishing.catch:.9g}; "
            f"they take what the highest F allowed ({HIGHEST_F:g}) gives"
        )
    columns = [f"p{percentile:02}" for percentile in PERCENTILES]
    percentiles = {
        name: pd.DataFrame(np.percentile(values[: horizon + 1], PERCENTILES, axis=1).T, years, columns)
        for name, values in paths.items()
        if name != JUDGED
    }
    risks = pd.DataFrame(np.nan, years, ["below_threshold", "below_threshold_so_far"])
    if threshold:
        below = paths[fitted.measure][: horizon + 1] < threshold
        risks[:] = np.column_stack([below.mean(axis=1), np.logical_or.accumulate(below).mean(axis=1)])
    risks = risks.join(fitted.criteria.collapse(fitted.history, paths, fitted.start))
    tables = {
        "outcomes": pd.DataFrame([_outcome(fitted, horizon, paths) | risks.iloc[-1].to_dict()]),
        "percentiles": pd.concat(percentiles, names=["quantity"]).reset_index(),
        "risks": risks.reset_index(),
    }
    for table in tables.values():
        table.insert(0, "fishing", fishing.label)
    return tables
