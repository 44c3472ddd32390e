"""The tables behind a recruitment curve, read and checked."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from drifter.chain.drift_index import DRIFT, DriftCovariate
from drifter.chain.settings import StockSettings, how_to_set
from drifter.chain.totals import yearly_totals
from drifter.errors import InputError
from drifter.stock.at_age import DataAtAge, read_at_age
from drifter.stock.recruitment.curves import find_curve
from drifter.stock.recruitment.fit import SPARE_YEAR_CLASSES
from drifter.stock.recruitment.year_classes import pair_year_classes
from drifter.stock.summary import StockSummary, year_ranges
from drifter.stock.summary_headings import EXPECTED, recognise
from drifter.stock.summary_table import read_summary
from drifter.tables.reader import read_table

PROJECTION_KEYS = (
    *("drift_years", "covariate_years", "parameter_uncertainty", "start", "f_ages", "horizon", "runs"),
    *("f", "catch", "advice_rule", "threshold", "risk", "definition", "generation_time"),
)
_RESERVED = {DRIFT, "residual", "fitted", "year_class", "year", "stock"}


@dataclass(frozen=True, eq=False)
class RecruitmentInputs:
    at_age: DataAtAge | None
    age: int
    covariates: pd.DataFrame
    """By year, over all the years that they have."""
    pairs: pd.DataFrame
    notes: list[str]


def read_stock(settings: StockSettings) -> tuple[StockSummary, StockSettings]:
    """The stock by year. If the table holds the stock by year and age, it is summed, and is also `at_age`."""
    try:
        return read_summary(
            settings.table,
            stock=settings.stock,
            columns=settings.columns,
            assessment=settings.assessment,
            sheet=settings.sheet,
            reference_points=settings.reference_points,
        ), settings
    except InputError as as_summary:
        try:
            data = read_at_age(settings.table)
        except InputError as as_ages:
            raise (as_ages if settings.table.is_dir() else as_summary) from None
    if not data.yearly:
        raise InputError(
            f"{settings.table} has ages but no years, so no curve can be fitted to it",
            f"Give a table of recruits and SSB by year, and this one with {how_to_set('at_age')}.",
        )
    totals = yearly_totals(data, settings.recruitment_age).reset_index()
    summary = read_summary(
        totals, stock=settings.stock or settings.table.stem, reference_points=settings.reference_points
    )
    summary.remarks.append(f"Recruits, SSB, biomass and catch are summed over the ages in {settings.table.name}.")
    return summary, settings.model_copy(update={"at_age": settings.at_age or settings.table})


def refuse_unused(settings: StockSettings, keys: Iterable[str], when: str, remedy: str) -> None:
    """A setting that would change nothing is a misunderstanding."""
    for key in keys:
        if getattr(settings, key) != StockSettings.model_fields[key].get_default(call_default_factory=True):
            raise InputError(f"{how_to_set(key)} has no use {when}", f"Leave it out, or {remedy}.")


def shared_years(own: pd.Index, drift: DriftCovariate, least: int, what: str, settings: StockSettings) -> pd.Index:
    """Those of the stock's years that have an index, if they are enough."""
    years = drift.values().index
    shared = own.intersection(years)
    if len(shared) < least:
        more = f"Run more of the stock's years with [ensemble] years, or give a table with {how_to_set('drift_index')}."
        raise InputError(
            f"the drift index and the stock share {len(shared)} years, and the fit needs {least}",
            f"The index covers {year_ranges(years.tolist())}; "
            f"{settings.table.name} has {what} for {year_ranges(own.tolist()) or 'no year'}.",
            f"Add years to {settings.drift_index}." if settings.drift_index else more,
        )
    return shared


