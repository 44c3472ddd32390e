"""What the stock chain found: one JSON file that a page can be made from, and each of its tables as CSV."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic_core import from_json, to_json

from drifter.errors import InputError
from drifter.tables.writer import write_csv
from drifter.version import FORMAT_VERSION, refuse_later_format

FOLDER = "stock"  # within a run's
JSON_FILE = "stock.json"
TABLES = (
    *("estimates", "year_classes", "curve", "comparison", "covariates", "arma_orders", "drift_index"),
    *("checklist", "states", "observations"),
    *("history", "cases", "outcomes", "percentiles", "risks", "f_profile"),
)


def _csv_name(table: str) -> str:
    return f"{table.replace('_', '-')}.csv"


FILES = (JSON_FILE, *map(_csv_name, TABLES))


@dataclass
class StockResult:
    """`facts` are plain values. `headline` says what was found, `notes` what was assumed, `warnings` what to doubt."""

    facts: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    headline: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def as_dict(self, tables: tuple[str, ...] = TABLES) -> dict[str, Any]:
        """As strict JSON has it: a table is a list of rows, and what is not finite is None."""
        whole = {
            "format_version": FORMAT_VERSION,
            **self.facts,
            **{name: list(dict.fromkeys(getattr(self, name))) for name in ("headline", "notes", "warnings")},
            **{name: self.tables[name].to_dict("records") for name in tables if name in self.tables},
        }
        return from_json(to_json(whole, inf_nan_mode="null"))

    def write(self, folder: Path) -> None:
        """Replace any earlier result. The JSON file goes first and comes last, so that it marks a whole one."""
        folder.mkdir(parents=True, exist_ok=True)
        for name in FILES:
            (folder / name).unlink(missing_ok=True)
        for name, table in self.tables.items():
            write_csv(table.assign(stock=self.facts["stock"])[["stock", *table]], folder / _csv_name(name))
        partial = folder / f".{JSON_FILE}.partial"
        partial.write_bytes(to_json(self.as_dict(), indent=1))
        partial.replace(folder / JSON_FILE)

    @classmethod
    def read(cls, folder: Path) -> "StockResult":
        path = folder / JSON_FILE
        try:
            facts = from_json(path.read_bytes())
            version = int(facts["format_version"])
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path} is damaged", "Run the scenario again; the finished drift is reused.") from None
        refuse_later_format(version, path)
        tables = {name: pd.DataFrame(facts.pop(name)) for name in TABLES if name in facts}
        for table in tables.values():
            table[table.columns[table.isna().all()]] = float("nan")  # a column of None would stay an object
        return cls(facts, tables, *(facts.pop(name) for name in ("headline", "notes", "warnings")))


def how_to_set(key: str) -> str:
    """A setting as an argument, and as a scenario's key."""
    return f"`{key}` (in a scenario, stock.{key})"
