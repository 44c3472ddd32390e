"""A user's table: columns found by name, and errors in the file's own terms."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from drifter.errors import InputError, suggestion
from drifter.tables.column import TableColumn
from drifter.tables.headings import key


@dataclass(frozen=True, eq=False)
class Table:
    """The records under a header. `rows` holds their row numbers in the file, as an editor shows them."""

    source: str
    columns: list[TableColumn]
    rows: np.ndarray
    notes: tuple[str, ...] = ()  # what was assumed or left out in reading it

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]

    def find_all(self, alias: str) -> list[TableColumn]:
        """The columns of this name, with or without a unit, in any letter case."""
        return self._by_key.get(key(alias), [])

    def find(self, *aliases: str) -> TableColumn | None:
        """The column under the first alias that the table has. Two different columns under it are an error."""
        for alias in aliases:
            found = self.find_all(alias)
            if any(other.cells != found[0].cells for other in found[1:]):
                headings = " and ".join(f'"{column.heading}"' for column in found[:5])
                raise self.error(f"more than one column could be {aliases[0]}: {headings}", "Remove or rename one.")
            if found:
                return found[0]
        return None

    def require(self, *aliases: str) -> TableColumn:
        """As `find`, but a table without the column is an error."""
        if column := self.find(*aliases):
            return column
        hint = suggestion(aliases[0], (heading[:60] for heading in self.headings if heading))
        raise self.error(
            f"there is no column for {aliases[0]}",
            hint.replace("Choose from:", "Its headings are:"),
            f"Head one column {' or '.join(aliases[:4])}.",
        )

    def take(self, records: np.ndarray) -> "Table":
        """The records chosen by a mask or by indices."""
        indices = np.flatnonzero(records) if records.dtype == bool else records
        return Table(self.source, [column.take(indices) for column in self.columns], self.rows[indices], self.notes)

    def error(self, problem: str, *lines: str, index: int | None = None) -> InputError:
        """An error about the table, or about the record at `index`."""
        row = "" if index is None else f", row {self.rows[index]}"
        return InputError(f"{self.source}{row}: {problem}", *lines)

    @cached_property
    def _by_key(self) -> dict[str, list[TableColumn]]:
        found: dict[str, list[TableColumn]] = {}
        for column in self.columns:
            for name in {key(column.heading), key(column.name)} - {""}:
                found.setdefault(name, []).append(column)
        return found
