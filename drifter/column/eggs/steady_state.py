"""The steady state, in which the eggs' rise balances mixing."""

import math

import numpy as np

from drifter.biology.eggs import terminal_velocity
from drifter.column.eggs.variation import EggSample
from drifter.column.eggs.water_column import WaterColumn
from drifter.numerics.arrays import Float64s, Int64s
from drifter.numerics.elementary import exp, expm1, maximum
from drifter.numerics.jit import compiled, inlined
from drifter.physics.mixing import face_rates

_TINY = 1e-300
_Water = tuple[Float64s, Float64s, Float64s, float]  # salinity, temperature, diffusivity and the bins' height


def rise(profile: WaterColumn, diameter: float, neutral_salinity: float) -> Float64s:
    """Terminal velocity in m/s, positive up, at each face, of an egg whose diameter is in m."""
    velocity = np.empty(profile.bins + 1)
    _fill_rise(diameter, neutral_salinity, profile.salinity, profile.temperature, velocity)
    return velocity


def steady_state(
    profile: WaterColumn, eggs: EggSample, scheme: str = "exact", cuts: Float64s | None = None
) -> tuple[Float64s, Float64s]:
    """The share of the eggs in each bin, and the share above each of the depths `cuts`.

    "exact" solves the column's equation. "fitted" and "upwind" are what the tracker's binned walk reaches.
    """
    position = np.clip((np.empty(0) if cuts is None else cuts) / profile.bin, 0, profile.bins)
    cut_bins = np.minimum(position.astype(np.int64), profile.bins - 1)
    water = profile.salinity, profile.temperature, profile.diffusivity, profile.bin
    shares, within = _mean_shares(eggs, water, scheme == "exact", scheme == "fitted", cut_bins, position - cut_bins)
    return shares, (np.cumsum(shares) - shares)[cut_bins] + within


@compiled
def exact_shares(
    velocity: Float64s, diffusivity: Float64s, bin_height: float, decay: Float64s, shares: Float64s
) -> None:
    """Fill `shares` with the steady state of one kind of egg (Ådlandsvik 2000), and `decay` with bin·w/K.

    Through a bin the concentration falls by the factor exp(−decay). As decay can pass 1e5, concentrations are held
    as logarithms until the largest is known.
    """
    for i in range(shares.size):
        decay[i] = 0.5 * bin_height * (velocity[i] / diffusivity[i] + velocity[i + 1] / diffusivity[i + 1])
    at_face = highest = 0.0
    for i in range(shares.size):
        shares[i] = at_face + maximum(-decay[i], 0.0)  # at the bin's fuller face
        at_face -= decay[i]
        highest = maximum(highest, at_face)
    for i in range(shares.size):
        shares[i] = _exp_or_zero(shares[i] - highest) * _mean_of_decay(abs(decay[i]))
    _normalise(shares)


@compiled
def walk_shares(velocity: Float64s, diffusivity: Float64s, bin_height: float, fitted: bool, shares: Float64s) -> None:
    """Fill `shares` with the steady state of the binned walk, in which as many eggs jump up a face as down."""
    shares[0] = 0.0
    for i in range(1, shares.size):
        up, down = face_rates(velocity[i], diffusivity[i], bin_height, fitted)
        shares[i] = shares[i - 1] + math.log(maximum(down, _TINY) / maximum(up, _TINY))
    highest = shares.max()
    for i in range(shares.size):
        shares[i] = _exp_or_zero(shares[i] - highest)
    _normalise(shares)


@inlined
def _exp_or_zero(x: float) -> float:
    """Zero long before the subnormal numbers, on which arithmetic is slow."""
    return exp(maximum(x, -600.0)) if x > -600.0 else 0.0


@inlined
def _mean_of_decay(x: float) -> float:
    """The mean of exp(−x·s) over s from 0 to 1, for x ≥ 0."""
    x = maximum(x, 1e-100)
    return -expm1(maximum(-x, -50.0)) / x


@inlined
def _part_above(decay: float, part: float) -> float:
    """The share of a bin's eggs that lie in its upper `part`."""
    from_fuller_face = part if decay >= 0.0 else 1.0 - part
    share = from_fuller_face * _mean_of_decay(abs(decay) * from_fuller_face) / _mean_of_decay(abs(decay))
    return share if decay >= 0.0 else 1.0 - share


@inlined
def _normalise(shares: Float64s) -> None:
    scale = 1.0 / shares.sum()
    for i in range(shares.size):
        shares[i] *= scale


@compiled
def _fill_rise(
    diameter: float, neutral_salinity: float, salinity: Float64s, temperature: Float64s, out: Float64s
) -> None:
    for i in range(out.size):
        out[i] = terminal_velocity(diameter, neutral_salinity, salinity[i], temperature[i])


@compiled
def _mean_shares(
    eggs: EggSample, water: _Water, exact: bool, fitted: bool, cut_bins: Int64s, cut_parts: Float64s
) -> tuple[Float64s, Float64s]:
    (diameters, neutral_salinities), (salinity, temperature, diffusivity, bin_height) = eggs, water
    bins = salinity.size - 1
    velocity, decay, shares = np.empty(bins + 1), np.zeros(bins), np.empty(bins)
    total, within = np.zeros(bins), np.zeros(cut_bins.size)
    for egg in range(diameters.size):
        _fill_rise(diameters[egg], neutral_salinities[egg], salinity, temperature, velocity)
        if exact:
            exact_shares(velocity, diffusivity, bin_height, decay, shares)
        else:
            walk_shares(velocity, diffusivity, bin_height, fitted, shares)
        for i in range(bins):
            total[i] += shares[i]
        for cut in range(cut_bins.size):
            within[cut] += shares[cut_bins[cut]] * _part_above(decay[cut_bins[cut]], cut_parts[cut])
    return total / diameters.size, within / diameters.size
