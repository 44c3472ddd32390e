"""The yearly drift index as a covariate, and the sets of years to project under."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from drifter.chain.settings import how_to_set
from drifter.errors import InputError
from drifter.stock.summary import year_ranges
from drifter.store.names import REFERENCE
from drifter.tables.reader import read_table

DRIFT = "drift"  # the covariate's name
ALL_YEARS = "all years"
RECENT_YEARS = 5
LEAST_RELIABILITY = 0.5  # below it, correcting for sampling error would mostly magnify noise
MOST_VARIANTS = 100


def read_index(source: Path | str | pd.DataFrame) -> pd.DataFrame:
    """variant, year, index and standard_error. In a table of two columns, the index may have any heading."""
    table = read_table(source, expect=("year", "year class", "index"))
    year = table.require("year", "year class", "cohort")
    others = [column for column in table.columns if column is not year and column.heading]
    index = others[0] if len(others) == 1 else table.require("index", "drift index", "recruitment index", "value")
    error, variant = table.find("standard_error", "se", "std error"), table.find("variant")
    frame = pd.DataFrame(
        {
            "variant": [name or REFERENCE for name in variant.text()] if variant else REFERENCE,
            "year": year.numbers(minimum=0, maximum=9999, whole=True).astype(int),
            "index": index.numbers(allow_missing=True),
            "standard_error": error.numbers(minimum=0, allow_missing=True) if error else np.nan,
        }
    )
    frame["variant"] = frame["variant"].mask(frame["variant"].str.lower() == REFERENCE, REFERENCE)
    year.refuse(frame.duplicated(["variant", "year"]).to_numpy(), "is a duplicate year", "Remove one of the rows.")
    if not (frame["variant"].eq(REFERENCE) & frame["index"].notna()).any():
        remedy = f'Call the variant that really happened "{REFERENCE}".' if variant else "Fill in its values."
        raise table.error("it has no index to fit", remedy)
    if frame["variant"].nunique() > MOST_VARIANTS:
        raise table.error(f"it has more than {MOST_VARIANTS} variants", "Keep those to project under.")
    return frame


def reference_of(index: pd.DataFrame) -> pd.Series:
    return index[index["variant"] == REFERENCE].set_index("year")["index"].dropna().sort_index()


@dataclass(frozen=True, eq=False)
class DriftCovariate:
    """The index as it enters a model: its logarithm about the mean, or else in standard deviations from the mean.

    Sampling error makes a fitted effect too small, by the share of the index's variance that is noise. So each value
    is drawn towards its variant's mean by that share (regression calibration), which leaves the test as it was.
    """

    table: pd.DataFrame
    """The index, with a column `covariate`."""
    scale: str
    reliability: float
    """The share of the reference's variance between years that is not sampling error."""
    warnings: list[str]

    def values(self, variant: str = REFERENCE) -> pd.Series:
        return self.table[self.table["variant"] == variant].set_index("year")["covariate"].rename(DRIFT)

    def cases(self, named: Mapping[str, list[int]]) -> dict[str, pd.Series]:
        """The values to draw future drift from: all years, the poor and good thirds, recent years, and each variant."""
        reference = self.values()
        third = max(round(len(reference) / 3), 1)
        cases = {
            ALL_YEARS: reference,
            "poor years": reference.nsmallest(third).sort_index(),
            "good years": reference.nlargest(third).sort_index(),
            "recent years": reference.tail(min(RECENT_YEARS, len(reference) // 2)),
        }
        for name, years in named.items():
            if absent := sorted(set(years) - set(reference.index)):
                raise InputError(
                    f'the drift years "{name}" include {year_ranges(absent)}, for which there is no index',
                    f"It covers {year_ranges(reference.index.tolist())}. Change {how_to_set('drift_years')}.",
                )
            cases[name] = reference.loc[sorted(set(years))]
        variants = [name for name in self.table["variant"].unique() if name != REFERENCE]
        return cases | {f"variant {name}": self.values(name) for name in variants}

    def beyond_reference(self) -> list[str]:
        """Warnings for the variants whose index lies mostly where the fit has seen none."""
        reference = self.values()
        outside = ~self.table["covariate"].between(reference.min(), reference.max())
        return [
            f'the index of variant "{name}" lies outside the reference\'s range in most years, '
            "so its projection extrapolates the fitted effect"
            for name, share in outside.groupby(self.table["variant"], sort=False).mean().items()
            if share > 0.5
        ]


def drift_covariate(index: pd.DataFrame, scale: str = "auto") -> DriftCovariate:
    """From the columns variant, year, index and standard_error."""
    table = index[["variant", "year", "index", "standard_error"]].dropna(subset="index")
    table = table.sort_values("year", kind="stable", ignore_index=True)
    reference, warnings = reference_of(table), []
    if reference.nunique() < min(max(len(reference), 1), 2):
        raise InputError(
            f"the drift index is {f'{reference.iloc[0]:g}' if len(reference) else 'missing'} in every year, "
            "so it can explain nothing",
            "Check that particles reach the nurseries, and that the ocean differs from year to year.",
        )
    if len(low := reference[reference <= 0]):
        problem = f"the drift index is not above zero in {year_ranges(low.index.tolist())}"
        if scale == "log":
            raise InputError(f"{problem}, and has no logarithm", f'Set {how_to_set("drift_scale")} to "linear".')
        if scale == "auto":
            warnings.append(f"{problem}, so it enters as it is and not as its logarithm")
    if scale == "linear" or len(low):
        scale, x = "linear", (table["index"] - reference.mean()) / reference.std()
        error = table["standard_error"] / reference.std()
    else:
        floor = table["index"][table["index"] > 0].min() / 2
        if (table["index"] < floor).any():
            warnings.append(f"where a variant's index is zero it is taken as {floor:.3g}, half the least other value")
        positive = table["index"].clip(lower=floor)
        scale, x, error = "log", np.log(positive) - np.log(reference).mean(), table["standard_error"] / positive

    groups = table.groupby("variant").groups
    reliability = {name: _reliability(x[rows], error[rows].fillna(0)) for name, rows in groups.items()}
    if reliability[REFERENCE] < LEAST_RELIABILITY:
        warnings.append(
            "more than half of the index's variance between years is sampling error, so its effect may be "
            "understated; release more particles"
        )
    mean = x.groupby(table["variant"]).transform("mean")
    table["covariate"] = mean + table["variant"].map(reliability).clip(lower=LEAST_RELIABILITY) * (x - mean)
    return DriftCovariate(table, scale, reliability[REFERENCE], warnings)


def _reliability(x: pd.Series, error: pd.Series) -> float:
    """One less the share of noise; n − 3 in place of n − 1 makes the estimate unbiased in a short series."""
    spread = float(np.square(x - x.mean()).sum())
    return max(1 - max(len(x) - 3, 0) * float(np.square(error).mean()) / spread, 0.0) if spread else 1.0
