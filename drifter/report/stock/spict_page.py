"""The page of `drifter stock spict`."""

from drifter.chain.spict_analysis import SpictAnalysis
from drifter.report.page import Page
from drifter.report.stock import spict_diagnostics as diagnostics
from drifter.report.stock import spict_figures as drawn
from drifter.report.stock.axes import mark_simulated
from drifter.report.stock.gallery import figures_of
from drifter.report.stock.spict_tables import advice, headline, last_year
from drifter.stock.spict.result import SpictFit


def fill(page: Page, result: SpictAnalysis) -> None:
    fit, name = result.fit, result.fit.model.data.name
    page.title, page.subtitle = f"SPiCT: {name}", f"Surplus production in continuous time, model {fit.variant}"
    mark_simulated(page, name)
    if not fit.converged:
        page.banner("The fit did not converge. This is not an assessment.")
    page.summary(*headline(result))
    page.warn(*result.warnings)
    _add_fit(page, fit)
    if fit.converged:
        _add_advice(page, result)

    page.section("Checks")
    page.table(result.checklist, "The checklist for accepting a SPiCT assessment.", index=True)
    if fit.converged:
        caption = "One-step-ahead residuals, their autocorrelation with 95 % limits, and their normal quantiles."
        page.figure(diagnostics.draw_residuals(fit), "spict-residuals", caption)
        page.table(fit.residual_tests, "p values: zero mean, the worst of four lags, Box-Pierce and Shapiro-Wilk.")
    if result.retrospective is not None:
        caption = "Fits without the last years, over the full fit and its interval. Only converged peels are drawn."
        page.figure(diagnostics.draw_retrospective(fit, result.retrospective), "spict-retrospective", caption)
        page.table(result.tables["peels"], "Errors are relative to the full fit, in each peel's last whole year.")

    page.section("Choice of model")
    if result.comparison is not None:
        caption = (
            "Constant (C) or seasonal (S) productivity, with no long-term change (C), a regime shift (Vs) or gradual "
            "change (Vg). delta_aic leaves out priors that only some variants have, and counts a searched year."
        )
        page.table(result.comparison, caption, index=True)
    if fit.regime_search is not None and fit.converged:
        caption = "AIC by the first year of the second regime. Years below the dashed line fit about as well."
        page.figure(diagnostics.draw_search(fit.regime_search), "spict-regime-search", caption)
    page.section("What was read and assumed")
    page.bullets(result.notes)


def _add_fit(page: Page, fit: SpictFit) -> None:
    unit = fit.model.data.unit
    if not fit.converged:
        page.section("The data")
        page.figure(drawn.draw_data(fit, unit), "spict-data", "Catches, and each index over its mean.")
        return
    page.section("The stock")
    caption = (
        "Estimates with 95 % intervals. Dots are the catches, and the indices over their catchability; dashed lines "
        "are the values at MSY. Right of the dotted line F stays as it last was. F is without its seasonal pattern."
    )
    page.figure(drawn.draw_history(fit, unit), "spict-history", caption)
    caption = (
        "Left: the Kobe plot, with the last state's intervals. Right: the production curve and each year's surplus."
    )
    page.figure(drawn.draw_status(fit, unit), "spict-status", caption)
    if fit.variant != "C-C" or fit.covariate_effect is not None or "phi1" in fit.estimates.index:
        page.figure(drawn.draw_variation(fit, unit), "spict-variation", "What varies with time, and with the season.")
    page.section("Estimates")
    caption = f"Objective {fit.objective:.4f}, AIC {fit.aic:.2f}. se is on the scale of estimation, mostly the log."
    page.table(fit.estimates.drop(columns="usable"), caption, index=True)
    page.table(fit.reference_points, "Reference points with and without the correction for noise.")


def _add_advice(page: Page, result: SpictAnalysis) -> None:
    page.section("Advice")
    year = result.fit.catches["time"].iloc[-1]
    page.table(advice(result.fit), f"The catch in {year:.0f} under each scenario, and the state at the year's end.")
    if result.projection is not None and result.request:
        page.section("Projections")
        definition = f"Collapse is {result.request.rule.description}; exploitable biomass stands for SSB."
        caption = f"Medians and 95 % of {result.request.runs:,} runs, each with its own parameters. {definition}"
        page.figure(drawn.draw_projection(result.fit, result.projection), "spict-projection", caption)
        page.table(
            last_year(result.projection),
            "The last projected year: medians, and the probability of collapse then and so far.",
        )


figures, of_fit = figures_of(fill), figures_of(_add_fit)
