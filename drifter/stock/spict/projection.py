"""Stochastic projections. Each run draws the parameters, then its starting state given them, then its own noise.

Catches and an index fix ratios well and the levels of biomass and F poorly. So what a user gives and gets is on the
scale of the best estimate: a run's biomass counts relative to its own Bmsy, and its F relative to the present F
that its parameters imply.
"""

import math
from collections.abc import Mapping
from typing import TypedDict

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from drifter.errors import InputError
from drifter.stock.pella_tomlinson import log_rate
from drifter.stock.projection.harvest_rules import HIGHEST_F
from drifter.stock.spict.dynamics import advance, log_reference_points, log_seasonal_productivity
from drifter.stock.spict.management import BLIM, BTRIGGER
from drifter.stock.spict.model import COMPLEX_STEP
from drifter.stock.spict.observations import year_of
from drifter.stock.spict.terms import B, F, G
from drifter.stock.spict.uncertainty import Uncertainty

MOST_VALUES = 20_000_000  # runs × years
_BLOCK = 20_000  # runs at a time
_NAMES = ("biomass", "catch", "f", "B_over_Bmsy", "unscaled_biomass")


def check_size(horizon: int, runs: int) -> None:
    if horizon < 1 or runs < 1 or horizon > 1000 or runs * horizon > MOST_VALUES:
        raise InputError(
            f"{runs:,} runs of {horizon:,} years cannot be projected",
            f"Ask for at least one of each, up to 1,000 years and {MOST_VALUES:,} runs × years.",
        )


def project(
    fit: Uncertainty,
    horizon: int,
    runs: int,
    fishing: Mapping[str, ArrayLike],
    b_trigger: float | None,
    covariate: ArrayLike | None,
    parameter_uncertainty: bool,
    seed: int,
) -> xr.Dataset:
    """See `SpictFit.project`. `fishing` holds one of f, f_multiplier and catch."""
    check_size(horizon, runs)
    if len(fishing) > 1 or (b_trigger is not None and ("catch" in fishing or not b_trigger > 0)):
        raise InputError("give one of f, f_multiplier and catch", "A b_trigger goes with F, and is above zero.")
    if covariate is not None and fit.model.covariate is None:
        raise InputError("this fit has no covariate, so its future values cannot act", "Fit with the covariate first.")
    years = int(year_of(fit.model.data.end.max())) + np.arange(horizon + 1)
    ((kind, given),) = (fishing or {"f_multiplier": 1.0}).items()
    amounts = _by_run_and_year(given, kind, runs, years)
    if not (np.isfinite(amounts) & (amounts >= 0)).all():
        raise InputError(f"{kind} is negative or missing", f"Give a number of zero or more for {years[0]}-{years[-1]}.")
    scores = np.zeros(amounts.shape)
    if series := fit.model.covariate:
        future = series.values if covariate is None else covariate
        scores = series.standardised(_by_run_and_year(future, "the covariate", runs, years))

    random, paths, scale = np.random.default_rng(seed), np.empty((len(_NAMES), runs, len(years))), np.empty(runs)
    for first in range(0, runs, _BLOCK):
        block = slice(first, first + _BLOCK)
        future = _Runs(fit, years[0], len(scale[block]), parameter_uncertainty, random)
        scale[block] = future.scale
        for year in range(len(years)):
            paths[:, block, year] = future.through_a_year(kind, amounts[block, year], b_trigger, scores[block, year])
    variables = {name: (("run", "year"), path) for name, path in zip(_NAMES, paths, strict=True)}
    return xr.Dataset({**variables, "scale": ("run", scale)}, {"year": years})


def _by_run_and_year(values: ArrayLike, name: str, runs: int, years: np.ndarray) -> np.ndarray:
    try:
        values = values.reindex(years) if isinstance(values, pd.Series) else values
        return np.broadcast_to(np.asarray(values, dtype=float), (runs, len(years)))
    except ValueError:
        raise InputError(
            f"{name} does not fit {runs:,} runs of the {len(years)} years {years[0]}-{years[-1]}",
            "Give a number, one for each year, or an array of runs by years.",
        ) from None


