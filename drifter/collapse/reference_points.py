"""The reference points and the generation time that definitions need."""

import math
from collections.abc import Callable, Mapping

import pandas as pd

from drifter.collapse.definitions import Definition
from drifter.errors import InputError, suggestion
from drifter.stock.summary_headings import label

LONGEST_GENERATION = 100  # years
_OTHER_UNIT = 100
GIVEN_AS = ("blim", "bpa", "msy_btrigger", "tbmsy", "msy", "generation_time")


def checked(references: Mapping[str, float | None]) -> dict[str, float]:
    """Those that the user gave, if they are possible."""
    given = {name: float(value) for name, value in references.items() if value is not None}
    for name, value in given.items():
        if name not in GIVEN_AS:
            raise InputError(f'"{name}" is not a reference point', suggestion(name, GIVEN_AS))
        if not 0 < value < math.inf:
            raise InputError(f"{label(name)} is {value:g}", "Give a number above zero.")
        if name == "generation_time" and value > LONGEST_GENERATION:
            raise InputError(f"the generation time is {value:g}", f"Give it in years, up to {LONGEST_GENERATION}.")
    return given


def needed_by(definition: Definition, lookup: Callable[[str], float | None]) -> tuple[dict[str, float], list[str]]:
    """The values that a definition needs, and the names of those that `lookup` does not have."""
    found: dict[str, float | None] = {}
    if definition.reference == "ssbmsy":  # ICES gives none; twice MSY Btrigger, or else Bpa, stands in for it
        trigger = lookup("msy_btrigger") or lookup("bpa")
        found["ssbmsy" if trigger else "msy_btrigger"] = trigger and 2 * trigger
    elif definition.reference in GIVEN_AS:
        found[definition.reference] = lookup(definition.reference)
    if definition.needs_generation_time:
        found["generation_time"] = lookup("generation_time")
    return {name: value for name, value in found.items() if value}, [name for name in found if not found[name]]


def lacking(names: list[str]) -> str:
    """Why a definition is not evaluable."""
    return "no " + " and no ".join(map(label, names))


def in_the_unit_of(series: pd.Series, point: float) -> bool:
    """Whether a reference point lies near enough to its series' range to be on the same scale."""
    return bool(series.min() / _OTHER_UNIT <= point <= series.max() * _OTHER_UNIT)
