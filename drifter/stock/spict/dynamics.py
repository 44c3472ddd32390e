"""The Pella-Tomlinson production curve and its reference points. Biomass is held as x = log(B/K)."""

import math
from typing import Any

import numpy as np

from drifter.numerics.jit import compiled, inlined


@inlined
def growth(x: float, rate: float, bend: float) -> float:
    """Surplus production per unit of biomass, r (1 - (B/K)^(n-1)) / (n-1), where `rate` is r and `bend` is n - 1."""
    return -rate * (math.expm1(bend * x) / bend if bend != 0.0 else x)


@inlined
def expected_step(produced: float, fished: float, sdb: float, step: float) -> float:
    """The mean change of log biomass in an Euler step, from growth and F times the step, with Itô's term."""
    return produced - fished - 0.5 * sdb * sdb * step


@compiled
def advance(
    x: np.ndarray,
    rate: np.ndarray,
    fishing: np.ndarray,
    bend: np.ndarray,
    sdb: np.ndarray,
    noise: np.ndarray,
    step: float,
) -> np.ndarray:
    """log(B/K) of each run after one step, given r and F per year and standard normal noise."""
    after = np.empty(len(x))
    for run in range(len(x)):
        produced = growth(x[run], rate[run] * step, bend[run])
        if not abs(produced) <= abs(x[run]):  # growth never carries a stock past K, but a step with extreme r would
            produced = -x[run]
        drift = expected_step(produced, fishing[run] * step, sdb[run], step)
        after[run] = x[run] + drift + sdb[run] * math.sqrt(step) * noise[run]
    return after


def log_bmsy_over_k(log_n: Any) -> Any:
    """log n / (1 - n), which tends to -1 at n = 1."""
    near_one = np.abs(log_n) < 1e-5
    safe = np.where(near_one, 1.0, log_n)
    return np.where(near_one, log_n / 2 - 1, -safe / np.expm1(safe))


def log_rate(log_m: Any, log_k: Any, log_n: Any) -> Any:
    """log r, where r = m n^(n/(n-1)) / K per year."""
    return log_m - log_k + log_n - log_bmsy_over_k(log_n)


def production(biomass: np.ndarray, m: float, k: float, n: float) -> np.ndarray:
    """Surplus production per year."""
    rate = math.exp(log_rate(math.log(m), math.log(k), math.log(n)))
    return np.array([b * growth(math.log(b / k), rate, n - 1.0) if b > 0 else 0.0 for b in biomass])


def log_reference_points(log_m: Any, log_k: Any, log_n: Any, sdb: Any = 0.0) -> tuple[Any, Any, Any]:
    """Logs of Bmsy, Fmsy and MSY: deterministic, or with `sdb` corrected for noise (Bordet & Rivest 2014).

    A correction that leaves nothing positive gives NaN.
    """
    log_b = log_k + log_bmsy_over_k(log_n) + 0 * log_m
    if not np.any(sdb):
        return log_b, log_m - log_b, log_m
    n, f, variance = np.exp(log_n), np.exp(log_m - log_b), sdb**2
    with np.errstate(invalid="ignore", divide="ignore"):
        return (
            log_b + np.log(1 - variance * (1 + f * (n - 2) / 2) / (f * (2 - f) ** 2)),
            np.log(f - variance * (n - 1) * (1 - f) / (2 - f) ** 2),
            log_m + np.log(1 - variance * (n / 2) / (1 - (1 - f) ** 2)),
        )


def seasonal_basis(time: np.ndarray) -> np.ndarray:
    """The weights of log phi1..3 in the periodic quadratic B-spline of seasonal F. The fourth coefficient is zero."""
    quarter, within = np.divmod(4 * (time % 1), 1)
    basis = np.zeros((len(time), 4))
    for shift, weight in enumerate(((1 - within) ** 2 / 2, 0.5 + within - within**2, within**2 / 2)):
        basis[np.arange(len(time)), (quarter.astype(int) + shift) % 4] = weight
    return basis[:, 1:]


def log_seasonal_productivity(amplitude: Any, phase: Any, one_year: np.ndarray) -> np.ndarray:
    """The log of a sinusoidal factor with mean 1, along a last axis that holds the grid times of one year."""
    wave = np.asarray(amplitude)[..., None] * np.sin(2 * np.pi * (one_year % 1) + np.asarray(phase)[..., None])
    return wave - np.log(np.exp(wave).mean(axis=-1, keepdims=True))
