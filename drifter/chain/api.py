"""The chain from a drift index to recruitment or productivity, projections and the probability of collapse."""

import re
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import pandas as pd

from drifter.chain.drift_index import DriftCovariate, drift_covariate, read_index
from drifter.chain.inputs import is_for_spict, refuse_unused
from drifter.chain.projections import FittedStock, summarise_projections
from drifter.chain.recruitment_model import RecruitmentModel
from drifter.chain.result import (
    DriftSummary,
    FitSummary,
    Remarks,
    StockAnalysis,
)
from drifter.chain.settings import StockSettings
from drifter.errors import InputError
from drifter.settings import validate
from drifter.stock.summary_table import Source
from drifter.store.names import REFERENCE, STOCK, STOCK_FILES
from drifter.store.result_folder import result_folder

_IN_SUMMARY = ("estimates", "covariates", "cases", "outcomes")  # the short tables


class StockModel(Protocol):
    """A way for the drift to act on a stock."""

    name: str

    def fit(self, seed: int) -> tuple[FitSummary, FittedStock | None]: ...


def analyse_stock(
    table: str | Path,
    *,
    drift_index: Source | None = None,
    project: bool | None = None,
    seed: int = 1,
    **settings: object,
) -> StockAnalysis:
    """Fit a stock with the drift as a covariate, project it, and give its risk of collapse: a run's `[stock]` step.

    `settings` are the keys of a scenario's `[stock]`. `drift_index` is a file or a DataFrame of year and index, such as
    a run's recruitment-index.csv. With `project` left open, the stock is projected if the data allow it.
    """
    index = read_index(drift_index) if isinstance(drift_index, pd.DataFrame) else None
    given = {**settings, "table": table, "drift_index": drift_index if index is None else None}
    try:
        checked = validate(StockSettings, {key: value for key, value in given.items() if value is not None})
    except InputError as error:  # it is worded for a scenario's keys
        headline = re.sub(r"^([\w.]+)(?:\[\d+\])? = ", r"`\1` ", error.args[0])
        raise InputError(headline.replace("the scenario", "these options"), *error.args[1:]) from None
    return analyse(checked, index, seed=seed, project=project)


def check(settings: StockSettings, years: list[int]) -> None:
    """Refuse, before the drift, all that can be known to fail. Any index that varies stands in for the run's."""
    stand_in = np.random.default_rng(0).uniform(0.1, 0.2, len(years))
    index = pd.DataFrame({"variant": REFERENCE, "year": years, "index": stand_in, "standard_error": 0.0})
    _prepare(settings, index, Remarks(), project=None)


def run_chain(settings: StockSettings, index: pd.DataFrame | None, out: Path, seed: int) -> dict[str, Any]:
    """Write the result into the run's folder `out`, and return what belongs in its summary."""
    result = analyse(settings, index, seed=seed)
    with result_folder(out, [f"{STOCK}/{name}" for name in STOCK_FILES], overwrite=True) as fresh:
        (fresh / STOCK).mkdir()
        result.write_files(fresh / STOCK)
    return result.as_dict(_IN_SUMMARY)


def analyse(
    settings: StockSettings, index: pd.DataFrame | None = None, *, seed: int = 1, project: bool | None = None
) -> StockAnalysis:
    remarks = Remarks()
    drift, model = _prepare(settings, index, remarks, project)
    named_so = "simulated" in model.name.lower()
    if simulated := settings.simulated or named_so:
        remarks.headline.append("The stock is simulated: these figures show the method, and describe no real stock.")
    fit, fitted = model.fit(seed)
    projection = summarise_projections(fitted, fit, settings, drift, remarks) if fitted else None
    return StockAnalysis(
        stock=f"{model.name} (simulated)" if simulated and not named_so else model.name,
        simulated=simulated,
        drift=DriftSummary(drift.scale, drift.reliability, drift.table) if drift else None,
        fit=fit,
        projection=projection,
        **{kind: list(dict.fromkeys(lines)) for kind, lines in vars(remarks).items()},
    )


def _prepare(
    settings: StockSettings, index: pd.DataFrame | None, remarks: Remarks, project: bool | None
) -> tuple[DriftCovariate | None, StockModel]:
    if settings.drift_index:
        index = read_index(settings.drift_index)
    drift = None if index is None else drift_covariate(index, settings.drift_scale)
    if drift:
        drift.cases(settings.drift_years)
        remarks.warnings += drift.warnings
    else:
        refuse_unused(settings, ("drift_scale", "drift_years"), "without a drift index", "give one with `drift_index`")
    if not is_for_spict(settings):
        return drift, RecruitmentModel(settings, drift, remarks, project)
    if project:
        raise InputError(
            f"{settings.table} has catches and no recruits, so it cannot be projected by age",
            "Use `drifter stock spict` with `horizon=10`, "
            "or name the recruits with `columns={'recruitment': HEADING}`.",
        )
    from drifter.chain.production_model import ProductionModel  # it loads numba

    return drift, ProductionModel(settings, drift, remarks)
