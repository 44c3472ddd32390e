"""The hockey stick by period, from a summary table."""

from collections.abc import Sequence

import pandas as pd

from drifter.errors import InputError
from drifter.stock.recruitment.year_classes import pair_year_classes
from drifter.stock.regimes.fit import Regimes
from drifter.stock.summary import StockSummary
from drifter.stock.summary_headings import no_column
from drifter.tables.text import without_folder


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


def hockey_sticks(
    summary: StockSummary,
    regimes: Regimes | None,
    breaks: Sequence[int] | None,
    age: int | None,
    span: tuple[int | None, int | None],
) -> tuple[pd.DataFrame, pd.DataFrame] | None:
    """The year classes and each period's fit. Without `breaks` of their own, periods follow the production regimes.

    Where they were not asked for by `breaks` or `age`, a table that does not allow them only gets a remark.
    """
    from drifter.stock.regimes.hockey_stick import hockey_stick_by_period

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
