"""The page of `drifter stock collapse`."""

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from drifter.collapse.analysis import CollapseAnalysis
from drifter.collapse.assessment import StockStatus, Verdict
from drifter.collapse.definitions import list_definitions
from drifter.collapse.rules import COLLAPSE, NOT_COLLAPSED, STATES
from drifter.report.page import Page
from drifter.report.stock.axes import amounts_along, mark_simulated, with_unit, years_along
from drifter.report.stock.collapse_tables import headline, overview
from drifter.report.stock.gallery import figures_of
from drifter.report.style import BLUE, FAINT, GREY, INK, ORANGE, PURPLE, RED, SKY, new_figure, styled
from drifter.stock.summary_headings import label

_STATE_COLOURS = ("white", FAINT, PURPLE, ORANGE, RED, SKY)  # in the order of STATES
_MOST_ROWS = 60  # of a figure
_PREFERRED = ("21.2", "12", "3")  # the definition that is drawn in full when there are several

Pair = tuple[StockStatus, Verdict]


def fill(page: Page, result: CollapseAnalysis) -> None:
    stocks, scores, totals, warnings = result.stocks, result.scores, result.totals, result.warnings
    definitions = [verdict.definition for verdict in stocks[0].verdicts]
    pairs = [(stock, verdict) for stock in stocks for verdict in stock.verdicts if not verdict.reason]
    evaluable = dict.fromkeys(verdict.definition.id for _, verdict in pairs)
    main = next(name for name in (*_PREFERRED, *evaluable) if name in evaluable)
    by_main = [pair for pair in pairs if pair[1].definition.id == main]
    wording = f"Definition {main}: {by_main[0][1].definition.description}."

    subject = stocks[0].summary.name if len(stocks) == 1 else f"{len(stocks)} stocks"
    page.title = f"Collapse: {subject}"
    page.subtitle = wording if len(definitions) == 1 else f"{len(definitions)} definitions"
    mark_simulated(page, *(stock.summary.name for stock in stocks))
    page.summary(headline(stocks))
    page.warn(*(warnings if len(warnings) <= 4 else [f"There are {len(warnings)} warnings: see the end of the page."]))

    page.section("Year by year")
    dots = " Dots mark provisional years, which later data may change."
    if len(stocks) == 1:
        page.figure(_draw_series(*by_main[0]), "collapse-series", wording)
        if len(pairs) > 1:
            shown = pairs[:_MOST_ROWS]
            figure = _draw_states(shown, [verdict.definition.name for _, verdict in shown])
            page.figure(figure, "collapse-states", f"The state by {len(shown)} of the evaluable definitions.{dots}")
    else:
        shown = sorted(by_main, key=lambda pair: -(pair[1].state == COLLAPSE).sum())[:_MOST_ROWS]
        which = f" The {len(shown)} stocks with the most collapsed years." if len(shown) < len(by_main) else ""
        figure = _draw_states(shown, [stock.summary.name for stock, _ in shown])
        page.figure(figure, "collapse-states", wording + which + dots)

    page.section("Results")
    page.table(
        overview(stocks, scores, totals),
        "F1 and F0.5 measure agreement with SSB below Blim, from 0 to 1; F0.5 weighs false alarms more. "
        "A definition that is not evaluable says nothing about the stock.",
    )
    if len(stocks) > 1 and totals["median_f1"].count() > 1:
        names = {definition.id: definition.name for definition in definitions}
        caption = "F1 against SSB below Blim for the best definitions: each stock (dots) and the median (bar)."
        page.figure(_draw_scores(scores, totals, names), "collapse-scores", caption)
    if len(definitions) > 1:
        page.section("Definitions")
        page.table(list_definitions(definitions).drop(columns="series"))
    page.section("What was read")
    page.bullets([*result.notes, *(warnings if len(warnings) > 4 else ())])


figures = figures_of(fill)


