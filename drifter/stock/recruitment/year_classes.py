"""Spawners and their recruits, side by side."""

import pandas as pd

from drifter.errors import InputError


def pair_year_classes(
    ssb: pd.Series, recruits: pd.Series, age: int, covariates: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Pair each year's SSB and covariates with the recruits counted `age` years later.

    All are indexed by year. The result is indexed by year class, and has those for which nothing is missing.
    """
    columns = {"ssb": ssb, "recruits": recruits.set_axis(recruits.index - age)}
    for name, values in covariates.items() if covariates is not None else ():
        if name in columns:
            raise InputError(f'a covariate cannot be called "{name}"', "Give its column another heading.")
        columns[str(name)] = values
    if age < 0:
        raise InputError(f"the age at recruitment cannot be {age}", "Give it in whole years, from 0.")
    for name, values in columns.items():
        if values.index.has_duplicates:
            raise InputError(f"{name} has more than one value in a year", "Keep one stock and one assessment.")
    return pd.DataFrame(columns).dropna().sort_index().rename_axis("year_class")
