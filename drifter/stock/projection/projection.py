"""Projections of one stock under any fishing, on common random draws."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.stock.projection.age_structure import AgeStructure
from drifter.stock.projection.dynamics import simulate
from drifter.stock.projection.harvest_rules import HIGHEST_F, AdviceRule, ConstantCatch, ConstantF, Fishing
from drifter.stock.projection.recruitment_draws import draw_recruitment
from drifter.stock.recruitment.arma import ArmaFit
from drifter.stock.recruitment.fit import RecruitmentFit

if TYPE_CHECKING:
    import xarray as xr


class Projection:
    """Futures of an age-structured stock, drawn once, to be fished in any way.

    `at_age` is indexed by age, from the age at recruitment to a plus group, with the columns n (on 1 January of
    `start`), f, m, weight and maturity, and if known catch_weight, f_before_spawning and m_before_spawning. n is in
    the unit of the fit's recruits, and n × weight in that of its SSB. F is the mean over `f_ages`; without them it
    multiplies the column f. `recruitment` is "bootstrap", "deterministic", "arma" or a result of `fit_arma`.
    `covariates` maps a covariate to the values that its future is drawn from (by default the fitted ones).
    `history` has ssb, and any covariates, by year; it is needed for year classes spawned before `start` and not fitted.
    """

    def __init__(
        self,
        fit: RecruitmentFit,
        at_age: pd.DataFrame,
        start: int,
        *,
        horizon: int = 10,
        runs: int = 2000,
        f_ages: tuple[int, int] | None = None,
        recruitment: str | ArmaFit = "bootstrap",
        covariates: Mapping[str, pd.Series] | None = None,
        history: pd.DataFrame | None = None,
        parameter_uncertainty: bool = True,
        seed: int = 1,
    ) -> None:
        if horizon < 1 or runs < 1:
            raise InputError(f"{runs} runs of {horizon} years cannot be projected", "Give at least 1 of each.")
        self._population = AgeStructure.from_table(at_age, f_ages)
        self.years = np.arange(start, start + horizon + 1)
        first = start + 1 - self._population.first_age
        year_classes = range(first, first + horizon)
        known = (fit.data if history is None else history).reindex([year for year in year_classes if year < start])
        if known["ssb"].isna().any():
            raise InputError(
                f"the SSB of {known.index[known['ssb'].isna()][0]} is not known",
                f"Its year class recruits after {start}. Give the SSB of that year, or start earlier.",
            )
        self._earlier_ssb = known["ssb"].to_numpy(dtype=float)
        runs = 1 if recruitment == "deterministic" else runs
        self._draws = draw_recruitment(
            fit, year_classes, runs, recruitment, covariates or {}, known, parameter_uncertainty, seed
        )

    def __repr__(self) -> str:
        return f"<Projection: {self._draws.deviations.shape[1]:,} runs of {self.years[0]}-{self.years[-1]}>"

    def run(self, f: float | None = None, *, catch: float | None = None, b_trigger: float | None = None) -> xr.Dataset:
        """ssb, recruits, yield, f and biomass by year and run: at constant `f`, at constant `catch`, or under the
        ICES advice rule with target `f` and `b_trigger`."""
        import xarray as xr

        fishing: Fishing
        if catch is not None and catch >= 0 and f is None and b_trigger is None:
            fishing = ConstantCatch(catch)
        elif f is not None and f >= 0 and catch is None and (b_trigger is None or b_trigger > 0):
            fishing = AdviceRule(f, b_trigger) if b_trigger else ConstantF(f)
        else:
            raise InputError("the fishing is not clear", "Give f, or catch, or f and b_trigger; none may be negative.")
        paths = {name: (("year", "run"), values) for name, values in self.paths(fishing).items()}
        return xr.Dataset(paths, {"year": self.years}, {"fishing": fishing.label})

    def f_at_risk(self, threshold: float, risk: float = 0.05) -> float:
        """The constant F at which SSB in the last year is below `threshold` with probability `risk`.

        NaN if the risk is higher even without fishing; infinite if it is lower even at F = 5.
        """
        return search_f(lambda f: self.paths(ConstantF(f))["ssb"][-1], threshold, risk)

    def paths(self, fishing: Fishing) -> dict[str, Float64s]:
        """Internal: `run` as plain arrays, which spares the commands the import of xarray."""
        return simulate(self._population, self._draws, fishing, self._earlier_ssb)


def search_f(last_biomass: Callable[[float], Float64s], threshold: float, risk: float) -> float:
    """The highest F at which the `risk` quantile of `last_biomass(F)` meets the threshold; else NaN or infinite."""
    from scipy.optimize import brentq

    @cache
    def margin(f: float) -> float:  # on the log scale it is nearly straight, so that few projections are needed
        return float(np.log(max(np.quantile(last_biomass(f), risk), 1e-300) / threshold))

    if margin(HIGHEST_F) > 0:
        return np.inf
    # Downwards, since an unfished stock can overshoot a domed curve and crash where a fished one does not.
    for above, below in pairwise((HIGHEST_F, 2.0, 1.0, 0.5, 0.25, 0.12, 0.06, 0.0)):
        if margin(below) >= 0:
            return float(brentq(margin, below, above, xtol=1e-4))
    return np.nan
