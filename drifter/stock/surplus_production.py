"""Surplus production from an assessment, and the checks that its users share."""

import numpy as np
import pandas as pd

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.stock.summary import year_ranges

MOST_YEARS = 1000
_HARVEST_RATES = (0.002, 5.0)  # a usual catch over biomass outside these points to different units


def yearly(values: pd.Series, name: str, *, positive: bool = False) -> pd.Series:
    """A series from its first to its last value, in order. A gap, a repeated year or a negative value is refused."""
    known = pd.to_numeric(pd.Series(values), errors="coerce").astype(float)[pd.notna(np.asarray(values))].sort_index()
    years = pd.to_numeric(known.index, errors="coerce")
    if known.empty or years.hasnans or (years % 1 != 0).any() or years.has_duplicates:
        raise InputError(f"{name} is not a series with one value a year", "Index it by year, for one stock.")
    known.index = pd.Index(years.astype(int), name="year")
    if known.index[-1] - known.index[0] >= MOST_YEARS:
        raise InputError(f"{name} spans more than {MOST_YEARS} years", "Check its first and last year.")
    if missing := sorted(set(range(known.index[0], known.index[-1])) - set(known.index)):
        raise InputError(f"{name} has no value for {year_ranges(missing)}", "Fill in the gap, or keep one side of it.")
    wrong = ~np.isfinite(known) | (known <= 0 if positive else known < 0)
    if wrong.any():
        needed = "above zero" if positive else "of zero or more"
        raise InputError(f"{name} of {wrong.idxmax()} is {known[wrong].iloc[0]:g}", f"Give a number {needed}.")
    return known


def surplus_production(biomass: pd.Series, catch: pd.Series) -> pd.DataFrame:
    """biomass, catch, production SP[y] = B[y+1] − B[y] + C[y] and rate SP/B, for the years that have them all."""
    years = pd.DataFrame({"biomass": biomass, "catch": catch, "production": biomass.shift(-1) - biomass + catch})
    years = years.dropna().rename_axis("year")
    fished = years[years["catch"] > 0]
    harvest = (fished["catch"] / fished["biomass"]).median()
    if harvest < _HARVEST_RATES[0] or harvest > _HARVEST_RATES[1]:
        raise InputError(
            f"the catch is usually {harvest:.3g} times the biomass, so the two are not in the same unit",
            'Give both as masses in one unit, or put each unit in its heading, as in "catch (t)" and "biomass (kt)".',
            "A relative index cannot stand for the biomass here: `drifter stock spict` takes one.",
        )
    return years.assign(rate=years["production"] / years["biomass"])


def regress(x: Float64s, y: Float64s) -> tuple[float, float, float, float]:
    """The least-squares line: its slope, and the sums of squares of its residuals, of x and of y about their means."""
    x, y = x - x.mean(), y - y.mean()
    slope = float(x @ y / (x @ x))
    return slope, float(np.square(y - slope * x).sum()), float(x @ x), float(y @ y)
