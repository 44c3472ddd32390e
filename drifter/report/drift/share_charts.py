"""The matrix, and shares by group, region, year and release day."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from drifter.connectivity.statistics import ratio, wilson_interval
from drifter.report.drift.arrivals import Arrivals, percentages
from drifter.report.drift.panels import chart_key, chart_sheet, root_scale_ticks, short, title
from drifter.report.drift.run_data import RunData
from drifter.report.style import INK, styled
from drifter.report.text import percent

MOST_NAMED = 40  # rows or columns of the matrix
MOST_PIXELS = 400  # on a side of a large matrix
_SHARE = "Share (%)"


@styled
def draw_matrix(drift: RunData) -> Figure:
    arrivals, counts = drift.counted, drift.counted.main
    sources, reached = np.unique(counts.source), np.unique(counts.destination)
    shown = np.arange(len(arrivals.destinations)) if len(arrivals.destinations) <= MOST_NAMED else reached
    shape = (min(len(sources), MOST_PIXELS), min(len(shown), MOST_PIXELS))
    rows = np.searchsorted(sources, counts.source) * shape[0] // len(sources)
    columns = np.searchsorted(shown, counts.destination) * shape[1] // len(shown)
    matrix = np.zeros(shape)
    np.add.at(matrix, (rows, columns), counts.particles.to_numpy())
    matrix = 100 * ratio(matrix, matrix.sum(axis=1, keepdims=True))

    figure, ((axes,),) = chart_sheet(1, 1, min(1.6 + 0.24 * shape[0], 6))
    edges = np.linspace(0.5, len(shown) + 0.5, shape[1] + 1), np.linspace(0.5, len(sources) + 0.5, shape[0] + 1)
    look = {"cmap": "YlOrBr", "norm": PowerNorm(0.5, 0, matrix.max()), "rasterized": matrix.size > 2000}
    mesh = axes.pcolormesh(*edges, np.ma.masked_equal(matrix, 0), **look)
    figure.colorbar(
        mesh, label=_SHARE, ticks=root_scale_ticks(matrix.max()), format="%g", pad=0.015, aspect=min(6 + shape[0], 30)
    )
    names = arrivals.result.source.to_numpy()[sources], arrivals.destinations[shown]
    for axis, own, word in zip((axes.yaxis, axes.xaxis), names, ("Source", "Destination"), strict=True):
        axis.set_label_text(word if len(own) <= MOST_NAMED else f"{word}s with particles, in their order")
        if len(own) <= MOST_NAMED:
            axis.set_ticks(np.arange(len(own)) + 1, [short(name, 18) for name in own], size=7)
    axes.tick_params("x", labelrotation=90 * (6 < len(shown) <= MOST_NAMED))
    axes.yaxis.set_inverted(True)
    axes.spines[:].set_visible(True)
    for row, column in np.argwhere(matrix > 0) if shape[0] <= 20 and shape[1] <= 25 else []:
        share = matrix[row, column]
        colour, text = "white" if share > matrix.max() / 2 else INK, percent(share / 100).removesuffix(" %")
        axes.text(column + 1, row + 1, text, color=colour, size=6, ha="center", va="center", in_layout=False)
    return figure


@styled
def draw_groups(drift: RunData) -> Figure:
    arrivals, panels = drift.counted, drift.counted.by_panel()
    regions = np.sort(arrivals.in_regions(arrivals.main).index[:17])
    regions = regions[np.argsort(arrivals.class_of[regions], kind="stable")]
    kinds = np.union1d(np.arange(arrivals.named_classes), arrivals.main.kind)
    rows = [("kind", kinds, np.array(arrivals.classes)[kinds], kinds)]
    if arrivals.grouped and len(regions):
        rows.append(("destination", regions, arrivals.destinations[regions], arrivals.class_of[regions]))
    heights = [0.3 + 0.16 * len(row[1]) for row in rows]
    figure, grid = chart_sheet(len(rows), len(panels), sum(heights) + 0.6, sharey="row", height_ratios=heights)
    for row, (key, shown, names, kind) in zip(grid, rows, strict=True):
        totals = [own.groupby(key).particles.sum().reindex(shown, fill_value=0).to_numpy() for _, own in panels]
        bounds = [wilson_interval(count, own.particles.sum()) for count, (_, own) in zip(totals, panels, strict=True)]
        for axes, count, (low, high), (_, own) in zip(row, totals, bounds, panels, strict=True):
            axes.barh(range(len(shown)), 100 * count / own.particles.sum(), color=np.array(arrivals.colours)[kind])
            axes.hlines(range(len(shown)), 100 * low, 100 * high, color=INK, linewidth=0.8)
            axes.set(xlim=(0, 103 * max(high.max() for _, high in bounds)), ylim=(len(shown) - 0.4, -0.6))
            axes.grid(axis="x")
        row[0].set_yticks(range(len(shown)), [short(name, 20) for name in names])
    for place, (name, _) in enumerate(panels):
        title(grid[0, place], place, short(name))
        grid[-1, place].set_xlabel(_SHARE)
    return figure


def _stack(axes: Axes, arrivals: Arrivals, shares: pd.DataFrame, width: float) -> None:
    """Stacked bars, as one outline for each class since a season has hundreds of them."""
    at = shares.index.to_numpy(float)
    edges = np.column_stack([at - width / 2, at + width / 2]).ravel()
    tops = shares.cumsum(axis=1)
    for kind in reversed(shares.columns):
        heights = np.column_stack([tops[kind], np.zeros(len(at))]).ravel()[:-1]
        axes.stairs(heights, edges, fill=True, color=arrivals.colours[kind], linewidth=0)
    axes.set(ylim=(0, 100), xlim=(edges[0] - 0.2, edges[-1] + 0.2))
    whole_numbers(axes)


def whole_numbers(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))


def _key(figure: Figure, arrivals: Arrivals, kinds: pd.Series) -> None:
    shown = np.unique(kinds)
    chart_key(figure, [arrivals.classes[kind] for kind in shown], [arrivals.colours[kind] for kind in shown])


def _stacked_by(arrivals: Arrivals, key: str, label: str) -> Figure:
    panels = arrivals.by_panel()
    figure, (row,) = chart_sheet(1, len(panels), 2.6, sharey=True)
    for place, (axes, (name, own)) in enumerate(zip(row, panels, strict=True)):
        shares = percentages(own, key, "kind")
        step = np.diff(shares.index).min() if len(shares) > 1 else 1
        _stack(axes, arrivals, shares, step * (1 if len(shares) > 30 else 0.85))
        title(axes, place, short(name))
        axes.set_xlabel(label)
    row[0].set_ylabel(_SHARE)
    _key(figure, arrivals, arrivals.main.kind)
    return figure


@styled
def draw_years(drift: RunData) -> Figure:
    return _stacked_by(drift.counted, "year", "Year")


@styled
def draw_release_days(drift: RunData) -> Figure:
    return _stacked_by(drift.counted, "day", "Release day of year")


@styled
def draw_regions_by_year(drift: RunData) -> Figure:
    arrivals, panels = drift.counted, drift.counted.by_panel()
    regions = np.sort(arrivals.in_regions(arrivals.main).index[:8])
    figure, grid = chart_sheet(len(regions), len(panels), 0.6 + 0.7 * len(regions), sharex=True, sharey="row")
    for place, (name, own) in enumerate(panels):
        kept = own.assign(destination=own.destination.where(own.destination.isin(regions), -1))
        shares = percentages(kept, "year", "destination").reindex(columns=regions, fill_value=0)
        for axes, region in zip(grid[:, place], regions, strict=True):
            axes.bar(shares.index, shares[region], color=arrivals.colours[arrivals.class_of[region]])
            axes.locator_params("y", nbins=2)
        title(grid[0, place], place, short(name))
    for axes, region in zip(grid[:, 0], regions, strict=True):
        axes.set_ylabel(f"{short(arrivals.destinations[region], 18)}\n(%)", rotation=0, ha="right", va="center")
    whole_numbers(grid[0, 0])
    return figure


@styled
def draw_dominant(drift: RunData) -> Figure:
    arrivals = drift.counted
    days = arrivals.dominant_days
    panels = arrivals.by_panel(days)
    figure, grid = chart_sheet(len(panels), 3, 0.6 + 1.6 * len(panels), width_ratios=(1, 1.7, 2))
    for place, ((pie, bars, season), (name, own)) in enumerate(zip(grid, panels, strict=True)):
        totals = own.groupby("kind").size()
        labels = [percent(share) * (share >= 0.04) for share in totals / totals.sum()]
        pie.pie(totals, labels=labels, colors=[arrivals.colours[k] for k in totals.index], textprops={"size": 7})
        title(pie, place, short(name, 18))
        _stack(bars, arrivals, percentages(own, "year", "kind"), 0.85)
        bars.set_ylabel("Release days (%)")
        step = np.diff(np.unique(own.day)).min(initial=30)
        for kind, rows in own.groupby("kind"):
            for year, cells in rows.groupby("year"):
                spans = [(day - step / 2, step) for day in cells.day]
                season.broken_barh(spans, (year - 0.42, 0.84), color=arrivals.colours[kind], linewidth=0.2)
        season.yaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
        whole_numbers(season)
    grid[-1, 1].set_xlabel("Year")
    grid[-1, 2].set_xlabel("Day of the year of the release")
    _key(figure, arrivals, days.kind)
    return figure
