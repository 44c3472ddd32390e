"""Retrospective peels and Mohn's rho."""

import math

import numpy as np
import pandas as pd
import xarray as xr

from drifter.errors import InputError
from drifter.stock.spict.estimates import STATUS
from drifter.stock.spict.model import SpictModel
from drifter.stock.spict.observations import FEWEST, INSTANT, year_of
from drifter.stock.spict.search import solve
from drifter.stock.spict.uncertainty import Uncertainty

PEELS = 5  # that ICES's checklist asks for
RATIOS = ("B_over_Bmsy", "F_over_Fmsy")


def kept_in_peel(model: SpictModel, peel: int) -> np.ndarray:
    """The cut is by time, not by year's label, so a survey within a removed year goes with it."""
    return model.data.end - model.grid.step * model.data.is_catch <= model.grid.last_time - peel + INSTANT


def most_peels(model: SpictModel) -> int:
    data, peels = model.data, 0
    while True:
        kept = kept_in_peel(model, peels + 1) & (data.value > 0)
        fewest = min((kept & data.is_catch).sum(), (kept & ~data.is_catch).sum())
        if fewest < FEWEST or _last_year(model, peels + 1) < model.grid.start:
            return peels
        peels += 1


def _last_year(model: SpictModel, peel: int) -> int:
    return int(year_of(model.grid.last_time + model.grid.step - peel)) - 1


def retrospective(full: Uncertainty, peels: int) -> xr.Dataset:
    model, grid = full.model, full.model.grid
    if not 1 <= peels <= most_peels(model):
        raise InputError(f"these data do not allow {peels} peels", f"They are long enough for {most_peels(model)}.")
    rows, paths = [], np.full((len(STATUS), peels, len(grid.times)), np.nan)
    for peel in range(1, peels + 1):
        kept, year = kept_in_peel(model, peel), grid.year(_last_year(model, peel))
        solution = solve(model.seeing(kept))
        row = {"last_year": _last_year(model, peel), "converged": solution.converged, "objective": math.nan}
        row |= {"catches": (kept & model.data.is_catch).sum(), "index_values": (kept & ~model.data.is_catch).sum()}
        row |= {f"{name}_error": math.nan for name in RATIOS}
        if solution.converged:
            found = Uncertainty.of(solution)
            row["objective"] = solution.objective
            for name in RATIOS:
                own, whole = (np.exp(fit.logs(name)[year]).mean() for fit in (found, full))
                row[f"{name}_error"] = own / whole - 1 if whole else math.nan
            end = grid.last - peel * grid.per_year + 1
            paths[:, peel - 1, :end] = [np.exp(found.logs(name)[:end]) for name in STATUS.values()]
        rows.append(row)
    table = pd.DataFrame(rows, pd.RangeIndex(1, peels + 1, name="peel"))
    result = xr.Dataset.from_dataframe(table).assign_coords(time=grid.times, ratio=list(RATIOS))
    result["mohns_rho"] = ("ratio", [table[f"{name}_error"].mean() for name in RATIOS])
    return result.assign({name: (("peel", "time"), path) for name, path in zip(STATUS, paths, strict=True)})
