"""The series that regimes are fitted to, from a summary table or from data at age."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from drifter.errors import InputError
from drifter.stock.at_age import DataAtAge, read_at_age
from drifter.stock.regimes.stock_weights import correct_stock_weights
from drifter.stock.summary import StockSummary
from drifter.stock.summary_table import Source
from drifter.stock.units import individuals_in, tonnes_in
from drifter.tables.headings import key
from drifter.tables.numbers import parse_either
from drifter.tables.reader import read_table

_CATCH_FILES = ("catch", "catches", "totalcatch", "yield", "landings")


@dataclass(frozen=True)
class ProductionSeries:
    """Total biomass and catch in one unit, and SSB over total biomass where it is known."""

    biomass: pd.Series
    catch: pd.Series
    ssb_share: pd.Series | None
    unit: str | None
    notes: list[str] = field(default_factory=list)


def catch_file_in(folder: Path) -> Path:
    """The table of yearly catches in a folder of data at age."""
    files: Mapping[str, Path] = {key(path.stem): path for path in sorted(folder.iterdir()) if path.is_file()}
    for name in _CATCH_FILES:
        if name in files:
            return files[name]
    raise InputError(
        f'{folder} has no file of yearly catches, such as "catch.csv"',
        f"Give a table of them, and the folder as `at_age={str(folder)!r}`.",
    )


def read_production(
    summary: StockSummary,
    at_age: Source | None,
    survey_weight: float | str | Path | None,
    first: int | None,
    last: int | None,
) -> ProductionSeries:
    """`survey_weight` is a number, perhaps as text, or the path of a table of year and weight."""
    if at_age is not None:
        return _from_ages(summary, read_at_age(at_age), _survey_weight(survey_weight), first, last)
    if survey_weight is not None:
        raise InputError("`survey_weight` corrects weights at age, and there are none", "Give them with `at_age`.")
    if not summary.has("total_biomass"):
        raise summary.table.error(
            f"there is no total biomass for {summary.name}, and surplus production needs it",
            "Name its column with `columns={'total_biomass': HEADING}`, "
            "or give numbers and weights with `at_age=PATH`.",
            "For the hockey stick alone, give only `recruitment_breaks`.",
        )
    return _from_summary(summary, first, last)


def _survey_weight(given: float | str | Path | None) -> float | pd.Series | None:
    if not isinstance(given, str | Path):
        return given
    if (weight := parse_either(str(given))) is not None:
        return weight
    table = read_table(given, expect=("year", "weight"))
    year = table.require("year")
    years = pd.Index(year.numbers(minimum=0, maximum=9999, whole=True).astype(int))
    year.refuse(years.duplicated(), "is a duplicate year", "Remove one of the rows.")
    return pd.Series(table.require("weight", "survey weight", "w").numbers(positive=True, allow_missing=True), years)


def _from_summary(summary: StockSummary, first: int | None, last: int | None) -> ProductionSeries:
    """For the production of the years `first` to `last`, which needs the biomass of the year after."""
    biomass = summary.values("total_biomass", first, last and last + 1, positive=True)
    catch = summary.values("catch", int(biomass.index[0]), last, like="total_biomass")
    share = summary.values("ssb", allow_gaps=True, like="total_biomass") / biomass if summary.has("ssb") else None
    return ProductionSeries(biomass, catch, share, summary.unit("total_biomass"))


def _from_ages(
    summary: StockSummary, ages: DataAtAge, survey_weight: float | pd.Series | None, first: int | None, last: int | None
) -> ProductionSeries:
    """Total biomass as Σ N·W. With a `survey_weight`, W is corrected from the catch weights."""
    if not ages.yearly:
        raise InputError(f"{ages.source} has no years", "Total biomass needs numbers and weights at age by year.")
    of_catch = "catch_weight" in ages.matrices and (survey_weight is not None or "weight" not in ages.matrices)
    weighed = "catch_weight" if of_catch else "weight"
    numbers, weights = ages.aligned("n", weighed, first=first, last=last and last + 1)
    in_tonnes = (individuals_in(ages.unit("n")) or 1e3) * (tonnes_in(ages.unit(weighed)) or 1e-3)
    factor = in_tonnes / (tonnes_in(summary.unit("catch")) or 1.0)
    notes = ["Total biomass is Σ N·W. Where no unit is stated, N is in thousands, W in kg and the catch in tonnes."]
    if survey_weight is not None:
        weights = correct_stock_weights(weights, survey_weight)
        notes.append(f"The weights are corrected to 1 January from {weighed}, with a survey weight at the first age.")
    elif of_catch:
        notes.append("Catch weights stand for stock weights, which overstates the biomass: see `survey_weight`.")
    biomass = (numbers * weights).sum(axis=1) * factor
    share = None
    if summary.has("ssb"):
        share = summary.values("ssb", allow_gaps=True, like="catch") / biomass
    elif "maturity" in ages.matrices:
        maturity = ages.aligned("n", "maturity", allow_missing=True)[1].reindex_like(numbers)
        share = (numbers * weights * maturity).sum(axis=1, skipna=False) * factor / biomass
    catch = summary.values("catch", int(biomass.index[0]), last)
    return ProductionSeries(biomass, catch, share, summary.unit("catch"), [*ages.notes(), *notes])