def _legend(states: np.ndarray, alpha: float = 1) -> list[Patch]:
    return [
        Patch(facecolor=_STATE_COLOURS[code], edgecolor=GREY, linewidth=0.4, alpha=alpha, label=STATES[code])
        for code in np.unique(states)
    ]


@styled
def _draw_series(stock: StockStatus, verdict: Verdict) -> Figure:
    figure, axes = new_figure()
    series, years = verdict.definition.series, stock.years
    marked = verdict.state > NOT_COLLAPSED
    colours = [_STATE_COLOURS[code] for code in verdict.state[marked]]
    axes.bar(years[marked], 1, 1, color=colours, alpha=0.3, linewidth=0, transform=axes.get_xaxis_transform())
    axes.plot(years, verdict.values, color=INK, marker=".", label=label(series))
    if np.isfinite(verdict.threshold).any():
        axes.stairs(
            verdict.threshold, np.append(years, years[-1] + 1) - 0.5, baseline=None, color=RED, label="threshold"
        )
    blim = stock.benchmark.threshold
    if series == "ssb" and np.isfinite(blim).any() and verdict.definition.reference != "blim":
        axes.axhline(np.nanmax(blim), color=BLUE, linestyle="--", linewidth=1, label="Blim")
    if (open_years := verdict.provisional).any():
        axes.plot(years[open_years], verdict.values[open_years], "o", color=INK, mfc="white", label="provisional")
    axes.set_ylim(bottom=0)
    amounts_along(axes.yaxis, with_unit(label(series), stock.summary.unit(series)))
    years_along(axes)
    handles = axes.get_legend_handles_labels()[0] + _legend(verdict.state[marked], 0.3)
    figure.legend(handles=handles, loc="outside upper center", ncols=4)
    return figure


@styled
def _draw_states(pairs: list[Pair], names: list[str]) -> Figure:
    first, last = min(stock.years[0] for stock, _ in pairs), max(stock.years[-1] for stock, _ in pairs)
    grid = np.zeros((len(pairs), last - first + 1), dtype=int)
    provisional = np.zeros_like(grid, dtype=bool)
    for row, (stock, verdict) in enumerate(pairs):
        grid[row, stock.years - first], provisional[row, stock.years - first] = verdict.state, verdict.provisional
    figure, axes = new_figure(height=0.9 + 0.15 * len(pairs))
    axes.imshow(
        grid,
        cmap=ListedColormap(_STATE_COLOURS),
        clim=(-0.5, len(STATES) - 0.5),
        extent=(first - 0.5, last + 0.5, len(pairs) - 0.5, -0.5),
        aspect="auto",
        interpolation="nearest",
    )
    axes.hlines(np.arange(len(pairs) - 1) + 0.5, first - 0.5, last + 0.5, color="white", linewidth=1)
    rows, places = np.nonzero(provisional)
    axes.plot(first + places, rows, ".", color=INK, markersize=2)
    axes.set_yticks(range(len(pairs)), [name[:40] for name in names], fontsize=7)
    years_along(axes)
    figure.legend(handles=_legend(grid), loc="outside upper center", ncols=6, fontsize=7, columnspacing=1)
    return figure


@styled
def _draw_scores(scores: pd.DataFrame, totals: pd.DataFrame, names: dict[str, str]) -> Figure:
    best = totals.dropna(subset="median_f1").nlargest(30, "median_f1")
    figure, axes = new_figure(height=0.8 + 0.16 * len(best))
    for row, definition in enumerate(best["definition"]):
        f1 = scores.loc[scores["definition"] == definition, "f1"].dropna()
        axes.plot(f1, row + np.linspace(-0.25, 0.25, len(f1)), ".", color=BLUE, alpha=0.45, markeredgewidth=0)
    axes.plot(best["median_f1"], range(len(best)), "|", color=RED, markersize=9, markeredgewidth=2)
    axes.set_yticks(range(len(best)), [names[definition] for definition in best["definition"]], fontsize=7)
    axes.set(xlabel="F1", xlim=(-0.02, 1.02), ylim=(len(best) - 0.4, -0.6))
    axes.grid(axis="y")
    return figure
