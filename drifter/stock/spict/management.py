"""The management scenarios: F is scaled from the start of the management year, and nothing is estimated again."""

import math
from statistics import NormalDist

import numpy as np
import pandas as pd

from drifter.stock.spict.estimates import STATUS
from drifter.stock.spict.laplace import StateMode, find_mode
from drifter.stock.spict.terms import B
from drifter.stock.spict.uncertainty import Uncertainty

BLIM, BTRIGGER = 0.3, 0.5  # of Bmsy, as ICES takes them for production models
_NO_FISHING = 0.001  # a multiplier, since the model holds log F
_HIGHEST_F = 20.0  # per year
_PERCENTILE = 0.35


def scenarios(fit: Uncertainty) -> pd.DataFrame:
    """For each scenario the year's catch, and the state at the year's end. A catch that no F can take gives NaN."""
    grid, data = fit.model.grid, fit.model.data
    year = grid.year(grid.management_year)
    to_fmsy = math.exp(-fit.logs("F_over_Fmsy_nonseasonal")[year.start])
    status = math.exp(fit.logs("B_over_Bmsy")[year.start])
    hockey_stick = to_fmsy * min(1, status / BTRIGGER)
    end = grid.ends[data.is_catch].max()
    last_catch = fit.over("catch", [slice(max(0, end - grid.per_year), end)])["estimate"].item()
    multipliers = {
        "current-catch": _multiplier_for(fit, last_catch),
        "current-f": 1.0,
        "fmsy": to_fmsy,
        "no-fishing": _NO_FISHING,
        "reduce-f-25": 0.75,
        "increase-f-25": 1.25,
        "msy-hockey-stick": hockey_stick,
    }
    rows = {name: _outcome(fit, multiplier) for name, multiplier in multipliers.items()}
    advised = rows["msy-hockey-stick"]
    cautious = advised["catch"] * math.exp(NormalDist().inv_cdf(_PERCENTILE) * advised["catch_se"])
    rows["ices"] = _outcome(fit, _NO_FISHING if status < BLIM else _multiplier_for(fit, cautious))
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("scenario")


def _scaled(fit: Uncertainty, multiplier: float) -> tuple[StateMode | None, np.ndarray]:
    model, grid = fit.model, fit.model.grid
    log_multiplier = math.log(multiplier) * (np.arange(len(grid.times)) >= grid.point_from(grid.management_year))
    return find_mode(model.terms, model.inputs(fit.theta, log_multiplier), grid.band, fit.mode.states), log_multiplier


def _outcome(fit: Uncertainty, multiplier: float) -> dict[str, float]:
    mode, log_multiplier = _scaled(fit, multiplier) if multiplier > 0 else (None, np.zeros(0))
    if mode is None:
        return dict.fromkeys(("f_multiplier", "catch", "catch_se"), math.nan)
    found, grid = Uncertainty(fit.model, fit.theta, fit.covariance, mode, log_multiplier), fit.model.grid
    parts = {"catch": found.over("catch", [grid.year(grid.management_year)])}
    parts |= {name: found.at_points(series) for name, series in STATUS.items()}
    return {"f_multiplier": multiplier} | {
        f"{name}_{statistic}".removesuffix("_estimate"): value
        for name, table in parts.items()
        for statistic, value in table.iloc[-1].items()
    }


def _multiplier_for(fit: Uncertainty, catch: float) -> float:
    from scipy.optimize import brentq

    grid = fit.model.grid
    year = grid.year(grid.management_year)
    biomass = grid.at[year, B]
    per_unit_biomass = fit.logs("catch")[year] - fit.mode.states[biomass]

    def excess(log_multiplier: float) -> float:
        mode, _ = _scaled(fit, math.exp(log_multiplier))
        taken = np.exp(mode.states[biomass] + per_unit_biomass + log_multiplier).mean() if mode else math.nan
        return taken - catch

    low, highest = math.log(_NO_FISHING), math.log(_HIGHEST_F) - fit.logs("F_nonseasonal")[year.start]
    if excess(low) >= 0:
        return _NO_FISHING
    # From below, since at a very high F the catch falls again.
    for high in np.arange(min(0, highest - 1), highest, 0.5):
        if excess(high) >= 0:
            return math.exp(brentq(excess, low, high, xtol=1e-8))
    return math.nan
