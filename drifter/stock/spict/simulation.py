"""Simulated stocks, drawn from the model's own equations."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from drifter.errors import InputError
from drifter.stock.pella_tomlinson import log_rate
from drifter.stock.spict.dynamics import advance, log_seasonal_productivity, seasonal_basis
from drifter.stock.spict.observations import CATCH
from drifter.stock.spict.parameters import for_estimation, meant_by, numbered
from drifter.stock.surplus_production import yearly

_STEPS = 16  # in a year
_DEFAULTS = {"m": 200.0, "K": 1000.0, "n": 2.0, "B0_over_K": 0.85, "sdb": 0.1, "sdf": 0.1, "sdc": 0.1, "sdh": 0.0}
_DEFAULTS |= {
    "rho_h": 0.5,
    "sdm": 0.0,
    "psi": 0.1,
    "amplitude": 0.0,
    "phase": 0.0,
    "phi1": 1.0,
    "phi2": 1.0,
    "phi3": 1.0,
}


def simulate_spict(
    f: pd.Series,
    parameters: Mapping[str, float] | None = None,
    *,
    productivity: pd.Series | None = None,
    quarterly: bool = False,
    index_times: Sequence[float] = (0.0,),
    seed: int = 1,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Simulate a stock: a long table for `fit_spict`, and the true B, F, F_nonseasonal and m at every step.

    `f` is the intended F by year, which the random walk with sd `sdf` multiplies. `parameters` have the names of a
    fit's estimates; the defaults are m 200, K 1000, n 2, B0_over_K 0.85, q 0.02 and 0.1 for sdb, sdf, sdi and sdc, with
    no seasons (phi1-3, sdh, rho_h, amplitude, phase) and no gradual change (sdm, psi). `productivity` multiplies m by
    year, for regimes or a covariate. There is one index for each time of year in `index_times`.
    """
    f, indices = yearly(f, "F", positive=True), len(index_times)
    if not indices or not all(0 <= time < 1 for time in index_times):
        raise InputError("index_times are not times of year", "Give at least one, from 0 to below 1.")
    true = _DEFAULTS | dict.fromkeys(numbered("q", indices), 0.02) | dict.fromkeys(numbered("sdi", indices), 0.1)
    for word, value in sorted((parameters or {}).items()):
        for name in meant_by(word, true, "simulate with"):
            if value or not name.startswith(("sd", "amplitude")):
                for_estimation(name, value)  # refuses what is out of range
            true[name] = float(value)
    random, step = np.random.default_rng(seed), 1 / _STEPS
    times = f.index[0] + np.arange(len(f) * _STEPS + 1) * step
    years = np.minimum(times.astype(int), f.index[-1])

    walk = np.append(0, random.normal(0, true["sdf"] * math.sqrt(step), len(times) - 1).cumsum())
    h = _autoregression(random, true["rho_h"], true["sdh"], (len(f) + 1, 4)).repeat(_STEPS // 4)[: len(times)]
    season = np.exp(seasonal_basis(times) @ np.log([true[name] for name in numbered("phi", 3)]) + h)
    trend = np.interp(times, f.index + 0.5, f) * np.exp(walk)
    fishing = trend * season / season.mean()
    kept = max(0.0, 1 - true["psi"] * step)
    gradual = _autoregression(random, kept, true["sdm"] * math.sqrt(step / (1 - kept**2)), (len(times),))
    factor = 1.0 if productivity is None else yearly(productivity, "productivity", positive=True).reindex(years)
    m = true["m"] * np.exp(gradual) * np.nan_to_num(np.asarray(factor), nan=1.0)
    wave = np.resize(log_seasonal_productivity(true["amplitude"], true["phase"], times[:_STEPS]), len(times))
    rate = np.exp(log_rate(np.log(m) + wave, math.log(true["K"]), math.log(true["n"])))

    x, noise = np.full(len(times), math.log(true["B0_over_K"])), random.standard_normal(len(times))
    bend, sdb = np.array([true["n"] - 1]), np.array([true["sdb"]])
    for now in (slice(i, i + 1) for i in range(len(times) - 1)):
        x[now.stop] = advance(x[now], rate[now], fishing[now], bend, sdb, noise[now], step)[0]
    biomass = true["K"] * np.exp(x)

    def observed(name: str, at: np.ndarray, interval: float, values: np.ndarray, sd: float) -> pd.DataFrame:
        return pd.DataFrame(
            {"series": name, "time": at, "interval": interval, "value": values * random.lognormal(0, sd, len(at))}
        )

    span = _STEPS // 4 if quarterly else _STEPS
    catches = (fishing * biomass * step)[:-1].reshape(-1, span).sum(axis=1)
    tables = [observed(CATCH, times[:-1:span], span * step, catches, true["sdc"])]
    for time, name, q, sdi in zip(index_times, *(numbered(n, indices) for n in ("index", "q", "sdi")), strict=True):
        seen = biomass[math.ceil(time * _STEPS - 0.5) :: _STEPS][: len(f)]
        tables.append(observed(name, f.index.to_numpy() + time, 0.0, true[q] * seen, true[sdi]))
    truth = pd.DataFrame({"B": biomass, "F": fishing, "F_nonseasonal": trend, "m": m}, pd.Index(times, name="time"))
    return pd.concat(tables, ignore_index=True), truth


def _autoregression(random: np.random.Generator, rho: float, sd: float, shape: tuple[int, ...]) -> np.ndarray:
    """Stationary along the first axis, with marginal sd `sd`."""
    values = random.normal(0, sd, shape)
    for i in range(1, len(values)):
        values[i] = rho * values[i - 1] + math.sqrt(1 - rho**2) * values[i]
    return values
