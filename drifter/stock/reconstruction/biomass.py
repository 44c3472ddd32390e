"""From an assessment and older catches to a lengthened series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from drifter.display import Displayed
from drifter.errors import InputError, suggestion
from drifter.stock.reconstruction.methods import METHODS, fit_models, fit_warnings, fits_table, method_names
from drifter.stock.reconstruction.paths import FittedMethod, Step, best_start, bootstrap, path
from drifter.stock.reconstruction.scores import errors_against, inverse_variance_weights, weighted_average
from drifter.stock.surplus_production import surplus_production, yearly

DIRECTIONS = ("backward", "forward")
MOST_REPLICATES = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class Reconstruction(Displayed):
    """Biomass before the first assessed year that was used, in the unit of the assessment.

    `biomass` has each method and their average by year, `lengthened` the whole series, `fits` the parameters,
    `bootstrap` the percentiles and weights, and `errors` the RMSE and MRE in years held back. See `warnings`.
    """

    biomass: pd.DataFrame
    """By year: each method's undisturbed reconstruction, and their weighted `average`."""
    fits: pd.DataFrame
    """By method: its parameters, and how far it got."""
    bootstrap: pd.DataFrame
    """By method and year: share_solved, p05, p50, p95, cv, variance, and the `weight` in the average."""
    errors: pd.DataFrame
    """RMSE and MRE against assessed years that were held back; empty if none were."""
    lengthened: pd.DataFrame
    """By year: `biomass`, assessed where there is an assessment and else the average; `catch`; and `source`."""
    assessed: pd.Series
    """The assessed biomass, with any years that were held back."""
    production: pd.DataFrame
    """The fitted years: biomass, catch, production and rate."""
    models: dict[str, FittedMethod]
    warnings: list[str]
    _drawn_by = "stock.reconstruction_page:of_reconstruction"

    def _caption(self) -> str:
        return f"{self.biomass.index[0]}-{self.biomass.index[-1]} by the methods {', '.join(self.models)}"

    def _table(self) -> pd.DataFrame:
        return self.biomass


def reconstruct_biomass(
    biomass: pd.Series,
    catch: pd.Series,
    f: pd.Series | None = None,
    *,
    years: tuple[int, int] | None = None,
    fit_years: tuple[int, int] | None = None,
    methods: Sequence[str] = METHODS,
    direction: str = "backward",
    first_biomass: float | None = None,
    replicates: int = 5000,
    seed: int = 1,
) -> Reconstruction:
    """Reconstruct biomass back to the first year of `catch`, from assessed biomass (and F) by year.

    Only the assessed `years` (first, last) are used; earlier ones are held back and score the methods. `fit_years` is
    the part of them that is fitted. A "forward" run begins at `first_biomass`, by default the one that ends closest to
    the assessment.
    """
    _check_options(direction, first_biomass, replicates, seed)
    assessed, catch = yearly(biomass, "the biomass", positive=True), yearly(catch, "the catch")
    used = assessed.loc[slice(*_within(years, assessed, "`years`"))]
    period, anchor = _within(fit_years, used, "`fit_years`"), int(used.index[0])
    earlier = catch.loc[: anchor - 1]
    if earlier.empty:
        raise InputError(
            f"there is no catch before {anchor}, the first assessed year, so there is nothing to reconstruct",
            "Add earlier catches (`catch_table=TABLE`), or test the methods by holding assessed years back (`years`).",
        )
    models = fit_models(method_names(methods), used, catch, f, period)
    runs = {
        method: _run(
            model, earlier, float(used.iloc[0]), direction, first_biomass, replicates, [seed, METHODS.index(method)]
        )
        for method, model in models.items()
    }
    table = pd.concat({method: run[0] for method, run in runs.items()}, names=["method"])
    fits = fits_table(models).join(pd.DataFrame({method: run[1] for method, run in runs.items()}).T)
    fits["no_solution_in"] = fits["no_solution_in"].astype("Int64")
    series, variance = (table[name].unstack("method")[list(models)] for name in ("biomass", "variance"))
    kept = series.copy()
    if direction == "forward":  # a run that never reaches the assessment is tied to nothing
        kept.loc[:, fits["no_solution_in"].notna()] = np.nan
        variance = variance.shift(-1).iloc[:1].combine_first(variance.iloc[1:])  # a start has no variance of its own
    weights = inverse_variance_weights(kept, variance)
    series = series.assign(average=weighted_average(kept, weights)).rename_axis(columns=None)
    return Reconstruction(
        series,
        fits,
        table.drop(columns="biomass").assign(weight=weights.unstack()),
        errors_against(assessed, series),
        _lengthened(assessed, series["average"], catch),
        assessed.rename("assessed"),
        surplus_production(used, catch).loc[slice(*period)],
        models,
        [*fit_warnings(models), *_run_warnings(fits, weights, anchor, direction)],
    )


