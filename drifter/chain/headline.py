"""What the numbers amount to, in plain words."""

import math

import pandas as pd

from drifter.chain.drift_index import DRIFT
from drifter.chain.result import (
    FitSummary,
    ProjectionSummary,
)
from drifter.stock.projection.harvest_rules import HIGHEST_F
from drifter.stock.summary_headings import label

SIGNIFICANCE = 0.05


def covariate_headline(effect: pd.Series, years: int, drift_scale: str | None, acts_on: str, rival: str) -> list[str]:
    scale = drift_scale if effect["covariate"] == DRIFT else None
    name = "the drift index" if scale else effect["covariate"]
    step, size = {
        "log": ("Doubling the drift index", math.log(2)),
        "linear": ("One standard deviation more of the drift index", 1.0),
    }.get(scale or "", (f"One unit more of {name}", 1.0))
    estimate, lower, upper = (math.exp(min(size * effect[end], 700)) for end in ("estimate", "lower", "upper"))
    p = "p < 0.001" if effect["p"] < 0.001 else f"p = {effect['p']:.2g}"
    sentences = [f"{step} multiplies {acts_on} by {estimate:.3g} (95 % interval {lower:.3g} to {upper:.3g}; {p})."]
    if effect["p"] >= SIGNIFICANCE:
        sentences[0] += f" These {years} years do not show that {name} has any effect."
    elif scale and effect["estimate"] < 0:
        sentences[0] += " That is the opposite of what more larvae in the nurseries should do."
    if effect["predicts_better"] is None:
        sentences.append(f"Whether {name} predicts better than {rival} could not be tested.")
    else:
        better = "predicts better" if effect["predicts_better"] else "does not predict better"
        sentences.append(
            f"Out of sample, {name} {better} than {rival}: the root mean square error of the logarithm is "
            f"{effect['rmse']:.3f} with it and {effect['rmse_without']:.3f} without."
        )
    return sentences


def projection_headline(projection: ProjectionSummary, fit: FitSummary, fishing: str) -> list[str]:
    """The last year under one way of fishing, the F that holds the risk, and what the drift changes."""
    rows = projection.outcomes[projection.outcomes["fishing"] == fishing]
    row, measure, year, random = rows.iloc[0], projection.measure, projection.last_year, projection.runs > 1
    name, unit = label(measure), f" {fit.units['biomass'] or ''}".rstrip()
    low, median, high = (_amount(row[f"{measure}_{end}"]) for end in ("p05", "p50", "p95"))
    definition = f"definition {projection.definition['id']}"
    under = f"{fishing} and drift as in all years" if "drift" in rows else fishing
    opening = f"With {under}, {name} in {year} is {median}{unit}"
    if random:
        sentences = [
            f"{opening} (90 % of runs: {low} to {high}), and the probability that the stock is then collapsed "
            f"is {_chance(row['collapse'])} ({definition})."
        ]
    else:
        sentences = [f"{opening}, and the stock is then {'' if row['collapse'] else 'not '}collapsed ({definition})."]
    if "drift" in rows and fit.covariates is not None:
        poor, good = (rows[rows["drift"] == case].iloc[0] for case in ("poor years", "good years"))
        low, high = (_amount(case[f"{measure}_p50"]) + unit for case in (poor, good))
        both = list(dict.fromkeys(_chance(case["collapse"]) for case in (poor, good)))
        sentence = f"Under the drift of the poor years {name} is {low} and under that of the good years {high}"
        if random:
            sentence += f"; the probability of collapse is {' and '.join(both)}{' in both' if len(both) == 1 else ''}"
        if fit.covariates.set_index("covariate").at[DRIFT, "p"] >= SIGNIFICANCE:
            sentence += ". That difference rests on an effect that the data do not establish"
        sentences.append(f"{sentence}.")
    if projection.threshold:
        f, limit = projection.cases["f_at_risk"].iloc[0], f"{_amount(projection.threshold)}{unit} in {year}"
        aim = f"the risk of {name} below {limit} to {100 * projection.risk:g} %" if random else f"{name} at {limit}"
        if math.isnan(f):
            sentences.append(f"Even no fishing does not hold {aim}.")
        else:
            sentences.append(f"{f'Any F up to {HIGHEST_F:g}' if f >= HIGHEST_F else f'F = {f:.3g}'} holds {aim}.")
    return sentences


def _amount(value: float) -> str:
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 100 else f"{value:.3g}"


def _chance(probability: float) -> str:
    """Simulated runs cannot show that anything is impossible or certain."""
    return "under 1 %" if probability < 0.01 else "over 99 %" if probability > 0.99 else f"{100 * probability:.0f} %"
