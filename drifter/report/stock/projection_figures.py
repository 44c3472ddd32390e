"""Figures of projections."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from drifter.chain.result import ProjectionSummary, SpictSummary, Units
from drifter.report.stock.axes import mark_amounts, mark_years, with_unit
from drifter.report.stock.chain_tables import of_first_case
from drifter.report.style import BLUE, COLOURS, GREEN, GREY, INK, RED, new_figure, styled

_COLUMNS = 4  # ways of fishing in one figure
_HISTORY_SHOWN = 30  # years
_CASE_COLOURS = (INK, RED, GREEN, *(colour for colour in COLOURS if colour not in (RED, GREEN)))  # all, poor, good


def _in_groups(projection: ProjectionSummary) -> Iterator[list[str]]:
    fishings = projection.outcomes["fishing"].unique()
    return (group.tolist() for group in np.array_split(np.array(fishings), -(-len(fishings) // _COLUMNS)))


def _by_case(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame, str]]:
    """Name, rows and colour. Cases beyond the colours are left to the tables."""
    cases = table.groupby("drift", sort=False) if "drift" in table else [("", table)]
    return ((name[:30], rows, colour) for (name, rows), colour in zip(cases, _CASE_COLOURS, strict=False))


def _axis_names(measure: str, units: Units) -> dict[str, str]:
    return {
        measure: with_unit("SSB" if measure == "ssb" else "Biomass", units["biomass"]),
        **({"recruits": with_unit("Recruits", units["recruits"])} if "recruits" in units else {}),
        "yield": with_unit("Yield", units["biomass"]),
        "f": "F (per year)",
    }


def _legend(figure: Figure, axes: Axes) -> None:
    handles, names = axes.get_legend_handles_labels()
    if len(names) > 1:
        figure.legend(
            handles,
            names,
            loc="outside lower center",
            ncols=5 if len(names) == 5 else 4,
            columnspacing=1,
            handletextpad=0.2,
        )


def draw_fans(projection: ProjectionSummary, units: Units) -> list[Figure]:
    return [_draw_fans(projection, units, fishings) for fishings in _in_groups(projection)]


@styled
def _draw_fans(projection: ProjectionSummary, units: Units, fishings: list[str]) -> Figure:
    names = _axis_names(projection.measure, units)
    percentiles = of_first_case(projection.percentiles)
    history = projection.history.set_index("year").loc[projection.start - _HISTORY_SHOWN : projection.start]
    figure, panels = new_figure(
        len(names), len(fishings), height=1.45 * len(names) + 0.4, sharex=True, sharey="row", squeeze=False
    )
    for row, (quantity, name) in zip(panels, names.items(), strict=True):
        for axes, fishing in zip(row, fishings, strict=True):
            fan = percentiles[(percentiles["fishing"] == fishing) & (percentiles["quantity"] == quantity)]
            for low, high in (("p05", "p95"), ("p25", "p75")):
                axes.fill_between(fan["year"], fan[low], fan[high], color=BLUE, alpha=0.2, linewidth=0)
            axes.plot(fan["year"], fan["p50"], color=BLUE)
            if quantity in history:
                axes.plot(history[quantity], color=INK, linewidth=1)
            if quantity == projection.measure:
                axes.set_title(fishing)
                if projection.threshold:
                    axes.axhline(projection.threshold, color=RED, linestyle="--", linewidth=0.8)
        row[0].set(ylabel=name.replace(" (", "\n(", 1), ylim=(0, 1.03 * row[0].get_ylim()[1]))
        mark_amounts(row[0].yaxis)
    mark_years(panels[-1, 0], 4)
    figure.align_ylabels()
    return figure


def draw_risks(projection: ProjectionSummary) -> list[Figure]:
    return [_draw_risks(projection, fishings) for fishings in _in_groups(projection)]


@styled
def _draw_risks(projection: ProjectionSummary, fishings: list[str]) -> Figure:
    risks = projection.risks
    names = ({"below_threshold": "Below the threshold"} if projection.threshold else {}) | {"collapse": "Collapsed"}
    figure, panels = new_figure(
        len(names), len(fishings), height=1.6 * len(names) + 0.8, sharex=True, sharey=True, squeeze=False
    )
    for row, (column, name) in zip(panels, names.items(), strict=True):
        for axes, fishing in zip(row, fishings, strict=True):
            for case, rows, colour in _by_case(risks[risks["fishing"] == fishing]):
                axes.plot(rows["year"], rows[column], color=colour, label=f" {case}")
            if column == "below_threshold":
                axes.axhline(projection.risk, color=GREY, linestyle=":", linewidth=0.8)
        row[0].set(ylabel=name, ylim=(-0.02, 1.02))
    for axes, fishing in zip(panels[0], fishings, strict=True):
        axes.set_title(fishing)
    panels[0, 0].yaxis.set_major_formatter(PercentFormatter(1, symbol=" %"))
    mark_years(panels[-1, 0], 4)
    _legend(figure, panels[0, 0])
    return figure


@styled
def draw_outcomes(projection: ProjectionSummary, units: Units) -> Figure:
    outcomes, names = projection.outcomes, _axis_names(projection.measure, units)
    fishings, measure, cases = outcomes["fishing"].unique(), projection.measure, list(_by_case(outcomes))
    height = min(1.2 + 0.1 * (len(cases) + 1) * len(fishings), 9)
    figure, (biomass, catch, collapse) = new_figure(1, 3, height=height, sharey=True, width_ratios=(1.4, 1, 1))
    step = 0.8 / len(cases)
    for number, (case, rows, colour) in enumerate(cases):
        y = np.arange(len(fishings)) + step * (number + 0.5) - 0.4
        biomass.hlines(y, rows[f"{measure}_p05"], rows[f"{measure}_p95"], color=colour, linewidth=1)
        biomass.plot(rows[f"{measure}_p50"], y, "o", color=colour, label=f" {case}")
        catch.barh(y, rows["yield_p50"], 0.8 * step, color=colour)
        collapse.barh(y, rows["collapse"], 0.8 * step, color=colour)
    if projection.threshold:
        biomass.axvline(projection.threshold, color=RED, linestyle="--", linewidth=0.8)
    biomass.set_yticks(range(len(fishings)), fishings)
    biomass.set(xlabel=names[measure], xlim=(0, None), ylim=(len(fishings) - 0.5, -0.5))
    catch.set_xlabel(names["yield"])
    collapse.set(xlabel="Collapsed", xlim=(0, 1))
    collapse.xaxis.set_major_formatter(PercentFormatter(1, symbol=" %"))
    for axes in (biomass, catch, collapse):
        axes.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
    mark_amounts(biomass.xaxis, catch.xaxis)
    _legend(figure, biomass)
    return figure


@styled
def draw_profile(projection: ProjectionSummary, units: Units) -> Figure:
    names, measure = _axis_names(projection.measure, units), projection.measure
    columns = {f"{measure}_p50": names[measure], "yield_p50": names["yield"]}
    if projection.threshold:
        columns["below_threshold"] = "Below the threshold"
    figure, panels = new_figure(1, len(columns), height=2.7)
    for axes, (column, name) in zip(panels, columns.items(), strict=True):
        for case, rows, colour in _by_case(projection.f_profile):
            axes.plot(rows["f"], rows[column], color=colour, label=f" {case}")
        axes.axvline(projection.present_f, color=GREY, linewidth=0.6)
        axes.set(xlabel=names["f"], ylabel=name, ylim=(0, None))
        mark_amounts(axes.yaxis)
    if projection.threshold:
        panels[0].axhline(projection.threshold, color=RED, linestyle="--", linewidth=0.8)
        panels[-1].axhline(projection.risk, color=GREY, linestyle=":", linewidth=0.8)
        panels[-1].set_ylim(-0.02, 1.02)
        panels[-1].yaxis.set_major_formatter(PercentFormatter(1, symbol=" %"))
    _legend(figure, panels[0])
    return figure


@styled
def draw_states(fit: SpictSummary) -> Figure:
    """The past of a stock that is fitted by SPiCT."""
    states, observed = fit.states, fit.observations.dropna(subset="q")
    names = {"B": with_unit("Biomass", fit.units["biomass"]), "B_over_Bmsy": "B / Bmsy", "F_over_Fmsy": "F / Fmsy"}
    figure, panels = new_figure(1, 3, height=2.4)
    for axes, (quantity, name) in zip(panels, names.items(), strict=True):
        rows = states[states["quantity"] == quantity].astype(dict.fromkeys(("estimate", "lower", "upper"), float))
        axes.fill_between(rows["time"], rows["lower"], rows["upper"], color=BLUE, alpha=0.15, linewidth=0)
        axes.plot(rows["time"], rows["estimate"], color=BLUE)
        axes.set(xlabel="Year", ylabel=name, ylim=(0, 1.05 * min(rows["upper"].max(), 2 * rows["estimate"].max())))
        mark_years(axes, 4)
    for (_, rows), colour in zip(observed.groupby("series"), _CASE_COLOURS, strict=False):
        panels[0].plot(rows["time"], rows["value"] / rows["q"], ".", color=colour, markersize=3)
    mark_amounts(panels[0].yaxis)
    for axes in panels[1:]:
        axes.axhline(1, color=GREY, linestyle="--", linewidth=0.8)
    return figure
