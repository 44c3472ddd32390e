"""Generation time: the mean age of the spawning biomass."""

from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from drifter.errors import InputError
from drifter.stock.at_age import DataAtAge, read_at_age

DataAtAgeSource: TypeAlias = str | Path | pd.DataFrame | DataAtAge


def mean_spawner_age(at_age: DataAtAgeSource) -> pd.DataFrame:
    """Each year's spawning biomass Σ N W Mat and its mean age Σ a N W Mat / Σ N W Mat, from data at age.

    A plus group counts at its own age. Years with a missing value or without spawners are left out.
    """
    data = at_age if isinstance(at_age, DataAtAge) else read_at_age(at_age)
    numbers, weight, maturity = data.aligned("n", "weight", "maturity", allow_missing=True)
    spawners = numbers * weight * maturity
    biomass = spawners.sum(axis=1, skipna=False)
    if not (biomass > 0).any():
        raise InputError(f"{data.source} has no year with spawners and a value at every age", "Fill in the values.")
    spawners, biomass = spawners[biomass > 0], biomass[biomass > 0]
    mean_age = spawners.to_numpy() @ spawners.columns.to_numpy() / biomass
    return pd.DataFrame({"spawning_biomass": biomass, "mean_age": mean_age})


def generation_time(at_age: DataAtAgeSource, ssb: pd.Series | None = None, *, blim: float | None = None) -> float:
    """The generation time in years: the mean age of spawners, over the years before `ssb` first fell below `blim`.

    Fishing lowers that age, hence the early years. All are used if none comes before, or without `ssb` and `blim`.
    """
    ages = mean_spawner_age(at_age)["mean_age"]
    depleted = ssb.index[ssb < blim] if ssb is not None and blim else []
    before = ages[ages.index < min(depleted, default=np.inf)]
    years = float((before if len(before) else ages).mean())
    if years <= 0:
        raise InputError("the data at age have spawners of age 0 only", "Give the generation time itself.")
    return years
