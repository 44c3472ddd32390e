"""For a stock with only catches and an abundance index: the drift acts on SPiCT's productivity."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from drifter.chain.collapse_criteria import JUDGED, CollapseCriteria, choose_definition, choose_threshold
from drifter.chain.drift_index import DriftCovariate
from drifter.chain.inputs import covariate_pools, read_covariates, refuse_unused, shared_years
from drifter.chain.projections import FittedStock, Paths
from drifter.chain.result import (
    Remarks,
    SpictSummary,
)
from drifter.chain.settings import ProductionSettings, StockSettings
from drifter.chain.spict_summary import summarise_spict
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.stock.projection.harvest_rules import Fishing
from drifter.stock.spict.fit import fit_model
from drifter.stock.spict.model import SpictModel
from drifter.stock.spict.observations import FEWEST, covariate_from, fitted_years
from drifter.stock.spict.projection import collapse_references, for_collapse, present_f
from drifter.stock.spict.reader import read_observations
from drifter.stock.spict.result import SpictFit

_BY_AGE_ONLY = ("model", "year_classes", "recruitment", "at_age", "start", "f_ages", "reference_points")
_FROM_THE_FIT = ("blim", "bpa", "msy_btrigger", "tbmsy", "msy")


class ProductionModel:
    """Making one reads and checks everything; `fit` does the longer work."""

    def __init__(self, settings: StockSettings, drift: DriftCovariate | None, remarks: Remarks) -> None:
        refuse_unused(settings, _BY_AGE_ONLY, "in SPiCT, which has no recruits or ages", "give recruits and SSB")
        self._settings, self._remarks = settings, remarks
        options = settings.spict or ProductionSettings.model_validate({})
        data = read_observations(
            settings.table,
            stock=settings.stock,
            columns=settings.columns,
            indices=options.indices,
            index_times=options.index_times,
            assessment=settings.assessment,
            sheet=settings.sheet,
        )
        self.name, self._lag = data.name, settings.recruitment_age or 0
        self._series = self._read_covariate(drift, pd.Index(fitted_years(data)) - self._lag)
        lagged = None if self._series is None else self._series.set_axis(self._series.index + self._lag)
        self._model = SpictModel(data, options, None if lagged is None else covariate_from(lagged, data))
        # The reference points will come from the fit; here it only matters that there will be some.
        known = {**dict.fromkeys(_FROM_THE_FIT, 1.0), "generation_time": settings.generation_time}
        default = "21.2" if settings.generation_time else "below-blim"
        self._definition = choose_definition(settings, default, known.get, ("ssb", "total_biomass", "catch"))
        self._scale = drift.scale if drift else None

    def _read_covariate(self, drift: DriftCovariate | None, spawning_years: pd.Index) -> pd.Series | None:
        """By year of spawning. Its future is drawn from `_pool`, unless a case of drift says otherwise."""
        settings = self._settings
        if len(settings.covariates) + bool(drift) > 1:
            raise InputError("SPiCT takes one covariate: the drift index or another", "Leave the others out.")
        others = read_covariates(settings, None)
        if drift:
            shared_years(spawning_years, drift, FEWEST, "catches of the fish spawned", settings)
        elif others.empty:
            refuse_unused(settings, ["recruitment_age"], "in SPiCT without a covariate to delay", "give one")
            return None
        series = drift.values() if drift else others.iloc[:, 0].dropna()
        self._pool = covariate_pools(settings, others).get(series.name, series.reindex(spawning_years)).dropna()
        self._remarks.notes.append(
            f"Each year's {series.name} acts on productivity after {self._lag} years, the age at which fish are "
            "taken to join the fished stock; see stock.recruitment_age."
        )
        return series

    def fit(self, seed: int) -> tuple[SpictSummary, FittedStock]:
        settings, remarks, model = self._settings, self._remarks, self._model
        fit = fit_model(model.data, model.settings, model.covariate)
        if not fit.converged:
            in_scenario = "In a scenario these go under [stock.spict], as in priors = { n = [2, 0.5] }."
            raise InputError(f"SPiCT did not converge on {settings.table}: {fit.reason}", fit.next_step, in_scenario)
        summary = summarise_spict(fit, self._scale, remarks)
        history = fit.history.rename(columns={"catch": "yield"})[["biomass", "yield", "f"]]
        points = collapse_references(fit.history)
        threshold = choose_threshold(settings, points["blim"], history["biomass"], remarks)
        references = {**points, "generation_time": settings.generation_time}
        criteria = CollapseCriteria.of(threshold, self._definition, references.get, "biomass")
        remarks.notes.append(
            "Biomass is the fished biomass, and Blim 30 % of Bmsy. Catches and an index fix their scale poorly, so "
            "each run's biomass and F are given on the scale of the best estimate."
        )

        def futures(drift: pd.Series | None, horizon: int) -> Paths:
            return self._paths(fit, self._future(drift, fit.history.index[-1], horizon, seed), horizon, seed)

        f = present_f(fit.estimates, fit.history)
        return summary, FittedStock(int(fit.history.index[-1]), "biomass", history, f, criteria, futures)

    def _future(self, drift: pd.Series | None, start: int, horizon: int, seed: int) -> Float64s | None:
        """The covariate by run and year. Where its fish were spawned before the start, it is known."""
        if self._series is None:
            return None
        pool = (self._pool if drift is None else drift).to_numpy()
        lot = np.random.default_rng([seed % 2**64, 1]).random((self._settings.runs, horizon + 1))
        known = self._series.loc[: start - 1].reindex(start - self._lag + np.arange(horizon + 1)).to_numpy()
        return np.where(np.isnan(known), pool[(lot * len(pool)).astype(int)], known)

    def _paths(self, fit: SpictFit, covariate: Float64s | None, horizon: int, seed: int) -> Paths:
        definition, settings = self._definition, self._settings

        def paths(fishing: Fishing) -> dict[str, Float64s]:
            same = settings.model_dump(include={"runs", "parameter_uncertainty"})
            found = fit.project(horizon, covariate=covariate, seed=seed % 2**64, **asdict(fishing), **same)
            judged = for_collapse(fit.history, found, definition.reference)["paths"][definition.series]
            return {
                "biomass": found["biomass"].to_numpy().T,
                "yield": found["catch"].to_numpy().T,
                "f": found["f"].to_numpy().T,
                JUDGED: judged.to_numpy().T,
            }

        return paths