def read_recruitment_inputs(
    settings: StockSettings, summary: StockSummary, drift: DriftCovariate | None
) -> RecruitmentInputs:
    notes: list[str] = []
    at_age = read_at_age(settings.at_age) if settings.at_age else None
    first, last = settings.year_classes or (0, 9999)
    ssb = summary.values("ssb", first, last, positive=True, allow_gaps=True)
    summary.values("recruitment", allow_gaps=True)  # a table without recruits should hear of that, not of their age
    age = _recruitment_age(settings, summary, at_age, notes)
    recruits = summary.values("recruitment", ssb.index[0] + age, ssb.index[-1] + age, positive=True, allow_gaps=True)
    covariates = read_covariates(settings, summary)
    if drift:
        own = pair_year_classes(ssb, recruits, age).index
        least = 2 + len(find_curve(settings.model).shape_parameters) + len(settings.covariates) + SPARE_YEAR_CLASSES
        shared_years(own, drift, least, "year classes with SSB and recruits", settings)
        covariates = pd.DataFrame({**covariates, DRIFT: drift.values()})
    pairs = pair_year_classes(ssb, recruits, age, covariates)
    if len(pairs) < (possible := len(pair_year_classes(ssb, recruits, age))):
        notes.append(f"The curve is fitted to the {len(pairs)} of {possible} year classes that have every covariate.")
    if len(pairs) and (gaps := sorted(set(range(pairs.index[0], pairs.index[-1])) - set(pairs.index))):
        summary.warnings.append(f"the year classes {year_ranges(gaps)} lack a value and are left out of the fit")
    return RecruitmentInputs(at_age, age, covariates, pairs, notes)


def _recruitment_age(settings: StockSettings, summary: StockSummary, at_age: DataAtAge | None, notes: list[str]) -> int:
    stated = summary.reference("recruitment_age")
    if settings.recruitment_age is not None:
        if stated not in (None, settings.recruitment_age):
            summary.warnings.append(f"recruits are taken as age {settings.recruitment_age}; the table says {stated:g}")
        return settings.recruitment_age
    if stated is not None and stated % 1 == 0:
        notes.append(f"Recruits are of age {stated:g}, as the table says.")
        return int(stated)
    if stated is None and at_age is not None:
        age = int(max(matrix.columns[0] for matrix in at_age.matrices.values()))
        notes.append(f"Recruits are taken to be of age {age}, the first in the data at age.")
        return age
    raise summary.table.error(
        "the age of the recruits is not stated",
        "It is needed to pair each year's recruits with the SSB that spawned them.",
        f"Give it with {how_to_set('recruitment_age')}; 0 if they are already listed by year class.",
    )


def read_covariates(settings: StockSettings, summary: StockSummary | None) -> pd.DataFrame:
    """By year, from their own table or else from the stock's."""
    if not (settings.covariates or settings.covariate_table):
        return pd.DataFrame()
    if settings.covariate_table:
        source = read_summary(settings.covariate_table)
    else:
        source = summary or read_summary(
            settings.table, stock=settings.stock, assessment=settings.assessment, sheet=settings.sheet
        )
    if settings.covariate_table and not settings.covariates:
        raise source.table.error(
            "no covariate is chosen from it",
            f"Name one with {how_to_set('covariates')}: {', '.join(source.table.headings[:30])}.",
        )
    if taken := _RESERVED.intersection(settings.covariates):
        raise InputError(
            f'a covariate cannot be called "{taken.pop()}", which the results use for something else',
            f"Give its column another heading; or, for a drift index, use {how_to_set('drift_index')}.",
        )
    return pd.DataFrame({heading: source.other(heading) for heading in settings.covariates})


def covariate_pools(settings: StockSettings, covariates: pd.DataFrame) -> dict[str, pd.Series]:
    """The values that each covariate's future is drawn from, where the user has chosen their years."""
    years = settings.covariate_years
    pools = {name: covariates[name].loc[years[0] : years[1]] for name in settings.covariates if years}
    for name, pool in pools.items():
        if pool.isna().all():
            covered = year_ranges(covariates[name].dropna().index.tolist())
            raise InputError(
                f"{name} has no value in the years to draw it from",
                f"It covers {covered}. Change {how_to_set('covariate_years')}.",
            )
    return pools


def is_for_spict(settings: StockSettings) -> bool:
    """Whether the user says so, or the table has catches and no recruits."""
    if settings.method != "auto" or settings.at_age or settings.table.is_dir():
        return settings.method == "spict"
    try:
        summary, _ = read_stock(settings)
    except InputError:  # it may be long, or by quarter
        table = read_table(settings.table, expect=(*EXPECTED, "series", "value"), sheet=settings.sheet)
        found = recognise(table, {}).keys() | settings.columns.keys()
        return "recruitment" not in found and bool(found & {"catch", "landings", "index"} or table.find("series"))
    return summary.has("catch") and not summary.has("recruitment")
