"""Summary tables: ICES downloads of any vintage, with any number of stocks and assessments, and people's own.

summary = read_summary("download.csv", stock="cod.27.47d20", columns={"ssb": "StockSize"})
summary.values("ssb", positive=True)   # Series by year, checked; see StockSummary
summary.reference("blim"), summary.unit("ssb"), summary.notes(), summary.warnings
"""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import TypeAlias, TypedDict, Unpack

import numpy as np
import pandas as pd

from drifter.errors import InputError, suggestion
from drifter.stock.summary import Records, StockSummary, notes_of
from drifter.stock.summary_headings import EXPECTED, REFERENCES, SERIES, narrowed, no_column, only_column, recognise
from drifter.tables.headings import key, plain_name
from drifter.tables.reader import read_table
from drifter.tables.records import is_total
from drifter.tables.table import Table
from drifter.tables.text import without_folder

Source: TypeAlias = str | Path | pd.DataFrame

_WIDE = 40  # columns


class TableChoice(TypedDict, total=False):
    """What to read from a larger table."""

    stock: str | None
    columns: Mapping[str, str] | None
    assessment: str | int | None
    sheet: str | None


def read_summary(
    table: Source, *, reference_points: Source | None = None, **choice: Unpack[TableChoice]
) -> StockSummary:
    """The one stock of a table, or the one that `stock` names."""
    (summary,) = read_summaries(table, reference_points=reference_points, several=False, **choice).values()
    return summary


def read_summaries(
    table: Source,
    *,
    stock: str | None = None,
    columns: Mapping[str, str] | None = None,
    assessment: str | int | None = None,
    sheet: str | None = None,
    reference_points: Source | None = None,
    several: bool = True,
) -> dict[str, StockSummary]:
    """Every stock of a table by name, or only `stock`. Of several assessments the latest advice is taken."""
    whole = read_table(table, expect=(*EXPECTED, *(columns or {}).values()), sheet=sheet)
    places = recognise(whole, columns or {})
    year = only_column(whole, places, "year")
    if year is None:
        raise no_column(whole, "year")
    if totals := [index for index, cell in enumerate(year.cells) if not cell.isdigit() and is_total(cell)]:
        whole = whole.take(np.delete(np.arange(len(whole)), totals))
    if not len(whole):
        raise whole.error("there are no years in it", "Give a row for each year.")
    unnamed = stock or ("stock" if isinstance(table, pd.DataFrame) else Path(table).stem)
    groups = _stocks((whole, places), unnamed)
    lone = {name: int(rows[0]) for name, rows in groups.items() if len(rows) == 1}
    if stock is not None:
        name = _name_among(stock, groups, whole)
        groups = {name: groups[name]}
    if len(groups) > 1 and not several:
        raise whole.error(f"it holds {len(groups)} stocks", "Name one with `stock=NAME`.", suggestion("", groups))
    if len(groups) > 1 and len(whole.columns) > _WIDE:
        whole, places = narrowed(whole, places)
    summaries = {name: _summary(name, (whole.take(rows), places), assessment) for name, rows in groups.items()}
    for name, summary in summaries.items():
        summary.strays = _strays(name, lone, (whole, places))
    if reference_points is not None:
        _join_references(summaries, read_table(reference_points, expect=EXPECTED))
    return summaries


def read_stock_table(
    table: Source,
    *,
    stock: str | None = None,
    columns: Mapping[str, str] | None = None,
    assessment: str | int | None = None,
    sheet: str | None = None,
    reference_points: Source | None = None,
) -> pd.DataFrame:
    """Read a stock summary table or an ICES download as one row for each stock and year, under standard headings.

    `columns` maps quantities to headings that are not recognised, as in {"ssb": "Gytebestand"}. Values keep the
    table's units, which `attrs["units"]` gives for each stock; `attrs["notes"]` says which column was taken for what.
    """
    summaries = read_summaries(
        table, stock=stock, columns=columns, assessment=assessment, sheet=sheet, reference_points=reference_points
    )
    frames, units = {}, {}
    for name, summary in summaries.items():
        present = [quantity for quantity in SERIES if summary.has(quantity)]
        series = {quantity: summary.values(quantity, allow_gaps=True, allow_negative=True) for quantity in present}
        points = {quantity: value for quantity in REFERENCES if (value := summary.reference(quantity)) is not None}
        frames[name] = pd.DataFrame(series | points, index=pd.Index(summary.years, name="year"))
        units[name] = {quantity: summary.unit(quantity) for quantity in present}
    frame = pd.concat(frames, names=["stock"])
    frame = frame[[quantity for quantity in (*SERIES, *REFERENCES) if quantity in frame]].reset_index()
    notes, warnings = notes_of(list(summaries.values()))
    frame.attrs = {"units": units, "notes": notes, "warnings": warnings}
    return frame


def _stocks(records: Records, unnamed: str) -> dict[str, np.ndarray]:
    """Each stock's records. A name given on a stock's first row only, as merged cells leave it, holds below."""
    column = only_column(*records, "stock")
    names = column.text() if column else []
    if column is None or not any(names):
        return {unnamed: np.arange(len(records[0]))}
    if not names[0]:
        raise column.error(0, "is missing", "Give the stock's name.")
    groups: dict[str, list[int]] = {}
    name = ""
    for index, (written, component) in enumerate(zip(names, _text(records, "component"), strict=True)):
        name = f"{written} {component}".strip() if written else name
        groups.setdefault(name, []).append(index)
    return {name: np.array(rows) for name, rows in groups.items()}


