"""The ways to fish. Each gives the year's F, and its fields are the arguments of `run` and `SpictFit.project`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from drifter.numerics.arrays import Float64s
from drifter.stock.projection.age_structure import AgeStructure

HIGHEST_F = 5.0  # per year; a catch that would need more is not taken in full


@dataclass(frozen=True)
class ConstantF:
    f: float

    @property
    def label(self) -> str:
        return f"F = {self.f:.4g}"

    def mortality(self, population: AgeStructure, numbers: Float64s, before: Float64s) -> Float64s:
        return np.array([self.f])


@dataclass(frozen=True)
class ConstantCatch:
    catch: float

    @property
    def label(self) -> str:
        return f"catch = {self.catch:.9g}"

    def mortality(self, population: AgeStructure, numbers: Float64s, before: Float64s) -> Float64s:
        """By Newton's method from the last F, which converges since the catch is concave and rises with F."""
        f, open_runs = np.broadcast_to(before, numbers.shape[1:]).copy(), np.arange(numbers.shape[1])
        for _ in range(100):
            catch, slope = population.catch_and_slope(numbers.take(open_runs, axis=1), old := f[open_runs])
            with np.errstate(over="ignore"):
                f[open_runs] = np.clip(old + (self.catch - catch) / np.maximum(slope, 1e-300), 0, HIGHEST_F)
            open_runs = open_runs[np.abs(f[open_runs] - old) > 1e-5]  # the error left is about the square of this
            if not len(open_runs):
                break
        return f


@dataclass(frozen=True)
class AdviceRule:
    """ICES's MSY rule: the target F, lowered in proportion when the year's SSB is below the trigger."""

    f: float
    b_trigger: float

    @property
    def label(self) -> str:
        return f"advice rule, F = {self.f:.4g}"

    def mortality(self, population: AgeStructure, numbers: Float64s, before: Float64s) -> Float64s:
        return self.f * np.minimum(population.ssb(numbers, before) / self.b_trigger, 1)


Fishing = ConstantF | ConstantCatch | AdviceRule


def ways_to_fish(
    f: Sequence[float], catch: Sequence[float], rule: AdviceRule | None, present_f: float
) -> list[Fishing]:
    """Those given, each once; or if none is, levels around the present F."""
    ways: list[Fishing] = [*map(ConstantF, f), *map(ConstantCatch, catch), *filter(None, [rule])]
    ways = ways or [ConstantF(float(f"{share * present_f:.3g}")) for share in (0.5, 1, 1.5)]
    return list({way.label: way for way in ways}.values())
