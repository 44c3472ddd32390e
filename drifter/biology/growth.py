"""Growth of cod larvae with unlimited food. Dry weight is in mg, temperature in °C and rates in 1/day."""

from drifter.numerics.elementary import exp, log, maximum
from drifter.numerics.jit import inlined

HATCH_WEIGHT = 0.059  # mg (Butler's thesis, Paper II)
HATCH_LENGTH = 4.35  # mm; `length_at` that weight, rounded down
JUVENILE_WEIGHT = 600.0  # mg; above it the juvenile law applies
DRY_SHARE = 0.2  # of wet weight; assumed


@inlined
def larval_growth_rate(log_weight: float, temperature: float) -> float:
    """Norwegian coastal cod (Folkvord 2005), fitted at 4–14 °C. The floor at zero is assumed."""
    x = log_weight
    percent = 1.2 + temperature * (1.8 + x * (-0.078 + x * (-0.0946 + x * 0.0105)))
    return log(1.0 + maximum(percent, 0.0) * 0.01)


@inlined
def juvenile_growth_rate(log_weight: float, temperature: float) -> float:
    """Icelandic cod (Björnsson et al. 2007), whose law is in grams of wet weight."""
    t, log_wet_grams = temperature, log_weight - log(1000 * DRY_SHARE)
    return 0.01 * exp(-0.7620 + 0.3982 * t - 0.0128 * t * t + (-0.1500 - 0.0215 * t) * log_wet_grams)


@inlined
def length_at(log_weight: float) -> float:
    """Standard length in mm (Folkvord 2005)."""
    return exp(2.296 + log_weight * (0.277 - 0.005128 * log_weight))
