"""A fit as users hold it."""

import math
from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from drifter.display import Displayed
from drifter.errors import InputError
from drifter.stock.pella_tomlinson import log_bmsy_over_k
from drifter.stock.spict import checklist, estimates, management, messages, projection, residuals, retrospective
from drifter.stock.spict.optimiser import Solution
from drifter.stock.spict.uncertainty import Uncertainty


class SpictFit(Displayed):
    """The result of `fit_spict`. Intervals are 95 %, and `se` is on the scale of estimation, mostly the logarithm.

    Always there: `converged`, `reason` and `next_step` (empty if it converged), `objective`, `aic`, `seconds`,
    `variant`, `regime_starts`, `notes`, `warnings`, `observations`, `starts` (a row for each start), `regime_search`
    (AIC by year, if searched), `covariate_effect` (if there is one) and `estimates`: Bmsy, Fmsy and MSY of the last
    regime, B, F and their ratios at `last_time`, and the parameters. Unless the fit converged, every estimate is NaN
    and marked as not `usable`, and the other tables raise an error that gives the reason.
    """

    _drawn_by = "stock.spict_page:of_fit"

    def __init__(self, solution: Solution) -> None:
        model = self.model = solution.model
        self._solution = solution
        self.converged, self.reason, self.aic = solution.converged, solution.reason, solution.aic
        self.objective = solution.objective if solution.converged else math.nan
        self.next_step = "" if self.converged else messages.next_step(solution)
        self.variant, self.regime_starts = model.settings.variant, sorted(model.settings.regime_starts)
        self.observations = model.data.frame()
        self.notes, self.warnings = [*model.data.notes, *messages.assumptions(model)], list(model.data.warnings)
        self.last_time = float(model.grid.times[model.grid.last])
        self.seconds = math.nan
        self.starts = pd.DataFrame({"converged": [self.converged], "objective": self.objective, "same_optimum": True})
        self.regime_search: pd.DataFrame | None = None
        self.covariate_effect: pd.Series | None = None
        self._peels: dict[int, xr.Dataset] = {}
        if self.converged:
            table = estimates.estimates(self._uncertainty, self.states, self.reference_points)
            self.warnings += messages.cautions(solution, table, self.reference_points, self._uncertainty.stochastic)
        else:
            names = pd.Index(estimates.estimate_names(model), name="quantity")
            table = pd.DataFrame(np.nan, names, ["estimate", "lower", "upper", "se"])
        self.estimates = table.assign(usable=self.converged)

    def _caption(self) -> str:
        state = f"AIC {self.aic:.2f}" if self.converged else f"not converged: {self.reason}"
        return f"{self.model.data.name}, model {self.variant}, {state}"

    def _table(self) -> pd.DataFrame:
        return self.estimates

    @cached_property
    def reference_points(self) -> pd.DataFrame:
        """Stochastic and deterministic Bmsy, Fmsy and MSY for each regime."""
        return estimates.reference_points(self._uncertainty)

    @cached_property
    def states(self) -> pd.DataFrame:
        """B, F, their ratios, the reference points and m at every step, as in `states["B_over_Bmsy"]`."""
        return estimates.states(self._uncertainty)

    @cached_property
    def catches(self) -> pd.DataFrame:
        """Observed and fitted catches, with the intervals that lack a value and the management year."""
        return estimates.catches(self._uncertainty)

    @cached_property
    def history(self) -> pd.DataFrame:
        """By year: biomass on 1 January, catch, f, bmsy, fmsy and msy. The last year is the first that is projected."""
        return estimates.history(self._uncertainty)

    @cached_property
    def residuals(self) -> pd.DataFrame:
        """One-step-ahead residuals of every observation after the first year."""
        return residuals.one_step_ahead(self._uncertainty.model, self._uncertainty.theta, self._uncertainty.mode.states)

    @cached_property
    def residual_tests(self) -> pd.DataFrame:
        """For each series, p values for bias, autocorrelation (worst lag, and Box-Pierce) and normality."""
        return residuals.residual_tests(self.residuals)

    @cached_property
    def scenarios(self) -> pd.DataFrame:
        """For each management scenario, the catch in the first whole year after the data and the state at its end."""
        return management.scenarios(self._uncertainty)

    def retrospective(self, peels: int = 5) -> xr.Dataset:
        """Fit again without the last 1 to `peels` years. `mohns_rho` is over the peels that converged."""
        if peels not in self._peels:
            self._peels[peels] = retrospective.retrospective(self._uncertainty, peels)
        return self._peels[peels]

    def checklist(self, peels: int = 5) -> pd.DataFrame:
        """ICES's checks, each "pass", "fail" or "not run". The last needs a fit with `restarts`."""
        if not self.converged:
            return checklist.as_table([(False, self.reason)])
        return checklist.as_table(
            [
                (True, "the gradient is zero and the Hessian positive definite"),
                checklist.check_variances(self.estimates),
                checklist.check_residuals(self.residual_tests, self.residuals),
                checklist.check_retrospective(self.retrospective(peels) if peels else None),
                checklist.check_curve(math.exp(log_bmsy_over_k(math.log(self.estimates.at["n", "estimate"])))),
                checklist.check_uncertainty(self.estimates),
                checklist.check_restarts(self.starts),
            ]
        )

    def project(
        self,
        horizon: int = 10,
        *,
        f: ArrayLike | None = None,
        f_multiplier: ArrayLike | None = None,
        catch: ArrayLike | None = None,
        b_trigger: float | None = None,
        covariate: ArrayLike | None = None,
        runs: int = 2000,
        parameter_uncertainty: bool = True,
        seed: int = 1,
    ) -> xr.Dataset:
        """Paths of `biomass` (1 January), `catch`, `f` and `B_over_Bmsy` by run and year, from the last of `history`.

        Give one of `f`, `f_multiplier` (of each run's present F; by default 1) and `catch`; below `b_trigger` F falls
        in proportion to biomass. Each, and the `covariate` in its own unit, is a number, a Series by year, or an array
        over the `horizon` + 1 years or over runs and years. Where the covariate is missing its mean is taken.
        Biomass and F, given or returned, are on the scale of the estimates: a run's biomass counts relative to its own
        Bmsy, and its F relative to the present F that its parameters imply. `unscaled_biomass` is as drawn, and `scale`
        is the level of each run's past biomass over that of `history`. One seed gives the same draws under any fishing.
        """
        given = {"f": f, "f_multiplier": f_multiplier, "catch": catch}
        fishing = {name: value for name, value in given.items() if value is not None}
        return projection.project(
            self._uncertainty, horizon, runs, fishing, b_trigger, covariate, parameter_uncertainty, seed
        )

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        if not self.converged:
            raise InputError(f"the SPiCT fit did not converge: {self.reason}", self.next_step)
        return Uncertainty.of(self._solution)
