"""CSV files that a spreadsheet opens without running anything in them."""

import re
from pathlib import Path

import pandas as pd

_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
_NUMBER = re.compile(r"[+-](?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?")


def write_csv(frame: pd.DataFrame, path: str | Path) -> None:
    """Write UTF-8 CSV. Text that a spreadsheet would run gets a leading apostrophe; a named index is written too."""
    named = any(name is not None and name not in frame.columns for name in frame.index.names)
    safe = frame.reset_index() if named else frame.copy(deep=False)
    for place, dtype in enumerate(safe.dtypes):
        if dtype.kind not in "biufcmM":
            column = safe.iloc[:, place].astype(object)
            if changes := {cell: inert for cell in set(map(str, column)) if (inert := _inert(cell)) != cell}:
                safe.isetitem(place, pd.Series([changes.get(str(cell), cell) for cell in column], safe.index, object))
    # With CRLF the csv module quotes both characters, so a carriage return in a name cannot start a row.
    returns = any("\r" in str(cell) for cell in (*safe.columns, *safe.select_dtypes(exclude="number").to_numpy().flat))
    headings = [_inert(str(heading)) for heading in safe.columns]
    safe.to_csv(path, index=False, header=headings, encoding="utf-8", lineterminator="\r\n" if returns else "\n")


def csv_cell(text: str) -> str:
    """One cell of text as `write_csv` writes it, for files too large to be held as a frame."""
    safe = _inert(str(text))
    return '"' + safe.replace('"', '""') + '"' if re.search(r'[",\r\n]', safe) else safe


def _inert(text: str) -> str:
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
