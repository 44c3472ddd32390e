"""The four methods, fitted to the assessed years."""

from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from drifter.errors import InputError, suggestion
from drifter.stock.reconstruction.paths import FittedMethod
from drifter.stock.reconstruction.rates import RateModel, fit_rate
from drifter.stock.reconstruction.schaefer import fit_schaefer
from drifter.stock.surplus_production import surplus_production, yearly

METHODS = ("constant", "linear", "log", "schaefer")
FEWEST_YEARS = 5
_OTHER_NAMES = {"logarithmic": "log"}


def method_names(methods: str | Sequence[str]) -> list[str]:
    """The methods asked for, each once and in the usual order."""
    asked = [name.strip().lower() for name in ([methods] if isinstance(methods, str) else methods)]
    asked = [_OTHER_NAMES.get(name, name) for name in asked]
    for name in asked or [""]:
        if name not in METHODS:
            raise InputError(f'"{name}" is not a method of reconstruction', suggestion(name, METHODS))
    return [name for name in METHODS if name in asked]


def fit_models(
    methods: list[str], biomass: pd.Series, catch: pd.Series, f: pd.Series | None, period: tuple[int, int]
) -> dict[str, FittedMethod]:
    """Without `f` in the period, the Schaefer model takes the catch over the year's mean biomass for it."""
    first, last = period
    years = surplus_production(biomass, catch).loc[first:last]
    if len(years) < FEWEST_YEARS:
        raise InputError(
            f"{first}-{last} has surplus production for {len(years)} years, and a fit needs {FEWEST_YEARS}",
            "A year needs its catch, its assessed biomass and the next year's. Choose a longer period.",
        )
    models: dict[str, FittedMethod] = {method: fit_rate(method, years) for method in methods if method != "schaefer"}
    if "schaefer" in methods:
        given = None if f is None else f[f.index.isin(range(first, last + 1))].dropna()
        effort = 2 * catch / (biomass + biomass.shift(-1)) if given is None or given.empty else yearly(given, "F")
        known = pd.DataFrame({"biomass": biomass, "catch": catch, "f": effort}).sort_index().loc[first:last].dropna()
        if len(known) < FEWEST_YEARS:
            raise InputError(
                f"{first}-{last} has F for {len(known)} years, and the Schaefer method needs {FEWEST_YEARS}",
                "Choose another period, remove the column of F, or leave the method out.",
            )
        models["schaefer"] = fit_schaefer(known)
    return models


def fits_table(models: dict[str, FittedMethod]) -> pd.DataFrame:
    columns = ["n", "a", "b", "r2", "m", "b_inf", "q", "b_first", "rss", "sigma"]
    return pd.DataFrame([asdict(model) for model in models.values()]).set_index("method").reindex(columns=columns)


def fit_warnings(models: dict[str, FittedMethod]) -> list[str]:
    warnings = []
    for method, model in models.items():
        if isinstance(model, RateModel) and model.a > 0:
            warnings.append(f"{method}: the production rate rises with biomass, against the method's premise.")
        elif not isinstance(model, RateModel) and model.at_a_limit:
            warnings.append(f"{method}: a parameter ran to the end of its range, so the data do not determine the fit.")
    return warnings
