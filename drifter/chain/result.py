"""What the stock chain found. Its JSON file has the fields of every part side by side, and a page is made from that."""

from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
from pydantic_core import from_json, to_json

from drifter.stock.analysis import Analysis, csv_name
from drifter.store.atomic import write_file
from drifter.store.damage import refuse_changed
from drifter.store.names import STOCK_FILES, STOCK_RESULT, STOCK_TABLES
from drifter.store.result_folder import result_folder
from drifter.store.summary import read_state
from drifter.tables.writer import write_csv
from drifter.version import FORMAT_VERSION

Units = dict[str, str | None]  # of "biomass" and, if there are any, of "recruits"


@dataclass
class Remarks:
    """The sentences that the steps of the chain add as they go."""

    headline: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class DriftSummary:
    drift_scale: str
    drift_reliability: float
    drift_index: pd.DataFrame


@dataclass(frozen=True, eq=False, kw_only=True)
class RecruitmentSummary:
    method: str = "recruitment"
    recruitment_age: int
    units: Units
    model: str
    formula: str
    parameters: dict[str, float]
    sigma: float
    n: int
    rss: float
    loglik: float
    aic: float
    aicc: float
    adjusted_r2: float
    autocorrelation: float
    depensation: dict[str, float] | None
    hockey_stick: dict[str, float] | None = None
    arma: dict[str, object] | None = None
    estimates: pd.DataFrame
    year_classes: pd.DataFrame
    curve: pd.DataFrame
    comparison: pd.DataFrame
    covariates: pd.DataFrame | None = None
    arma_orders: pd.DataFrame | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class SpictSummary:
    method: str = "spict"
    model: str
    units: Units
    aic: float
    parameters: dict[str, float]
    estimates: pd.DataFrame
    checklist: pd.DataFrame
    states: pd.DataFrame
    observations: pd.DataFrame
    covariates: pd.DataFrame | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class ProjectionSummary:
    recruitment: str | None = None
    measure: str
    start: int
    last_year: int
    runs: int
    present_f: float
    threshold: float | None
    risk: float
    definition: dict[str, str]
    generation_time: float | None
    history: pd.DataFrame
    cases: pd.DataFrame
    outcomes: pd.DataFrame
    percentiles: pd.DataFrame
    risks: pd.DataFrame
    f_profile: pd.DataFrame


FitSummary = RecruitmentSummary | SpictSummary
Part = TypeVar("Part", DriftSummary, RecruitmentSummary, SpictSummary, ProjectionSummary)


@dataclass(kw_only=True, repr=False, eq=False)
class StockAnalysis(Analysis):
    """The result of `analyse_stock`: what was found (`headline`), assumed (`notes`) and is in doubt (`warnings`)."""

    stock: str
    simulated: bool
    drift: DriftSummary | None
    fit: FitSummary
    projection: ProjectionSummary | None
    headline: list[str]
    _drawn_by = "stock.chain_page:figures"

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        found = self._fields()
        return {name: found[name] for name in STOCK_TABLES if name in found}

    def as_dict(self, tables: tuple[str, ...] = STOCK_TABLES) -> dict[str, Any]:
        """Internal: as strict JSON has it. A table is a list of rows, and what is not finite is None."""
        whole = {"format_version": FORMAT_VERSION, "stock": self.stock, "simulated": self.simulated}
        whole |= {name: value for name, value in self._fields().items() if name not in STOCK_TABLES}
        whole |= {"headline": self.headline, "notes": self.notes, "warnings": self.warnings}
        whole |= {name: table.to_dict("records") for name, table in self.tables.items() if name in tables}
        return from_json(to_json(whole, inf_nan_mode="null"))

    def write(self, folder: Path) -> None:
        """Internal: replace any earlier result."""
        with result_folder(folder, STOCK_FILES, overwrite=True) as fresh:
            self.write_files(fresh)

    def write_files(self, folder: Path) -> None:
        """Internal: into an empty folder."""
        for name, table in self.tables.items():
            write_csv(table.assign(stock=self.stock)[["stock", *table]], folder / csv_name(name))
        write_file(folder / STOCK_RESULT, to_json(self.as_dict(), indent=1))

    @classmethod
    def read(cls, folder: Path) -> "StockAnalysis":
        refuse_changed(folder / STOCK_RESULT, folder.parent)
        stored = read_state(folder / STOCK_RESULT, "Run the scenario again; the finished drift is reused.")
        for name in stored.keys() & STOCK_TABLES:
            table = stored[name] = pd.DataFrame(stored[name])
            table[table.columns[table.isna().all()]] = float("nan")  # a column of None would stay an object

        def part(kind: type[Part]) -> Part:
            return kind(**{one.name: stored[one.name] for one in fields(kind) if one.name in stored})

        return cls(
            **{name: stored[name] for name in ("stock", "simulated", "headline", "notes", "warnings")},
            drift=part(DriftSummary) if "drift_index" in stored else None,
            fit=part(SpictSummary) if stored["method"] == "spict" else part(RecruitmentSummary),
            projection=part(ProjectionSummary) if "outcomes" in stored else None,
        )

    def _fields(self) -> dict[str, object]:
        """Those of all the parts. One whose default is None is left out while it is None."""
        parts = [part for part in (self.drift, self.fit, self.projection) if part]
        values = [(one, getattr(part, one.name)) for part in parts for one in fields(part)]
        return {one.name: value for one, value in values if value is not None or one.default is not None}

    def _caption(self) -> str:
        return f"{self.stock}, {self.fit.model}" + (
            f", projected to {self.projection.last_year}" if self.projection else ""
        )

    def _table(self) -> pd.DataFrame:
        return self.projection.outcomes if self.projection else self.fit.estimates
