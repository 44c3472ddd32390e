"""Figures of a fitted stock-recruitment curve."""

import math
from statistics import NormalDist

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from drifter.chain.drift_index import DRIFT
from drifter.chain.result import Units
from drifter.numerics.confidence import Z_95
from drifter.report.stock.axes import mark_amounts, mark_years, with_unit
from drifter.report.style import BLUE, COLOURS, GREY, INK, RED, new_figure, styled
from drifter.stock.recruitment.arma import ArmaFit, autocorrelation
from drifter.stock.recruitment.fit import RecruitmentFit
from drifter.store.names import REFERENCE

_MOST_LABELS = 60
_DRIFT_AXIS = {"log": "ln(drift index), about its mean", "linear": "Drift index (standard deviations from its mean)"}


def of_fit(fit: RecruitmentFit) -> dict[str, Figure]:
    curve = draw_curve(fit.year_classes(), fit.band(), {"biomass": None, "recruits": None})
    return {"stock-recruitment": curve, "stock-residuals": draw_residuals(fit.residuals)}


def of_arma(fit: ArmaFit) -> dict[str, Figure]:
    return {"arma-innovations": draw_residuals(fit.history["innovation"])}


def _label_points(axes: Axes, x: np.ndarray, y: np.ndarray, years: np.ndarray) -> None:
    axes.plot(x, y, "o", color=INK, markersize=3)
    for point, year in zip(zip(x, y, strict=True), years, strict=True) if len(years) <= _MOST_LABELS else ():
        axes.annotate(f"{year % 100:02}", point, (2, 2), textcoords="offset points", fontsize=5.5, color=GREY)


@styled
def draw_curve(data: pd.DataFrame, curve: pd.DataFrame, units: Units) -> Figure:
    figure, (by_ssb, by_year) = new_figure(1, 2, sharey=True)
    by_ssb.fill_between(curve["ssb"], curve["lower"], curve["upper"], color=BLUE, alpha=0.15, linewidth=0)
    by_ssb.plot(curve["ssb"], curve["recruits"], color=BLUE)
    _label_points(by_ssb, *(data[name].to_numpy() for name in ("ssb", "recruits", "year_class")))
    by_ssb.set(xlabel=with_unit("SSB", units["biomass"]), ylabel=with_unit("Recruits", units["recruits"]))
    by_ssb.set(xlim=(0, curve["ssb"].max()), ylim=(0, 1.1 * data[["recruits", "fitted"]].max(axis=None)))
    by_ssb.xaxis.set_major_locator(MaxNLocator(4))
    mark_amounts(by_ssb.xaxis, by_ssb.yaxis)
    by_year.bar(data["year_class"], data["recruits"], color=GREY, alpha=0.5, label="observed")
    by_year.plot(data["year_class"], data["fitted"], color=BLUE, marker=".", label="fitted")
    by_year.set_xlabel("Year class")
    by_year.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)
    mark_years(by_year)
    return figure


@styled
def draw_residuals(residuals: pd.Series) -> Figure:
    figure, (by_year, by_lag, normal) = new_figure(1, 3, height=2.2, width_ratios=(1.6, 1, 1))
    by_year.bar(residuals.index, residuals, color=np.where(residuals < 0, RED, BLUE))
    by_year.set(xlabel="Year class", ylabel="ln(observed / fitted)")
    lags = range(1, min(len(residuals) // 3, 10) + 1)
    by_lag.bar(lags, [autocorrelation(residuals, lag) for lag in lags], 0.4, color=INK)
    by_lag.axhspan(*np.array([-Z_95, Z_95]) / math.sqrt(len(residuals)), color=BLUE, alpha=0.15, linewidth=0)
    by_lag.set(xlabel="Lag (years)", ylabel="Autocorrelation", ylim=(-1, 1))
    expected = np.array([NormalDist().inv_cdf((rank + 0.5) / len(residuals)) for rank in range(len(residuals))])
    normal.plot(expected, expected * residuals.std(), color=BLUE, linewidth=1)
    normal.plot(expected, np.sort(residuals), ".", color=INK)
    normal.set(xlabel="Normal quantile", ylabel="Residual")
    for axes in (by_year, by_lag):
        mark_years(axes)
    return figure


@styled
def draw_index(index: pd.DataFrame) -> Figure:
    figure, axes = new_figure(height=2.4)
    variants = dict(iter(index.groupby("variant", sort=False)))
    for name, colour in zip(
        [REFERENCE, *(name for name in variants if name != REFERENCE)], (INK, *COLOURS), strict=False
    ):
        rows = variants[name]
        error = 2 * rows["standard_error"].fillna(0)
        axes.errorbar(
            rows["year"], rows["index"], error, color=colour, marker="o", elinewidth=0.6, label=f" {name[:30]}"
        )
    axes.set(xlabel="Year", ylabel="Drift index", ylim=(min(axes.get_ylim()[0], 0), None))
    mark_years(axes, 10)
    if len(variants) > 1:
        figure.legend(loc="outside right center")
    return figure


@styled
def draw_effects(data: pd.DataFrame, effects: pd.DataFrame, drift_scale: str) -> Figure:
    columns = min(len(effects), 3)
    rows = math.ceil(len(effects) / columns)
    figure, panels = new_figure(rows, columns, height=2.6 * rows, squeeze=False)
    for axes, effect in zip(panels.flat, effects.itertuples(), strict=False):
        x = data[effect.covariate].to_numpy()
        line = np.array([x.min(), x.mean(), x.max()])
        ends = np.outer([effect.lower, effect.upper], line - x.mean())
        axes.fill_between(line, *ends, color=BLUE, alpha=0.15, linewidth=0)
        axes.plot(line, effect.estimate * (line - x.mean()), color=BLUE)
        axes.axhline(0, color=GREY, linewidth=0.6)
        partial = data["residual"].to_numpy() + effect.estimate * (x - x.mean())
        _label_points(axes, x, partial, data["year_class"].to_numpy())
        name = _DRIFT_AXIS[drift_scale] if effect.covariate == DRIFT else effect.covariate[:40]
        axes.set(xlabel=name, ylabel="Partial residual")
    for axes in panels.flat[len(effects) :]:
        axes.remove()
    return figure
