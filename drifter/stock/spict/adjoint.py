"""The exact gradient of the Laplace objective J + ½ log det H, in one backward pass over the terms.

With Z = H⁻¹ and a vector v both held constant, each term of J + ½ tr(Z H) - v·∇J is ρ + α ρ' + β ρ'', where
α = ½ tr(Z ∇²r) - v·∇r and β = ½ ∇rᵀ Z ∇r. These functions differentiate that sum in the states (`by_state`) and in
the inputs (`by`). With v = 0 they give the derivative w in the states; with v = Z w, which accounts for the mode moving
as the inputs do, they give the total derivative in the inputs. Only entries of Z inside the band are needed.
"""

import math

import numpy as np

from drifter.numerics.jit import compiled, inlined
from drifter.stock.spict.banded import BandLayout, add_scaled, dot
from drifter.stock.spict.density import OFFSET, SLOPE, density, density_adjoint
from drifter.stock.spict.terms import (
    NEXT,
    B,
    F,
    G,
    H,
    TermInputs,
    Terms,
    biomass_residual,
    catch_residual,
    link_residual,
)


@inlined
def _entry(base: np.ndarray, z: np.ndarray, one: int, other: int) -> float:
    return z[base[max(one, other)] + min(one, other)] if min(one, other) >= 0 else 0.0


@inlined
def _variance_of_sum(base: np.ndarray, z: np.ndarray, at: np.ndarray, i: int, low: int) -> float:
    """The variance of the sum of the states in columns `low` to H."""
    total = 0.0
    for one in range(low, H + 1):
        for other in range(low, H + 1):
            total += _entry(base, z, at[i, one], at[i, other])
    return total


@compiled
def back_biomass(
    terms: Terms, inputs: TermInputs, band: BandLayout, states: np.ndarray, z: np.ndarray, v: np.ndarray,
    by_state: np.ndarray, by: TermInputs,
) -> None:  # fmt: skip
    at, base, slope, by_slope = terms.at, band.base, np.empty(5), np.empty(5)
    bend, sdb = inputs.process[0], math.exp(inputs.process[1])
    precision = 1.0 / (sdb * sdb * terms.step)
    for i in range(len(at) - 1):
        r, produced, damping, fished = biomass_residual(terms, inputs, states, i, sdb, slope)
        pull, x = precision * r, states[at[i, B]]
        z_bb, z_bg = _entry(base, z, at[i, B], at[i, B]), _entry(base, z, at[i, B], at[i, G])
        z_gg, z_ff = _entry(base, z, at[i, G], at[i, G]), _variance_of_sum(base, z, at, i, F)
        alpha, beta = 0.5 * (z_bb * bend * damping + z_ff * fished - z_gg * produced) + z_bg * damping, 0.0
        for one in range(5):
            z_slope, moved = 0.0, v[at[i, one]] if at[i, one] >= 0 else 0.0
            for other in range(5):
                z_slope += _entry(base, z, at[i, one], at[i, other]) * slope[other]
            alpha -= moved * slope[one]
            beta += 0.5 * z_slope * slope[one]
            by_slope[one] = precision * z_slope - pull * moved

        by_r = pull + precision * alpha
        by_damping = by_slope[B] + pull * (0.5 * bend * z_bb + z_bg)
        by_produced = -by_r - by_slope[G] - 0.5 * pull * z_gg
        by_log_f = fished * (by_r + by_slope[F] + by_slope[H] + 0.5 * pull * z_ff)
        by_log_rate = by_damping * damping + by_produced * produced
        if abs(bend * x) > 1e-4:
            produced_by_bend = -(x * damping + produced) / bend
        else:  # the series, where that quotient is 0/0
            produced_by_bend = -(damping + bend * produced) * x * x * (0.5 + bend * x / 3.0)

        by_state[at[i, NEXT]] += by_r
        by_state[at[i, B]] += damping * (by_damping * bend - by_produced) - by_r
        by_state[at[i, F]] += by_log_f
        if at[i, H] >= 0:
            by_state[at[i, H]] += by_log_f
        if at[i, G] >= 0:
            by_state[at[i, G]] += by_log_rate
        by.log_rate[i] += by_log_rate
        by.log_season[i] += by_log_f
        by.process[0] += damping * (0.5 * pull * z_bb + by_damping * x) + by_produced * produced_by_bend
        by.process[1] += by_r / precision + 1.0 - pull * r - 2.0 * (pull * alpha + precision * beta)


@compiled
def back_catches(
    terms: Terms, inputs: TermInputs, band: BandLayout, states: np.ndarray, z: np.ndarray, v: np.ndarray,
    by_state: np.ndarray, by: TermInputs,
) -> None:  # fmt: skip
    at, base = terms.at, band.base
    shares, by_share = np.empty(len(at)), np.empty(len(at))
    slope, z_slope = np.empty(len(states)), np.empty(len(states))
    for k in range(len(terms.catches)):
        start, end, group = terms.catches[k, 0], terms.catches[k, 1], terms.catches[k, 2]
        r, low, high = catch_residual(terms, inputs, states, k, shares, slope)
        _, pull, curvature = density(r, terms.catch_data[k, 1], inputs.groups, group, np.bool_(True))
        for state in range(low, high):
            z_slope[state] = 0.0
            if slope[state] > 0.0:
                z_slope[state] = dot(z, base[state] + low, slope, low, state - low + 1)
                add_scaled(z_slope, low, slope[state], z, base[state] + low, state - low)
        beta = 0.5 * dot(slope, low, z_slope, low, high - low)
        alpha, mean = -beta - dot(slope, low, v, low, high - low), 0.0
        for i in range(start, end):
            variance = _variance_of_sum(base, z, at, i, B)
            alpha += 0.5 * shares[i] * variance
            by_share[i] = 0.5 * pull * variance
            for column in range(H + 1):
                if at[i, column] >= 0:
                    by_share[i] += (curvature - pull) * z_slope[at[i, column]] - pull * v[at[i, column]]
            mean += shares[i] * by_share[i]
        by_r = density_adjoint(r, terms.catch_data[k, 1], inputs.groups, group, alpha, beta, by.groups)
        by.groups[group, OFFSET] -= by_r
        for i in range(start, end):
            by_log_catch = shares[i] * (by_r + by_share[i] - mean)
            by.log_season[i] += by_log_catch
            for column in range(H + 1):
                if at[i, column] >= 0:
                    by_state[at[i, column]] += by_log_catch


@compiled
def back_links(
    terms: Terms, inputs: TermInputs, band: BandLayout, states: np.ndarray, z: np.ndarray, v: np.ndarray,
    by_state: np.ndarray, by: TermInputs,
) -> None:  # fmt: skip
    base, groups = band.base, inputs.groups
    for k in range(len(terms.links)):
        state, earlier, group = terms.links[k, 0], terms.links[k, 1], terms.links[k, 2]
        r, slope = link_residual(terms, groups, states, k), groups[group, SLOPE]
        _, pull, curvature = density(r, terms.link_data[k, 1], groups, group, np.bool_(True))
        z_both, z_earlier = z[base[state] + earlier], z[base[earlier] + earlier]
        alpha = slope * v[earlier] - v[state]
        beta = 0.5 * (z[base[state] + state] + slope * slope * z_earlier) - slope * z_both
        by_r = density_adjoint(r, terms.link_data[k, 1], groups, group, alpha, beta, by.groups)
        by_state[state] += by_r
        by_state[earlier] -= by_r * slope
        by.groups[group, OFFSET] -= by_r
        by.groups[group, SLOPE] += pull * v[earlier] + curvature * (slope * z_earlier - z_both) - by_r * states[earlier]
