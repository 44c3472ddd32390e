"""For a stock with recruits and SSB: the drift acts on the recruitment curve, and the stock is projected by age."""

from functools import cache

import pandas as pd

from drifter.chain.collapse_criteria import CollapseCriteria, choose_definition, choose_threshold
from drifter.chain.drift_index import DRIFT, DriftCovariate
from drifter.chain.initial_stock import InitialStock, initial_stock
from drifter.chain.inputs import PROJECTION_KEYS, covariate_pools, read_recruitment_inputs, read_stock, refuse_unused
from drifter.chain.projections import FittedStock, Paths
from drifter.chain.recruitment_summary import choose_arma, summarise_recruitment
from drifter.chain.result import (
    RecruitmentSummary,
    Remarks,
)
from drifter.chain.settings import StockSettings, how_to_set
from drifter.collapse.generation import generation_time
from drifter.errors import InputError
from drifter.stock.at_age import DataAtAge
from drifter.stock.projection.projection import Projection
from drifter.stock.recruitment.arma import ArmaFit
from drifter.stock.recruitment.fit import fit_recruitment

_IN_HISTORY = {"ssb": "ssb", "recruits": "recruitment", "yield": "catch", "f": "f", "biomass": "total_biomass"}


class RecruitmentModel:
    """Making one reads and checks everything; `fit` does the longer work."""

    def __init__(
        self, settings: StockSettings, drift: DriftCovariate | None, remarks: Remarks, project: bool | None
    ) -> None:
        if settings.spict:
            raise InputError(
                "SPiCT's options have no use, since a recruitment curve is fitted",
                f'Leave them out, or set {how_to_set("method")} to "spict".',
            )
        summary, settings = read_stock(settings)
        self.name, self._settings, self._summary, self._remarks = summary.name, settings, summary, remarks
        inputs = read_recruitment_inputs(settings, summary, drift)
        self._covariates = inputs.covariates
        self._fit = fit_recruitment(inputs.pairs, settings.model, list(inputs.covariates))
        self._age, self._scale = inputs.age, drift.scale if drift else None
        remarks.notes += inputs.notes
        self._plan: tuple[InitialStock, pd.DataFrame, CollapseCriteria] | None = None
        remedy = f"give numbers, F, M, weight and maturity at age with {how_to_set('at_age')}"
        if inputs.at_age and project is not False:
            start = initial_stock(settings, summary, inputs.at_age, inputs.age, remarks)
            history = self._history()
            self._plan = start, history, self._criteria(inputs.at_age, history)
            self._projection(start, history, None, 1, 1, "deterministic", 0)
            remarks.notes += inputs.at_age.notes()
        elif project:
            raise InputError("a projection needs the stock by age", f"{remedy[0].upper()}{remedy[1:]}.")
        elif project is None:
            refuse_unused(settings, PROJECTION_KEYS, "without data at age to project from", remedy)
            remarks.warnings.append(f"the stock is not projected; for that, {remedy}")

    def fit(self, seed: int) -> tuple[RecruitmentSummary, FittedStock | None]:
        settings, remarks = self._settings, self._remarks
        remarks.notes[:0] = self._summary.notes()
        remarks.warnings[:0] = self._summary.warnings
        units = {"biomass": self._summary.unit("ssb"), "recruits": self._summary.unit("recruitment")}
        summary = summarise_recruitment(self._fit, self._age, units, self._scale, remarks)
        method: str | ArmaFit = settings.recruitment
        if method == "arma":
            method, summary = choose_arma(self._fit, settings.arma_order, summary, remarks)
        if self._plan is None:
            return summary, None
        start, history, criteria = self._plan

        def futures(drift: pd.Series | None, horizon: int) -> Paths:
            return self._projection(start, history, drift, horizon, settings.runs, method, seed).paths

        if settings.recruitment != "deterministic":
            residuals = "the fit's residuals, drawn again" if method == "bootstrap" else "the ARMA model"
            parameters = "each run draws its own parameters" if settings.parameter_uncertainty else "the curve is fixed"
            remarks.notes.append(
                f"Recruitment varies by {residuals}, and {parameters}. The starting numbers are taken as exact."
            )
        highest = self._fit.data["ssb"].max()
        return summary, FittedStock(start.year, "ssb", history, start.present_f, criteria, futures, highest)

    def _projection(
        self,
        start: InitialStock,
        history: pd.DataFrame,
        drift: pd.Series | None,
        horizon: int,
        runs: int,
        method: str | ArmaFit,
        seed: int,
    ) -> Projection:
        pools = covariate_pools(self._settings, self._covariates)
        return Projection(
            self._fit,
            start.at_age,
            start.year,
            horizon=horizon,
            runs=runs,
            recruitment=method,
            covariates=pools if drift is None else {**pools, DRIFT: drift},
            history=self._covariates.reindex(history.index).assign(ssb=history["ssb"]),
            parameter_uncertainty=self._settings.parameter_uncertainty,
            seed=seed,
        )

    def _history(self) -> pd.DataFrame:
        summary = self._summary
        series = {
            name: summary.values(quantity, allow_gaps=True, like="ssb" if name in ("yield", "biomass") else None)
            for name, quantity in _IN_HISTORY.items()
            if summary.has(quantity)
        }
        return pd.DataFrame(series).rename_axis("year")

    def _criteria(self, at_age: DataAtAge, history: pd.DataFrame) -> CollapseCriteria:
        @cache
        def reference(name: str) -> float | None:
            if name == "blim":
                return self._summary.reference(name) or self._settings.threshold
            if name != "generation_time":
                return self._summary.reference(name)
            if stated := self._settings.generation_time or self._summary.reference(name):
                return stated
            years = generation_time(at_age, history["ssb"], blim=reference("blim"))
            self._remarks.notes.append(f"The generation time is {years:.2f} years, from the data at age.")
            return years

        series = [_IN_HISTORY[name] for name in history]
        definition = choose_definition(self._settings, "21.2", reference, series)
        threshold = choose_threshold(self._settings, reference("blim"), history["ssb"], self._remarks)
        return CollapseCriteria.of(threshold, definition, reference, "ssb")
