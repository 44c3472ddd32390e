"""The pages of `stock recruit` and `stock project`, and the stock's section in the report of a run."""

from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure

from drifter.chain.result import ProjectionSummary, RecruitmentSummary, SpictSummary, StockAnalysis
from drifter.report.page import Page
from drifter.report.stock import chain_tables as tables
from drifter.report.stock import projection_figures
from drifter.report.stock import recruitment_figures as recruitment
from drifter.report.stock.gallery import figures_of
from drifter.report.style import RED, styled
from drifter.store.names import STOCK, STOCK_RESULT

_SIMULATED = "The stock is simulated. Its figures show the method, and describe no real stock."


def fill(page: Page, result: StockAnalysis) -> None:
    page.title = f"{'Projection' if result.projection else 'Recruitment'}: {result.stock}"
    page.summary(*(result.headline[1:] if result.simulated else result.headline))  # the banner says the first
    _add_result(page, result, page.section)


figures = figures_of(fill)


def add_chain(page: Page, folder: Path) -> None:
    """Add the stock's section to the report of the run in `folder`, if it has one."""
    if not (folder / STOCK / STOCK_RESULT).is_file():
        return
    result = StockAnalysis.read(folder / STOCK)
    page.section("From drift to the stock")
    page.bullets(result.headline)
    _add_result(page, result, page.heading)


def _add_result(page: Page, result: StockAnalysis, heading: Callable[[str], None]) -> None:
    if result.simulated:
        page.banner(_SIMULATED)
    page.warn(*result.warnings)
    if result.projection and not result.drift:
        heading("Projections")
        _add_projections(page, result, result.projection)
    heading("The fit")
    if isinstance(result.fit, SpictSummary):
        _add_production(page, result, result.fit)
    else:
        _add_curve(page, result, result.fit)
    if result.projection and result.drift:
        heading("Projections")
        _add_projections(page, result, result.projection)
    heading("What was read and assumed")
    page.bullets(result.notes)


@styled
def _add_figure(page: Page, result: StockAnalysis, figure: Figure, name: str, caption: str) -> None:
    if result.simulated:  # in the figure itself, since it may be used without the page
        figure.suptitle("Simulated stock", x=0.995, horizontalalignment="right", color=RED, fontsize=8)
    page.figure(figure, f"stock-{name}", caption)


def _add_tables(page: Page, *titled: tables.Titled) -> None:
    for title, table in titled:
        labels = table.filter(["drift", "fishing"]).map(lambda text: text.replace(" ", "\N{NO-BREAK SPACE}"))
        page.table(table.assign(**labels), f"{title}.")


def _add_index(page: Page, result: StockAnalysis) -> None:
    if result.drift:
        caption = "The drift index by year, with twice its standard error."
        _add_figure(page, result, recruitment.draw_index(result.drift.drift_index), "drift-index", caption)


def _add_production(page: Page, result: StockAnalysis, fit: SpictSummary) -> None:
    caption = (
        "SPiCT's biomass, with each abundance index on its scale, and the stock's status; bands are 95 % intervals. "
        "`drifter stock spict` shows the residuals and the retrospective."
    )
    _add_figure(page, result, projection_figures.draw_states(fit), "states", caption)
    _add_tables(page, tables.estimates(result), ("ICES's checklist for accepting a fit", fit.checklist))
    _add_index(page, result)


def _add_curve(page: Page, result: StockAnalysis, fit: RecruitmentSummary) -> None:
    held = "" if fit.covariates is None else ", each covariate at its mean"
    caption = (
        f"Recruits of age {fit.recruitment_age} against the SSB that spawned them, with the median curve "
        f"R = {fit.formula} and its 95 % band{held}; and by year class."
    )
    _add_figure(page, result, recruitment.draw_curve(fit.year_classes, fit.curve, fit.units), "recruitment", caption)
    _add_tables(page, tables.estimates(result), *tables.tests(fit))
    _add_index(page, result)
    if fit.covariates is not None:
        caption = (
            "What is left of log recruitment once SSB and any other covariates are accounted for, against each "
            "covariate, with the fitted effect and its 95 % interval."
        )
        figure = recruitment.draw_effects(
            fit.year_classes, fit.covariates, result.drift.drift_scale if result.drift else ""
        )
        _add_figure(page, result, figure, "effects", caption)
    caption = "Residuals by year class, their autocorrelation with the 95 % limits of chance, and a normal plot."
    residuals = fit.year_classes.set_index("year_class")["residual"]
    _add_figure(page, result, recruitment.draw_residuals(residuals), "residuals", caption)
    _add_tables(page, tables.comparison(fit), *tables.arma_orders(fit))


def _add_projections(page: Page, result: StockAnalysis, projection: ProjectionSummary) -> None:
    units = result.fit.units
    bands = " Lines are medians; bands hold 50 % and 90 % of the runs." if projection.runs > 1 else ""
    caption = f"The history and its projection{', with drift as in all years' if result.drift else ''}.{bands}"
    for figure in projection_figures.draw_fans(projection, units):
        _add_figure(page, result, figure, "projection", caption)
    if result.drift:
        caption = (
            f"Each case of drift under each way of fishing: biomass in {projection.last_year} (median, and 90 % of the "
            "runs), the mean yield until then, and the probability of being collapsed in that year."
        )
        _add_figure(page, result, projection_figures.draw_outcomes(projection, units), "outcomes", caption)
    _add_tables(page, *tables.cases(projection, result.fit), tables.outcomes(projection, result))
    caption = f"Risks by year. Collapse is by definition {projection.definition['id']}: "
    for figure in projection_figures.draw_risks(projection):
        _add_figure(page, result, figure, "risks", f"{caption}{projection.definition['description']}.")
    caption = f"Biomass and risk in {projection.last_year}, and the mean yield until then, against F (grey: present)."
    _add_figure(page, result, projection_figures.draw_profile(projection, units), "f-profile", caption)
    _add_tables(page, tables.by_year(projection))
