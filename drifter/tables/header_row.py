"""Which row is the header, under any titles and notes."""

from collections.abc import Collection
from dataclasses import dataclass
from statistics import median_low

from drifter.tables.delimited import Row
from drifter.tables.headings import BRACKETS, is_unit, key, split_unit
from drifter.tables.numbers import is_missing, parse_either

SEARCHED_ROWS = 500


@dataclass(frozen=True)
class Header:
    headings: list[str]
    units: list[str]  # from a row under the headings; empty if there is none
    end: int  # how many of the rows are not records
    matches: int  # headings that the caller expects

    def unit(self, place: int) -> str | None:
        return self.units[place] or None if place < len(self.units) else None


def find_header(rows: list[Row], expect: Collection[str]) -> Header:
    """The first row with the most expected headings, or else the row of words above the first numbers."""
    top = [cells for _, cells in rows[:SEARCHED_ROWS]]
    wanted = {key(name) for name in expect}
    usual = median_low(_filled(cells) for cells in top[len(top) // 2 :])
    matches = [_matches(cells, wanted) if 2 * _filled(cells) > usual else 0 for cells in top] if wanted else [0]
    if best := max(matches):
        tied = [index for index, count in enumerate(matches) if count == best]
        place = next((index for index in tied if _filled(top[index]) >= usual), tied[0])
    else:
        place = _by_shape(top, usual)
    headings = [top[place][0].lstrip("#% ") or top[place][0], *top[place][1:]]
    if place + 1 < len(top) and _is_units(top[place + 1]):
        return Header(headings, [cell.strip(BRACKETS) for cell in top[place + 1]], place + 2, best)
    return Header(headings, [], place + 1, best)


def _matches(cells: list[str], wanted: set[str]) -> int:
    words = {cell for cell in cells if cell and cell[0] not in "+-0123456789"}
    return len(wanted & {key(name) for cell in words for name in (cell, split_unit(cell)[0])})


def _by_shape(top: list[list[str]], usual: int) -> int:
    # A matrix may leave its corner empty, and R leaves out the heading of its row names.
    wide = [index for index, cells in enumerate(top) if _filled(cells) >= max(min(usual, 2), usual - 1)]
    full = next(index for index in wide if _filled(top[index]) >= usual)
    if not _has_number(top[full]):  # numbers in narrower rows above it are details, such as a date of export
        wide = wide[wide.index(full) :] if _has_words(top[full]) and not _is_units(top[full]) else wide
    numeric = next((index for index in wide if _has_number(top[index])), None)
    if numeric is None:
        return full
    above = [index for index in wide if index < numeric and not _is_units(top[index]) and _has_words(top[index])]
    if above:
        return above[-1]
    short = numeric and parse_either(top[numeric][0]) is not None and _filled(top[numeric - 1]) > 1
    return numeric - 1 if short else numeric


def _filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def _has_words(cells: list[str]) -> bool:
    """Unlike a rule, or a row of dashes for units."""
    return any(map(key, cells))


def _has_number(cells: list[str]) -> bool:
    return any(parse_either(cell) is not None for cell in cells)


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    known = [cell for cell in filled if is_unit(cell)]
    others = [cell for cell in filled if not is_unit(cell)]
    return bool(known) and 2 * len(known) >= len(filled) and not any(cell[0] in "+-0123456789" for cell in others)
