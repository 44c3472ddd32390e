"""The quick way for a large file with one record on each line. It gives what the general way gives, or nothing."""

import io
import warnings
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from drifter.tables.column import TableColumn
from drifter.tables.delimited import Row, split_rows
from drifter.tables.header_row import Header
from drifter.tables.numbers import parse_either
from drifter.tables.records import is_footer, origin_of
from drifter.tables.table import Table

if TYPE_CHECKING:
    import pandas as pd


def large_table(text: str, top: list[Row], header: Header, source: str, separator: str) -> Table | None:
    """`top` holds the file's first rows, the header among them."""
    if len(top) <= header.end:
        return None
    first_row, start = top[header.end][0], 0
    for _ in range(first_row - 1):
        start = text.index("\n", start) + 1
    body = text[start:].encode()
    last = [cells for _, cells in split_rows(text[-2000:].rstrip().rpartition("\n")[2], separator, source, whole=False)]
    numbered = any(parse_either(heading) is not None for heading in header.headings)
    if b"#" in body or numbered or not last or is_footer(last[0]):
        return None

    try:
        numbers = _all_numbers(body, separator, top[header.end][1]) or _numeric_columns(body, separator)
    except (ValueError, OverflowError):
        return None
    values = {place: column for place, column in enumerate(numbers) if column is not None and np.isfinite(column).all()}
    # A column with a number in every row shows that no row is empty, a note or the header again.
    width = len(header.headings)
    if len(numbers) != width or not values or (separator == " " and width - 1 not in values):
        return None
    records = len(next(iter(values.values())))
    if len(rows := first_row + _filled_lines(body, records)) != records:
        return None

    def load(place: int) -> list[str]:
        return list(map(str.strip, _parse(body, separator, usecols=[place], dtype=object)[place].fillna("").tolist()))

    origin = origin_of(top[header.end :], source, separator)
    marks = origin.decimal_marks()
    if not (marks == {"."} or (not marks and separator == ",")):  # 63.750 needs the look that text gets
        values = {place: column for place, column in values.items() if column.dtype.kind == "i"}
    columns = [
        TableColumn(heading, origin, rows, partial(load, place), values.get(place), header.unit(place))
        for place, heading in enumerate(header.headings)
    ]
    return Table(source, columns, rows)


def _all_numbers(body: bytes, separator: str, first: list[str]) -> list[np.ndarray | None]:
    if separator != "," or any(parse_either(cell) is None for cell in first):
        return []
    from drifter.tables.float_parser import read_numbers

    table = read_numbers(body, len(first))
    return [] if table is None else list(table)


def _numeric_columns(body: bytes, separator: str) -> list[np.ndarray | None]:
    return [column.to_numpy() if column.dtype.kind in "if" else None for _, column in _parse(body, separator).items()]


def _parse(body: bytes, separator: str, **options: object) -> "pd.DataFrame":
    import pandas as pd

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pd.errors.DtypeWarning)
        between = r"\s+" if separator == " " else separator
        return pd.read_csv(
            io.BytesIO(body), sep=between, header=None, na_filter=False, skipinitialspace=True, **options
        )


def _filled_lines(body: bytes, records: int) -> np.ndarray:
    ends = np.frombuffer(body, np.uint8) == ord("\n")
    if np.count_nonzero(ends) + (not ends[-1]) == records:
        return np.arange(records)
    return np.flatnonzero(np.diff(np.flatnonzero(ends), prepend=-1, append=len(body)) > 1)
