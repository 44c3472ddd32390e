"""Counter-based random numbers: a draw is a hash of what it is for, so it does not matter who makes it or when."""

import hashlib
import math

import numpy as np

from drifter.numerics.arrays import Float64s, Int64s
from drifter.numerics.elementary import HALF, log, unit_circle
from drifter.numerics.jit import Real, compiled, inlined
from drifter.numerics.precision import like

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def stream(*purpose: object) -> int:
    """A 63-bit number that names one purpose, such as (seed, kernel name)."""
    return int.from_bytes(hashlib.blake2b(repr(purpose).encode(), digest_size=8).digest(), "little") >> 1


@inlined
def scramble(key: int, counter: int) -> int:
    """64 random bits: output number `counter` of SplitMix64 (Steele et al. 2014) seeded with `key`."""
    bits = np.uint64(key) + np.uint64(counter) * _GOLDEN
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits ^ (bits >> np.uint64(31)))  # type: ignore[return-value]


@inlined
def uniform_pair(key: int, counter: int) -> tuple[float, float]:
    """Two independent numbers strictly between 0 and 1."""
    bits = scramble(key, counter)
    return np.int32(bits >> 32) * 2.0**-32 + (0.5 + 2.0**-33), np.int32(bits) * 2.0**-32 + (0.5 + 2.0**-33)


@inlined
def uniform_singles(key: int) -> tuple[Real, Real]:
    """As `uniform_pair` in float32, where 23 bits each is the most that keeps them from rounding to 1."""
    bits, unit = scramble(key, 0), np.float32(2.0**-23)
    high, low = np.float32(np.int32(bits >> 32) & 0x7FFFFF), np.float32(np.int32(bits) & 0x7FFFFF)
    return (high + HALF) * unit, (low + HALF) * unit


@inlined
def following(key: int) -> int:
    """The key whose first output is the second of this one."""
    return np.int64(np.uint64(key) + _GOLDEN)  # type: ignore[return-value]


@inlined
def normal_pair(uniform: tuple[Real, Real]) -> tuple[Real, Real]:
    """Two independent standard normal numbers from two uniform ones (Box and Muller 1958)."""
    size, turn = uniform
    radius = math.sqrt(like(size, -2) * log(size))
    cosine, sine = unit_circle(turn - HALF)
    return radius * cosine, radius * sine


@compiled
def draw_keys(numbers: Int64s, purpose: int, keys: Int64s) -> None:
    for p in range(numbers.size):
        keys[p] = scramble(purpose, numbers[p])


@compiled
def draw_uniforms(keys: Int64s, counter: int, draws: Float64s) -> None:
    for p in range(keys.size):
        draws[p] = uniform_pair(keys[p], counter)[0]


@compiled
def draw_normals(keys: Int64s, counter: int, draws: Float64s) -> None:
    for p in range(keys.size):
        draws[p] = normal_pair(uniform_pair(keys[p], counter))[0]


def keys_of(numbers: Int64s, purpose: int) -> Int64s:
    """One key for each numbered particle."""
    draw_keys(numbers, purpose, keys := np.empty(numbers.size, np.int64))
    return keys


def uniforms(keys: Int64s, counter: int) -> Float64s:
    draw_uniforms(keys, counter, draws := np.empty(keys.size))
    return draws
