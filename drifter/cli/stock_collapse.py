"""`drifter stock collapse`."""

from __future__ import annotations

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from drifter.cli import stock_options as shared
from drifter.cli.printing import note, print_json, print_table, result_folder, warn
from drifter.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from drifter.collapse.assessment import StockStatus

_FILES = ("collapse.csv", "collapse-scores.csv", "collapse-definitions.csv", "report.html", "figures/collapse-*")
_MOST_NOTES = 12


def command(
    table: shared.Table,
    definition: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID",
            help="A number (3, 21.2), a name (proposed, below-blim) or a group (literature, simulated, all). "
            "May be repeated. [default: published, which lists the numbers and names]",
        ),
    ] = None,
    stock: shared.Stock = None,
    generation_time: Annotated[float | None, typer.Option(metavar="YEARS", help="The mean age of spawners.")] = None,
    at_age: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Numbers, weight and maturity at age, for the generation time.")
    ] = None,
    blim: Annotated[float | None, typer.Option(metavar="SSB", help="Blim, in the unit of SSB.")] = None,
    bpa: Annotated[float | None, typer.Option(metavar="SSB", help="Bpa, in the unit of SSB.")] = None,
    msy_btrigger: Annotated[float | None, typer.Option(metavar="SSB", help="MSY Btrigger, in the unit of SSB.")] = None,
    tbmsy: Annotated[float | None, typer.Option(metavar="BIOMASS", help="Total biomass at MSY.")] = None,
    msy: Annotated[float | None, typer.Option(metavar="CATCH", help="MSY, in the unit of catch.")] = None,
    reference_points: shared.ReferencePoints = None,
    column: shared.Column = None,
    assessment: shared.Assessment = None,
    sheet: shared.Sheet = None,
    out: shared.Out = None,
    overwrite: shared.Overwrite = False,
    as_json: shared.Json = False,
) -> None:
    """Find the years in which stocks were collapsed, and score definitions against SSB below Blim."""
    from drifter.collapse.assessment import as_frame, assess_stocks
    from drifter.collapse.definitions import find_definitions, list_definitions
    from drifter.collapse.reference_points import checked
    from drifter.collapse.scores import score, summarise_scores
    from drifter.report.stock.collapse_tables import headline, overview
    from drifter.stock.summary_table import read_summaries

    definitions = find_definitions(definition or "published")
    points = {"blim": blim, "bpa": bpa, "msy_btrigger": msy_btrigger, "tbmsy": tbmsy, "msy": msy}
    given = checked({**points, "generation_time": generation_time})
    with result_folder(out, _FILES, overwrite) if out else nullcontext() as folder:
        summaries = read_summaries(
            table,
            stock=stock,
            columns=shared.columns_from(column),
            assessment=assessment,
            sheet=sheet,
            reference_points=reference_points,
        )
        stocks = assess_stocks(summaries, definitions, given, at_age)
        _refuse_if_nothing_is_evaluable(stocks)
        years = as_frame(stocks)
        scores = score(years)
        totals = summarise_scores(scores)
        notes, warnings = _remarks(stocks)
        if folder:
            from drifter.report.stock.collapse_page import collapse_page
            from drifter.tables import write_csv

            described = list_definitions(definitions).merge(totals.astype({"definition": str}))
            for name, frame in zip(_FILES, (years, scores, described), strict=False):
                write_csv(frame, folder / name)
            collapse_page(stocks, scores, totals, notes, warnings).write(folder)

    note(*_shortened(notes))
    warn(*_shortened(warnings))
    if as_json:
        print_json({**_as_json(stocks, scores, totals), "notes": notes, "warnings": warnings})
    else:
        only = f"Definition {definitions[0].id}: {definitions[0].description}.\n" * (len(definitions) == 1)
        print_table(overview(stocks, scores, totals), f"{only}{headline(stocks)}\n", most=1000)
    shared.tell_written(out)


def _remarks(stocks: list[StockStatus]) -> tuple[list[str], list[str]]:
    from drifter.stock.summary import notes_of

    notes, warnings = notes_of([stock.summary for stock in stocks])
    missing = {name for stock in stocks for verdict in stock.verdicts for name in verdict.missing}
    if "generation_time" in missing and all(stock.generation_time is None for stock in stocks):
        notes.append(_remedy("generation_time"))
    return notes, warnings


def _shortened(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_NOTES
    return lines if more < 2 else [*lines[:_MOST_NOTES], f"… and {more} more; --json and --out have them all."]


def _remedy(name: str) -> str:
    from drifter.stock.summary_headings import SERIES, label

    if name in SERIES:
        return f"If the table has {label(name)} under another heading, name it with --column {name}=HEADING."
    other = "--at-age PATH" if name == "generation_time" else f"--column {name}=HEADING"
    return f"Give the {label(name)} with --{name.replace('_', '-')}, {other} or --reference-points TABLE."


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
        f"The headings are: {headings}." * (nearest.definition.series in nearest.missing),
        *(map(_remedy, nearest.missing) if nearest.missing else ["Give the reference point in its series' unit."]),
    )


def _as_json(stocks: list[StockStatus], scores: pd.DataFrame, totals: pd.DataFrame) -> dict[str, Any]:
    """With one definition its findings stand directly under each stock; with several, under `definitions` there."""
    from drifter.report.stock.collapse_tables import findings

    marks = iter(scores[["tp", "fp", "fn", "f1", "f05"]].to_dict("records"))
    by_stock = {}
    for stock in stocks:
        found = {verdict.definition.id: findings(stock, verdict) | next(marks) for verdict in stock.verdicts}
        own = next(iter(found.values())) if len(found) == 1 else {"definitions": found}
        by_stock[stock.summary.name] = {**own, "generation_time": stock.generation_time}
    definitions = {
        verdict.definition.id: {"name": verdict.definition.name, "description": verdict.definition.description, **row}
        for verdict, row in zip(stocks[0].verdicts, totals.drop(columns="definition").to_dict("records"), strict=True)
    }
    return {"stocks": by_stock, "definitions": definitions}
