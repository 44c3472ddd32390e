"""Delimited text into rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

from drifter.errors import InputError
from drifter.tables.numbers import parse_either

Row = tuple[int, list[str]]  # the row's number in the file, and its cells

_SAMPLE_ROWS = 300
_END = "\x03"  # a last line, which only an unclosed quotation mark can draw into a cell
HEAD_CHARACTERS = 500_000
_DECLARED = re.compile(r'"?sep=([^\w\s"]|\t)"?[,;\t]*\n', re.IGNORECASE)  # Excel's first line


def head_of(text: str) -> str:
    """Whole lines from the start, enough to find the separator and the header in."""
    return text if len(text) <= HEAD_CHARACTERS else text[: text.rfind("\n", 0, HEAD_CHARACTERS) + 1]


def find_separator(head: str) -> str:
    """The separator: a tab, a semicolon, a bar, a comma, or " " for any run of blanks."""
    if declared := _DECLARED.match(head):
        return declared[1]
    lines = list(islice(filter(str.strip, io.StringIO(head)), _SAMPLE_ROWS))
    # On a tie the rarer character wins, since commas and spaces also stand inside numbers and names.
    return max("\t;|, ", key=lambda separator: _fitness(lines, separator))


def _fitness(lines: list[str], separator: str) -> tuple[int, bool]:
    """How many lines fall into cells of which one is a number, then whether half of the lines fall apart at all."""
    split = [cells for line in lines if separator in line and len(cells := _split_line(line, separator)) > 1]
    if not any(character.isalpha() for cells in split for cell in cells for character in cell[:20]):
        lone_heading = any(character.isalpha() for line in lines[:20] for character in line[:20])
        if lone_heading and all(parse_either(separator.join(cells)) is not None for cells in split):
            return 0, False  # one column of numbers such as 1,42
    numeric = sum(any(parse_either(cell.strip()) is not None for cell in cells) for cells in split)
    most = 2 * len(split) > len(lines)
    if separator == " ":
        return (numeric // 2, False)  # titles, names and times hold spaces too
    return (numeric if separator == "," else numeric + numeric // 2 + most * bool(numeric)), most


def _split_line(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line.strip("\n")], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []


def split_rows(text: str, separator: str, source: str, *, whole: bool = True) -> Iterator[Row]:
    """The rows that hold anything. `whole` is false for the head of a text, which may end inside quotes."""
    stream = io.StringIO(text)
    skipped = 1 if _DECLARED.match(text) and stream.readline() else 0
    lines = (line.replace("\t", " ").strip() + "\n" for line in stream) if separator == " " else stream
    reader = csv.reader(chain(lines, [_END]), delimiter=separator, skipinitialspace=True)
    number = skipped + 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith(_END):
                if cells == [_END] or not whole:
                    return
                raise csv.Error
            cells = list(map(str.strip, cells))
            if any(cells):
                yield number, cells
            number = skipped + reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{source}, row {number}: a quotation mark is never closed, or a cell is over {csv.field_size_limit():,}"
            " characters long",
            "Close or remove the quotation mark.",
        ) from None