class _Runs:
    def __init__(self, fit: Uncertainty, year: int, runs: int, uncertain: bool, random: np.random.Generator) -> None:
        model, grid, free = fit.model, fit.model.grid, len(fit.model.free)
        self._random, self._step, self._stochastic = random, grid.step, fit.stochastic
        point, days = int(grid.point_from(year)), grid.year(year)
        shifts = random.standard_normal((runs, free)) @ np.linalg.cholesky(fit.covariance).T * uncertain
        theta = np.tile(fit.theta, (runs, 1))
        theta[:, model.free] += shifts
        drawn = dict(zip(model.names, np.ascontiguousarray(theta.T), strict=True))
        own = random.multivariate_normal(np.zeros(5), fit.local_covariance[point], runs, check_valid="ignore")
        states = fit.states[point] + shifts @ fit.moves[:free, point] + own[:, :4]
        self._x, self._gradual = states[:, B].copy(), states[:, G]

        def shift_of(name: str) -> np.ndarray:
            return fit.series[name][:free].imag / COMPLEX_STEP

        # Catches and an index fix the absolute level of biomass poorly: a run whose stock is large had a large past.
        self.scale = np.exp(shifts @ shift_of("B")[:, : point + 1].mean(axis=1))
        self._bmsy = np.exp(fit.series["Bmsy"][0, point].real)
        self._f_scale = np.exp(shifts @ shift_of("F_nonseasonal")[:, point])
        self._present_f = np.exp(fit.series["F_nonseasonal"][0, point].real + own[:, F] + own[:, 4])
        self._log_m, self._effect = drawn[model.m_names[-1]], drawn.get("effect", 0.0)
        self._log_k, self._log_n, self._sdb = drawn["K"], drawn["n"], np.exp(drawn["sdb"])
        self._sdm, self._psi = (np.exp(drawn.get(name, -np.inf)) for name in ("sdm", "psi"))
        season = np.exp(model.extend(theta) @ model.log_season[days].T)
        self._season = season / season.mean(axis=1, keepdims=True)
        self._wave = np.zeros(season.shape)
        if "phase" in drawn:
            self._wave = log_seasonal_productivity(np.exp(drawn["amplitude"]), drawn["phase"], grid.times[days])

    def through_a_year(self, kind: str, amount: np.ndarray, b_trigger: float | None, score: np.ndarray) -> np.ndarray:
        """The values of `_NAMES`: biomass at the year's start, and the year's catch and mean F."""
        step, log_m = self._step, self._log_m + self._effect * score
        biomass, bend = np.exp(self._x + self._log_k), np.expm1(self._log_n)
        log_bmsy = log_reference_points(log_m, self._log_k, self._log_n)[0]
        if self._stochastic:  # a draw for which the correction fails keeps the deterministic Bmsy
            corrected = log_reference_points(log_m, self._log_k, self._log_n, self._sdb)[0]
            log_bmsy = np.where(np.isfinite(corrected), corrected, log_bmsy)
        status = biomass / np.exp(log_bmsy)
        f = self._f_scale * (amount * self._present_f if kind == "f_multiplier" else amount)
        f = f * np.minimum(1, status * self._bmsy / b_trigger) if b_trigger else f
        base = log_rate(log_m, self._log_k, self._log_n)
        highest = np.maximum(HIGHEST_F, 2 * self._f_scale * self._present_f)  # with which a catch is sought
        catch, fished = np.zeros((2, len(biomass)))
        for season, wave in zip(self._season.T, self._wave.T, strict=True):
            now = np.maximum(np.exp(self._x + self._log_k), 1e-300)
            with np.errstate(over="ignore"):
                fishing = season * (np.minimum(amount / now, highest) if kind == "catch" else f)
                rate = np.exp(base + self._gradual + wave)
            catch, fished = catch + fishing * now * step, fished + fishing * step
            noise = self._random.standard_normal((2, len(now)))
            self._x = advance(self._x, rate, fishing, bend, self._sdb, noise[0], step)
            kept = np.maximum(1 - self._psi * step, 0)
            self._gradual = kept * self._gradual + self._sdm * math.sqrt(step) * noise[1]
        return np.array([status * self._bmsy, catch, fished / self._f_scale, status, biomass])


def present_f(estimates: pd.DataFrame, history: pd.DataFrame) -> float:
    """In a closure, the F before it."""
    return float(estimates.at["F", "estimate"] or history["f"][history["f"] > 0].iloc[-1])


def collapse_references(history: pd.DataFrame) -> dict[str, float]:
    bmsy, msy = history[["bmsy", "msy"]].iloc[-1]
    return {"blim": BLIM * bmsy, "msy_btrigger": BTRIGGER * bmsy, "bpa": BTRIGGER * bmsy, "tbmsy": bmsy, "msy": msy}


class CollapseArguments(TypedDict):
    history: dict[str, pd.Series]
    paths: dict[str, pd.DataFrame]
    reference_points: dict[str, float]


def for_collapse(history: pd.DataFrame, paths: xr.Dataset, reference: str) -> CollapseArguments:
    """The arguments of `collapse_probability`, given the definition's `reference`.

    All runs share one history and one set of reference points, so each run's biomass is put on their scale: by its
    own Bmsy if the definition uses a reference point, and otherwise by the level of its own past. The exploitable
    biomass stands for both SSB and total biomass.
    """
    references = collapse_references(history)
    by_bmsy = reference in (*references, "ssbmsy")
    biomass = paths["biomass"] if by_bmsy else paths["unscaled_biomass"] / paths["scale"]
    futures = dict.fromkeys(("ssb", "total_biomass"), biomass.to_pandas()) | {"catch": paths["catch"].to_pandas()}
    pasts = dict.fromkeys(("ssb", "total_biomass"), history["biomass"]) | {"catch": history["catch"]}
    return {"history": pasts, "paths": futures, "reference_points": references}
