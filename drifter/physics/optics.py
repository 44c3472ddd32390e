"""How clear the water is, and how far an eye sees through it. Chlorophyll is in mg/m³."""

import numpy as np

from drifter.numerics.arrays import Float64s
from drifter.numerics.jit import inlined


def diffuse_attenuation(chlorophyll: Float64s) -> Float64s:
    """Loss of daylight with depth, in 1/m (Butler's thesis, Paper III, C2)."""
    return 0.0567 + chlorophyll * (0.0506 * np.exp(-0.606 * chlorophyll) + 0.0285) + 0.068


def beam_attenuation(chlorophyll: Float64s) -> Float64s:
    """Loss of an image along the line of sight at 550 nm, in 1/m (C3)."""
    return 0.0657 + 0.39 * chlorophyll**0.57 * (1.563 - 0.001149 * 550)


@inlined
def visual_range(clear_range: float, beam: float) -> float:
    """The range R in m with R²·exp(beam·R) = clear_range² (C4, after Aksnes and Utne 1997).

    R = clear_range·W(x)/x, where W is Lambert's function and x = beam·clear_range/2. The ratio of polynomials is a
    minimax fit of W(x)/x, good to 6e-8 up to x = 10 and to 1 % up to 50. A 15 mm larva in a bloom has x near 0.1.
    """
    x = 0.5 * beam * clear_range
    above = 3.287732103685 + x * (
        2.941465413551 + x * (0.756150440786 + x * (0.04224099952447 + x * 1.119542437124e-4))
    )
    below = 4.287726182159 + x * (5.729381484092 + x * (2.718431919729 + x * (0.4060950533641 + x * 0.01299048718517)))
    return clear_range * (1.0 + x * above) / (1.0 + x * below)
