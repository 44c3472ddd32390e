"""The stock chain's tables as people read them, in a terminal or on a page. Each comes with its title."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from drifter.chain.result import FitSummary, ProjectionSummary, RecruitmentSummary, StockAnalysis
from drifter.report.text import format_value, percent
from drifter.stock.projection.harvest_rules import HIGHEST_F
from drifter.stock.summary_headings import label

Titled = tuple[str, pd.DataFrame]


def printed(result: StockAnalysis) -> Iterator[str | Titled]:
    fit = result.fit
    yield estimates(result)
    if projection := result.projection:
        yield from (by_year(projection), *cases(projection, fit), outcomes(projection, result))
    elif isinstance(fit, RecruitmentSummary):
        yield from (*tests(fit), comparison(fit), *arma_orders(fit))
    yield "\n".join(result.headline)


as_json = StockAnalysis.as_dict


def estimates(result: StockAnalysis) -> Titled:
    fit, statistics = result.fit, {"n": "n", "sigma": "sigma", "loglik": "log-likelihood", "aic": "AIC", "aicc": "AICc"}
    told = (f"{word} = {format_value(getattr(fit, name))}" for name, word in statistics.items() if hasattr(fit, name))
    return f"{result.stock}: {fit.model} model, with 95 % intervals ({', '.join(told)})", fit.estimates


def tests(fit: RecruitmentSummary) -> list[Titled]:
    rows = [
        {"term": row["covariate"], "estimate": row["estimate"], "F": row["f"], "p": row["p"]}
        for row in ([] if fit.covariates is None else fit.covariates.to_dict("records"))
    ]
    if test := fit.depensation:
        rows.append({"term": "depensation (gamma > 1)", "estimate": test["gamma"], "F": test["f"], "p": test["p"]})
    return [("F tests of one added term", pd.DataFrame(rows))] if rows else []


def comparison(fit: RecruitmentSummary) -> Titled:
    table = fit.comparison
    table = table.assign(adjusted_r2=table["adjusted_r2"].round(3), weight=table["weight"].round(3))
    names = {"rss": "RSS", "adjusted_r2": "adjusted R2", "aicc": "AICc", "delta_aicc": "above best"}
    shown = table if table["covariates"].any() else table.drop(columns="covariates")
    return "All curves on the same year classes, best first", shown.rename(columns=names)


def arma_orders(fit: RecruitmentSummary) -> list[Titled]:
    if fit.arma_orders is None:
        return []
    table = fit.arma_orders.rename(columns={"aic": "AIC", "aicc": "AICc"})
    return [("ARMA models of the residuals, best first (theta has the sign of Box and Jenkins)", table)]


def cases(projection: ProjectionSummary, fit: FitSummary) -> list[Titled]:
    table = projection.cases
    if "drift" not in table or fit.covariates is None:
        return []
    effect = fit.covariates.set_index("covariate").loc["drift", "estimate"]
    acts_on = "recruitment" if fit.method == "recruitment" else "productivity"
    relative = np.exp(effect * (table["mean_covariate"] - table["mean_covariate"].iloc[0]))
    shown = table[["drift", "years"]].assign(**{f"relative {acts_on}": relative.round(2)})
    if projection.threshold:
        heading = f"F at {100 * projection.risk:g} % risk" if projection.runs > 1 else "F to the threshold"
        shown[heading] = [
            "none" if pd.isna(f) else f">{HIGHEST_F:g}" if f >= HIGHEST_F else f"{f:.3f}" for f in table["f_at_risk"]
        ]
    return [("The cases of drift", shown)]


def outcomes(projection: ProjectionSummary, result: StockAnalysis) -> Titled:
    table = projection.outcomes
    measure, unit = projection.measure, result.fit.units["biomass"]
    shown = table.filter(["drift", "fishing"])
    shown[label(measure)] = table[f"{measure}_p50"]
    if projection.runs > 1:
        shown["5 %"], shown["95 %"] = table[f"{measure}_p05"], table[f"{measure}_p95"]
    shown["yield"] = table["yield_p50"]
    title = f"{result.stock}: {label(measure)} and risks in {projection.last_year}, "
    title += f"and mean yield from {projection.start}, in {unit}" if unit else f"and mean yield from {projection.start}"
    if projection.runs > 1:
        title += f" (medians of {projection.runs:,} runs)"
    shown = shown.join(_risks(projection, table))
    shown["ever collapsed"] = _chances(projection, table["collapse_so_far"])
    return title, shown


def by_year(projection: ProjectionSummary) -> Titled:
    """The medians and risks of each year, under the drift of all years."""
    percentiles, risks = of_first_case(projection.percentiles), of_first_case(projection.risks)
    medians = percentiles.pivot(index=["fishing", "year"], columns="quantity", values="p50")
    shown = risks[["fishing", "year"]].join(
        medians.filter([projection.measure, "recruits", "yield", "f"]).rename(columns=label), on=["fishing", "year"]
    )
    title = "By year, medians" if projection.runs > 1 else "By year"
    if "drift" in risks:
        title += ", with drift as in all years"
    return title, shown.join(_risks(projection, risks))


def of_first_case(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["drift"] == table["drift"].iloc[0]] if "drift" in table else table


def _risks(projection: ProjectionSummary, table: pd.DataFrame) -> pd.DataFrame:
    threshold = projection.threshold
    below = {f"below {format_value(threshold)}": _chances(projection, table["below_threshold"])} if threshold else {}
    return pd.DataFrame(below | {"collapsed": _chances(projection, table["collapse"])})


def _chances(projection: ProjectionSummary, shares: pd.Series) -> pd.Series:
    return shares.map(percent) if projection.runs > 1 else shares > 0
