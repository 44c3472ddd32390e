"""The stock-recruitment curves, each as ln R = ln α + shape(S; β, γ). They give the median recruitment."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from drifter.errors import InputError, suggestion
from drifter.numerics.arrays import Float64s


def _ricker(ssb: Float64s, beta: Float64s) -> Float64s:
    return _saila_lorda(ssb, beta, 1.0)


def _saila_lorda(ssb: Float64s, beta: Float64s, gamma: Float64s | float) -> Float64s:
    return np.log(ssb) * gamma - ssb * beta


def _beverton_holt(ssb: Float64s, beta: Float64s) -> Float64s:
    return np.log(ssb / (1 + ssb / beta))


def _shepherd(ssb: Float64s, beta: Float64s, gamma: Float64s) -> Float64s:
    return np.log(ssb) - np.logaddexp(0, np.log(ssb / beta) * gamma)


def _hockey_stick(ssb: Float64s, beta: Float64s) -> Float64s:
    return np.log(np.minimum(ssb, beta))


@dataclass(frozen=True)
class Curve:
    name: str
    title: str
    formula: str
    shape: Callable[..., Float64s]
    shape_parameters: tuple[str, ...]
    linear: bool
    """ln R is linear in the shape's parameters, so that they are found by regression."""


CURVES = {
    curve.name: curve
    for curve in (
        Curve("ricker", "Ricker", "α S exp(−β S)", _ricker, ("beta",), True),
        Curve("beverton-holt", "Beverton–Holt", "α S / (1 + S/β)", _beverton_holt, ("beta",), False),
        Curve("shepherd", "Shepherd", "α S / (1 + (S/β)^γ)", _shepherd, ("beta", "gamma"), False),
        Curve("saila-lorda", "Saila–Lorda", "α S^γ exp(−β S)", _saila_lorda, ("beta", "gamma"), True),
        Curve("hockey-stick", "hockey stick", "α min(S, β)", _hockey_stick, ("beta",), False),
    )
}


def find_curve(name: str) -> Curve:
    """The curve of this name, in any letter case and with any hyphen."""
    key = re.sub(r"[\s_–-]+", "-", name.strip().lower())
    if key not in CURVES:
        raise InputError(f'there is no stock-recruitment model "{name}"', suggestion(key, CURVES))
    return CURVES[key]
