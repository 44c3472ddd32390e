"""The chain from a drift index to recruitment or productivity, projections and the probability of collapse."""

from pathlib import Path
from typing import Any, Protocol

import numpy as np
import pandas as pd

from drifter.chain.drift_index import DriftCovariate, drift_covariate, read_index
from drifter.chain.inputs import is_for_spict, refuse_unused
from drifter.chain.projections import FittedStock, describe_outlook
from drifter.chain.recruitment_model import RecruitmentModel
from drifter.chain.result import FOLDER, StockResult
from drifter.chain.settings import StockSettings
from drifter.errors import InputError
from drifter.store.names import REFERENCE

_IN_SUMMARY = ("estimates", "covariates", "cases", "outcomes")  # the short tables


class StockModel(Protocol):
    """A way for the drift to act on a stock."""

    name: str

    def fit(self, seed: int) -> FittedStock | None: ...


def check(settings: StockSettings, years: list[int]) -> None:
    """Refuse, before the drift, all that can be known to fail. Any index that varies stands in for the run's."""
    stand_in = np.random.default_rng(0).uniform(0.1, 0.2, len(years))
    index = pd.DataFrame({"variant": REFERENCE, "year": years, "index": stand_in, "standard_error": 0.0})
    _prepare(settings, index, StockResult(), project=None)


def run_chain(settings: StockSettings, index: pd.DataFrame | None, out: Path, seed: int) -> dict[str, Any]:
    """Write the result into the run's folder `out`, and return what belongs in its summary."""
    result = analyse(settings, index, seed=seed)
    result.write(out / FOLDER)
    return result.as_dict(_IN_SUMMARY)


def analyse(
    settings: StockSettings, index: pd.DataFrame | None = None, *, seed: int = 1, project: bool | None = None
) -> StockResult:
    """Fit the model and project from it. With `project` left open, project if the data allow it."""
    result = StockResult()
    drift, route = _prepare(settings, index, result, project)
    if fitted := route.fit(seed):
        describe_outlook(fitted, settings, drift, result)
    if result.facts["simulated"]:
        result.headline.insert(0, "The stock is simulated: these figures show the method, and describe no real stock.")
    return result


def _prepare(
    settings: StockSettings, index: pd.DataFrame | None, result: StockResult, project: bool | None
) -> tuple[DriftCovariate | None, StockModel]:
    if settings.drift_index:
        index = read_index(settings.drift_index)
    drift = None if index is None else drift_covariate(index, settings.drift_scale)
    if drift:
        drift.cases(settings.drift_years)
        result.facts |= {"drift_scale": drift.scale, "drift_reliability": drift.reliability}
        result.tables["drift_index"] = drift.table
        result.warnings += drift.warnings
    else:
        refuse_unused(settings, ("drift_scale", "drift_years"), "without a drift index", "give one with `drift_index`")
    route: StockModel
    if is_for_spict(settings):
        if project:
            raise InputError(
                f"{settings.table} has catches and no recruits, so it cannot be projected by age",
                "Use `drifter stock spict` with `horizon=10`, "
                "or name the recruits with `columns={'recruitment': HEADING}`.",
            )
        from drifter.chain.production_model import ProductionModel  # it loads numba

        route = ProductionModel(settings, drift, result)
    else:
        route = RecruitmentModel(settings, drift, result, project)
    named_so = "simulated" in route.name.lower()
    name = route.name + " (simulated)" * (settings.simulated and not named_so)
    result.facts = {"stock": name, "simulated": settings.simulated or named_so, **result.facts}
    return drift, route
