"""A stock by age in its starting year. The first age is the age at recruitment, and the last is a plus group."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s

REQUIRED = ("n", "f", "m", "weight", "maturity")
OPTIONAL = ("catch_weight", "f_before_spawning", "m_before_spawning")


@dataclass(frozen=True, eq=False)
class AgeStructure:
    """Each array is a column, so that it broadcasts over runs. Mortality is per year."""

    first_age: int
    numbers: Float64s
    selection: Float64s
    m: Float64s
    weight: Float64s
    maturity: Float64s
    catch_weight: Float64s
    f_before_spawning: Float64s
    m_before_spawning: Float64s

    @classmethod
    def from_table(cls, at_age: pd.DataFrame, f_ages: tuple[int, int] | None) -> "AgeStructure":
        """Selection is `f` scaled to a mean of 1 over `f_ages`; without them, `f` as it is."""
        _check(at_age)
        table = at_age.sort_index()
        mean = mean_f(table, f_ages) if f_ages else 1.0
        columns = {name: table[[name]].to_numpy(dtype=float) for name in (*REQUIRED, *OPTIONAL) if name in table}
        return cls.from_columns(int(table.index[0]), columns | {"f": columns["f"] / mean})

    @classmethod
    def from_columns(cls, first_age: int, columns: Mapping[str, Float64s]) -> "AgeStructure":
        """From arrays with a row for each age, unchecked."""
        none = np.zeros_like(columns["n"])
        return cls(
            first_age=first_age,
            numbers=columns["n"],
            selection=columns["f"],
            m=columns["m"],
            weight=columns["weight"],
            maturity=columns["maturity"],
            catch_weight=columns.get("catch_weight", columns["weight"]),
            f_before_spawning=columns.get("f_before_spawning", none),
            m_before_spawning=columns.get("m_before_spawning", none),
        )

    def ssb(self, numbers: Float64s, f: Float64s) -> Float64s:
        """At spawning time, which is 1 January unless some mortality comes before it."""
        per_fish = self.weight * self.maturity * np.exp(-self.m * self.m_before_spawning)
        if self.f_before_spawning.any():
            per_fish = per_fish * np.exp(-self.selection * self.f_before_spawning * f)
        return _total(per_fish, numbers)

    def biomass(self, numbers: Float64s) -> Float64s:
        return _total(self.weight, numbers)

    def fish(self, numbers: Float64s, f: Float64s) -> tuple[Float64s, Float64s]:
        """The year's catch in weight (Baranov's equation), and each age's survivors."""
        z, dying = self._deaths(f)
        return _total(self.catch_weight * self.selection * f / z * dying, numbers), numbers * (1 - dying)

    def catch_and_slope(self, numbers: Float64s, f: Float64s) -> tuple[Float64s, Float64s]:
        """The catch, and its derivative by F."""
        z, dying = self._deaths(f)
        open_to_fishing, share = self.catch_weight * self.selection * numbers / z, dying / z
        slope = open_to_fishing * (share * self.m + self.selection * f * (1 - dying))
        return f * _total(dying, open_to_fishing), slope.sum(axis=0)

    def _deaths(self, f: Float64s) -> tuple[Float64s, Float64s]:
        z = self.selection * f + np.maximum(self.m, 1e-12)  # so that M = F = 0 is no division by zero
        return z, -np.expm1(-z)


def _total(per_fish: Float64s, numbers: Float64s) -> Float64s:
    return per_fish[:, 0] @ numbers if per_fish.shape[1] == 1 else np.einsum("ar,ar->r", per_fish, numbers)


def mean_f(at_age: pd.DataFrame, ages: tuple[int, int]) -> float:
    """The unweighted mean of F over these ages, both included."""
    if not (set(ages) <= set(at_age.index) and ages[0] <= ages[1] and at_age["f"].loc[ages[0] : ages[1]].any()):
        raise InputError(
            f"F cannot be averaged over ages {ages[0]} to {ages[1]}",
            f"Choose ages that are fished, from {at_age.index.min()} to {at_age.index.max()}.",
        )
    return float(at_age["f"].loc[ages[0] : ages[1]].mean())


def _check(at_age: pd.DataFrame) -> None:
    if missing := [name for name in REQUIRED if name not in at_age]:
        raise InputError(f"the data at age lack {', '.join(missing)}", f"A projection needs {', '.join(REQUIRED)}.")
    ages = np.sort(at_age.index)
    if len(ages) < 2 or (np.diff(ages) != 1).any():
        raise InputError("the data at age need two or more ages in a row, each once", f"They have ages {ages}.")
    for name in at_age.columns.intersection([*REQUIRED, *OPTIONAL]):
        is_share = name in ("maturity", "f_before_spawning", "m_before_spawning")
        wrong = at_age[name][~at_age[name].between(0, 1 if is_share else 1e300)]
        if len(wrong):
            raise InputError(
                f"{name} at age {wrong.index[0]} is {'missing' if pd.isna(wrong.iloc[0]) else wrong.iloc[0]}",
                f"Give a number from 0{' to 1' if is_share else ' up'}.",
            )
    if not (at_age["f"].any() and (at_age["n"] * at_age["weight"] * at_age["maturity"]).any()):
        raise InputError("the data at age have no spawners, or no age that is fished", "Check n, f and maturity.")
    if ages[0] == 0 and at_age.loc[0, "maturity"] > 0:
        raise InputError("fish of age 0 are mature, so that recruits would spawn themselves", "Set maturity at 0 to 0.")
