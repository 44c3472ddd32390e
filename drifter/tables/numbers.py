"""Numbers as people write them: decimal commas, thousands marks, and words for "missing"."""

import math
import re
from collections.abc import Iterable

import numpy as np

_WORDS_FOR_MISSING = ("na", "n/a", "n.a.", "nan", "null", "none", "nd", "n.d.", "#n/a", "<na>", "nat")
MISSING = frozenset({"", "-", "--", "–", "—", ".", "..", *_WORDS_FOR_MISSING})

_TIDY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_TIDY |= {0xFF00 + code - 0x20: chr(code) for code in b"+,-.0123456789"}  # full-width forms
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_WRITTEN_WITH = {
    decimal: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}([{group} '])\d{{3}}(?:\1\d{{3}})*)(?:[{decimal}]\d*)?|[{decimal}]\d+)"
        r"(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for decimal, group in (".,", ",.")
}


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def _tidy(cell: str) -> str:
    """With plain signs and spaces, and without the asterisks that mark a footnote."""
    return (cell if cell.isascii() else cell.translate(_TIDY)).rstrip("*")


def parse_plain(cells: list[str]) -> np.ndarray | None:
    """All at once, cells that are empty or bare numbers with one kind of decimal mark, shown early; else None."""
    joined = "\n".join(cells)
    marks = {mark for mark in ".," if mark in joined}
    bare = not joined.encode().translate(None, b"0123456789+-.,eE\n") and joined.count("\n") == len(cells) - 1
    shown = all(any(mark in cell and not doubtful_mark(cell) for cell in cells[:200]) for mark in marks)
    if not bare or len(marks) > 1 or not shown:
        return None
    try:
        values = np.array([float(cell or "nan") for cell in joined.replace(",", ".").split("\n")])
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def parse(cell: str, decimal: str) -> float | None:
    """The finite number in a cell written with this decimal mark, or None."""
    cell = _tidy(cell)
    match = _WRITTEN_WITH[decimal].fullmatch(cell)
    if not match:
        return None
    value = float((cell.replace(match[1], "") if match[1] else cell).replace(",", "."))
    return value if math.isfinite(value) else None


def parse_either(cell: str, decimal: str = ".") -> float | None:
    """The number in a cell, by the other decimal mark if this one gives none."""
    value = parse(cell, decimal)
    return parse(cell, "," if decimal == "." else ".") if value is None else value


def doubtful_mark(cell: str) -> str | None:
    """The mark in a number such as 1,234 or 63.750, which may set off either decimals or thousands."""
    match = _EITHER.fullmatch(_tidy(cell))
    return match[1] if match else None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks shown by those cells that can be read in one way only."""
    shown: set[str] = set()
    for cell in cells:
        if "." in cell or "," in cell:
            fitting = [mark for mark in ".," if parse(cell, mark) is not None]
            if len(fitting) == 1:
                shown.update(fitting)
    return shown
