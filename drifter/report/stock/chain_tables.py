"""The stock chain's tables as people read them, in a terminal or on a page. Each comes with its title."""

import numpy as np
import pandas as pd

from drifter.chain.result import StockResult
from drifter.report.text import format_value, percent
from drifter.stock.projection.harvest_rules import HIGHEST_F
from drifter.stock.summary_headings import label

Titled = tuple[str, pd.DataFrame]


def printed_tables(result: StockResult) -> list[Titled]:
    if "outcomes" in result.tables:
        return [estimates(result), by_year(result), *cases(result), outcomes(result)]
    return [estimates(result), *tests(result), comparison(result), *arma_orders(result)]


def estimates(result: StockResult) -> Titled:
    facts = result.facts
    statistics = {"n": "n", "sigma": "sigma", "loglik": "log-likelihood", "aic": "AIC", "aicc": "AICc"}
    fit = ", ".join(f"{word} = {format_value(facts[name])}" for name, word in statistics.items() if name in facts)
    return f"{facts['stock']}: {facts['model']} model, with 95 % intervals ({fit})", result.tables["estimates"]


def tests(result: StockResult) -> list[Titled]:
    rows = [
        {"term": row["covariate"], "estimate": row["estimate"], "F": row["f"], "p": row["p"]}
        for row in result.tables.get("covariates", pd.DataFrame()).to_dict("records")
    ]
    if test := result.facts["depensation"]:
        rows.append({"term": "depensation (gamma > 1)", "estimate": test["gamma"], "F": test["f"], "p": test["p"]})
    return [("F tests of one added term", pd.DataFrame(rows))] if rows else []


def comparison(result: StockResult) -> Titled:
    table = result.tables["comparison"]
    table = table.assign(adjusted_r2=table["adjusted_r2"].round(3), weight=table["weight"].round(3))
    names = {"rss": "RSS", "adjusted_r2": "adjusted R2", "aicc": "AICc", "delta_aicc": "above best"}
    shown = table if table["covariates"].any() else table.drop(columns="covariates")
    return "All curves on the same year classes, best first", shown.rename(columns=names)


def arma_orders(result: StockResult) -> list[Titled]:
    if "arma_orders" not in result.tables:
        return []
    table = result.tables["arma_orders"].rename(columns={"aic": "AIC", "aicc": "AICc"})
    return [("ARMA models of the residuals, best first (theta has the sign of Box and Jenkins)", table)]


def cases(result: StockResult) -> list[Titled]:
    facts, table = result.facts, result.tables["cases"]
    if "drift" not in table:
        return []
    effect = result.tables["covariates"].set_index("covariate").loc["drift", "estimate"]
    acts_on = "recruitment" if facts["method"] == "recruitment" else "productivity"
    relative = np.exp(effect * (table["mean_covariate"] - table["mean_covariate"].iloc[0]))
    shown = table[["drift", "years"]].assign(**{f"relative {acts_on}": relative.round(2)})
    if facts["threshold"]:
        heading = f"F at {100 * facts['risk']:g} % risk" if facts["runs"] > 1 else "F to the threshold"
        shown[heading] = [
            "none" if pd.isna(f) else f">{HIGHEST_F:g}" if f >= HIGHEST_F else f"{f:.3f}" for f in table["f_at_risk"]
        ]
    return [("The cases of drift", shown)]


def outcomes(result: StockResult) -> Titled:
    facts, table = result.facts, result.tables["outcomes"]
    measure, unit = facts["measure"], facts["units"]["biomass"]
    shown = table.filter(["drift", "fishing"])
    shown[label(measure)] = table[f"{measure}_p50"]
    if facts["runs"] > 1:
        shown["5 %"], shown["95 %"] = table[f"{measure}_p05"], table[f"{measure}_p95"]
    shown["yield"] = table["yield_p50"]
    title = (
        f"{facts['stock']}: {label(measure)} and risks in {facts['last_year']}, and mean yield from {facts['start']}"
        + f", in {unit}" * bool(unit)
        + f" (medians of {facts['runs']:,} runs)" * (facts["runs"] > 1)
    )
    shown = shown.join(_risks(result, table))
    shown["ever collapsed"] = _chances(result, table["collapse_so_far"])
    return title, shown


def by_year(result: StockResult) -> Titled:
    """The medians and risks of each year, under the drift of all years."""
    facts = result.facts
    percentiles, risks = (of_first_case(result.tables[name]) for name in ("percentiles", "risks"))
    medians = percentiles.pivot(index=["fishing", "year"], columns="quantity", values="p50")
    shown = risks[["fishing", "year"]].join(
        medians.filter([facts["measure"], "recruits", "yield", "f"]).rename(columns=label), on=["fishing", "year"]
    )
    title = "By year" + ", medians" * (facts["runs"] > 1) + ", with drift as in all years" * ("drift" in risks)
    return title, shown.join(_risks(result, risks))


def of_first_case(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["drift"] == table["drift"].iloc[0]] if "drift" in table else table


def _risks(result: StockResult, table: pd.DataFrame) -> pd.DataFrame:
    threshold = result.facts["threshold"]
    below = {f"below {format_value(threshold)}": _chances(result, table["below_threshold"])} if threshold else {}
    return pd.DataFrame(below | {"collapsed": _chances(result, table["collapse"])})


def _chances(result: StockResult, shares: pd.Series) -> pd.Series:
    return shares.map(percent) if result.facts["runs"] > 1 else shares > 0
