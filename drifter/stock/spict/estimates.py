"""The tables of a converged fit. In each, `se` is on the scale of estimation, which is mostly the logarithm."""

import math

import numpy as np
import pandas as pd

from drifter.numerics.confidence import Z_95
from drifter.stock.spict.grid import EulerGrid
from drifter.stock.spict.model import SpictModel
from drifter.stock.spict.observations import INSTANT, year_of
from drifter.stock.spict.parameters import natural
from drifter.stock.spict.uncertainty import Uncertainty, intervals

REFERENCE_POINTS = ("Bmsy", "Fmsy", "MSY")
STATUS = {"B": "B", "F": "F_nonseasonal", "B_over_Bmsy": "B_over_Bmsy", "F_over_Fmsy": "F_over_Fmsy_nonseasonal"}


def estimate_names(model: SpictModel) -> list[str]:
    return [*REFERENCE_POINTS, *STATUS, *model.forms, "B0_over_K"]


def estimates(found: Uncertainty, states: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """Reference points of the last regime, the last state, and the parameters with what follows from them."""
    model = found.model
    values, errors = found.of_parameters(found.extended @ np.array(list(model.forms.values())).T)
    if "phase" in model.place:
        values[model.place["phase"]] = math.remainder(values[model.place["phase"]], 2 * math.pi)
    parameters = [
        [*natural(name, value + np.array([0, -Z_95, Z_95]) * se), se]
        for name, value, se in zip(model.forms, values, errors, strict=True)
    ]
    kind = "stochastic" if found.stochastic else "deterministic"
    last = dict(zip(states.columns.unique(0), states.to_numpy()[model.grid.last].reshape(-1, 4), strict=True))
    rows = [
        points[points["kind"] == kind].iloc[-3:, -4:],
        [last[name] for name in STATUS.values()],
        parameters,
        found.at_points("B_over_K").iloc[:1],
    ]
    names = pd.Index(estimate_names(model), name="quantity")
    return pd.DataFrame(np.concatenate(rows), names, ["estimate", "lower", "upper", "se"])


def reference_points(found: Uncertainty) -> pd.DataFrame:
    """Both sets for each regime, at the mean of the covariate and of gradual productivity."""
    model = found.model
    log_m = np.hstack([found.parameter(name) for name in model.m_names])
    logs = np.stack([np.stack(found.reference_points(log_m, noisy), axis=-1) for noisy in (True, False)], axis=1)
    starts = [model.grid.start, *sorted(model.settings.regime_starts)]
    labels = pd.MultiIndex.from_product(
        [["stochastic", "deterministic"], starts, REFERENCE_POINTS], names=["kind", "regime_start", "quantity"]
    )
    value, se = found.of_parameters(logs.reshape(len(logs), -1))
    return intervals(value, np.where(np.isnan(value), np.nan, se), labels).reset_index()


def states(found: Uncertainty) -> pd.DataFrame:
    """Every series at every grid point, with columns (quantity, statistic)."""
    names = [name for name in found.series if name not in ("catch", "B_over_K")]
    return pd.concat({name: found.at_points(name) for name in names}, axis=1, names=["quantity", "statistic"])


def catches(found: Uncertainty) -> pd.DataFrame:
    """The fitted catch of every interval, also of those without a value, and on through the management year."""
    data, grid = found.model.data, found.model.grid
    caught = data.is_catch
    rows = list(zip(data.time[caught], data.interval[caught], data.value[caught], strict=True))
    for (time, interval, _), following in zip(list(rows), [*data.time[caught][1:], grid.management_year], strict=True):
        gap = np.arange(time + interval, following - grid.step / 2, interval)
        rows += [(start, min(interval, following - start), np.nan) for start in gap]
    table = pd.DataFrame(sorted([*rows, (grid.management_year, 1.0, np.nan)]), columns=["time", "interval", "observed"])
    return table.join(found.over("catch", _spans(grid, table["time"].to_numpy(), table["interval"].to_numpy())))


def history(found: Uncertainty) -> pd.DataFrame:
    """Estimates by year: biomass on 1 January, and the year's catch and means of F, Bmsy, Fmsy and MSY."""
    model, grid = found.model, found.model.grid
    years = np.arange(math.ceil(grid.start - INSTANT), year_of(model.data.end.max()) + 1)
    spans = [grid.year(year) for year in years]
    table = pd.DataFrame({"biomass": np.exp(found.logs("B")[grid.point_from(years)])}, pd.Index(years, name="year"))
    for column, name in (("catch", "catch"), ("f", "F"), ("bmsy", "Bmsy"), ("fmsy", "Fmsy"), ("msy", "MSY")):
        values = np.exp(found.logs(name))
        table[column] = [values[span].mean() for span in spans]
    table.loc[years[-1], ["catch", "f"]] = np.nan  # the data do not reach the end of that year
    return table


def _spans(grid: EulerGrid, times: np.ndarray, lengths: np.ndarray) -> list[slice]:
    return list(map(slice, grid.point_from(times), grid.point_from(times + lengths)))
