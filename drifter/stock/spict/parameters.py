"""The parameters of a model: their names, the scales on which they are estimated, and their default starts."""

import math
from collections.abc import Iterable

import numpy as np

from drifter.errors import InputError, suggestion
from drifter.stock.spict.observations import Observations
from drifter.stock.spict.settings import SpictSettings

_AS_THEY_ARE = ("phase", "effect")
_SHARES = ("rho_h", "robust_share")


def numbered(family: str, count: int) -> list[str]:
    return [family] if count == 1 else [f"{family}{number + 1}" for number in range(count)]


def natural(name: str, value: np.ndarray) -> np.ndarray:
    """From the scale of estimation, which is the logarithm unless said otherwise here."""
    if name in _AS_THEY_ARE:
        return value
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(-value)) if name in _SHARES else np.exp(value) + (name == "robust_factor")


def for_estimation(name: str, value: float) -> float:
    if name in _AS_THEY_ARE:
        return value
    low, high = float(name == "robust_factor"), 1 if name in _SHARES else math.inf
    if not low < value < high:
        below = " and below 1" if high == 1 else ""
        raise InputError(f"{name} cannot be {value:g}", f"Give a value above {low:g}{below}.")
    return math.log(value / (1 - value) if name in _SHARES else value - low)


def meant_by(word: str, names: Iterable[str], purpose: str) -> list[str]:
    """The quantity of this name in any letter case, or all of its family: sdi stands for sdi1, sdi2, …"""
    known, wanted = list(names), word.strip().lower()
    found = [name for name in known if wanted in (name.lower(), name.lower().rstrip("0123456789"))]
    found = found or [name for name in known if wanted == f"{name.lower()}1"]
    if not found:
        scale = "Names and values are on the natural scale, without log. " if wanted.startswith("log") else ""
        raise InputError(f'this model has no "{word}" to {purpose}', scale + suggestion(word, known))
    return found


def default_start(data: Observations, settings: SpictSettings, seasonal_f: str, covariate: bool) -> dict[str, float]:
    """Every parameter of the model, on the scale of estimation. m, K and q follow the units of the data."""
    caught = data.is_catch & (data.value > 0)
    yearly = data.value[caught].sum() / data.interval[caught].sum()
    per_year = max(1, round(1 / data.interval[caught].min()))
    k = 4 * np.convolve(data.value[caught] / data.interval[caught], np.full(per_year, 1 / per_year)).max()
    indices = len(data.names) - 1
    start = dict.fromkeys(numbered("m", len(settings.regime_starts) + 1), yearly) | {"K": k, "n": 2.0}
    start |= {name: data.value[data.series == j].max() / k for j, name in enumerate(numbered("q", indices), 1)}
    start |= dict.fromkeys(["sdb", "sdf", *numbered("sdi", indices), "sdc"], 0.2)
    for present, values in (
        (seasonal_f != "none", dict.fromkeys(numbered("phi", 3), 1.0)),
        (seasonal_f == "spline-ar", {"rho_h": 0.5, "sdh": 0.15}),
        (settings.productivity == "gradual", {"sdm": 0.1, "psi": 0.1}),
        (settings.seasonal_productivity, {"amplitude": 0.1, "phase": 0.0}),
        (settings.robust, {"robust_share": 0.95, "robust_factor": 5.0}),
        (covariate, {"effect": 0.0}),
    ):
        start |= values if present else {}
    return {name: for_estimation(name, value) for name, value in start.items()}
