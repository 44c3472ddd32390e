"""One column of a user's table, read as checked numbers, times or text."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drifter.errors import InputError
from drifter.tables.headings import plain_name, split_unit
from drifter.tables.numbers import decimal_marks, doubtful_mark, is_missing, parse_either, parse_plain
from drifter.tables.times import parse_time


@dataclass(frozen=True)
class TableOrigin:
    """What the columns of one table share."""

    source: str  # the file, as messages name it
    separator: str  # "" for a workbook or a DataFrame
    decimal_marks: Callable[[], set[str]]  # those that the table's numbers show beyond doubt


@dataclass(frozen=True, eq=False)
class TableColumn:
    """A heading and its cells. An `index` counts records from 0; `rows` holds the file's own row numbers."""

    heading: str
    origin: TableOrigin
    rows: np.ndarray
    load: Callable[[], list[str]]  # the cells as written, made only if they are asked for
    parsed: np.ndarray | None = None  # their values, where the file left no doubt about them
    unit_below: str | None = None  # from a row of units under the header

    @property
    def name(self) -> str:
        """The heading without its unit."""
        return split_unit(self.heading)[0]

    @property
    def unit(self) -> str | None:
        """The unit as the file writes it, in the heading or under it."""
        return split_unit(self.heading)[1] or self.unit_below

    @cached_property
    def cells(self) -> list[str]:
        return self.load()

    def text(self) -> list[str]:
        """The cells as text on one line, with "" for a missing one. Names that look alike are made equal."""
        names = {cell: "" if is_missing(cell) else plain_name(cell) for cell in set(self.cells)}
        return [names[cell] for cell in self.cells]

    def count(self) -> int:
        """How many cells are not missing."""
        return len(self.cells) - sum(map(is_missing, self.cells))

    def numbers(
        self,
        *,
        minimum: float = -math.inf,
        maximum: float = math.inf,
        positive: bool = False,
        whole: bool = False,
        allow_missing: bool = False,
    ) -> np.ndarray:
        """The cells as finite float64 within inclusive bounds; NaN only for a missing cell, and only if allowed."""

        def possible(values: np.ndarray) -> bool:
            return not ((values < minimum) | (values > maximum) | (whole & (values % 1 > 0))).any()

        values = self._parse(possible) if self.parsed is None else self.parsed.astype(float)
        if not allow_missing:
            self.refuse(np.isnan(values), "is missing", "Fill in the value, or remove the row.")
        if positive:
            self.refuse(values <= 0, "is not above zero", "Correct the value.")
        self.refuse(values < minimum, "is negative" if minimum == 0 else f"is below {minimum:g}", "Correct the value.")
        self.refuse(values > maximum, f"is above {maximum:g}", "Correct the value.")
        if whole:
            self.refuse(np.floor(values) < values, "is not a whole number", "Correct the value.")
        return values

    def times(self, *, allow_missing: bool = False) -> np.ndarray:
        """The cells as datetime64[us] in UTC; NaT only for a missing cell, and only if allowed."""
        distinct, places = self._distinct()
        remedy = "Write times as 2009-03-15 or 2009-03-15 12:00."
        missing = np.array([is_missing(cell) for cell in distinct], dtype=bool)[places]
        if not allow_missing:
            self.refuse(missing, "is missing", "Fill in the time, or remove the row.")
        first = [parse_time(cell, day_first=True) for cell in distinct]
        second = [
            time if cell[:4].isdigit() else parse_time(cell, day_first=False)
            for cell, time in zip(distinct, first, strict=True)
        ]
        day_first, month_first = (np.array(times, "datetime64[us]")[places] for times in (first, second))
        if np.isnat(day_first).sum() == np.isnat(month_first).sum() == missing.sum():
            self.refuse(~missing & (day_first != month_first), "may have the day or the month first", remedy)
        times = min(day_first, month_first, key=lambda times: np.isnat(times).sum())
        self.refuse(np.isnat(times) & ~missing, "is not a date or a time", remedy)
        return times

    def error(self, index: int, problem: str, *lines: str) -> InputError:
        """An error about one cell; `problem` completes the sentence, as in "is below the sea floor"."""
        cell = self.cells[index]
        shown = f"{cell[:60]}…" if len(cell) > 60 else cell
        value = f'"{shown}"' if cell else "the value"
        place = f'{self.origin.source}, row {self.rows[index]}, column "{self.heading[:60]}"'
        return InputError(f"{place}: {value} {problem}", *lines)

    def refuse(self, wrong: np.ndarray, problem: str, *lines: str) -> None:
        """Raise `error` for the first record that is `wrong`, if there is one, and name the next few."""
        if wrong.any():
            first, *others = np.flatnonzero(wrong)[:7]
            more = ", ".join(str(self.rows[index]) for index in others[:5]) + (", …" if len(others) > 5 else "")
            also = f"The same holds for {'rows' if len(others) > 1 else 'row'} {more}." if others else ""
            raise self.error(first, problem, also, *lines)

    def take(self, indices: np.ndarray) -> "TableColumn":
        parsed = None if self.parsed is None else self.parsed[indices]

        def load() -> list[str]:
            return [self.cells[index] for index in indices.tolist()]

        return TableColumn(self.heading, self.origin, self.rows[indices], load, parsed, self.unit_below)

    def _distinct(self) -> tuple[list[str], np.ndarray]:
        """The different cells, and each record's place among them."""
        seen: dict[str, int] = {}
        places = np.array([seen.setdefault(cell, len(seen)) for cell in self.cells], dtype=np.intp)
        return list(seen), places

    def _parse(self, possible: Callable[[np.ndarray], bool]) -> np.ndarray:
        if (plain := parse_plain(self.cells)) is not None:
            return plain
        distinct, places = self._distinct()

        def read(decimal: str) -> np.ndarray:
            return np.array([parse_either(cell, decimal) for cell in distinct], dtype=float)

        values = read(".")
        unread = np.isnan(values)
        unread[unread] = [not is_missing(distinct[place]) for place in np.flatnonzero(unread)]
        self.refuse(unread[places], "is not a number", "Write the number alone, without a unit or a note.")
        doubtful = [doubtful_mark(cell) for cell in distinct]
        if not any(doubtful):
            return values[places]
        if decimal := self._decimal_mark(distinct, set(filter(None, doubtful))):
            return (values if decimal == "." else read(","))[places]
        readings = [reading for reading in (values, read(",")) if possible(reading)]
        if len(readings) == 2:
            self.refuse(
                np.array(doubtful, dtype=bool)[places],
                "is ambiguous: its mark may set off decimals or thousands",
                "Save the table without thousands marks; if they are decimals, add a zero to one of the numbers.",
            )
        return (readings[0] if readings else values)[places]

    def _decimal_mark(self, cells: list[str], doubtful: set[str]) -> str | None:
        """The decimal mark by the column's other numbers, else by the table's, else by the kind of file."""
        if shown := decimal_marks(cells) or self.origin.decimal_marks():
            return next(iter(shown)) if len(shown) == 1 else None
        if doubtful != {"."}:
            return "." if self.origin.separator == "," and doubtful == {","} else None
        # Semicolons come from countries where 12.345 is twelve thousand; 987 beside it suggests the same.
        beside_whole = any(cell.isdigit() and cell != "0" for cell in cells)
        return "." if self.origin.separator == "," or not (self.origin.separator == ";" or beside_whole) else None
