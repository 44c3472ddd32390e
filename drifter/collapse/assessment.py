"""Definitions applied to the stocks of a table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from drifter.collapse import generation
from drifter.collapse.definitions import BENCHMARK, Definition, Name, find_definitions
from drifter.collapse.reference_points import checked, in_the_unit_of, lacking, needed_by
from drifter.collapse.rules import COLLAPSE, NOT_EVALUABLE, STATES, judge
from drifter.errors import InputError
from drifter.stock.at_age import read_at_age
from drifter.stock.summary import StockSummary, notes_of
from drifter.stock.summary_headings import label
from drifter.stock.summary_table import Source, read_summaries


@dataclass(frozen=True)
class Verdict:
    """One definition on one stock, for each of the stock's years."""

    definition: Definition
    values: np.ndarray
    state: np.ndarray
    threshold: np.ndarray
    provisional: np.ndarray
    missing: tuple[str, ...] = ()  # inputs for want of which no year is evaluable
    reason: str | None = None


@dataclass(frozen=True)
class StockStatus:
    summary: StockSummary
    years: np.ndarray
    generation_time: float | None
    benchmark: Verdict
    verdicts: list[Verdict]


def assess(
    table: Source,
    definitions: Name | Iterable[Name] = "published",
    *,
    generation_time: float | None = None,
    at_age: Source | None = None,
    reference_points: Mapping[str, float | None] | Source | None = None,
    stock: str | None = None,
    columns: Mapping[str, str] | None = None,
    assessment: str | int | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Whether each stock of a summary table is collapsed: a row for each stock, definition and year.

    `collapsed` and `benchmark` (SSB below Blim) are NA where they are not evaluable, and `reason` says what is lacking.
    `reference_points` is a dict of one stock's blim, bpa, msy_btrigger, tbmsy or msy, or a table of them by stock.
    The last four arguments are those of `read_stock_table`.
    """
    own, by_stock = (reference_points, None) if isinstance(reference_points, Mapping) else ({}, reference_points)
    summaries = read_summaries(
        table, stock=stock, columns=columns, assessment=assessment, sheet=sheet, reference_points=by_stock
    )
    given = checked(own) | checked({"generation_time": generation_time})
    frame = as_frame(assess_stocks(summaries, find_definitions(definitions), given, at_age))
    notes, warnings = notes_of(list(summaries.values()))
    frame.attrs = {"notes": notes, "warnings": warnings}
    return frame


def assess_stocks(
    summaries: Mapping[str, StockSummary],
    definitions: list[Definition],
    given: Mapping[str, float],
    at_age: str | Path | pd.DataFrame | None = None,
) -> list[StockStatus]:
    """`given` values overrule the table's."""
    own = [label(name) for name in given if name != "generation_time"]
    if at_age is not None:
        own.append("data at age")
    if own and len(summaries) > 1:
        raise InputError(
            f"the table holds {len(summaries)} stocks, and the {own[0]} given can belong to one only",
            "Name it with `stock`, or give each stock's values in a table with `reference_points`.",
        )
    if at_age is not None and "generation_time" in given:
        raise InputError("both a generation time and data at age are given", "Leave one out.")
    return [_assess(summary, definitions, dict(given), at_age) for summary in summaries.values()]


def _assess(
    summary: StockSummary, definitions: list[Definition], given: dict[str, float], at_age: Source | None
) -> StockStatus:
    years = np.arange(summary.years[0], summary.years[-1] + 1)

    @cache
    def series(name: str) -> pd.Series | None:
        return summary.values(name, allow_gaps=True) if summary.has(name) else None

    @cache
    def lookup(name: str) -> float | None:
        return given.get(name) or checked({name: summary.reference(name)}).get(name)

    if at_age is not None:
        data = read_at_age(at_age)
        given["generation_time"] = generation.generation_time(data, series("ssb"), blim=lookup("blim"))
        summary.remarks += [*data.notes(), f"The generation time is {given['generation_time']:.2f} years."]

    # Definitions that differ only in their level are judged side by side.
    families: dict[Definition, list[Definition]] = {}
    for definition in dict.fromkeys([BENCHMARK, *definitions]):
        families.setdefault(replace(definition, id="", name="", percent=0), []).append(definition)
    verdicts: dict[Definition, Verdict] = {}
    for family, members in families.items():
        needed, missing = needed_by(family, lookup)
        values = series(family.series)
        if values is None:
            missing.insert(0, family.series)
        reason = lacking(missing) if missing else _on_another_scale(summary, family, values, needed)
        verdicts |= {one.definition: one for one in _verdicts(members, values, years, needed, missing, reason)}
    chosen = [verdicts[definition] for definition in definitions]
    return StockStatus(summary, years, lookup("generation_time"), verdicts[BENCHMARK], chosen)


def _on_another_scale(
    summary: StockSummary, definition: Definition, values: pd.Series, needed: Mapping[str, float]
) -> str | None:
    """Downloads pair indices with reference points in tonnes, which would make every year a collapse."""
    point = needed.get(definition.reference)
    if point is None or in_the_unit_of(values, point):
        return None
    doubt = f"{label(definition.reference)} ({point:g}) seems not to be in the unit of {label(definition.series)}"
    summary.warnings.append(f"{summary.name}: {doubt} ({values.min():g} to {values.max():g})")
    return doubt if point > values.max() else None


def _verdicts(
    members: list[Definition],
    series: pd.Series | None,
    years: np.ndarray,
    needed: Mapping[str, float],
    missing: list[str],
    reason: str | None,
) -> list[Verdict]:
    shape = (len(members), len(years))
    values, threshold = np.full(len(years), np.nan), np.full(shape, np.nan)
    state, provisional = np.full(shape, NOT_EVALUABLE, dtype=np.int8), np.zeros(shape, dtype=bool)
    if series is not None:
        span = slice(series.index[0] - years[0], series.index[-1] - years[0] + 1)
        values[span] = series.to_numpy()
        if not reason:
            judged = judge(members[0], values[span, None], needed, np.array([one.percent for one in members]))
            state[:, span], threshold[:, span] = judged.state.T, judged.threshold.T
            provisional[:, span] = judged.provisional.T
    return [
        Verdict(definition, values, state[row], threshold[row], provisional[row], tuple(missing), reason)
        for row, definition in enumerate(members)
    ]


def as_frame(assessments: list[StockStatus]) -> pd.DataFrame:
    pairs = [(stock, verdict) for stock in assessments for verdict in stock.verdicts]
    lengths = [len(stock.years) for stock, _ in pairs]

    def repeated(labels: list[str | None]) -> pd.Categorical:
        codes, names = pd.factorize(np.array(labels, dtype=object))
        return pd.Categorical.from_codes(np.repeat(codes, lengths), names)

    def collapsed(state: np.ndarray) -> pd.arrays.BooleanArray:
        return pd.arrays.BooleanArray(state == COLLAPSE, state == NOT_EVALUABLE)

    state = np.concatenate([verdict.state for _, verdict in pairs])
    return pd.DataFrame(
        {
            "stock": repeated([stock.summary.name for stock, _ in pairs]),
            "definition": repeated([verdict.definition.id for _, verdict in pairs]),
            "year": np.concatenate([stock.years for stock, _ in pairs]),
            "value": np.concatenate([verdict.values for _, verdict in pairs]),
            "threshold": np.concatenate([verdict.threshold for _, verdict in pairs]),
            "collapsed": collapsed(state),
            "state": pd.Categorical.from_codes(state, list(STATES)),
            "provisional": np.concatenate([verdict.provisional for _, verdict in pairs]),
            "benchmark": collapsed(np.concatenate([stock.benchmark.state for stock, _ in pairs])),
            "reason": repeated([verdict.reason for _, verdict in pairs]),
        }
    )
