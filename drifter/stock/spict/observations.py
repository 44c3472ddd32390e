"""The catches and indices of one stock, and a yearly covariate."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from drifter.errors import InputError

CATCH = "catch"
FEWEST = 5  # catches, index values, and years of a covariate
INSTANT = 1e-6  # years; times closer than this are the same


@dataclass(frozen=True, eq=False)
class Observations:
    """Arrays with one entry for each value, in order of time. A catch of zero is a closure."""

    names: list[str]  # "catch", then the indices
    series: np.ndarray  # the place in `names`
    time: np.ndarray
    interval: np.ndarray  # years; 0 for an index
    value: np.ndarray
    sd_factor: np.ndarray
    name: str = "stock"
    unit: str | None = None  # of catch, and so of biomass
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def is_catch(self) -> np.ndarray:
        return self.series == 0

    @property
    def end(self) -> np.ndarray:
        return self.time + self.interval

    @property
    def is_enough(self) -> bool:
        return min((self.value[self.is_catch] > 0).sum(), (~self.is_catch).sum()) >= FEWEST

    def frame(self) -> pd.DataFrame:
        columns = {name: getattr(self, name) for name in ("time", "interval", "value", "sd_factor")}
        return pd.DataFrame({"series": pd.Categorical.from_codes(self.series, self.names), **columns})


@dataclass(frozen=True, eq=False)
class Covariate:
    """A yearly series that acts on log m, in standard deviations from its mean over the fitted years."""

    values: pd.Series
    mean: float
    sd: float

    def standardised(self, values: np.ndarray) -> np.ndarray:
        """A missing value counts as the mean."""
        return np.nan_to_num((values - self.mean) / self.sd)

    def at(self, times: np.ndarray) -> np.ndarray:
        return self.standardised(self.values.reindex(year_of(times)).to_numpy())


def year_of(times: float | np.ndarray) -> np.ndarray:
    return np.floor(times + INSTANT).astype(int)


def fitted_years(data: Observations) -> np.ndarray:
    """The years whose productivity the data can tell of."""
    return np.arange(int(year_of(data.time.min())), int(np.ceil(data.end.max() - INSTANT)))


def covariate_from(values: pd.Series, data: Observations) -> Covariate:
    years = np.asarray(pd.to_numeric(values.index, errors="coerce"), dtype=float)
    numbers = pd.to_numeric(values, errors="coerce").to_numpy(float, na_value=np.nan)
    if (years % 1 != 0).any() or len(set(years)) < len(years):
        raise InputError("the covariate is not a series with one value a year", "Index it by year, each year once.")
    if (wrong := ~np.isfinite(numbers) & values.notna().to_numpy()).any():
        raise InputError(f"the covariate of {years[wrong][0]:g} is not a finite number", "Correct it, or leave it out.")
    series = pd.Series(numbers, years.astype(int), name=values.name or "covariate").dropna().sort_index()
    span = fitted_years(data)
    used = series.reindex(span).dropna()
    if len(used) < FEWEST:
        raise InputError(
            f"the covariate has {len(used)} values in the stock's years, {span[0]}-{span[-1]}",
            f"Its effect needs at least {FEWEST}. Check its years.",
        )
    if used.std() <= 1e-12 * used.abs().max():
        raise InputError("the covariate is the same in every year, so it can explain nothing", "Leave it out.")
    return Covariate(series, float(used.mean()), float(used.std()))
