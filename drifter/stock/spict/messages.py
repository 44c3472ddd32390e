"""What a user must be told about a fit: why it failed and what to try, or what limits its results."""

import math

import numpy as np
import pandas as pd

from drifter.stock.spict.model import SpictModel
from drifter.stock.spict.observations import fitted_years
from drifter.stock.spict.optimiser import Solution
from drifter.stock.spict.search import SAME_OBJECTIVE
from drifter.stock.summary import year_ranges

_SHAPE = "Give the shape a prior (`priors={'n': (2, 0.5)}`) or fix it (`fixed={'n': 2}`)."
_SCALE = (
    "The data may lack contrast. Give priors from what is known of the stock: "
    "on the shape (as in `priors={'n': (2, 0.5)}`), the growth rate (`priors={'r': (0.4, 0.5)}`) "
    "or the initial depletion (`priors={'B0_over_K': (0.8, 0.3)}`)."
)
_GRADUAL = (
    "Productivity may not change gradually: fit without, "
    "or give priors (`priors={'sdm': (0.1, 0.5), 'psi': (0.1, 1)}`)."
)
_SEASONAL = "Productivity may have no seasons: leave out `seasonal_productivity`."
_H = "The seasonal pattern of F may not change between years: use `seasonal_f='spline'`."
_ROBUST = "There may be no outliers: leave out `robust`, or `fixed={'robust_share': 0.95, 'robust_factor': 5}`."
_NEXT_STEPS = {
    **dict.fromkeys(("m", "K", "q"), _SCALE),
    **dict.fromkeys(("sdm", "psi"), _GRADUAL),
    **dict.fromkeys(("amplitude", "phase"), _SEASONAL),
    **dict.fromkeys(("sdh", "rho_h"), _H),
    **dict.fromkeys(("robust_share", "robust_factor"), _ROBUST),
    "phi": "A season may have no catches: use `seasonal_f='none'`, or sum the catches by year.",
    "effect": "Fit without the covariate, or give its effect a prior (`priors={'effect': (0, 0.5)}`).",
    "n": _SHAPE,
}
_LARGE_CORRECTION = 0.2


def next_step(solution: Solution) -> str:
    name, limit = solution.culprit, solution.model.settings.max_iterations
    if name:
        default = f"Give it a prior (`priors={{'{name}': (0.1, 0.5)}}`) or fix it (`fixed={{'{name}': 0.1}}`)."
        return _NEXT_STEPS.get(name.rstrip("0123456789"), default)
    if solution.iterations >= limit:
        return f"Allow more with `max_iterations={max(300, 3 * limit)}`. If that does not help: {_SHAPE}"
    return f"{_SCALE} Also look for mistyped values, and try other starts with `restarts=20`."


def assumptions(model: SpictModel) -> list[str]:
    notes = []
    if model.covariate:
        years = fitted_years(model.data)
        if missing := years[~np.isin(years, model.covariate.values.index)].tolist():
            notes.append(f"The covariate has no value for {year_ranges(missing)}, where its mean is taken.")
    if model.grid.seasonal_f != "none":
        notes.append("F and F/Fmsy of the last state and of the scenarios are without the seasonal pattern.")
    return notes


def cautions(solution: Solution, estimates: pd.DataFrame, points: pd.DataFrame, stochastic: bool) -> list[str]:
    model, warnings = solution.model, []
    if solution.lowest_failure < solution.objective - SAME_OBJECTIVE:
        warnings.append(
            f"another start reached a lower objective ({solution.lowest_failure:.3f}) without converging, so this "
            "optimum is a local one. Priors may settle the fit"
        )
    both = points.pivot(index=["regime_start", "quantity"], columns="kind", values="estimate")
    correction = (both["stochastic"] / both["deterministic"] - 1).abs().max()
    remedy = "; `deterministic=True` uses the uncorrected ones"
    if not stochastic and not model.settings.deterministic:
        warnings.append(
            "the correction for noise gives no positive reference points, so the deterministic ones are used"
        )
    elif stochastic and correction > _LARGE_CORRECTION:
        warnings.append(
            f"noise changes a reference point by {correction:.0%}, more than its formula is good for{remedy}"
        )
    elif stochastic and estimates.at["n", "estimate"] < 1:
        warnings.append(
            f"n is below 1, where the stochastic reference points are not established. They differ from the "
            f"deterministic ones by up to {correction:.2%}{remedy}"
        )
    if wide := [name for name in ("Bmsy", "Fmsy", "MSY") if estimates.at[name, "se"] > math.log(1000) / 4]:
        warnings.append(f"the interval spans three orders of magnitude or more for {', '.join(wide)}. {_SCALE[:-1]}")
    if model.grid.closed[model.grid.last]:
        warnings.append("the fishery is closed at the end of the data; scenarios take the F before that as current")
    return warnings
