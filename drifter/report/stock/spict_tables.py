"""A SPiCT analysis in words and in short tables, for the terminal and the page alike."""

from collections.abc import Iterator

import pandas as pd

from drifter.chain.spict_analysis import SpictAnalysis
from drifter.report.text import format_value
from drifter.stock.spict.result import SpictFit


def headline(result: SpictAnalysis) -> list[str]:
    fit = result.fit
    if not fit.converged:
        return [f"The fit did not converge, so no estimate is usable: {fit.reason}.", fit.next_step]

    def told(name: str) -> str:
        value, lower, upper = (format_value(x, 3) for x in fit.estimates.loc[name, ["estimate", "lower", "upper"]])
        return f"{value} ({lower} to {upper})"

    unit = f" {fit.model.data.unit}" if fit.model.data.unit else ""
    lines = [
        f"In {int(fit.last_time)} B/Bmsy is {told('B_over_Bmsy')} and F/Fmsy is {told('F_over_Fmsy')}. "
        f"MSY is {told('MSY')}{unit} a year. Intervals are 95 %."
    ]
    if fit.regime_starts:
        starts = ", ".join(f"{start:g}" for start in fit.regime_starts)
        lines.append(f"Productivity shifts in {starts}; Bmsy, Fmsy and MSY are those of the last regime.")
    if "sdm" in fit.estimates.index or fit.covariate_effect is not None:
        lines.append("Fmsy and MSY are given at the long-term productivity; F/Fmsy uses that of its own time.")
    if (effect := fit.covariate_effect) is not None:
        lines.append(
            f"One standard deviation of {effect.name} changes log productivity by {told('effect')}. "
            f"AIC is {format_value(effect['aic'])} with it and {format_value(effect['aic_without'])} without."
        )
    failed = ", ".join(result.checklist.index[result.checklist["result"] == "fail"])
    verdicts = {
        True: "The fit passes the checklist.",
        False: f"The fit fails the checklist on: {failed}.",
        None: "The checks that were run are passed; `checklist=True` adds the retrospective and the restarts.",
    }
    return [*lines, verdicts[result.accepted]]


def advice(fit: SpictFit) -> pd.DataFrame:
    shown = ["f_multiplier", "catch", "catch_lower", "catch_upper", "B_over_Bmsy", "F_over_Fmsy"]
    return fit.scenarios[shown].reset_index()


def last_year(projection: pd.DataFrame) -> pd.DataFrame:
    shown = ["fishing", "year", "B_over_Bmsy", "catch", "collapse", "collapse_so_far"]
    return projection.groupby("fishing").tail(1)[shown]


def printed(result: SpictAnalysis) -> Iterator[str | tuple[str, pd.DataFrame]]:
    fit = result.fit
    yield "\n".join(headline(result))
    if result.comparison is not None:
        yield "Variants, best first", result.comparison.reset_index()
    if not fit.converged:
        return
    title = f"{fit.model.data.name}, model {fit.variant}: objective {fit.objective:.4f}, AIC {fit.aic:.2f}"
    yield title, fit.estimates[["estimate", "lower", "upper"]].reset_index()
    if fit.regime_starts:
        yield "Reference points by regime", fit.reference_points.drop(columns="se")
    yield f"The catch in {fit.catches['time'].iloc[-1]:.0f}, and the state at its end", advice(fit)
    if result.request and result.projection is not None:
        yield f"Projected medians. Collapse is {result.request.rule.description}.", last_year(result.projection)
    yield "Checklist", result.checklist.reset_index()


def as_json(result: SpictAnalysis) -> dict[str, object]:
    fit, data = result.fit, result.fit.model.data
    scalars = ("converged", "reason", "next_step", "objective", "aic", "seconds", "variant", "regime_starts")
    report: dict[str, object] = {"stock": data.name, "unit": data.unit, **{key: getattr(fit, key) for key in scalars}}
    report |= {"accepted": result.accepted, "estimates": fit.estimates.to_dict("index")}
    if fit.covariate_effect is not None:
        report["covariate"] = {"name": fit.covariate_effect.name, **fit.covariate_effect}
    if result.retrospective is not None:
        report["mohns_rho"] = result.retrospective["mohns_rho"].to_series().to_dict()
    if result.request and result.projection is not None:
        report["definition"] = {"id": result.request.rule.id, "description": result.request.rule.description}
    return report | {name: table for name, table in result.tables.items() if name not in ("estimates", "states")}
