"""The Laplace approximation: find the mode of the states, and integrate them out with the exact Hessian there."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from drifter.stock.spict.adjoint import back_biomass, back_catches, back_links
from drifter.stock.spict.banded import BandLayout, factorise, inverse_in_band, solve
from drifter.stock.spict.density import HALF_LOG_2PI
from drifter.stock.spict.terms import TermInputs, Terms, add_biomass, add_catches, add_links

_LONGEST_STEP = 3.0  # in any log state


@dataclass(frozen=True)
class StateMode:
    states: np.ndarray
    factor: np.ndarray  # Cholesky factor of the Hessian in the states
    objective: float  # without the priors on parameters


def joint_density(
    terms: Terms, inputs: TermInputs, band: BandLayout, states: np.ndarray, exact: bool
) -> tuple[float, np.ndarray, np.ndarray]:
    """J, with its gradient and banded Hessian in the states."""
    gradient, hessian = np.zeros(len(states)), np.zeros(band.size)
    adders = (add_biomass, add_catches, add_links)
    return sum(add(terms, inputs, band, states, exact, gradient, hessian) for add in adders), gradient, hessian


def find_mode(
    terms: Terms, inputs: TermInputs, band: BandLayout, states: np.ndarray, iterations: int = 200
) -> StateMode | None:
    """Newton's method from `states`, or None if it finds no minimum."""
    joint = partial(joint_density, terms, inputs, band)
    # After a change of parameters the stiff biomass steps are off their path, and their large residuals make the exact
    # Hessian a poor guide. So Gauss-Newton steps come first, until little is left to gain.
    exact = polished = False
    value, gradient, factor = joint(states, exact)
    for iteration in range(iterations):
        half_log_determinant = factorise(band, factor)
        if indefinite := exact and math.isnan(half_log_determinant):
            exact, factor = False, joint(states, False)[2]
            half_log_determinant = factorise(band, factor)
        if not math.isfinite(value + half_log_determinant):
            return None
        step = solve(band, factor, gradient)
        gain = float(step @ gradient)
        if exact and (gain < 1e-17 or (gain < 1e-10 and polished)):  # the second: rounding allows no better
            return StateMode(states, factor, value + half_log_determinant - len(states) * HALF_LOG_2PI)
        if indefinite and gain < 1e-10:  # a saddle
            return None
        polished, exact = exact and gain < 1e-10, gain < 1.0 or iteration > 10
        length = min(1.0, _LONGEST_STEP / max(np.abs(step).max(), 1e-300))
        while True:
            trial = states - length * step
            new_value, gradient, factor = joint(trial, exact)
            if new_value <= value - 1e-4 * length * gain or gain < 1e-6:
                break
            length /= 3
            if length < 1e-8:
                return None
        states, value = trial, new_value
    return None


def gradient_in_inputs(terms: Terms, inputs: TermInputs, band: BandLayout, mode: StateMode) -> TermInputs:
    """The total derivative of the objective in each input; see adjoint.py."""
    inverse = inverse_in_band(band, mode.factor)

    def backward(moved: np.ndarray) -> tuple[np.ndarray, TermInputs]:
        by_state, by_input = np.zeros(len(moved)), TermInputs(*(np.zeros(part.shape) for part in inputs))
        for back in (back_biomass, back_catches, back_links):
            back(terms, inputs, band, mode.states, inverse, moved, by_state, by_input)
        return by_state, by_input

    by_state, _ = backward(np.zeros(len(mode.states)))
    return backward(solve(band, mode.factor, by_state))[1]
