"""All that is found of collapse in one table: the years, and each definition's scores."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Unpack

import pandas as pd

from drifter.collapse.assessment import StockStatus, as_frame, assess_stocks
from drifter.collapse.definitions import Name, find_definitions, list_definitions
from drifter.collapse.reference_points import checked
from drifter.collapse.scores import score, summarise_scores
from drifter.errors import InputError
from drifter.stock.analysis import Analysis
from drifter.stock.summary import notes_of
from drifter.stock.summary_headings import SERIES, label
from drifter.stock.summary_table import Source, TableChoice, read_summaries


@dataclass(repr=False, eq=False)
class CollapseAnalysis(Analysis):
    """The result of `analyse_collapse`: `years` as `assess` gives them, their `scores`, `notes` and `warnings`."""

    stocks: list[StockStatus]
    years: pd.DataFrame
    scores: pd.DataFrame
    totals: pd.DataFrame
    _drawn_by = "stock.collapse_page:figures"

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        definitions = list_definitions([verdict.definition for verdict in self.stocks[0].verdicts])
        described = definitions.merge(self.totals.astype({"definition": str}))
        return {"collapse": self.years, "collapse_scores": self.scores, "collapse_definitions": described}

    def _caption(self) -> str:
        stocks, verdicts = self.stocks, self.stocks[0].verdicts
        by = f"definition {verdicts[0].definition.id}" if len(verdicts) == 1 else f"{len(verdicts)} definitions"
        return f"{stocks[0].summary.name if len(stocks) == 1 else f'{len(stocks)} stocks'} by {by}"

    def _table(self) -> pd.DataFrame:
        return self.scores


def analyse_collapse(
    table: Source,
    definitions: Name | Iterable[Name] = "published",
    *,
    generation_time: float | None = None,
    at_age: Source | None = None,
    blim: float | None = None,
    bpa: float | None = None,
    msy_btrigger: float | None = None,
    tbmsy: float | None = None,
    msy: float | None = None,
    reference_points: Source | None = None,
    **choice: Unpack[TableChoice],
) -> CollapseAnalysis:
    """Find the collapsed years and score the definitions, as `drifter stock collapse` does with these options.

    Unlike `assess`, it refuses a table on which no definition is evaluable. `choice` is as in `read_stock_table`.
    """
    points = {"blim": blim, "bpa": bpa, "msy_btrigger": msy_btrigger, "tbmsy": tbmsy, "msy": msy}
    chosen, given = find_definitions(definitions), checked({**points, "generation_time": generation_time})
    stocks = assess_stocks(read_summaries(table, reference_points=reference_points, **choice), chosen, given, at_age)
    _refuse_if_nothing_is_evaluable(stocks)
    scores = score(years := as_frame(stocks))
    notes, warnings = notes_of([stock.summary for stock in stocks])
    missing = {name for stock in stocks for verdict in stock.verdicts for name in verdict.missing}
    if "generation_time" in missing and all(stock.generation_time is None for stock in stocks):
        notes.append(_remedy("generation_time"))
    return CollapseAnalysis(stocks, years, scores, summarise_scores(scores), notes=notes, warnings=warnings)


def _remedy(name: str) -> str:
    column = f"`columns={{'{name}': HEADING}}`"
    if name in SERIES:
        return f"If the table has {label(name)} under another heading, name it with {column}."
    other = "`at_age=PATH`" if name == "generation_time" else column
    return f"Give the {label(name)} with `{name}`, {other} or `reference_points=TABLE`."


def _refuse_if_nothing_is_evaluable(stocks: list[StockStatus]) -> None:
    verdicts = [verdict for stock in stocks for verdict in stock.verdicts]
    if not all(verdict.reason for verdict in verdicts):
        return
    nearest = min(verdicts, key=lambda verdict: (len(verdict.missing), verdict.definition.series != "ssb"))
    table, name = stocks[0].summary.table, stocks[0].summary.name
    what = f"definition {nearest.definition.id} is not" if len(stocks[0].verdicts) == 1 else "no definition is"
    headings = ", ".join(heading[:40] for heading in table.headings[:30] if heading)
    raise InputError(
        f"{table.source}: {what} evaluable for {name if len(stocks) == 1 else 'any stock'}: {nearest.reason}",
        f"The headings are: {headings}." if nearest.definition.series in nearest.missing else "",
        *(map(_remedy, nearest.missing) if nearest.missing else ["Give the reference point in its series' unit."]),
    )