def _check_options(direction: str, start: float | None, replicates: int, seed: int) -> None:
    if direction not in DIRECTIONS:
        raise InputError(f'"{direction}" is not a direction', suggestion(direction, DIRECTIONS))
    if start is not None and (direction != "forward" or not 0 < start < math.inf):
        raise InputError(
            f"`first_biomass={start:g}` cannot be used", "Give a biomass above zero, with `direction='forward'`."
        )
    if not 10 <= replicates <= MOST_REPLICATES:
        raise InputError(f"`replicates` cannot be {replicates}", f"Give 10 to {MOST_REPLICATES:,}.")
    if seed < 0:
        raise InputError(f"`seed` cannot be {seed}", "Give a whole number from 0.")


def _within(asked: tuple[int, int] | None, series: pd.Series, option: str) -> tuple[int, int]:
    first, last = int(series.index[0]), int(series.index[-1])
    if asked is not None and not max(asked[0], first) <= min(asked[1], last):
        raise InputError(f"{option} {asked[0]}-{asked[1]} holds no assessed year", f"Choose within {first}-{last}.")
    return (first, last) if asked is None else (max(asked[0], first), min(asked[1], last))


def _run(
    model: FittedMethod,
    catch: pd.Series,
    assessed: float,
    direction: str,
    start: float | None,
    count: int,
    seed: list[int],
) -> tuple[pd.DataFrame, dict[str, float]]:
    """One method's biomass and bootstrap by year, and what became of its run."""
    catches, years, outcome = catch.to_numpy(), np.append(catch.index, catch.index[-1] + 1), {}
    step: Step
    if direction == "backward":
        step, first, catches, years = model.backward, assessed, catches[::-1], years[::-1]
    else:
        found = best_start(model, catches, assessed)
        step, first = model.forward, start or found.biomass
        outcome = {"start": first, "start_lowest": found.lowest, "start_highest": found.highest}
    biomass = path(step, first, catches)
    if direction == "forward":
        outcome |= {"end": biomass[-1], "miss": biomass[-1] / assessed - 1}
    spread = bootstrap(step, first, catches, model.sigma, count, np.random.default_rng(seed))
    table = spread.assign(biomass=biomass).set_index(pd.Index(years, name="year")).loc[catch.index]
    failed = years[np.isnan(biomass)]
    return table, {"no_solution_in": failed[0] if failed.size else math.nan, **outcome}


def _lengthened(assessed: pd.Series, average: pd.Series, catch: pd.Series) -> pd.DataFrame:
    biomass = assessed.combine_first(average.dropna())
    table = pd.DataFrame({"biomass": biomass, "catch": catch}).sort_index().rename_axis("year")
    source = np.select([table.index.isin(assessed.index), table["biomass"].notna()], ["assessed", "reconstructed"], "")
    return table.assign(source=source)


def _run_warnings(fits: pd.DataFrame, weights: pd.DataFrame, anchor: int, direction: str) -> list[str]:
    warnings = []
    for method, fit in fits.to_dict("index").items():
        if pd.notna(year := fit["no_solution_in"]):
            lost = "it and earlier years are missing. Try `direction='forward'`"
            lost = lost if direction == "backward" else "the method is left out of the average"
            warnings.append(f"{method}: the step to {year} has no solution, so {lost}.")
        elif direction == "forward":
            if abs(fit["miss"]) > 0.01:
                warnings.append(f"{method}: the forward run misses the assessment of {anchor} by {fit['miss']:+.0%}.")
            if fit["start_highest"] > 1.5 * fit["start_lowest"]:
                warnings.append(
                    f"{method}: the early years are not determined. Starts from "
                    f"{fit['start_lowest'] / fit['start']:.2g} to {fit['start_highest'] / fit['start']:.2g} times "
                    "the one taken end within 1 % of the best."
                )
    if "constant" in weights and len(fits) > 1 and (share := weights["constant"].dropna()[:1]).gt(0.5).any():
        warnings.append(
            f"the constant method has {share.iloc[0]:.0%} of the average's weight in {share.index[0]}. Its variance "
            "is small but its bias can be large: consider `methods=['linear', 'log', 'schaefer']`."
        )
    return warnings
