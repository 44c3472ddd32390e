"""The six variants of Mildenberger et al. (2020), compared by AIC."""

import math

import pandas as pd

from drifter.errors import InputError
from drifter.stock.spict.fit import fit_model, prepare
from drifter.stock.spict.grid import shows_seasons
from drifter.stock.spict.model import SpictModel
from drifter.stock.spict.observations import Observations, fitted_years
from drifter.stock.spict.priors import cost
from drifter.stock.spict.result import SpictFit
from drifter.stock.summary_table import Source

_OWN = {
    "regimes": {f"{family}{number}" for family in "mr" for number in range(1, 12)},
    "gradual": {"sdm", "psi"},
    "seasonal": {"amplitude", "phase"},
}


def compare_spict(
    table: Source | Observations,
    *,
    covariate: pd.Series | None = None,
    restarts: int = 0,
    seed: int = 1,
    **options: object,
) -> tuple[pd.DataFrame, dict[str, SpictFit]]:
    """Fit constant (C) or seasonal (S) productivity with no long-term change (C), regimes (Vs) or gradual change (Vg).

    The arguments are those of `fit_spict`. Returns a table, best first, and the fits by code. The seasonal three need
    quarterly catches. `delta_aic` leaves out the priors that only some variants have, and counts a year of shift that
    was searched for as a parameter. A fit that did not converge has no AIC.
    """
    if {"productivity", "seasonal_productivity"} & options.keys():
        raise InputError("a comparison fits every kind of productivity", "Leave out the choice of one.")
    data, settings, series = prepare(table, covariate, options)
    variants = []
    for seasonal in (False, True)[: 1 + shows_seasons(data)]:
        for change in ("constant", "regimes", "gradual"):
            present = (change, "seasonal") if seasonal else (change,)
            absent = [names for part, names in _OWN.items() if part not in present]
            starts = settings.regime_starts if change == "regimes" else []
            choice = {"productivity": change, "seasonal_productivity": seasonal, "regime_starts": starts}
            variants.append(settings.without(set().union(*absent)).model_copy(update=choice))
            if change == "regimes" and not starts:
                choice["regime_starts"] = [int(fitted_years(data).mean())]
            SpictModel(
                data, variants[-1].model_copy(update=choice), series
            )  # a mistake is refused before the first fit

    fits = {variant.variant: fit_model(data, variant, series, restarts, seed) for variant in variants}
    rows = pd.DataFrame(map(_row, fits.values()), pd.Index(fits, name="variant"))
    rows["delta_aic"] -= rows["delta_aic"].min()
    return rows.sort_values("delta_aic", kind="stable"), fits


def _row(fit: SpictFit) -> dict[str, object]:
    model, point, comparable = fit.model, fit._solution.point, math.nan
    if fit.converged and point:
        own = model.priors.keys() & set().union(*_OWN.values()) - {"m1", "r1"}
        extended = model.extend(point.theta)
        comparable = fit.aic - 2 * sum(cost(model.forms[name] @ extended, *model.priors[name]) for name in own)
        comparable += 2 * (fit.regime_search is not None)
    starts = ", ".join(f"{start:g}" for start in fit.regime_starts if fit.converged)
    row = {"converged": fit.converged, "parameters": len(model.free), "regime_starts": starts}
    row |= {"objective": fit.objective, "aic": fit.aic, "delta_aic": comparable}
    return row | fit.estimates["estimate"][["B_over_Bmsy", "F_over_Fmsy"]].to_dict() | {"reason": fit.reason}
