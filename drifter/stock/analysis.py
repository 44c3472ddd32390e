"""What the results of the stock commands have in common."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from drifter.display import Displayed
from drifter.tables.writer import write_csv


@dataclass(kw_only=True, repr=False, eq=False)
class Analysis(Displayed):
    notes: list[str]
    """What was read and assumed."""
    warnings: list[str]

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Its tables by name: those that the command writes as CSV files."""
        raise NotImplementedError

    def write(self, folder: Path) -> None:
        for name, table in self.tables.items():
            write_csv(table, folder / csv_name(name))

    def _table(self) -> pd.DataFrame:
        return next(iter(self.tables.values()))


def csv_name(table: str) -> str:
    return f"{table.replace('_', '-')}.csv"
