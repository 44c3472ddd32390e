"""The stock at the start of a projection, from data at age, in the units of the summary table."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from drifter.chain.result import (
    Remarks,
)
from drifter.chain.settings import StockSettings, how_to_set
from drifter.chain.totals import by_quantity, yearly_totals
from drifter.errors import InputError
from drifter.stock.at_age import DataAtAge
from drifter.stock.projection.age_structure import AgeStructure, mean_f
from drifter.stock.summary import StockSummary, year_ranges
from drifter.stock.summary_headings import label

AVERAGED_YEARS = 3
TOLERATED_MISMATCH = 0.1  # between the table's SSB and that of the numbers at age


@dataclass(frozen=True, eq=False)
class InitialStock:
    year: int
    at_age: pd.DataFrame
    """As `Projection` takes it, with `f` scaled so that F multiplies it."""
    present_f: float


def initial_stock(
    settings: StockSettings, summary: StockSummary, data: DataAtAge, age: int, remarks: Remarks
) -> InitialStock:
    ssb = summary.values("ssb", allow_gaps=True).dropna()
    year = settings.start or _last_year_with_numbers(data, age, int(ssb.index[-1]))
    at_age, averaged = _at_age(data, year, age)
    try:
        population = AgeStructure.from_table(at_age, None)
    except InputError as error:
        raise InputError(f"{data.source}: {error.args[0]}", *error.args[1:]) from None
    if not data.yearly and settings.start is None:
        year, why = _recognised_year(population, summary, ssb) or (year, "the table's last year")
        remarks.notes.append(f"The numbers at age are taken to be those of {year}, {why}; see {how_to_set('start')}.")
    if not ssb.index[0] < year <= ssb.index[-1] + 1:
        raise summary.table.error(
            f"a projection from {year} does not join on to its SSB of {ssb.index[0]}-{ssb.index[-1]}",
            f"Give the year of the numbers at age with {how_to_set('start')}, at most {ssb.index[-1] + 1}.",
        )
    if data.yearly:
        remarks.notes.append(f"F at age, M, weights and maturity are the means of {year_ranges(averaged)}.")
    table_f = summary.values("f", allow_gaps=True).dropna() if summary.has("f") else pd.Series()
    scale = _f_scale(settings, summary, at_age, table_f.reindex(averaged), remarks)
    recent_f = table_f.reindex(range(year - AVERAGED_YEARS, year)).dropna()
    present_f = float(recent_f.mean()) if not data.yearly and recent_f.any() else scale
    start = InitialStock(year, at_age.assign(f=at_age["f"] / scale), present_f)
    return _in_table_units(start, summary, ssb, data, remarks)


def _recognised_year(population: AgeStructure, summary: StockSummary, ssb: pd.Series) -> tuple[int, str] | None:
    """The year that has the recruits or the SSB of numbers that carry no year, in any multiple of their unit."""
    for name, own, series in (
        ("recruits", population.numbers[0, 0], summary.values("recruitment", allow_gaps=True)),
        ("SSB", population.ssb(population.numbers, np.ones(1))[0], ssb),
    ):
        ratio = np.log10(max(own, 1e-300) / series[series > 0])
        if len(alike := ratio.index[np.abs(ratio - 3 * np.round(ratio / 3)) < 2e-5]) == 1:
            return int(alike[0]), f"whose {name} they give"
    return None


def _last_year_with_numbers(data: DataAtAge, age: int, last_assessed: int) -> int:
    if not data.yearly:
        return last_assessed
    (numbers,) = data.aligned("n", last=last_assessed + 1, allow_missing=True)
    complete = numbers.loc[:, age:].dropna().index
    return int(complete[-1] if len(complete) else numbers.index[-1])


def _at_age(data: DataAtAge, year: int, age: int) -> tuple[pd.DataFrame, list[int]]:
    """The numbers of `year`; all else is the mean of the years just before."""
    matrices = by_quantity(data, year if data.yearly else None)
    shared = matrices["n"].index
    averaged = (shared[shared < year] if shared[0] < year else shared)[-AVERAGED_YEARS:]
    at_age = pd.DataFrame({name: matrix.loc[averaged].mean() for name, matrix in matrices.items()})
    if data.yearly:
        if year not in data.matrices["n"].index:
            raise InputError(f"{data.source} has no numbers at age for {year}", f"Change {how_to_set('start')}.")
        at_age["n"] = data.matrices["n"].loc[year]
    if age not in at_age.index[:-1]:
        raise InputError(
            f"{data.source} covers ages {at_age.index[0]}-{at_age.index[-1]}, but the recruits are of age {age}",
            f"Give every quantity from that age on, or correct {how_to_set('recruitment_age')}.",
        )
    return at_age.loc[age:], averaged.tolist() if data.yearly else []


def _f_scale(
    settings: StockSettings, summary: StockSummary, at_age: pd.DataFrame, table_f: pd.Series, remarks: Remarks
) -> float:
    """The one F that stands for this F at age."""
    stated = summary.table.find("FAge")
    words = " ".join([summary.taken.get("f", ""), *(stated.text()[:1] if stated else ())])
    named = re.search(r"(\d{1,2}) ?(?:[-–_. ]|to) ?(\d{1,2})", words)
    ages = settings.f_ages or ((int(named[1]), int(named[2])) if named else None)
    if ages is None and table_f.notna().all() and table_f.any():
        remarks.notes.append("F is on the scale of the table's F.")
        return float(table_f.mean())
    if ages is None:
        fished = at_age.index[at_age["f"] >= at_age["f"].max() / 2]
        ages = int(fished[0]), int(fished[-1])
        remarks.warnings.append(f"the ages that F is averaged over are assumed; give them with {how_to_set('f_ages')}")
    remarks.notes.append(f"F is the mean over ages {ages[0]}-{ages[1]}.")
    return mean_f(at_age, ages)


def _in_table_units(
    start: InitialStock, summary: StockSummary, ssb: pd.Series, data: DataAtAge, remarks: Remarks
) -> InitialStock:
    """Assessments mix thousands with millions and tonnes with kt. The table's own values show which is meant."""
    at_age, table = (
        start.at_age.copy(),
        pd.DataFrame({"recruitment": summary.values("recruitment", allow_gaps=True), "ssb": ssb}),
    )
    if data.yearly:
        own = yearly_totals(data, int(at_age.index[0])).loc[: start.year]
    else:
        population = AgeStructure.from_table(at_age, None)
        own_ssb = population.ssb(population.numbers, np.array([start.present_f]))
        own = pd.DataFrame({"recruitment": population.numbers[0], "ssb": own_ssb}, [start.year])
        table = table.reindex(range(start.year - 1, start.year + 1)).ffill()  # the start may follow the last year
    ratios = (own[table.columns].where(own > 0) / table.where(table > 0)).dropna()
    if not len(ratios):
        raise InputError(
            f"{data.source} and the stock's table have no year up to {start.year} with recruits and SSB in both",
            f"One is needed to match their units. Check {how_to_set('start')}.",
        )
    year, ratio = ratios.index[-1], ratios.iloc[-1]
    factor = 1000.0 ** -np.round(np.log10(ratio) / 3)
    at_age["n"] *= factor["recruitment"]
    at_age[at_age.columns.intersection(["weight", "catch_weight"])] *= factor["ssb"] / factor["recruitment"]
    if (factor != 1).any():
        remarks.notes.append(
            f"To meet the table's units, numbers at age are multiplied by {factor['recruitment']:g} "
            f"and biomass by {factor['ssb']:g}."
        )
    remedy = "Check that both are of one assessment and year"
    for name, more in (("ssb", ", and give f_before_spawning and m_before_spawning if any"), ("recruitment", "")):
        left = ratio[name] * factor[name]
        mismatch = f"the data at age give {left:.2f} times the table's {label(name)} of {year}"
        if name == "ssb" and not 1 / 3 < left < 3:
            raise InputError(f"{data.source}: {mismatch}", f"{remedy}{more}.")
        if abs(left - 1) > TOLERATED_MISMATCH and year in ssb.index:
            remarks.warnings.append(f"{mismatch}, so the projection does not join its history. {remedy}{more}")
    return InitialStock(start.year, at_age, start.present_f)
