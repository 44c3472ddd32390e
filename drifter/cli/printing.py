"""What commands share: results to standard output, and warnings to standard error."""

from __future__ import annotations

import json
import math
import re
import sys
import warnings as python_warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from numbers import Real
from typing import TYPE_CHECKING, Any

from drifter.cli.flags import as_flags
from drifter.errors import FolderWarning
from drifter.report.text import format_value

if TYPE_CHECKING:
    import pandas as pd


def warn(*warnings: str) -> None:
    for warning in warnings:
        print(f"warning: {as_flags(warning)}", file=sys.stderr)


@contextmanager
def printing_folder_warnings() -> Iterator[None]:
    """Each once, and worded like a command's other warnings."""
    told: set[str] = set()
    usual = python_warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *more: Any, **keys: Any) -> None:
        if category is not FolderWarning:
            usual(message, category, *more, **keys)
        elif str(message) not in told:
            told.add(str(message))
            warn(str(message))

    with python_warnings.catch_warnings():
        python_warnings.simplefilter("always", FolderWarning)
        python_warnings.showwarning = show
        yield


def note(*notes: str) -> None:
    """What was assumed or where files went: no part of the result, so not on standard output."""
    for line in notes:
        print(as_flags(line), file=sys.stderr)


def print_table(frame: pd.DataFrame, title: str = "", *, index: bool = False, digits: int = 4, most: int = 200) -> None:
    """Aligned columns that are never wrapped or cut, and at most `most` rows."""
    shown = (frame.reset_index() if index else frame).head(most)
    columns = []
    for name, values in shown.items():
        cells = [_one_line(text) for text in (str(name), *(format_value(value, digits) for value in values))]
        align = str.rjust if any(isinstance(value, Real) for value in values) else str.ljust
        width = max(map(len, cells))
        columns.append([align(cell, width) for cell in (cells[0], "-" * width, *cells[1:])])
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    if len(frame) > most:
        lines.append(f"… and {len(frame) - most:,} more rows")
    print_text("\n".join([title, *lines] if title else lines))


def print_text(text: str) -> None:
    """What the terminal cannot show becomes "?"."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)


def to_json(value: object) -> str:
    """Strict JSON. NumPy and pandas values become plain ones (a table, a list of rows); NaN and infinity, null."""
    return json.dumps(_plain(value), indent=2, allow_nan=False)


def print_json(value: object) -> None:
    if isinstance(value, Mapping):
        value = {**value, **{key: list(map(as_flags, value[key])) for key in ("notes", "warnings") if key in value}}
        if "next_step" in value:
            value["next_step"] = as_flags(str(value["next_step"]))
    print(to_json(value))


def _plain(value: Any) -> object:
    if hasattr(value, "columns"):
        return _plain(value.to_dict("records"))
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if hasattr(value, "to_numpy") and hasattr(value, "dims"):
        return _plain(value.to_numpy())
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    return value if isinstance(value, str | int) else str(value)
