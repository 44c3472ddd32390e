"""The joint negative log density J of states and data, with its gradient and Hessian in the states.

Every term is ρ(r) for a residual r, so it adds ρ' ∇r to the gradient and ρ'' ∇r ∇rᵀ + ρ' ∇²r to the Hessian. Unless
`exact`, ρ' ∇²r is left out: that is the Gauss-Newton matrix, which only steers the search while far from the mode.
"""

import math
from typing import NamedTuple

import numpy as np

from drifter.numerics.jit import compiled, inlined
from drifter.stock.spict.banded import BandLayout, add_scaled
from drifter.stock.spict.density import HALF_LOG_2PI, OFFSET, SLOPE, density
from drifter.stock.spict.dynamics import expected_step, growth

# Columns of `Terms.at`: log(B/K), non-seasonal log F, the H process, gradual productivity, and the next log(B/K).
B, F, H, G, NEXT = range(5)


class Terms(NamedTuple):
    """What does not change with the parameters."""

    step: float  # years
    at: np.ndarray  # (grid point, column): the place in the state vector, or -1
    links: np.ndarray  # (term, [state, earlier state, group]): the terms that are linear in the states
    link_data: np.ndarray  # (term, [observed value, log of its sd factor])
    catches: np.ndarray  # (term, [first grid point, end grid point, group])
    catch_data: np.ndarray  # as link_data


class TermInputs(NamedTuple):
    """What the parameters set. The gradient of the objective comes back in the same shape."""

    groups: np.ndarray  # see density.py
    process: np.ndarray  # n - 1 and log sdb
    log_rate: np.ndarray  # log r at each grid point, without the gradual part
    log_season: np.ndarray  # log of the seasonal factor of F; -inf in a closure


@inlined
def log_fishing(at: np.ndarray, log_season: np.ndarray, states: np.ndarray, i: int) -> float:
    return states[at[i, F]] + log_season[i] + (states[at[i, H]] if at[i, H] >= 0 else 0.0)


@inlined
def biomass_residual(
    terms: Terms, inputs: TermInputs, states: np.ndarray, i: int, sdb: float, slope: np.ndarray
) -> tuple[float, float, float, float]:
    """The residual of step i; growth, minus its derivative in log B, and F, each times the step. ∇r goes in `slope`."""
    at, bend = terms.at, inputs.process[0]
    x = states[at[i, B]]
    rate = terms.step * math.exp(inputs.log_rate[i] + (states[at[i, G]] if at[i, G] >= 0 else 0.0))
    produced = growth(x, rate, bend)
    damping = rate - bend * produced
    fished = terms.step * math.exp(log_fishing(at, inputs.log_season, states, i))
    slope[B], slope[F], slope[H], slope[G], slope[NEXT] = damping - 1.0, fished, fished, -produced, 1.0
    return states[at[i, NEXT]] - x - expected_step(produced, fished, sdb, terms.step), produced, damping, fished


@compiled
def catch_residual(
    terms: Terms, inputs: TermInputs, states: np.ndarray, k: int, shares: np.ndarray, slope: np.ndarray
) -> tuple[float, int, int]:
    """The residual of catch k, and the range of states it touches.

    Each grid point's share of the catch goes in `shares`, and ∇r in that range of `slope`.
    """
    at, start, end = terms.at, terms.catches[k, 0], terms.catches[k, 1]
    total = 0.0
    for i in range(start, end):
        shares[i] = math.exp(states[at[i, B]] + log_fishing(at, inputs.log_season, states, i))
        total += shares[i]
    low, high = at[start, H] if at[start, H] >= 0 else at[start, B], at[end - 1, F] + 1
    for state in range(low, high):
        slope[state] = 0.0
    for i in range(start, end):
        shares[i] /= total
        for column in range(H + 1):
            if at[i, column] >= 0:
                slope[at[i, column]] += shares[i]
    return math.log(total * terms.step) - terms.catch_data[k, 0] - inputs.groups[terms.catches[k, 2], OFFSET], low, high


