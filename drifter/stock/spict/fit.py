"""From a table and options to a fit."""

import time
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from drifter.errors import InputError
from drifter.settings import validate
from drifter.stock.spict.model import SpictModel
from drifter.stock.spict.observations import Covariate, Observations, covariate_from, fitted_years
from drifter.stock.spict.optimiser import Solution, point_at
from drifter.stock.spict.reader import read_observations
from drifter.stock.spict.result import SpictFit
from drifter.stock.spict.search import SAME_OBJECTIVE, best_of, restart, scan_regime_shifts, solve
from drifter.stock.spict.settings import SpictSettings
from drifter.stock.summary_table import Source

MOST_RESTARTS = 1000
_ON_READING = ("stock", "columns", "assessment", "sheet", "indices", "index_times")


def fit_spict(
    table: Source | Observations,
    *,
    covariate: pd.Series | None = None,
    restarts: int = 0,
    seed: int = 1,
    **options: object,
) -> SpictFit:
    """Fit SPiCT to catches and abundance indices: a table by year, a long one, or an ICES summary. Check `converged`.

    `covariate` is a series by year that acts on productivity. `restarts` adds fits from perturbed starts, and the best
    is kept. The table's options are those of `read_stock_table` (`stock`, `columns`, `assessment`, `sheet`), `indices`
    (the columns or series to use) and `index_times` (their times of year, from 0 to 1).

    The model's options are `productivity` ("constant", "regimes", "gradual"), `regime_starts` (searched for if not
    given), `seasonal_productivity`, `seasonal_f` ("auto", "none", "spline", "spline-ar"), `priors` (as in
    `{"n": (2, 0.5), "alpha": "off"}`: the median and the sd of the logarithm), `fixed` (`{"n": 2}`), `robust` (names of
    series), `deterministic` (reference points not corrected for noise), `steps_per_year` and `max_iterations`.
    """
    return fit_model(*prepare(table, covariate, options), restarts, seed)


def prepare(
    table: Source | Observations, covariate: pd.Series | None, options: Mapping[str, Any]
) -> tuple[Observations, SpictSettings, Covariate | None]:
    settings = validate(SpictSettings, {key: value for key, value in options.items() if key not in _ON_READING})
    reading = {key: value for key, value in options.items() if key in _ON_READING}
    data = table if isinstance(table, Observations) else read_observations(table, **reading)
    return data, settings, None if covariate is None else covariate_from(covariate, data)


def fit_model(
    data: Observations, settings: SpictSettings, covariate: Covariate | None, restarts: int = 0, seed: int = 1
) -> SpictFit:
    if not 0 <= restarts <= MOST_RESTARTS:
        raise InputError(f"{restarts} restarts cannot be made", f"Ask for 0 to {MOST_RESTARTS:,}.")
    plain = SpictModel(data, validate(SpictSettings, {"steps_per_year": settings.steps_per_year}))
    point_at(plain, plain.start)  # loads the compiled code, so that `seconds` is the fit's own time
    began, scan = time.perf_counter(), {}
    if settings.productivity == "regimes" and not settings.regime_starts:
        scan = scan_regime_shifts(data, settings, covariate)
    first = best_of(list(scan.values())) if scan else solve(SpictModel(data, settings, covariate))
    paused = time.perf_counter()
    solutions = [first, *restart(first.model, restarts, seed)]
    best, resumed = best_of(solutions), time.perf_counter()
    fit = SpictFit(best)
    fit.seconds = paused - began + time.perf_counter() - resumed

    fit.starts = _table_of(solutions, pd.RangeIndex(len(solutions), name="start"))
    fit.starts["same_optimum"] = (fit.starts["objective"] - best.objective).abs() < SAME_OBJECTIVE
    if best is not first:
        fit.warnings.append("a restart found a better optimum than the default start did, and is the one reported")
    if scan:
        fit.regime_search = _table_of(list(scan.values()), pd.Index(scan, name="regime_start"))
        fit.regime_search["aic"] = [solution.aic for solution in scan.values()]
        fit.notes.append("The year of the shift was searched for; the AIC and the intervals take it as known.")
    if covariate:
        fit.covariate_effect = _effect(fit, best.model, covariate)
    return fit


def _table_of(solutions: list[Solution], index: pd.Index) -> pd.DataFrame:
    rows = [(one.converged, one.objective if one.converged else np.nan) for one in solutions]
    return pd.DataFrame(rows, index, ["converged", "objective"])


def _effect(fit: SpictFit, model: SpictModel, covariate: Covariate) -> pd.Series:
    """The change in log m for one sd of the covariate, and the AIC of the same model without it."""
    without = solve(SpictModel(model.data, model.settings.without({"effect"})))
    if fit.converged and not without.converged:
        fit.warnings.append(f"without the covariate {without.reason}, so there is no AIC to compare with")
    years = np.isin(covariate.values.index, fitted_years(model.data)).sum()
    found = {"aic": fit.aic, "aic_without": without.aic, "years": years, "mean": covariate.mean, "sd": covariate.sd}
    effect = fit.estimates.loc["effect", ["estimate", "lower", "upper", "se"]].to_dict()
    return pd.Series(effect | found, name=covariate.values.name, dtype=float)
