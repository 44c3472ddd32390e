"""SPiCT on its own: the fit, its checks, and projections to a probability of collapse."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from drifter.chain.drift_index import drift_covariate, read_index
from drifter.collapse.definitions import find_definition
from drifter.collapse.probability import collapse_probability
from drifter.collapse.reference_points import checked
from drifter.collapse.rules import years_ahead
from drifter.errors import InputError
from drifter.stock.analysis import Analysis, csv_name
from drifter.stock.projection.harvest_rules import ways_to_fish
from drifter.stock.spict.fit import fit_spict, prepare
from drifter.stock.spict.projection import check_size, for_collapse, present_f
from drifter.stock.spict.result import SpictFit
from drifter.stock.spict.retrospective import PEELS, most_peels
from drifter.stock.spict.variants import compare_spict
from drifter.stock.summary_table import Source, read_summary
from drifter.tables.writer import write_csv

_MOST_LEVELS = 9  # of fishing: one colour each
_RESTARTS = 5  # that the checklist asks for


@dataclass
class ProjectionRequest:
    """What to project. It is checked when made, before any fit."""

    horizon: int
    runs: int
    f: Sequence[float]
    catch: Sequence[float]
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
        tables, reasons = {}, []
        for fishing in ways_to_fish(self.f, self.catch, None, present_f(fit.estimates, fit.history)):
            paths = fit.project(self._years, runs=self.runs, seed=self.seed, **asdict(fishing))
            given = for_collapse(fit.history, paths, self.rule.reference)
            risk = collapse_probability(**given, definition=self.rule.id, generation_time=self.generation_time)
            reasons.append(risk.attrs["reason"])
            columns = {
                f"{quantity}{suffix}": np.quantile(paths[quantity], share, axis=0)
                for quantity in ("biomass", "B_over_Bmsy", "catch")
                for suffix, share in (("", 0.5), ("_lower", 0.025), ("_upper", 0.975))
            }
            chances = {"collapse": risk["probability"], "collapse_so_far": risk["cumulative"]}
            tables[fishing.label] = pd.DataFrame(columns | chances, risk.index).head(self.horizon + 1)
        warnings = [f"collapse could not be judged: {reason}" for reason in dict.fromkeys(reasons) if reason]
        return pd.concat(tables, names=["fishing"]).reset_index(), warnings


@dataclass(repr=False, eq=False)
class SpictAnalysis(Analysis):
    """The result of `analyse_spict`: the `fit`, with `notes` and `warnings`."""

    fit: SpictFit
    comparison: pd.DataFrame | None
    checklist: pd.DataFrame
    retrospective: xr.Dataset | None
    request: ProjectionRequest | None
    projection: pd.DataFrame | None
    _drawn_by = "stock.spict_page:figures"

    @property
    def accepted(self) -> bool | None:
        """Whether the fit passes the checklist; None while some checks are not run and none has failed."""
        results = set(self.checklist["result"])
        return False if "fail" in results else None if "not run" in results else True

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        fit = self.fit
        tables = {"estimates": fit.estimates, "checklist": self.checklist, "comparison": self.comparison}
        tables |= {"regime_search": fit.regime_search, "starts": fit.starts if len(fit.starts) > 1 else None}
        if fit.converged:
            names = ["_".join(column).removesuffix("_estimate") for column in fit.states.columns]
            tables |= {"reference_points": fit.reference_points, "states": fit.states.set_axis(names, axis=1)}
            tables |= {"years": fit.history, "catches": fit.catches, "scenarios": fit.scenarios}
            tables |= {"residuals": fit.residuals, "residual_tests": fit.residual_tests}
            if self.retrospective is not None:
                tables["peels"] = self.retrospective.drop_dims(["time", "ratio"]).to_dataframe()
            tables["projection"] = self.projection
        found = {name: table for name, table in tables.items() if table is not None and len(table)}
        return {name: table.reset_index(drop=not table.index.name) for name, table in found.items()}

    def write(self, folder: Path) -> None:
        for name, table in self.tables.items():
            write_csv(table, folder / f"spict-{csv_name(name)}")

    def _caption(self) -> str:
        return self.fit._caption()


def analyse_spict(
    table: Source,
    *,
    covariate: str | pd.Series | None = None,
    covariate_table: Source | None = None,
    drift_index: Source | None = None,
    covariate_lag: int = 0,
    compare: bool = False,
    checklist: bool = False,
    peels: int | None = None,
    restarts: int | None = None,
    horizon: int | None = None,
    f: Sequence[float] = (),
    catch: Sequence[float] = (),
    runs: int = 2000,
    definition: str | None = None,
    generation_time: float | None = None,
    seed: int = 1,
    **options: Any,
) -> SpictAnalysis:
    """Fit SPiCT, check the fit, and project it to a probability of collapse, as `drifter stock spict` does.

    The arguments are that command's options, and `options` are those of `fit_spict`. `covariate` is a series by year,
    or a heading in the stock's table or in `covariate_table`.
    """
    request = None
    if horizon or len(f) or len(catch) or definition or generation_time is not None:
        request = ProjectionRequest(horizon or 10, runs, f, catch, definition, generation_time, seed)
    if covariate_lag and covariate is None and drift_index is None:
        raise InputError("`covariate_lag` has no covariate to shift", "Add `covariate=HEADING` or `drift_index=TABLE`.")
    data = prepare(table, None, options)[0]
    series, warnings = _read_covariate(table, covariate, covariate_table, drift_index, options)
    options["covariate"] = None if series is None else series.set_axis(series.index + covariate_lag)
    options |= {"restarts": _RESTARTS if restarts is None and checklist else restarts or 0, "seed": seed}
    comparison = None
    if compare:
        comparison, fits = compare_spict(data, **options)
        fit = fits[comparison.index[0]]
    else:
        fit = fit_spict(data, **options)
    if peels is None:
        peels = min(PEELS, most_peels(fit.model)) if checklist else 0

    notes, warnings, retrospective, projection = list(fit.notes), warnings + fit.warnings, None, None
    if not fit.converged:
        warnings.append(f"the fit did not converge: {fit.reason}. {fit.next_step}")
    else:
        if unreachable := fit.scenarios.index[fit.scenarios["catch"].isna()].tolist():
            warnings.append(f"no F can take the catch of scenario {' and '.join(unreachable)}")
        if peels:
            retrospective = fit.retrospective(peels)
            if failed := ", ".join(map(str, retrospective["peel"][~retrospective["converged"]].to_numpy())):
                warnings.append(f"Mohn's rho leaves out the peels that did not converge: {failed}")
        if request:
            projection, unjudged = request.project(fit)
            warnings += unjudged
            notes.append("Each projected run's biomass and F are on the scale of the best estimate.")
            if fit.covariate_effect is not None:
                notes.append("Where the covariate has no future value, projections hold it at its mean.")
    checks = fit.checklist(peels)
    return SpictAnalysis(fit, comparison, checks, retrospective, request, projection, notes=notes, warnings=warnings)


def _read_covariate(
    table: Source, covariate: str | pd.Series | None, own: Source | None, index: Source | None, options: dict[str, Any]
) -> tuple[pd.Series | None, list[str]]:
    """A column of the stock's table or of another, or a drift index as the chain takes it; and any warnings."""
    if index is not None:
        if covariate is not None or own is not None:
            raise InputError("SPiCT takes one covariate", "Give `drift_index` or `covariate`, not both.")
        drift = drift_covariate(read_index(index))
        return drift.values(), drift.warnings
    if own is not None:
        summary = read_summary(own)
        if not isinstance(covariate, str):
            headings = ", ".join(summary.table.headings[:30])
            raise summary.table.error("no covariate is chosen from it", f"Name one with `covariate`: {headings}.")
        return summary.other(covariate), []
    if not isinstance(covariate, str):
        return covariate, []
    columns = {quantity: name for quantity, name in (options.get("columns") or {}).items() if quantity != "index"}
    stock, assessment, sheet = map(options.get, ("stock", "assessment", "sheet"))
    try:
        summary = read_summary(table, stock=stock, columns=columns, assessment=assessment, sheet=sheet)
    except InputError:  # the table has been read already, so only its form can be at fault
        name = "the table" if isinstance(table, pd.DataFrame) else table
        raise InputError(
            f"{name} does not have one row a year, so it cannot hold the covariate",
            "Put the covariate in a table by year, and add `covariate_table=TABLE`.",
        ) from None
    return summary.other(covariate), []
