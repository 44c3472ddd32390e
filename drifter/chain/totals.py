"""A stock's yearly totals from its data at age."""

import numpy as np
import pandas as pd

from drifter.errors import InputError
from drifter.stock.at_age import DataAtAge
from drifter.stock.projection.age_structure import OPTIONAL, REQUIRED, AgeStructure


def by_quantity(data: DataAtAge, last: int | None = None) -> dict[str, pd.DataFrame]:
    """The matrices of years by ages that a projection uses, all of one shape."""
    names = [*REQUIRED, *(name for name in OPTIONAL if name in data.matrices)]
    return dict(zip(names, data.aligned(*names, last=last, allow_missing=True), strict=True))


def yearly_totals(data: DataAtAge, age: int | None = None) -> pd.DataFrame:
    """recruitment, ssb, total_biomass and catch, from `age` or the first age up; NaN where a value is missing."""
    matrices = {name: matrix.loc[:, age:] for name, matrix in by_quantity(data).items()}
    numbers = matrices["n"]
    if age is not None and age not in numbers.columns[:-1]:
        raise InputError(
            f"{data.source} covers ages {data.matrices['n'].columns[0]}-{data.matrices['n'].columns[-1]}, "
            f"but the recruits are of age {age}",
            "Give every quantity from that age on, or correct the age.",
        )
    # Years stand where a projection has runs.
    population = AgeStructure.from_columns(
        int(numbers.columns[0]), {name: matrix.to_numpy().T for name, matrix in matrices.items()}
    )
    n, once = population.numbers, np.ones(1)
    totals = {
        "recruitment": n[0],
        "ssb": population.ssb(n, once),
        "total_biomass": population.biomass(n),
        "catch": population.fish(n, once)[0],
    }
    return pd.DataFrame(totals, numbers.index)
