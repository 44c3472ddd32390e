"""The pages of `stock recruit` and `stock project`, and the stock's section in the report of a run."""

from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure

from drifter.chain.result import FOLDER, JSON_FILE, StockResult
from drifter.report.page import Page
from drifter.report.stock import chain_tables as tables
from drifter.report.stock import projection_figures as projection
from drifter.report.stock import recruitment_figures as recruitment
from drifter.report.style import RED, styled

_SIMULATED = "The stock is simulated. Its figures show the method, and describe no real stock."


def stock_page(result: StockResult) -> Page:
    page = Page(f"{'Projection' if 'outcomes' in result.tables else 'Recruitment'}: {result.facts['stock']}")
    page.summary(*result.headline[result.facts["simulated"] :])
    _add_result(page, result, page.section)
    return page


def add_chain(page: Page, folder: Path) -> None:
    """Add the stock's section to the report of the run in `folder`, if it has one."""
    if not (folder / FOLDER / JSON_FILE).is_file():
        return
    result = StockResult.read(folder / FOLDER)
    page.section("From drift to the stock")
    page.bullets(result.headline)
    _add_result(page, result, page.heading)


def _add_result(page: Page, result: StockResult, heading: Callable[[str], None]) -> None:
    if result.facts["simulated"]:
        page.banner(_SIMULATED)
    page.warn(*result.warnings)
    parts = [("The fit", _add_production if result.facts["method"] == "spict" else _add_curve)]
    if "outcomes" in result.tables:
        parts.insert(len(parts) if "drift_index" in result.tables else 0, ("Projections", _add_projections))
    for title, add in parts:
        heading(title)
        add(page, result)
    heading("What was read and assumed")
    page.bullets(dict.fromkeys(result.notes))


@styled
def _add_figure(page: Page, result: StockResult, figure: Figure, name: str, caption: str) -> None:
    if result.facts["simulated"]:  # in the figure itself, since it may be used without the page
        figure.suptitle("Simulated stock", x=0.995, horizontalalignment="right", color=RED, fontsize=8)
    page.figure(figure, f"stock-{name}", caption)


def _add_tables(page: Page, *titled: tables.Titled) -> None:
    for title, table in titled:
        labels = table.filter(["drift", "fishing"]).map(lambda text: text.replace(" ", "\N{NO-BREAK SPACE}"))
        page.table(table.assign(**labels), f"{title}.")


def _add_index(page: Page, result: StockResult) -> None:
    if "drift_index" in result.tables:
        caption = "The drift index by year, with twice its standard error."
        _add_figure(page, result, recruitment.draw_index(result), "drift-index", caption)


def _add_production(page: Page, result: StockResult) -> None:
    caption = (
        "SPiCT's biomass, with each abundance index on its scale, and the stock's status; bands are 95 % intervals. "
        "`drifter stock spict` shows the residuals and the retrospective."
    )
    _add_figure(page, result, projection.draw_states(result), "states", caption)
    _add_tables(page, tables.estimates(result), ("ICES's checklist for accepting a fit", result.tables["checklist"]))
    _add_index(page, result)


def _add_curve(page: Page, result: StockResult) -> None:
    facts, covariates = result.facts, "covariates" in result.tables
    caption = (
        f"Recruits of age {facts['recruitment_age']} against the SSB that spawned them, with the median curve "
        f"R = {facts['formula']} and its 95 % band{', each covariate at its mean' * covariates}; and by year class."
    )
    _add_figure(page, result, recruitment.draw_curve(result), "recruitment", caption)
    _add_tables(page, tables.estimates(result), *tables.tests(result))
    _add_index(page, result)
    if covariates:
        caption = (
            "What is left of log recruitment once SSB and any other covariates are accounted for, against each "
            "covariate, with the fitted effect and its 95 % interval."
        )
        _add_figure(page, result, recruitment.draw_effects(result), "effects", caption)
    caption = "Residuals by year class, their autocorrelation with the 95 % limits of chance, and a normal plot."
    _add_figure(page, result, recruitment.draw_residuals(result), "residuals", caption)
    _add_tables(page, tables.comparison(result), *tables.arma_orders(result))


def _add_projections(page: Page, result: StockResult) -> None:
    facts, by_drift = result.facts, "drift_index" in result.tables
    bands = " Lines are medians; bands hold 50 % and 90 % of the runs." * (facts["runs"] > 1)
    caption = f"The history and its projection{', with drift as in all years' * by_drift}.{bands}"
    for figure in projection.draw_fans(result):
        _add_figure(page, result, figure, "projection", caption)
    if by_drift:
        caption = (
            f"Each case of drift under each way of fishing: biomass in {facts['last_year']} (median, and 90 % of the "
            "runs), the mean yield until then, and the probability of being collapsed in that year."
        )
        _add_figure(page, result, projection.draw_outcomes(result), "outcomes", caption)
    _add_tables(page, *tables.cases(result), tables.outcomes(result))
    caption = f"Risks by year. Collapse is by definition {facts['definition']['id']}: "
    for figure in projection.draw_risks(result):
        _add_figure(page, result, figure, "risks", f"{caption}{facts['definition']['description']}.")
    caption = f"Biomass and risk in {facts['last_year']}, and the mean yield until then, against F (grey: present)."
    _add_figure(page, result, projection.draw_profile(result), "f-profile", caption)
    _add_tables(page, tables.by_year(result))
