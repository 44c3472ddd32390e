"""The page of `drifter stock regimes`."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from drifter.report.page import Page
from drifter.report.stock.axes import amounts_along, mark_simulated, with_unit, years_along
from drifter.report.stock.gallery import figures_of
from drifter.report.stock.regimes_tables import headline, tables
from drifter.report.style import COLOURS, FAINT, GREY, INK, new_figure, styled
from drifter.stock.regimes.analysis import RegimeAnalysis
from drifter.stock.regimes.fit import Regimes


def fill(page: Page, result: RegimeAnalysis) -> None:
    page.title, page.subtitle = f"Regimes: {result.stock}", "Surplus production and recruitment by period"
    mark_simulated(page, result.stock)
    page.summary(headline(result))
    page.warn(*result.warnings)
    page.section("Reference points")
    for title, table in tables(result).items():
        page.table(table, f"{title}.")
    if result.regimes:
        _add_regimes(page, result.regimes, result.unit)
    if result.hockey_sticks:
        page.section("Recruitment")
        figure = _draw_sticks(*result.hockey_sticks, result.ssb_unit, result.recruit_unit)
        page.figure(
            figure, "regimes-hockey-stick", "Hockey sticks. Blim is the breakpoint: hollow if barely determined."
        )
    page.section("What was read")
    page.bullets(result.notes)


def _add_regimes(page: Page, regimes: Regimes, unit: str | None = None) -> None:
    page.section("Production")
    caption = "Surplus production and its rate against biomass. Each regime's curve differs only in K."
    page.figure(_draw_curves(regimes, unit), "regimes-production", caption)
    caption = "Residuals of the production rate. A run or a trend on the left points to a change of regime."
    page.figure(_draw_residuals(regimes), "regimes-residuals", caption)
    page.section("Stock status")
    caption = "Total biomass and catch, with each regime's Bmsy and MSY."
    page.figure(_draw_history(regimes, unit), "regimes-history", caption)
    if regimes.periods["bmsy"].notna().any():
        caption = "Kobe plot: each year against its own regime's Bmsy. F is catch over total biomass."
        page.figure(_draw_kobe(regimes), "regimes-kobe", caption)


figures, of_regimes = figures_of(fill), figures_of(_add_regimes)


def _each(regimes: Regimes) -> list[tuple[dict, pd.DataFrame, str]]:
    """Each regime's fit, its years and its colour."""
    periods = zip(regimes.periods.to_dict("records"), cycle(COLOURS))
    return [(period, regimes.years.loc[period["first"] : period["last"]], colour) for period, colour in periods]


@styled
def _draw_curves(regimes: Regimes, unit: str | None) -> Figure:
    figure, (left, right) = new_figure(1, 2)
    largest = regimes.years["biomass"].max()
    for period, years, colour in _each(regimes):
        left.plot(years["biomass"], years["production"], "o", color=colour, label=period["years"])
        right.plot(years["biomass"], years["rate"], "o", color=colour)
        if np.isfinite(k := period["k"]):
            biomass = np.linspace(0.005, 1, 200) * max(min(k, 3 * largest), years["biomass"].max())
            rate = regimes.curve.rate(biomass, k)
            left.plot(biomass, biomass * rate, color=colour)
            right.plot(biomass[10:], rate[10:], color=colour)
    for axes in (left, right):
        axes.axhline(0, color=GREY, linewidth=0.6)
        axes.set_xlim(left=0)
        amounts_along(axes.xaxis, with_unit("Total biomass", unit))
        axes.locator_params("x", nbins=4)
    amounts_along(left.yaxis, with_unit("Surplus production", unit))
    right.set_ylabel("Production / biomass")
    figure.legend(loc="outside upper center", ncols=6)
    return figure


@styled
def _draw_residuals(regimes: Regimes) -> Figure:
    figure, (left, right) = new_figure(1, 2, height=2.6, sharey=True)
    left.bar(regimes.years.index, regimes.years["residual_without_regimes"], color=GREY)
    left.set(title=f"One curve (trend: p = {regimes.whole['residual_slope_p']:.2g})", ylabel="Residual")
    right.set_title("A curve for each regime")
    for _, years, colour in _each(regimes):
        right.bar(years.index, years["residual"], color=colour)
    for axes in (left, right):
        axes.axhline(0, color=INK, linewidth=0.6)
        years_along(axes)
    return figure


@styled
def _draw_history(regimes: Regimes, unit: str | None) -> Figure:
    figure, panels = new_figure(1, 2, height=2.8)
    shown = (("biomass", "Total biomass", "bmsy", "Bmsy"), ("catch", "Catch", "msy", "MSY"))
    for axes, (series, name, point, point_name) in zip(panels, shown, strict=True):
        axes.plot(regimes.years[series], color=INK)
        for period, _, colour in _each(regimes):
            axes.plot([period["first"] - 0.5, period["last"] + 0.5], [period[point]] * 2, "--", color=colour)
        axes.set(title=f"{name}, and {point_name} (dashed)", ylim=(0, None))
        amounts_along(axes.yaxis, with_unit(name, unit))
        years_along(axes)
    return figure


@styled
def _draw_kobe(regimes: Regimes) -> Figure:
    figure, axes = new_figure(width=4.8, height=3.6)
    bmsy = np.repeat(regimes.periods["bmsy"].to_numpy(), regimes.periods["n"])
    stock, fishing = regimes.years["biomass"] / bmsy, regimes.years.eval("catch / biomass") / regimes.curve.fmsy
    axes.plot(stock, fishing, color=FAINT)
    for period, years, colour in _each(regimes):
        axes.plot(stock[years.index], fishing[years.index], "o", color=colour, label=period["years"])
    for year in stock.dropna().index[[0, -1]]:
        axes.annotate(str(year), (stock[year], fishing[year]), (4, 4), textcoords="offset points")
    axes.axhline(1, color=GREY, linewidth=0.8)
    axes.axvline(1, color=GREY, linewidth=0.8)
    axes.set(xlabel="B / Bmsy", ylabel="F / Fmsy", xlim=(0, None), ylim=(0, None))
    figure.legend(loc="outside upper center", ncols=4)
    return figure


@styled
def _draw_sticks(pairs: pd.DataFrame, periods: pd.DataFrame, ssb_unit: str | None, recruit_unit: str | None) -> Figure:
    figure, axes = new_figure()
    for period, colour in zip(periods.to_dict("records"), cycle(COLOURS)):
        own, blim, plateau = pairs.loc[period["first"] : period["last"]], period["blim"], period["plateau"]
        axes.plot(own["ssb"], own["recruits"], "o", color=colour, alpha=0.7, label=period["year_classes"])
        axes.plot([0, blim, max(blim, own["ssb"].max())], [0, plateau, plateau], color=colour)
        axes.plot(blim, plateau, "D", color=colour, markersize=7, mfc=colour if period["determined"] else "white")
    axes.set(xlim=(0, None), ylim=(0, None))
    amounts_along(axes.xaxis, with_unit("SSB", ssb_unit))
    amounts_along(axes.yaxis, with_unit("Recruits", recruit_unit))
    figure.legend(loc="outside upper center", ncols=6)
    return figure
