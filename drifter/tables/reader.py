"""From a file or a DataFrame to a Table."""

from __future__ import annotations

import os
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from drifter.errors import InputError
from drifter.tables.column import TableColumn, TableOrigin
from drifter.tables.delimited import HEAD_CHARACTERS, Row, find_separator, head_of, split_rows
from drifter.tables.header_row import SEARCHED_ROWS, Header, find_header
from drifter.tables.large_tables import large_table
from drifter.tables.records import table_of
from drifter.tables.table import Table
from drifter.tables.text import decode_and_name, read_bytes
from drifter.tables.workbook import as_cell, is_workbook, read_sheets

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS = 20_000_000
MAX_COLUMNS = 16_384
LARGE = 200_000  # characters, from which pandas' parser repays its start
_FEW_COLUMNS = 20  # of a wider table few columns are used, and parsing them all would be the slower way


def read_table(path: str | Path | pd.DataFrame, *, expect: Collection[str] = (), sheet: str | None = None) -> Table:
    """Read delimited text, a workbook or a DataFrame. `expect` lists headings that mark the header row and sheet."""
    if not isinstance(path, str | os.PathLike):
        return _from_frame(path)
    source, content = str(path), read_bytes(Path(path))
    if is_workbook(content):
        return _from_workbook(content, source, expect, sheet)
    if sheet is not None:
        raise InputError(f'{source} is not a workbook, so it has no sheet "{sheet}"', "Leave `sheet` out.")
    text, page = decode_and_name(content, source)
    del content
    table = _from_text(text, source, expect)
    doubt = f"{source} is not UTF-8, and is read as {page}. If names look wrong, save it as UTF-8."
    return replace(table, notes=(doubt, *table.notes)) if page else table


def _from_text(text: str, source: str, expect: Collection[str]) -> Table:
    if len(text) > 2 * MAX_ROWS and text.count("\n") > MAX_ROWS + SEARCHED_ROWS:
        raise InputError(f"{source} has more than {MAX_ROWS:,} rows", "Split it into several files.")
    head = head_of(text)
    if head.lstrip()[:200].lower().startswith(("<?xml", "<!doctype", "<html", '{"', "[{", "{\n", "[\n")):
        raise InputError(f"{source} is a web page, XML or JSON, not a table", "Download or export it as CSV.")
    separator = find_separator(head)
    top = list(islice(split_rows(head, separator, source, whole=len(head) == len(text)), SEARCHED_ROWS))
    if not top and not text.strip(' \t\n,;|"'):
        raise _empty(source)
    if not top or max(len(cells) for _, cells in top) > MAX_COLUMNS:
        raise InputError(
            f"{source} does not begin like a table",
            f"A header and a row must come within its first {HEAD_CHARACTERS:,} characters,",
            f"and it may have up to {MAX_COLUMNS:,} columns.",
        )
    header = _with_row_names(find_header(top, expect), top, head, separator)
    quick = len(text) > LARGE and len(header.headings) <= _FEW_COLUMNS
    table = large_table(text, top, header, source, separator) if quick else None
    return table or table_of(list(split_rows(text, separator, source)), header, source, separator)


def _with_row_names(header: Header, top: list[Row], head: str, separator: str) -> Header:
    """R's write.table gives no heading to its row names, which are in quotation marks or count the rows."""
    records = top[header.end :]
    if not records or any(len(cells) != len(header.headings) + 1 or not cells[-1] for _, cells in records):
        return header
    quoted = head.split("\n")[records[0][0] - 1].startswith('"')
    counted = all(cells[0] == str(count) for count, (_, cells) in enumerate(records, start=1))
    if separator != "," and (quoted or counted):
        return replace(header, headings=["", *header.headings], units=["", *header.units])
    return header


def _from_workbook(content: bytes, source: str, expect: Collection[str], sheet: str | None) -> Table:
    sheets = [(name, rows, find_header(rows, expect)) for name, rows in read_sheets(content, source, sheet) if rows]
    if not sheets:
        raise _empty(source)
    # The first of the sheets that fit best; a cover sheet has no rows of several cells.
    name, rows, header = max(
        sheets,
        key=lambda sheet: (len(sheet[1]) > sheet[2].end, sheet[2].matches, sum(map(bool, sheet[2].headings)) > 1),
    )
    return table_of(rows, header, f'{source}, sheet "{name}"' if len(sheets) > 1 else source, "")


def _empty(source: str) -> InputError:
    return InputError(f"{source} is empty", "A table needs a row of headings and rows of values.")


def _from_frame(frame: pd.DataFrame) -> Table:
    origin = TableOrigin("the table", "", set)
    index = frame.index
    if any(name is not None and name not in frame.columns for name in index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif len(index) and index.name is None and index.dtype.kind in "iu" and 1500 < index.min() <= index.max() < 2500:
        frame = frame.reset_index(names="", allow_duplicates=True)  # years, as R's row names are
    if frame.empty:
        raise _empty(origin.source)
    rows = np.arange(1, len(frame) + 1)

    def load(place: int) -> list[str]:
        return [as_cell(value) for value in frame.iloc[:, place].tolist()]

    def parsed(column: pd.Series) -> np.ndarray | None:
        values = column.to_numpy(float, na_value=np.nan) if column.dtype.kind in "iuf" else None
        return None if values is None or np.isinf(values).any() else values

    columns = [
        TableColumn(as_cell(name), origin, rows, partial(load, place), parsed(column))
        for place, (name, column) in enumerate(frame.items())
    ]
    return Table(origin.source, columns, rows)
