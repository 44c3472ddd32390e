"""A SPiCT fit's history, status and projections."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from drifter.report.stock.axes import mark_years
from drifter.report.style import BLUE, COLOURS, GREEN, GREY, INK, ORANGE, RED, new_figure, styled
from drifter.report.text import format_value
from drifter.stock.pella_tomlinson import log_rate, production_rates
from drifter.stock.spict.dynamics import log_seasonal_productivity, seasonal_basis
from drifter.stock.spict.management import BLIM
from drifter.stock.spict.parameters import numbered
from drifter.stock.spict.result import SpictFit


def band(axes: Axes, table: pd.DataFrame, title: str, colour: str = BLUE) -> None:
    """An estimate and its interval by time. A very wide interval is cut, so that the estimate stays readable."""
    top = min(table["upper"].max(), 3 * table["estimate"].max())
    axes.fill_between(table.index, table["lower"], table["upper"].clip(upper=10 * top), color=colour, alpha=0.18, lw=0)
    axes.plot(table.index, table["estimate"], color=colour)
    axes.set(title=title, ylim=(0, 1.05 * top))
    axes.yaxis.set_major_formatter(lambda value, _: format_value(value))
    mark_years(axes, 6)


def _in(unit: str | None, per: str = "") -> str:
    return f" ({unit}{per})" if unit else per


def _indices(fit: SpictFit) -> list[tuple[str, pd.DataFrame, str]]:
    groups = fit.observations.groupby("series", observed=True)
    return [(str(name), rows, COLOURS[1 + (j - 1) % (len(COLOURS) - 1)]) for j, (name, rows) in enumerate(groups) if j]


def _reference(axes: Axes, values: pd.Series) -> None:
    axes.plot(values, color=INK, linestyle="--", linewidth=0.8)
    axes.set_ylim(0, max(axes.get_ylim()[1], 1.08 * np.max(values)))


@styled
def draw_history(fit: SpictFit, unit: str | None) -> Figure:
    figure, axes = new_figure(3, 2, height=6.4)
    (biomass, relative_biomass), (fishing, relative_fishing), (catch, legend) = axes
    states, indices = fit.states, _indices(fit)
    band(biomass, states["B"], f"Biomass{_in(unit)}")
    dots = []
    for (_, rows, colour), q in zip(indices, numbered("q", len(indices)), strict=True):
        scaled = rows["value"] / fit.estimates.at[q, "estimate"]
        dots += biomass.plot(rows["time"], scaled, ".", color=colour)
        biomass.set_ylim(0, max(biomass.get_ylim()[1], 1.05 * scaled.quantile(0.97)))
    band(relative_biomass, states["B_over_Bmsy"], "B/Bmsy")
    band(fishing, states["F_nonseasonal"], "F (per year)")
    band(relative_fishing, states["F_over_Fmsy_nonseasonal"], "F/Fmsy")

    catches = fit.catches.set_index(fit.catches["time"] + fit.catches["interval"] / 2)
    rates = catches[["observed", "estimate", "lower", "upper"]].div(catches["interval"], axis=0)
    band(catch, rates, f"Catch{_in(unit, ' a year')}")
    dots += catch.plot(rates["observed"], ".", color=INK, markersize=3)
    catch.set_ylim(0, max(catch.get_ylim()[1], 1.05 * rates["observed"].max()))
    at_msy = {name: states[name, "estimate"] for name in ("Bmsy", "Fmsy", "MSY")}
    one = pd.Series(1.0, states.index)
    references = (at_msy["Bmsy"], one, at_msy["Fmsy"], one, at_msy["MSY"])
    for panel, values in zip(axes.flat, references, strict=False):
        _reference(panel, values)
        panel.axvline(fit.last_time, color=GREY, linestyle=":", linewidth=0.8)
    legend.axis("off")
    names = [name[:40] for name, _, _ in indices]
    legend.legend(dots, [*names, "catch"], loc="center left", title="Observations", ncols=1 + len(names) // 8)
    return figure


@styled
def draw_status(fit: SpictFit, unit: str | None) -> Figure:
    figure, (kobe, curve) = new_figure(1, 2, height=3.3)
    past, estimate = fit.states.loc[: fit.last_time], fit.estimates["estimate"]
    b, f = (past[name, "estimate"] for name in ("B_over_Bmsy", "F_over_Fmsy_nonseasonal"))
    if "phi1" in estimate.index:  # one point a year, or the seasons would fill the plot
        b, f = (series.iloc[:: -round(1 / (past.index[1] - past.index[0]))][::-1] for series in (b, f))
    right, top = 1.15 * max(b.max(), 1.75), 1.15 * max(f.max(), 1.75)
    for x, y, colour in ((0, 0, ORANGE), (0, 1, RED), (1, 0, GREEN), (1, 1, ORANGE)):
        kobe.fill_between([x, (1, right)[x]], y, (1, top)[y], color=colour, alpha=0.2, linewidth=0)
    kobe.plot(b, f, color=INK, linewidth=1)
    last = fit.estimates.loc[["B_over_Bmsy", "F_over_Fmsy"], ["lower", "upper"]].clip(upper=10 * max(right, top))
    kobe.plot(last.iloc[0], [f.iloc[-1]] * 2, [b.iloc[-1]] * 2, last.iloc[1], color=BLUE, linewidth=0.8)
    for place, face in ((0, "white"), (-1, BLUE)):
        kobe.plot(b.iloc[place], f.iloc[place], "o", color=BLUE, mfc=face, markersize=6, label=f"{int(b.index[place])}")
    kobe.set(xlabel="B/Bmsy", ylabel="F/Fmsy", xlim=(0, right), ylim=(0, top), title="Kobe plot")
    kobe.legend(loc="upper right")

    years = fit.history
    middle = (years["biomass"] + years["biomass"].shift(-1)) / 2
    sizes = np.linspace(0, min(max(estimate["K"], middle.max()), 20 * middle.max()), 300)
    names = numbered("m", len(fit.regime_starts) + 1)
    regime = np.searchsorted(fit.regime_starts, years.index, side="right")
    surplus = years["biomass"].diff().shift(-1) + years["catch"]
    for place, (name, start) in enumerate(zip(names, [past.index[0], *fit.regime_starts], strict=True)):
        colour, own = COLOURS[place % len(COLOURS)], regime == place
        r = float(np.exp(log_rate(*np.log(estimate[[name, "K", "n"]]))))
        production = np.append(0, sizes[1:] * production_rates(sizes[1:], r, estimate["K"], estimate["n"]))
        curve.plot(sizes, production, color=colour, label=f"from {int(start)}")
        curve.plot(middle[own], surplus[own], ".", color=colour, alpha=0.6)
    curve.axhline(0, color=GREY, linewidth=0.6)
    curve.set(xlabel=f"Biomass{_in(unit)}", title=f"Surplus production{_in(unit, ' a year')}", xlim=(0, None))
    curve.xaxis.set_major_locator(MaxNLocator(4))
    for axis in (curve.xaxis, curve.yaxis):
        axis.set_major_formatter(lambda value, _: format_value(value))
    if fit.regime_starts:
        curve.legend()
    return figure


@styled
def draw_variation(fit: SpictFit, unit: str | None) -> Figure:
    """Productivity through the years, the seasonal patterns, or both."""
    estimate, year = fit.estimates["estimate"], np.arange(96) / 96
    seasons = {}
    if "phi1" in estimate.index:
        seasons["F"] = np.exp(seasonal_basis(year) @ np.log(estimate[numbered("phi", 3)].to_numpy()))
    if "phase" in estimate.index:
        seasons["productivity"] = np.exp(log_seasonal_productivity(estimate["amplitude"], estimate["phase"], year))
    changes = fit.states["m", "estimate"].nunique() > 1
    figure, axes = new_figure(1, max(1, changes + bool(seasons)), height=2.4, squeeze=False)
    if changes or not seasons:
        band(axes[0, 0], fit.states["m"], f"Productivity m{_in(unit, ' a year')}", GREEN)
    for (name, factor), colour in zip(seasons.items(), (BLUE, GREEN), strict=False):
        axes[0, -1].plot(12 * year, factor / factor.mean(), color=colour, label=name)
    if seasons:
        axes[0, -1].set_xticks(np.arange(12) + 0.5, "JFMAMJJASOND")
        axes[0, -1].set(title="Seasonal factor", ylim=(0, None), xlim=(0, 12))
        axes[0, -1].legend()
    return figure


@styled
def draw_projection(fit: SpictFit, projection: pd.DataFrame) -> Figure:
    figure, (biomass, risk) = new_figure(1, 2, height=3)
    past = fit.states["B_over_Bmsy"].loc[: projection["year"].min()]
    band(biomass, past, "B/Bmsy, and Blim (dashed)", GREY)
    for (name, rows), colour in zip(projection.groupby("fishing", sort=False), COLOURS, strict=False):
        biomass.fill_between(rows["year"], rows["B_over_Bmsy_lower"], rows["B_over_Bmsy_upper"], fc=colour, alpha=0.12)
        biomass.plot(rows["year"], rows["B_over_Bmsy"], color=colour)
        risk.plot(rows["year"], rows["collapse_so_far"], color=colour, marker=".", label=name, clip_on=False)
    biomass.axhline(BLIM, color=INK, linestyle="--", linewidth=0.8)
    biomass.set_ylim(0, 1.4 * max(past["estimate"].max(), projection["B_over_Bmsy"].max()))
    risk.set(title="Probability of collapse by then", ylim=(0, 1))
    risk.yaxis.set_major_formatter(PercentFormatter(1))
    mark_years(risk, 6)
    figure.legend(loc="outside upper center", ncols=5)
    return figure


@styled
def draw_data(fit: SpictFit, unit: str | None) -> Figure:
    figure, (catch, index) = new_figure(1, 2, height=2.8)
    catches = fit.observations[fit.observations["series"] == "catch"]
    catch.plot(catches["time"], catches["value"], ".-", color=INK, linewidth=0.6)
    for _, rows, colour in _indices(fit):
        index.plot(rows["time"], rows["value"] / rows["value"].mean(), ".-", color=colour, lw=0.6)
    for axes, title in ((catch, f"Catch{_in(unit)}"), (index, "Indices")):
        axes.set(title=title, ylim=(0, None))
        mark_years(axes, 6)
    index.legend(index.lines, [name[:40] for name, _, _ in _indices(fit)])
    return figure
