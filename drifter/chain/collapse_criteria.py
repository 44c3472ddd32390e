"""What projected paths are judged by: a threshold of biomass, and a definition of collapse."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from drifter.chain.result import (
    Remarks,
)
from drifter.chain.settings import MOST_PROJECTED_VALUES, StockSettings, how_to_set
from drifter.collapse.definitions import Definition, find_definition
from drifter.collapse.probability import collapse_probability
from drifter.collapse.reference_points import in_the_unit_of, lacking, needed_by
from drifter.collapse.rules import years_ahead
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s

Lookup = Callable[[str], float | None]  # the stock's reference points and generation time, by name
JUDGED = "judged"  # paths that the definition of collapse takes in place of those that are reported


@dataclass(frozen=True)
class CollapseCriteria:
    threshold: float | None
    definition: Definition
    series: str
    """The projected quantity that the definition judges."""
    references: Mapping[str, float]

    @classmethod
    def of(cls, threshold: float | None, definition: Definition, reference: Lookup, measure: str) -> "CollapseCriteria":
        """`measure` is the quantity that stands for SSB."""
        needed, _ = needed_by(definition, reference)
        if "ssbmsy" in needed:
            needed["msy_btrigger"] = needed.pop("ssbmsy") / 2
        series = {"ssb": measure, "total_biomass": "biomass", "catch": "yield"}[definition.series]
        return cls(threshold, definition, series, needed)

    @property
    def look_ahead(self) -> int:
        return years_ahead(self.definition, self.references.get("generation_time"))

    def collapse(self, history: pd.DataFrame, paths: Mapping[str, Float64s], start: int) -> pd.DataFrame:
        """The probability in each year, and in any year so far."""
        values, name = paths.get(JUDGED, paths[self.series]), self.definition.series
        future = pd.DataFrame(values.T, columns=start + np.arange(len(values)), copy=False)
        found = collapse_probability(
            {name: history[self.series]}, {name: future}, self.definition, reference_points=self.references
        )
        return found[["probability", "cumulative"]].set_axis(["collapse", "collapse_so_far"], axis=1)


def choose_definition(settings: StockSettings, default: str, reference: Lookup, series: Collection[str]) -> Definition:
    """The definition of collapse, if a stock with these series and reference points can be judged by it."""
    definition = find_definition(settings.definition or default)
    needed, missing = needed_by(definition, reference)
    if definition.series not in series:
        missing.insert(0, definition.series)
    if missing:
        where = how_to_set("generation_time") if missing == ["generation_time"] else "a column in the stock's table"
        raise InputError(
            f"definition {definition.id} of collapse is not evaluable: there is {lacking(missing)}",
            f"Give it with {where}, or choose another with {how_to_set('definition')}; 3 needs only the biomass.",
        )
    years = settings.horizon + years_ahead(definition, needed.get("generation_time"))
    if settings.runs * years > MOST_PROJECTED_VALUES:
        raise InputError(
            f"{settings.runs:,} runs of {years} years are too many to hold",
            f"Those are the horizon and the years that the definition of collapse looks ahead. "
            f"Set {how_to_set('runs')} to at most {MOST_PROJECTED_VALUES // years:,}.",
        )
    return definition


def choose_threshold(settings: StockSettings, blim: float | None, past: pd.Series, remarks: Remarks) -> float | None:
    threshold = settings.threshold or blim
    if threshold is None:
        remarks.warnings.append(f"the table has no Blim, so no risk is given; set one with {how_to_set('threshold')}")
    elif not in_the_unit_of(past, threshold):
        raise InputError(
            f"the threshold of {threshold:g} seems not to be in the stock's unit: "
            f"its biomass runs from {past.min():g} to {past.max():g}",
            f"Give it in that unit with {how_to_set('threshold')}.",
        )
    return threshold
