"""Catches and indices from a table: long (series, time, interval, value), by year, or an ICES summary."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from drifter.errors import InputError
from drifter.stock.spict.input_checks import checked
from drifter.stock.spict.long_table import LONG_HEADINGS, is_long, read_long
from drifter.stock.spict.observations import CATCH, Observations
from drifter.stock.summary import StockSummary
from drifter.stock.summary_headings import EXPECTED, chosen_column, no_column, only_column, recognise
from drifter.stock.summary_table import Source, read_summary
from drifter.tables import Table, TableColumn, read_table
from drifter.tables.headings import key

_INDEX = re.compile(r"(obs)?i\d*|.*(index|indeks|indice|cpue|lpue|survey).*|(relative)?abundance\d*")
_ABOUT_AN_INDEX = re.compile(r"(?<![a-z])(low(er)?|high|upper|cv|sd|se|ci|log|ln|time|month|year|units?)(?![a-z])")


def read_observations(
    table: Source,
    *,
    stock: str | None = None,
    columns: Mapping[str, str] | None = None,
    indices: Sequence[str] = (),
    index_times: Sequence[float] = (),
    assessment: str | int | None = None,
    sheet: str | None = None,
) -> Observations:
    """`indices` names the columns or series to use, and `index_times` their times within the year, from 0 to 1."""
    chosen = {key(quantity): heading for quantity, heading in (columns or {}).items()}
    indices = [*([indices] if isinstance(indices, str) else indices), *filter(None, [chosen.pop("index", "")])]
    whole = read_table(table, expect=(*EXPECTED, *LONG_HEADINGS, "index", *indices, *chosen.values()), sheet=sheet)
    name = stock or ("stock" if isinstance(table, pd.DataFrame) else Path(table).stem)
    notes, warnings = [], []
    if is_long(whole, chosen):
        if stock or assessment:
            raise whole.error("a long table holds one stock and one assessment", "Leave out `stock` and `assessment`.")
        series, unit = read_long(whole, chosen, indices)
    elif (times := _times_within_years(whole, chosen)) is not None:
        places = recognise(whole, chosen)
        if not (catch := only_column(whole, places, "catch") or only_column(whole, places, "landings")):
            raise no_column(whole, "catch")
        found = {CATCH: catch} | {column.name: column for column in _index_columns(whole, indices)}
        series, unit = {title: _records(times, column) for title, column in found.items()}, catch.unit
        series[CATCH]["interval"] = np.diff(np.unique(times)).min(initial=1)
    else:
        summary = read_summary(table, stock=stock, columns=chosen, assessment=assessment, sheet=sheet)
        series, name, unit = _by_year(summary, indices), summary.name, summary.unit("catch")
        notes, warnings = summary.notes(), summary.warnings
    _place_in_the_year(series, index_times, notes)
    return checked(whole, series, name, unit, notes, warnings)


def _by_year(summary: StockSummary, indices: Sequence[str]) -> dict[str, pd.DataFrame]:
    catches = summary.values("catch", allow_gaps=True)
    series = {CATCH: pd.DataFrame({"time": catches.index, "value": catches.to_numpy(), "interval": 1.0})}
    columns = _index_columns(summary.table, indices)
    # For a stock without an assessment, ICES puts the survey's index in the column for stock size.
    described = summary.table.find("StockSizeDescription")
    if not columns and described and summary.has("ssb") and any(map(_INDEX.fullmatch, map(key, described.text()))):
        columns = [summary.table.columns[summary.places["ssb"][0]]]
    for column in columns:
        series[column.name] = _records(summary.years, column)
        summary.taken[f"index {len(series) - 1}"] = f'"{column.heading}"'
    if not columns and (size := next(filter(summary.has, ("total_biomass", "ssb")), None)):
        sizes = summary.values(size, allow_gaps=True)
        series[size] = pd.DataFrame({"time": sizes.index, "value": sizes.to_numpy()})
        summary.warnings.append(
            f"there is no index, so {summary.taken[size]} stands for one. If that is an assessment's estimate, its "
            "errors are not independent and the intervals are too narrow. Name another with `indices=[HEADING]`"
        )
    return series


def _times_within_years(table: Table, chosen: Mapping[str, str]) -> np.ndarray | None:
    """The rows' times, if they are quarters, months or fractions of years."""
    year = only_column(table, recognise(table, chosen), "year")
    if year is None:
        raise no_column(table, "year")
    for count, aliases in ((4, ("quarter", "qtr")), (12, ("month",))):
        if (part := table.find(*aliases)) and len(set(year.cells)) < len(table):
            times = year.numbers(whole=True) + (part.numbers(minimum=1, maximum=count, whole=True) - 1) / count
            break
    else:
        if not any(re.fullmatch(r"\d+[.,]\d*[1-9]0*", cell) for cell in year.cells):
            return None
        times = year.numbers(minimum=0, maximum=9999)
        if not (times % 1).any():  # the marks set off thousands
            return None
    year.refuse(pd.Series(times).duplicated().to_numpy(), "repeats an earlier row's time", "Remove one of the rows.")
    return times


def _index_columns(table: Table, headings: Sequence[str]) -> list[TableColumn]:
    found = [chosen_column(table, "an index", heading) for heading in dict.fromkeys(headings)] or [
        column
        for column in table.columns
        if _INDEX.fullmatch(key(column.name))
        and not _ABOUT_AN_INDEX.search(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name).lower())
        and any(column.text())
    ]
    if len({column.name for column in found} - {CATCH}) < len(found):
        raise table.error("two of its series have the same name", "Give each index its own heading.")
    return found


def _records(times: np.ndarray, column: TableColumn) -> pd.DataFrame:
    values = column.numbers(allow_missing=True)
    column.refuse(values < 0, "is negative", "Leave the cell empty if the value is missing.")
    return pd.DataFrame({"time": times, "value": values})


def _place_in_the_year(series: dict[str, pd.DataFrame], times: Sequence[float], notes: list[str]) -> None:
    indices = {name: records for name, records in series.items() if name != CATCH}
    if not len(times):
        if at_new_year := [name for name, records in indices.items() if not (records["time"] % 1).any()]:
            notes.append(f"Taken to measure the biomass of 1 January: {', '.join(at_new_year)} (see `index_times`).")
        return
    if len(times) not in (1, len(indices)) or not all(0 <= time <= 1 for time in times):
        raise InputError(
            f"`index_times` {', '.join(f'{time:g}' for time in times)} does not fit the indices: {', '.join(indices)}",
            "Give a fraction of the year from 0 to 1, once for all of them or once for each.",
        )
    for records, time in zip(indices.values(), np.resize(times, len(indices)), strict=True):
        records["time"] = np.floor(records["time"]) + time
