"""The page of `drifter stock reconstruct`."""

import numpy as np
from matplotlib.figure import Figure

from drifter.report.page import Page
from drifter.report.stock.axes import amounts_along, mark_simulated, years_along
from drifter.report.stock.gallery import figures_of
from drifter.report.stock.reconstruction_tables import headline, tables, what_is_reconstructed
from drifter.report.style import COLOURS, FAINT, GREY, INK, new_figure, styled
from drifter.stock.reconstruction.analysis import ReconstructionAnalysis
from drifter.stock.reconstruction.biomass import Reconstruction
from drifter.stock.reconstruction.methods import METHODS

_COLOURS = dict(zip(METHODS, COLOURS, strict=False))


def fill(page: Page, analysis: ReconstructionAnalysis) -> None:
    page.title, page.subtitle = f"Reconstruction: {analysis.stock}", "Biomass before the assessment, from catches alone"
    mark_simulated(page, analysis.stock)
    page.summary(headline(analysis), "It assumes that the stock was as productive then as in the fitted years.")
    page.warn(*analysis.warnings)
    _add_figures(page, analysis.reconstruction, what := what_is_reconstructed(analysis))
    page.section("Tables")
    for title, table in tables(analysis.reconstruction, what).items():
        page.table(table, f"{title}.")
    page.section("What was read")
    page.bullets(analysis.notes)


def _add_figures(page: Page, result: Reconstruction, what: str = "biomass") -> None:
    page.section("Biomass")
    caption = "Each method's reconstruction, their average weighted by inverse bootstrap variance, and the catch."
    page.figure(_draw_series(result, what), "reconstruction-biomass", caption)
    caption = (
        "The 5th to 95th percentile of the replicates that have a solution, and their share (dotted, right axis). "
        "The parameters are held fixed, so their uncertainty comes on top."
    )
    page.figure(_draw_spread(result, what), "reconstruction-bootstrap", caption)
    page.section("Production")
    caption = "The surplus production rate in the fitted years, each method's curve, and its residuals."
    page.figure(_draw_fits(result, what), "reconstruction-production", caption)


figures, of_reconstruction = figures_of(fill), figures_of(_add_figures)


def _ceiling(result: Reconstruction) -> float:
    """The step before one with no solution can be enormous, and would flatten the rest."""
    usual = np.fmax(result.assessed.max(), result.biomass.median().max())
    return 1.05 * float(np.clip(np.nan_to_num(result.biomass.max().max()), usual, 2.5 * usual))


@styled
def _draw_series(result: Reconstruction, what: str) -> Figure:
    figure, axes = new_figure(height=3.4)
    catch = result.lengthened["catch"].dropna()
    axes.bar(catch.index, catch, color=FAINT, label="catch")
    for method in result.models:
        axes.plot(result.biomass[method], color=_COLOURS[method], label=method, marker=".", markersize=2)
    if len(result.models) > 1:
        axes.plot(result.biomass["average"], "--", color=INK, label="average")
    axes.plot(result.assessed, color=INK, label="assessed")
    axes.axvline(result.biomass.index[-1] + 1, color=GREY, linewidth=0.6)
    axes.set_ylim(0, _ceiling(result))
    amounts_along(axes.yaxis, what)
    years_along(axes)
    figure.legend(loc="outside upper center", ncols=7)
    return figure


@styled
def _draw_spread(result: Reconstruction, what: str) -> Figure:
    count = len(result.models)
    rows, columns = (2, 2) if count == 4 else (1, count)
    figure, panels = new_figure(rows, columns, height=0.6 + 1.9 * rows, sharex=True, sharey=True, squeeze=False)
    for axes, method in zip(panels.flat, result.models, strict=True):
        spread, colour, place = result.bootstrap.loc[method], _COLOURS[method], axes.get_subplotspec()
        axes.fill_between(spread.index, spread["p05"], spread["p95"], color=colour, alpha=0.25, linewidth=0)
        axes.plot(result.biomass[method], color=colour)
        axes.plot(result.assessed.loc[: spread.index[-1] + 1], color=INK, linewidth=1)
        axes.set(title=method, ylim=(0, 1.5 * _ceiling(result)))
        amounts_along(axes.yaxis, what)
        years_along(axes)
        axes.label_outer()
        share = axes.twinx()
        share.plot(spread["share_solved"], ":", color=GREY)
        share.set(ylim=(0, 1.03), yticks=[])
        if place.is_last_col():
            share.set(yticks=[0, 0.5, 1], ylabel="Share solved")
    return figure


@styled
def _draw_fits(result: Reconstruction, what: str) -> Figure:
    figure, (left, right) = new_figure(1, 2, height=2.9)
    biomass, rate = result.production["biomass"], result.production["rate"]
    grid = np.linspace(0.8 * biomass.min(), 1.1 * biomass.max(), 100)
    left.plot(biomass, rate, "o", color=INK, markersize=3)
    for method, model in result.models.items():
        left.plot(grid, model.rate(grid), color=_COLOURS[method], label=method)
        right.plot(rate - model.rate(biomass.to_numpy()), color=_COLOURS[method], linewidth=1)
    amounts_along(left.xaxis, what)
    left.locator_params("x", nbins=4)
    left.set_ylabel("Production / biomass")
    right.axhline(0, color=INK, linewidth=0.6)
    right.set_ylabel("Residual")
    years_along(right)
    figure.legend(loc="outside upper center", ncols=4)
    return figure
