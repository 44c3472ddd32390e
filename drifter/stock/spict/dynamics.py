"""SPiCT's step of biomass, its reference points and its seasons. Biomass is held as x = log(B/K)."""

import math

import numpy as np

from drifter.numerics.jit import compiled, inlined
from drifter.stock.pella_tomlinson import Numbers, log_bmsy_over_k, production_rate

growth = inlined(production_rate)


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


def log_reference_points(
    log_m: Numbers, log_k: Numbers, log_n: Numbers, sdb: Numbers = 0.0
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Logs of Bmsy, Fmsy and MSY: deterministic, or with `sdb` corrected for noise (Bordet & Rivest 2014).

    A correction that leaves nothing positive gives NaN.
    """
    log_b = log_k + log_bmsy_over_k(log_n) + 0 * log_m
    if not np.any(sdb):
        return log_b, log_m - log_b, np.asarray(log_m)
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


def log_seasonal_productivity(amplitude: Numbers, phase: Numbers, one_year: np.ndarray) -> np.ndarray:
    """The log of a sinusoidal factor with mean 1, along a last axis that holds the grid times of one year."""
    wave = np.asarray(amplitude)[..., None] * np.sin(2 * np.pi * (one_year % 1) + np.asarray(phase)[..., None])
    return wave - np.log(np.exp(wave).mean(axis=-1, keepdims=True))
