"""exp, log and their kin in plain arithmetic, good to about 1e-14 for a float64 and 3e-7 for a float32.

A call into the C library stops a loop from vectorising and differs between machines. These do neither.
"""

import math

import numpy as np

from drifter.numerics.jit import Real, inlined
from drifter.numerics.precision import by_precision, like, multiply_add, polynomial, power_of_two, split_binary

ZERO, HALF, ONE = np.float32(0), np.float32(0.5), np.float32(1)
_LN2_HIGH, _LN2_LOW = 0.693359375, -2.1219444005469057e-4  # the first times any exponent is exact
_EXPM1_OVER_X = tuple(1 / math.factorial(n) for n in range(1, 13))
_ARTANH_OVER_X = tuple(1 / n for n in range(1, 19, 2))
_SINE_OVER_X = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(6))
_COSINE = tuple((-1) ** n / math.factorial(2 * n) for n in range(6))


@inlined
def clip(x: Real, low: Real, high: Real) -> Real:
    return minimum(maximum(x, low), high)


@inlined
def minimum(a: Real, b: Real) -> Real:
    return b if b < a else a


@inlined
def maximum(a: Real, b: Real) -> Real:
    return b if b > a else a


@inlined
def lerp(start: Real, end: Real, share: Real) -> Real:
    """That share of the way from `start` to `end`, in their precision."""
    return multiply_add(end - start, share, start)


@inlined
def _split_exp(x: Real) -> tuple[Real, Real]:
    """(2ⁿ, m) with eˣ = 2ⁿ·(1 + m)."""
    lowest, highest = like(x, by_precision(x, (-87.0, 88.0), (-708.0, 709.0)))
    x = clip(x, lowest, highest)
    n = np.rint(x * like(x, 1 / math.log(2)))
    rest = multiply_add(n, -_LN2_LOW, multiply_add(n, -_LN2_HIGH, x))
    return power_of_two(n), rest * polynomial(rest, by_precision(x, _EXPM1_OVER_X[:7], _EXPM1_OVER_X))


@inlined
def exp(x: Real) -> Real:
    """eˣ, held within the range of normal numbers."""
    power, excess = _split_exp(x)
    return multiply_add(power, excess, power)


@inlined
def expm1(x: Real) -> Real:
    power, excess = _split_exp(x)
    return multiply_add(power, excess, power - like(x, 1))


@inlined
def log(x: Real) -> Real:
    """Natural logarithm of a positive, finite, normal number."""
    (mantissa, n), one = split_binary(x), like(x, 1)
    s = (mantissa - one) / (mantissa + one)
    series = polynomial(s * s, by_precision(x, _ARTANH_OVER_X[:4], _ARTANH_OVER_X))
    return multiply_add(s + s, series, n * like(x, math.log(2)))


@inlined
def inverse_cube_root(x: Real) -> Real:
    """x^(−1/3) for 1e-37 < x < 1e37: a guess from the float's exponent, then two steps of fourth order."""
    third = np.int32(np.float32(np.float32(x).view(np.int32)) * np.float32(1 / 3))
    root = like(x, np.int32(0x54A2FA8C - third).view(np.float32))
    for _ in range(2):
        miss = multiply_add(-x * root, root * root, 1.0)
        root = multiply_add(root * miss, polynomial(miss, (1 / 3, 2 / 9, 14 / 81)), root)
    return root


@inlined
def small_arcsine(x: Real) -> Real:
    """arcsin x in radians, good to 1e-9 for |x| ≤ 0.32."""
    return x * polynomial(x * x, (1.0, 1 / 6, 3 / 40, 15 / 336, 35 / 1152, 63 / 2816, 231 / 13312))


@inlined
def unit_circle(turn: Real) -> tuple[Real, Real]:
    """Cosine and sine, good to 1e-9, of an angle given in turns between −1/2 and 1/2."""
    x = turn * like(turn, math.pi / 2)  # a quarter of the angle, doubled twice below
    cosine, sine = polynomial(x * x, _COSINE), x * polynomial(x * x, _SINE_OVER_X)
    for _ in range(2):
        cosine, sine = cosine * cosine - sine * sine, (sine + sine) * cosine
    return cosine, sine
