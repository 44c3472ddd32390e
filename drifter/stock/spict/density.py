"""The negative log density ρ(r) of a residual: normal, or a mixture of two normals for robust observations."""

import math

import numpy as np

from drifter.numerics.jit import compiled

# Terms that share parameters form a group, which is one row of a table with these columns. A residual is a state less
# SLOPE times an earlier state, less OFFSET. The wide component has exp(LOG_WIDENING) times the sd; 0 means none.
SLOPE, OFFSET, LOG_SD, LOG_WIDENING, LOGIT_NARROW = range(5)
COLUMNS = 5
HALF_LOG_2PI = 0.5 * math.log(2 * math.pi)


@compiled
def _components(r: float, log_sd: float, log_widening: float, logit: float) -> tuple[float, float, float, float]:
    """ρ, the chance that r came from the wide component, and the precisions of the two components."""
    narrow = math.exp(-2.0 * log_sd)
    cost = HALF_LOG_2PI + log_sd + 0.5 * narrow * r * r
    if log_widening == 0.0:
        return cost, 0.0, narrow, narrow
    wide = narrow * math.exp(-2.0 * log_widening)
    excess = logit + log_widening + 0.5 * (wide - narrow) * r * r
    cost += math.log1p(math.exp(-logit)) + min(excess, 0.0) - math.log1p(math.exp(-abs(excess)))
    return cost, 1.0 / (1.0 + math.exp(excess)), narrow, wide


@compiled
def density(
    r: float, log_scale: float, groups: np.ndarray, group: int, exact: bool | np.bool_
) -> tuple[float, float, float]:
    """ρ, ρ' and ρ''. Unless `exact`, the part of ρ'' that can be negative is left out."""
    cost, chance, narrow, wide = _components(
        r, groups[group, LOG_SD] + log_scale, groups[group, LOG_WIDENING], groups[group, LOGIT_NARROW]
    )
    gap = narrow - wide
    precision = narrow - chance * gap
    return cost, r * precision, precision - (chance * (1.0 - chance) * (r * gap) ** 2 if exact else 0.0)


@compiled
def density_adjoint(
    r: float, log_scale: float, groups: np.ndarray, group: int, alpha: float, beta: float, by_group: np.ndarray
) -> float:
    """Differentiate ρ + α ρ' + β ρ'': returns the derivative in r, and adds those in the group's row to `by_group`."""
    logit = groups[group, LOGIT_NARROW]
    _, chance, narrow, wide = _components(r, groups[group, LOG_SD] + log_scale, groups[group, LOG_WIDENING], logit)
    gap, mixing, weight = narrow - wide, chance * (1.0 - chance), alpha * r + beta
    pull = 2.0 * beta * r * r * mixing * gap
    by_wide_cost = chance + weight * mixing * gap - pull * (chance - 0.5) * gap
    by_narrow_cost = 1.0 - by_wide_cost
    by_narrow_sd = by_narrow_cost * (1.0 - r * r * narrow) - 2.0 * narrow * (weight * (1.0 - chance) - pull)
    by_wide_sd = by_wide_cost * (1.0 - r * r * wide) - 2.0 * wide * (weight * chance + pull)
    by_group[group, LOG_SD] += by_narrow_sd + by_wide_sd
    by_group[group, LOG_WIDENING] += by_wide_sd
    by_group[group, LOGIT_NARROW] += by_wide_cost - 1.0 / (1.0 + math.exp(logit))
    return (
        r * (by_narrow_cost * narrow + by_wide_cost * wide)
        + alpha * (narrow - chance * gap)
        - 2.0 * beta * r * mixing * gap * gap
    )
