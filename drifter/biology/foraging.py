"""An hour in the life of a cod larva: what it catches, risks and gains (Butler's thesis, Paper III).

C1–C17 are the equations of the paper's Appendix C. Weight and food are in mg dry, length in mm, speed in body lengths
a second, light in µmol/m²/s, and mortality is per hour.
"""

import math
from typing import NamedTuple

from drifter.biology.growth import larval_growth_rate
from drifter.numerics.elementary import clip, exp, log, maximum, minimum
from drifter.numerics.jit import inlined
from drifter.physics.optics import visual_range

HOUR = 3600.0  # s
GUT_SHARE = 0.06  # a full gut, as a share of body weight
START_FULLNESS = 0.5
LENGTH_POWER, LOG_WEIGHT_AT_1_MM = 3.9, -9.2  # C17
STARVED_WEIGHT = 0.003  # mg; a lighter larva is dead
_PREY_SEEN_AT_ONE_LENGTH = 0.2  # mm: the prey of 0.015 mm² that is seen one body length away in full light
_IMAGE_SHARE = 0.75 * 0.2  # a larva's image as a share of its length squared
_SWIMMING_TEMPERATURE = 7.0  # °C: a speed of 1 costs as much as routine respiration does at this temperature


class ForagingParameters(NamedTuple):
    """The constants that the paper leaves open. Their units and values are in kernels/foraging_settings.py."""

    prey_length: float
    prey_weight: float
    capture_probability: float
    handling_time: float
    assimilation: float
    half_saturation: float
    fish_density: float
    fish_speed: float
    fish_sight: float
    invertebrate_rate: float
    invertebrate_exponent: float
    ambush_share: float


@inlined
def _log_length(log_weight: float) -> float:
    return (log_weight - LOG_WEIGHT_AT_1_MM) * (1 / LENGTH_POWER)


@inlined
def length_of(log_weight: float) -> float:
    """C17. It is not the law of `growth.length_at`, and gives 5.12 mm where that gives 4.35."""
    return exp(_log_length(log_weight))


@inlined
def weight_of(length: float) -> float:
    return exp(LENGTH_POWER * log(length) + LOG_WEIGHT_AT_1_MM)


@inlined
def share_shorter(length: float, before: float, after: float) -> float:
    """Of an hour in which the weight passes that of this length, the share that is spent shorter."""
    start, end = length_of(log(before)), length_of(log(after))
    return clip((length - start) / (end - start), 0.0, 1.0)


@inlined
def fullness_of(gut: float, weight: float) -> float:
    return gut / (GUT_SHARE * weight)


@inlined
def reach(length: float) -> float:
    """The metres covered in an hour at one body length a second."""
    return length * (HOUR / 1000)


@inlined
def visual_ranges(length: float, light: float, beam: float, c: ForagingParameters) -> tuple[float, float]:
    """The distances in m at which the larva sees its prey, and at which a fish sees the larva (C4)."""
    metres_seen = 1e-3 * length * math.sqrt(light / (c.half_saturation + light))
    of_prey = metres_seen * length * (c.prey_length / _PREY_SEEN_AT_ONE_LENGTH)
    return visual_range(of_prey, beam), visual_range(metres_seen * math.sqrt(c.fish_sight * _IMAGE_SHARE), beam)


@inlined
def prey_met(length: float, sees: float, prey: float) -> float:
    """The mg/s of prey that come into sight at a speed of 1, among `prey` mg/m³ (C5)."""
    return (0.5e-3 * math.pi) * sees * sees * length * prey


@inlined
def catch(met: float, weight: float, c: ForagingParameters) -> float:
    """The mg caught in an hour of meeting `met` mg/s: Holling's disc equation (C6)."""
    morsel = c.prey_weight * weight
    return met * (HOUR * c.capture_probability * morsel) / (morsel + c.handling_time * met)


@inlined
def eaten(caught: float, weight: float, gut: float) -> float:
    """As much of the catch as the gut has room for."""
    return minimum(caught, maximum(GUT_SHARE * weight - gut, 0.0))


@inlined
def fish_mortality(seen_from: float, c: ForagingParameters) -> float:
    """C8."""
    return (HOUR * 0.5 * math.pi * c.fish_speed * c.fish_density) * seen_from * seen_from


@inlined
def invertebrate_threat(log_weight: float, c: ForagingParameters) -> float:
    """Mortality from invertebrates at a speed of 1, falling with length (C7)."""
    return HOUR * c.invertebrate_rate * exp(c.invertebrate_exponent * _log_length(log_weight))


@inlined
def invertebrate_mortality(threat: float, speed: float, c: ForagingParameters) -> float:
    """Ambushers are met by swimming into them; cruising predators come anyway (C7)."""
    return threat * (c.ambush_share * speed + (1.0 - c.ambush_share))


class EnergyBudget(NamedTuple):
    """An hour's needs at one weight and temperature, in mg."""

    demand: float
    """The food that full growth takes (C11)."""
    full_weight: float
    """The weight that full growth gives (C12)."""
    respiration: float
    swimming: float
    """The cost of a speed of 1 (C14)."""


@inlined
def budget(weight: float, log_weight: float, temperature: float, c: ForagingParameters) -> EnergyBudget:
    growth = larval_growth_rate(log_weight, temperature) * (1 / 24)
    at_zero = HOUR * 2.38e-7 * exp(0.9 * log_weight)  # C13, read as mg/s
    respiration = at_zero * exp(0.088 * temperature)
    demand = (growth * weight + respiration) / c.assimilation
    return EnergyBudget(demand, weight * exp(growth), respiration, at_zero * math.exp(0.088 * _SWIMMING_TEMPERATURE))


@inlined
def next_weight(weight: float, gut: float, speed: float, needs: EnergyBudget, c: ForagingParameters) -> float:
    """Full growth if the gut can pay for it, else what the gut gives, less the cost of swimming (C12, C15)."""
    limited = weight + c.assimilation * gut - needs.respiration
    grown = needs.full_weight if needs.demand <= gut else limited
    return maximum(grown - speed * needs.swimming, 0.5 * STARVED_WEIGHT)


@inlined
def next_gut(gut: float, caught: float, new_weight: float, needs: EnergyBudget) -> float:
    """C16. Food caught in one hour feeds growth from the next."""
    return minimum(maximum(gut - needs.demand, 0.0) + caught, GUT_SHARE * new_weight)
