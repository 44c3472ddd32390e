"""The rows under a header as a Table, for any layout."""

import re
from functools import cache, partial

import numpy as np

from drifter.errors import InputError
from drifter.tables.column import TableColumn, TableOrigin
from drifter.tables.delimited import Row
from drifter.tables.header_row import Header
from drifter.tables.headings import key
from drifter.tables.numbers import decimal_marks, is_missing
from drifter.tables.table import Table

_NOTE = re.compile(r"\*|(data )?sources?\b|(foot)?notes?\b", re.IGNORECASE)
_RULE = re.compile(r"[-=_:+ ]{3,}")
_TOTAL = re.compile(r"average|(arith|arithmetic|geo|geometric)?mean|median|(grand)?totals?|sum")
_SAMPLE_CELLS = 100_000


def origin_of(records: list[Row], source: str, separator: str) -> TableOrigin:
    def marks() -> set[str]:
        sample = records[: 1 + _SAMPLE_CELLS // len(records[0][1])]
        return decimal_marks({cell for _, cells in sample for cell in cells})

    return TableOrigin(source, separator, cache(marks))


def table_of(rows: list[Row], header: Header, source: str, separator: str) -> Table:
    """Comments, rules, repeats of the header, and notes and totals under the table are not records."""
    width = len(header.headings)
    records = [row for row in rows[header.end :] if not _is_aside(row[1], header.headings)]
    notes = []
    while records and width > 1 and is_footer(last := records[-1][1]):
        if any(cells[0] == last[0] for _, cells in records[-20:-1]):
            break  # a name that several records share, such as a stock called Total
        if is_total(last[0]):
            notes.append(f'Row {records[-1][0]} of {source}, "{last[0]}", is left out.')
        records.pop()
    if not records:
        raise InputError(f"{source} has no rows under its header", "A table needs headings and rows of values.")
    for number, cells in records:
        # Only between blanks does a short row leave open which cell is the missing one.
        if len(cells) != width and (separator == " " or any(cells[width:])):
            raise InputError(
                f"{source}, row {number}: there are {len(cells)} cells under {width} headings",
                "Write NA for a missing value, and put quotation marks around a cell with a space in it."
                if separator == " "
                else "Give every column a heading, and put quotation marks around a cell that holds the separator"
                + (", such as a number with a decimal comma or a thousands mark." if separator == "," else "."),
            )

    def load(place: int) -> list[str]:
        return [cells[place] if place < len(cells) else "" for _, cells in records]

    origin, numbers = origin_of(records, source, separator), np.array([number for number, _ in records])
    columns = [
        TableColumn(heading, origin, numbers, partial(load, place), unit_below=header.unit(place))
        for place, heading in enumerate(header.headings)
    ]
    return Table(source, columns, numbers, tuple(notes))


def _is_aside(cells: list[str], headings: list[str]) -> bool:
    first = cells[0]
    if first.startswith("#"):
        return not is_missing(first) and (first[1:2] in " #" or not any(cells[1:]))
    if first[:1].isdigit():
        return cells == headings
    if len(headings) > 1 and all(map(is_missing, cells)):
        return True
    rule = first[:1] in ("", "-", "=", "_", ":") and all(_RULE.fullmatch(cell) for cell in cells if cell)
    return rule or cells == headings or first.startswith("```")


def is_total(cell: str) -> bool:
    """Whether a cell labels a row of sums or means."""
    return bool(_TOTAL.fullmatch(key(cell)))


def is_footer(cells: list[str]) -> bool:
    """Whether a last row is a note or a total."""
    prose = not any(cells[1:]) and cells[0][:1].isalpha() and " " in cells[0]
    return prose or bool(_NOTE.match(cells[0])) or is_total(cells[0])