def _strays(name: str, lone: Mapping[str, int], records: Records) -> dict[int, str]:
    """By year, the rows that are the only ones under a name much like this one."""
    table, years = records[0], records[0].columns[records[1]["year"][0]].cells
    return {
        int(year): f'Row {table.rows[lone[other]]} has that year under the name "{other}". Is it mistyped?'
        for other in get_close_matches(name, list(lone)[:20], cutoff=0.75)
        if (year := years[lone[other]]).isdecimal() and len(year) <= 4
    }


def _name_among(stock: str, groups: Mapping[str, np.ndarray], table: Table) -> str:
    alike = [stock] if stock in groups else [name for name in groups if name.casefold() == plain_name(stock).casefold()]
    if len(alike) != 1:
        raise table.error(f'there is no stock "{stock}"', suggestion(stock, groups))
    return alike[0]


def _text(records: Records, quantity: str) -> list[str]:
    column = only_column(*records, quantity)
    return column.text() if column else [""] * len(records[0])


def _assessments(records: Records) -> list[tuple[str, str, str]]:
    """The year, purpose and key of each record's assessment; "" for what the table does not say."""
    years, purposes, numbers = (_text(records, part) for part in ("assessment_year", "purpose", "assessment_key"))
    first: dict[str, str] = {}  # "ADVICE" in one row is not another assessment than "Advice"
    spelling = {purpose: first.setdefault(key(purpose), purpose) for purpose in dict.fromkeys(purposes)}
    return list(zip(years, map(spelling.__getitem__, purposes), numbers, strict=True))


def _rank(assessment: tuple[str, str, str]) -> tuple[bool, str, int, str]:
    year, purpose, number = assessment
    return key(purpose) == "advice", year, len(number), number


def _words(assessment: tuple[str, str, str]) -> str:
    year, purpose, number = assessment
    return " ".join(filter(None, (year, purpose, number and f"(key {number})")))


def _summary(name: str, records: Records, wanted: str | int | None) -> StockSummary:
    table, places = records
    each = _assessments(records)
    held = sorted(set(each), key=_rank, reverse=True)
    fitting = [one for one in held if wanted is None or key(str(wanted)) in map(key, one)]
    listing = ", ".join(map(_words, held[:12])) + (", …" if len(held) > 12 else "")
    if not fitting:
        found = f"The table holds: {listing}." if listing else "The table does not name its assessments."
        raise table.error(f'{name} has no assessment "{wanted}"', found)
    taken = fitting[0]
    if len(held) > 1:
        table = table.take(np.array([one == taken for one in each]))
    column = table.columns[places["year"][0]]
    years = column.numbers(minimum=0, maximum=9999, whole=True).astype(int)
    order = np.argsort(years, kind="stable")
    for place in np.flatnonzero(np.diff(years[order]) == 0)[:1]:
        raise column.error(
            order[place + 1],
            f"is a duplicate year: {name} already has it in row {table.rows[order[place]]}",
            "Remove one of the rows. If they belong to different stocks or assessments, name the column that tells",
            "them apart with `columns={'stock': HEADING}` or `columns={'assessment_key': HEADING}`.",
        )
    assessed_in = re.fullmatch(r"(\d{4})(?:[.,]0*)?", taken[0])
    summary = StockSummary(name, table.take(order), places, years[order], int(assessed_in[1]) if assessed_in else None)
    summary.taken["year"] = f'"{column.heading}"'
    if len(held) > 1:
        summary.remarks.append(f"{name}: of the assessments {listing}, {_words(taken)} is taken (see `assessment`).")
    return summary


def _join_references(summaries: Mapping[str, StockSummary], table: Table) -> None:
    places = recognise(table, {})
    if not any(quantity in places for quantity in REFERENCES):
        raise table.error("it holds no reference points", f"Head its columns with any of: {', '.join(REFERENCES)}.")
    if "stock" not in places and len(summaries) > 1:
        raise table.error("there is no column for the stock's name", 'Add one headed "stock".')
    named = _stocks((table, places), next(iter(summaries)))
    groups = {name.casefold(): rows for name, rows in named.items()}
    each = _assessments((table, places))
    if not any(name.casefold() in groups for name in summaries):
        name = next(iter(summaries))
        raise InputError(f'{table.source} has no row for "{name}"', suggestion(name, named))
    for name, summary in summaries.items():
        rows = groups.get(name.casefold(), np.array([], dtype=int)).tolist()
        year, _, number = _assessments((summary.table, summary.places))[0]
        # Reference points belong to one assessment: a later one may put the whole stock on another scale.
        own = [row for row in rows if number and each[row][2] == number]
        own = own or [row for row in rows if not year or each[row][0] in ("", year)]
        if not own:
            if rows:
                absent = f"{name}: {table.source} has no reference points of the {year} assessment"
                summary.warnings.append(without_folder(absent, table.source))
            continue
        latest = max((each[row] for row in own), key=_rank)
        if any(each[row] != latest for row in own):
            summary.remarks.append(f"{name}: the reference points are the latest, those of {_words(latest)}.")
        summary.more_references = (table.take(np.array([row for row in own if each[row] == latest])), places)
