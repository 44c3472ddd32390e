"""All that `drifter stock spict` reports, worked out once for the terminal, the CSV files and the page."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from drifter.collapse.definitions import find_definition
from drifter.collapse.probability import collapse_probability
from drifter.collapse.reference_points import checked
from drifter.collapse.rules import years_ahead
from drifter.errors import InputError
from drifter.report.text import format_value
from drifter.stock.projection.harvest_rules import ConstantCatch, ConstantF, around
from drifter.stock.spict.observations import Observations
from drifter.stock.spict.projection import check_size, for_collapse, present_f
from drifter.stock.spict.result import SpictFit

_MOST_LEVELS = 9  # of fishing: one colour each


@dataclass
class Outlook:
    """What to project. It is checked when made, before any fit."""

    horizon: int
    runs: int
    f: list[float]
    catch: list[float]
    definition: str | None
    generation_time: float | None
    seed: int

    def __post_init__(self) -> None:
        checked({"generation_time": self.generation_time})
        self.rule = find_definition(self.definition or ("21.2" if self.generation_time else "below-blim"))
        if self.rule.needs_generation_time and not self.generation_time:
            raise InputError(f"definition {self.rule.id} needs the generation time", "Add `generation_time=YEARS`.")
        self._years = self.horizon + years_ahead(self.rule, self.generation_time)
        check_size(self._years, self.runs)
        levels = [*self.f, *self.catch]
        if len(levels) > _MOST_LEVELS or not all(0 <= level < np.inf for level in levels):
            raise InputError("`f` and `catch` cannot be projected", f"Give up to {_MOST_LEVELS} numbers of 0 or more.")

    def project(self, fit: SpictFit) -> tuple[pd.DataFrame, list[str]]:
        """A row for each level of fishing and year, and why the definition could not be judged, if so."""
        levels = self.f if self.f or self.catch else [one.f for one in around(present_f(fit.estimates, fit.history))]
        cases = {ConstantF(f).label: {"f": f} for f in levels}
        cases |= {ConstantCatch(catch).label: {"catch": catch} for catch in self.catch}
        tables, reasons = {}, []
        for name, fishing in cases.items():
            paths = fit.project(self._years, runs=self.runs, seed=self.seed, **fishing)  # type: ignore[arg-type]
            given = for_collapse(fit.history, paths, self.rule.reference)
            risk = collapse_probability(**given, definition=self.rule.id, generation_time=self.generation_time)
            reasons.append(risk.attrs["reason"])
            columns = {
                f"{quantity}{suffix}": np.quantile(paths[quantity], share, axis=0)
                for quantity in ("biomass", "B_over_Bmsy", "catch")
                for suffix, share in (("", 0.5), ("_lower", 0.025), ("_upper", 0.975))
            }
            chances = {"collapse": risk["probability"], "collapse_so_far": risk["cumulative"]}
            tables[name] = pd.DataFrame(columns | chances, risk.index).head(self.horizon + 1)
        warnings = [f"collapse could not be judged: {reason}" for reason in dict.fromkeys(reasons) if reason]
        return pd.concat(tables, names=["fishing"]).reset_index(), warnings


class SpictResult:
    def __init__(
        self, fit: SpictFit, data: Observations, comparison: pd.DataFrame | None, peels: int, outlook: Outlook | None
    ) -> None:
        self.fit, self.data, self.comparison, self.outlook = fit, data, comparison, outlook
        self.notes, self.warnings = list(fit.notes), list(fit.warnings)
        self.checklist = fit.checklist(peels)
        self.retrospective = fit.retrospective(peels) if peels and fit.converged else None
        self.projection = None
        if not fit.converged:
            self.warnings.append(f"the fit did not converge: {fit.reason}. {fit.next_step}")
            return
        if unreachable := fit.scenarios.index[fit.scenarios["catch"].isna()].tolist():
            self.warnings.append(f"no F can take the catch of scenario {' and '.join(unreachable)}")
        if self.retrospective is not None and (failed := self.peels().query("not converged")["peel"].tolist()):
            self.warnings.append(
                f"Mohn's rho leaves out the peels that did not converge: {', '.join(map(str, failed))}"
            )
        if outlook:
            self.projection, warnings = outlook.project(fit)
            self.warnings += warnings
            self.notes.append("Each projected run's biomass and F are on the scale of the best estimate.")
            if fit.covariate_effect is not None:
                self.notes.append("Where the covariate has no future value, projections hold it at its mean.")

    @property
    def accepted(self) -> bool | None:
        """None while some checks are not run and none has failed."""
        results = set(self.checklist["result"])
        return False if "fail" in results else None if "not run" in results else True

    def headline(self) -> list[str]:
        fit = self.fit
        if not fit.converged:
            return [f"The fit did not converge, so no estimate is usable: {fit.reason}.", fit.next_step]

        def told(name: str) -> str:
            value, lower, upper = (format_value(x, 3) for x in fit.estimates.loc[name, ["estimate", "lower", "upper"]])
            return f"{value} ({lower} to {upper})"

        unit = f" {self.data.unit}" if self.data.unit else ""
        lines = [
            f"In {int(fit.last_time)} B/Bmsy is {told('B_over_Bmsy')} and F/Fmsy is {told('F_over_Fmsy')}. "
            f"MSY is {told('MSY')}{unit} a year. Intervals are 95 %."
        ]
        if fit.regime_starts:
            starts = ", ".join(f"{start:g}" for start in fit.regime_starts)
            lines.append(f"Productivity shifts in {starts}; Bmsy, Fmsy and MSY are those of the last regime.")
        if "sdm" in fit.estimates.index or fit.covariate_effect is not None:
            lines.append("Fmsy and MSY are given at the long-term productivity; F/Fmsy uses that of its own time.")
        if (effect := fit.covariate_effect) is not None:
            lines.append(
                f"One standard deviation of {effect.name} changes log productivity by {told('effect')}. "
                f"AIC is {format_value(effect['aic'])} with it and {format_value(effect['aic_without'])} without."
            )
        failed = ", ".join(self.checklist.index[self.checklist["result"] == "fail"])
        verdicts = {
            True: "The fit passes the checklist.",
            False: f"The fit fails the checklist on: {failed}.",
            None: "The checks that were run are passed; `checklist=True` adds the retrospective and the restarts.",
        }
        return [*lines, verdicts[self.accepted]]

    def peels(self) -> pd.DataFrame:
        peels = self.retrospective
        return pd.DataFrame() if peels is None else peels.drop_dims(["time", "ratio"]).to_dataframe().reset_index()

    def advice(self) -> pd.DataFrame:
        shown = ["f_multiplier", "catch", "catch_lower", "catch_upper", "B_over_Bmsy", "F_over_Fmsy"]
        return self.fit.scenarios[shown].reset_index()

    def risk(self) -> pd.DataFrame:
        """The projection's last year."""
        shown = ["fishing", "year", "B_over_Bmsy", "catch", "collapse", "collapse_so_far"]
        return pd.DataFrame() if self.projection is None else self.projection.groupby("fishing").tail(1)[shown]

    def tables(self) -> dict[str, pd.DataFrame]:
        """Those that have rows."""
        fit = self.fit
        tables = {"estimates": fit.estimates, "checklist": self.checklist, "comparison": self.comparison}
        tables |= {"regime_search": fit.regime_search, "starts": fit.starts if len(fit.starts) > 1 else None}
        if fit.converged:
            names = ["_".join(column).removesuffix("_estimate") for column in fit.states.columns]
            tables |= {"reference_points": fit.reference_points, "states": fit.states.set_axis(names, axis=1)}
            tables |= {"years": fit.history, "catches": fit.catches, "scenarios": fit.scenarios}
            tables |= {"residuals": fit.residuals, "residual_tests": fit.residual_tests}
            tables |= {"peels": self.peels(), "projection": self.projection}
        found = {name: table for name, table in tables.items() if table is not None and len(table)}
        return {name: table.reset_index(drop=not table.index.name) for name, table in found.items()}
