"""From a stock's table to its production regimes and its hockey stick by period, as far as the table allows."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Unpack

import pandas as pd

from drifter.errors import InputError
from drifter.stock.analysis import Analysis
from drifter.stock.pella_tomlinson import GADOID_SHAPE
from drifter.stock.recruitment.year_classes import pair_year_classes
from drifter.stock.regimes.fit import Regimes, fit_regimes
from drifter.stock.regimes.hockey_stick import hockey_stick_by_period
from drifter.stock.regimes.inputs import catch_file_in, read_production
from drifter.stock.summary import StockSummary, notes_of
from drifter.stock.summary_headings import no_column
from drifter.stock.summary_table import Source, TableChoice, read_summary
from drifter.tables.text import without_folder

_SHARE_AS_OBSERVED = "Pseudo-Blim takes SSB/B as observed in each regime, which overfishing lowers: see `ssb_share`."


@dataclass(repr=False, eq=False)
class RegimeAnalysis(Analysis):
    """The result of `analyse_regimes`: its `regimes` (None without total biomass), with `notes` and `warnings`."""

    stock: str
    regimes: Regimes | None
    unit: str | None
    hockey_sticks: tuple[pd.DataFrame, pd.DataFrame] | None  # the year classes, and each period's fit
    ssb_unit: str | None
    recruit_unit: str | None
    _drawn_by = "stock.regimes_page:figures"

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        tables = {"regimes": self.regimes.periods, "production": self.regimes.years} if self.regimes else {}
        return tables | ({"hockey_stick": self.hockey_sticks[1]} if self.hockey_sticks else {})

    def _caption(self) -> str:
        return f"{self.stock}, {self.regimes._caption() if self.regimes else 'the hockey stick alone'}"


def analyse_regimes(
    table: Source,
    *,
    breaks: Sequence[int] | None = None,
    search: int | None = None,
    shortest: int = 8,
    fmsy: float | None = None,
    shape: float = GADOID_SHAPE,
    ssb_share: float | None = None,
    years: tuple[int, int] | None = None,
    at_age: Source | None = None,
    survey_weight: float | str | Path | None = None,
    recruitment_breaks: Sequence[int] | None = None,
    age: int | None = None,
    **choice: Unpack[TableChoice],
) -> RegimeAnalysis:
    """Fit a production curve and a hockey stick to each regime, as `drifter stock regimes` does with these options.

    `table` may be a folder of data at age with a file of catches. `choice` is as in `read_stock_table`.
    """
    if breaks is not None and search is not None:
        raise InputError("both `breaks` and `search` are given", "Leave one out.")
    if not isinstance(table, pd.DataFrame) and (folder := Path(table).expanduser()).is_dir():
        summary = read_summary(file := catch_file_in(folder), **choice)
        at_age = folder if at_age is None else at_age
        if summary.name == file.stem:
            summary.name = folder.resolve().name
    else:
        summary = read_summary(table, **choice)
    regimes, unit, span = None, None, years or (None, None)
    asked = any(option is not None for option in (breaks, search, fmsy, ssb_share, at_age, survey_weight))
    if asked or summary.has("total_biomass") or not summary.has("recruitment"):
        data = read_production(summary, at_age, survey_weight, *span)
        share, unit = data.ssb_share if ssb_share is None else ssb_share, data.unit
        regimes = fit_regimes(
            data.biomass, data.catch, breaks, search=search, fmsy=fmsy, shape=shape, shortest=shortest, ssb_share=share
        )
        summary.remarks += data.notes
        if share is None:
            summary.remarks.append("There is no SSB, so there is no pseudo-Blim: see `ssb_share`.")
        elif ssb_share is None:
            summary.remarks.append(_SHARE_AS_OBSERVED)
        summary.warnings += regimes.warnings
    sticks = _hockey_sticks(summary, regimes, recruitment_breaks, age, span)
    units = summary.unit("ssb"), summary.unit("recruitment")
    notes, warnings = notes_of([summary])
    return RegimeAnalysis(summary.name, regimes, unit, sticks, *units, notes=notes, warnings=warnings)


def year_classes(summary: StockSummary, age: int | None, first: int | None, last: int | None) -> pd.DataFrame:
    """SSB and recruits by year class."""
    for quantity in ("ssb", "recruitment"):
        if not summary.has(quantity):
            raise no_column(summary.table, quantity)
    if age is None:
        stated = summary.reference("recruitment_age")
        if stated is None:
            raise summary.table.error("the age at recruitment is not stated", "Give it with `age`.")
        age = int(stated)
    ssb = summary.values("ssb", first, last, positive=True)
    recruits = summary.values("recruitment", int(ssb.index[0]) + age, int(ssb.index[-1]) + age, positive=True)
    return pair_year_classes(ssb, recruits, age)


def _hockey_sticks(
    summary: StockSummary,
    regimes: Regimes | None,
    breaks: Sequence[int] | None,
    age: int | None,
    span: tuple[int | None, int | None],
) -> tuple[pd.DataFrame, pd.DataFrame] | None:
    """The year classes and each period's fit. Without `breaks` of their own, periods follow the production regimes.

    Where they were not asked for by `breaks` or `age`, a table that does not allow them only gets a remark.
    """
    try:
        pairs = year_classes(summary, age, *span)
        periods = hockey_stick_by_period(pairs, (regimes.breaks if regimes else ()) if breaks is None else breaks)
    except InputError as fault:
        if regimes is None or breaks is not None or age is not None:
            raise
        if summary.has("recruitment"):
            remark = f"No hockey stick is fitted: {fault.args[0]}. {fault.args[-1]}"
            summary.remarks.append(without_folder(remark, summary.table.source))
        return None
    summary.warnings += periods.attrs["warnings"]
    return pairs, periods