@inlined
def link_residual(terms: Terms, groups: np.ndarray, states: np.ndarray, k: int) -> float:
    state, earlier, group = terms.links[k, 0], terms.links[k, 1], terms.links[k, 2]
    return states[state] - groups[group, SLOPE] * states[earlier] - groups[group, OFFSET] - terms.link_data[k, 0]


@inlined
def _add_to_pairs(base: np.ndarray, hessian: np.ndarray, at: np.ndarray, i: int, low: int, amount: float) -> None:
    """Add to every pair of the states that a sum over columns `low` to H holds."""
    for one in range(low, H + 1):
        for other in range(low, H + 1):
            if at[i, one] >= at[i, other] >= 0:
                hessian[base[at[i, one]] + at[i, other]] += amount


@compiled
def add_biomass(
    terms: Terms,
    inputs: TermInputs,
    band: BandLayout,
    states: np.ndarray,
    exact: bool,
    gradient: np.ndarray,
    hessian: np.ndarray,
) -> float:
    at, base, slope = terms.at, band.base, np.empty(5)
    sdb = math.exp(inputs.process[1])
    precision = 1.0 / (sdb * sdb * terms.step)
    total = (len(at) - 1) * (HALF_LOG_2PI - 0.5 * math.log(precision))
    for i in range(len(at) - 1):
        r, produced, damping, fished = biomass_residual(terms, inputs, states, i, sdb, slope)
        pull = precision * r
        total += 0.5 * pull * r
        for one in range(5):
            if at[i, one] >= 0:
                gradient[at[i, one]] += pull * slope[one]
                for other in range(5):
                    if at[i, one] >= at[i, other] >= 0:
                        hessian[base[at[i, one]] + at[i, other]] += precision * slope[one] * slope[other]
        if exact:
            hessian[base[at[i, B]] + at[i, B]] += pull * inputs.process[0] * damping
            _add_to_pairs(base, hessian, at, i, F, pull * fished)
            if at[i, G] >= 0:
                hessian[base[at[i, G]] + at[i, B]] += pull * damping
                hessian[base[at[i, G]] + at[i, G]] -= pull * produced
    return total


@compiled
def add_catches(
    terms: Terms,
    inputs: TermInputs,
    band: BandLayout,
    states: np.ndarray,
    exact: bool,
    gradient: np.ndarray,
    hessian: np.ndarray,
) -> float:
    """With shares p of the catch, ∇r = p and ∇²r = diag(p) - p pᵀ."""
    shares, slope, total = np.empty(len(terms.at)), np.empty(len(states)), 0.0
    for k in range(len(terms.catches)):
        r, low, high = catch_residual(terms, inputs, states, k, shares, slope)
        cost, pull, curvature = density(r, terms.catch_data[k, 1], inputs.groups, terms.catches[k, 2], exact)
        total += cost
        if exact:
            curvature -= pull
            for i in range(terms.catches[k, 0], terms.catches[k, 1]):
                _add_to_pairs(band.base, hessian, terms.at, i, B, pull * shares[i])
        for state in range(low, high):
            if slope[state] > 0.0:
                gradient[state] += pull * slope[state]
                add_scaled(hessian, band.base[state] + low, curvature * slope[state], slope, low, state - low + 1)
    return total


@compiled
def add_links(
    terms: Terms,
    inputs: TermInputs,
    band: BandLayout,
    states: np.ndarray,
    exact: bool,
    gradient: np.ndarray,
    hessian: np.ndarray,
) -> float:
    """Indices, the steps of F, H and productivity, and the priors on the first states."""
    base, groups, total = band.base, inputs.groups, 0.0
    for k in range(len(terms.links)):
        state, earlier, group = terms.links[k, 0], terms.links[k, 1], terms.links[k, 2]
        r, slope = link_residual(terms, groups, states, k), groups[group, SLOPE]
        cost, pull, curvature = density(r, terms.link_data[k, 1], groups, group, exact)
        total += cost
        gradient[state] += pull
        gradient[earlier] -= pull * slope
        hessian[base[state] + state] += curvature
        hessian[base[state] + earlier] -= curvature * slope
        hessian[base[earlier] + earlier] += curvature * slope * slope
    return total
