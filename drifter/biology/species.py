"""Species as data: the eggs of Icelandic cod, haddock and saithe.

Means and sample standard deviations over single eggs, from the measurements of Butler et al. (2020),
doi:10.1016/j.jmarsys.2019.103290 (data: doi:10.17632/mz6vvzxdt5.1).
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from types import MappingProxyType

LABORATORY_TEMPERATURE = 7.0  # °C, at which the eggs were reared and their density measured
HALFWAY = "each stage begins halfway between the days on which it and the stage before were measured"


@dataclass(frozen=True)
class Trait:
    """A property that is normally distributed between eggs."""

    mean: float
    sd: float = 0.0


@dataclass(frozen=True)
class Stage:
    """The eggs during one stage of development."""

    name: str
    starts: float  # share of the incubation that has passed when the stage begins; 0 for the first stage
    diameter: Trait  # mm
    neutral_salinity: Trait
    day: float | None = None  # days after fertilisation at which the stage was measured


@dataclass(frozen=True)
class Species:
    """The eggs of one species, overall and by stage. What is not known of a user's own species is None."""

    name: str
    diameter: Trait  # mm
    neutral_salinity: Trait
    stages: tuple[Stage, ...] = ()  # in order of development
    days_at_zero: float | None = None  # incubation takes days_at_zero·exp(−per_degree·T) days at T °C
    per_degree: float | None = None
    assumed: tuple[str, ...] = ()  # which of these values are choices and not measurements


def stage_starts(days: Sequence[float], incubation: float) -> list[float]:
    """The share of the incubation at which each stage begins, assumed halfway between the days of measurement."""
    return [0.0, *((earlier + later) / 2 / incubation for earlier, later in pairwise(days))]


_COD_DAYS_AT_ZERO, _COD_PER_DEGREE = 46.1, 0.17  # Pepin et al. (1997)
_COD_LAST_DAY = 13


def _gadoid(
    name: str, overall: tuple[float, float, float, float], **by_stage: tuple[int, float, float, float, float]
) -> Species:
    days = [row[0] for row in by_stage.values()]
    days_at_zero = _COD_DAYS_AT_ZERO * days[-1] / _COD_LAST_DAY
    starts = stage_starts(days, days_at_zero * math.exp(-_COD_PER_DEGREE * LABORATORY_TEMPERATURE))
    stages = tuple(
        Stage(stage, start, Trait(*row[1:3]), Trait(*row[3:]), row[0])
        for (stage, row), start in zip(by_stage.items(), starts, strict=True)
    )
    assumed = [HALFWAY]
    if days[-1] != _COD_LAST_DAY:
        assumed.append(f"{name} eggs hatch after {days[-1]}/{_COD_LAST_DAY} of the time that cod eggs take")
    diameter, neutral_salinity = Trait(*overall[:2]), Trait(*overall[2:])
    return Species(name, diameter, neutral_salinity, stages, days_at_zero, _COD_PER_DEGREE, tuple(assumed))


# Each row: (day at 7 °C,) mean and sd of the diameter, mean and sd of the neutral salinity.
_GADOIDS = (
    _gadoid(
        "cod",
        overall=(1.419794, 0.050229, 32.775212, 1.360008),
        IAB=(2, 1.411178, 0.049157, 33.246930, 1.177732),
        II=(5, 1.423461, 0.048039, 33.112998, 0.998267),
        III=(7, 1.419552, 0.046639, 31.802188, 0.842684),
        IV=(10, 1.425513, 0.054888, 32.837261, 1.538710),
        V=(13, 1.419136, 0.052185, 32.920538, 1.569078),
    ),
    _gadoid(
        "haddock",
        overall=(1.432014, 0.050129, 32.080899, 1.423645),
        IAB=(1, 1.419292, 0.049990, 31.650772, 1.456514),
        II=(3, 1.423207, 0.049623, 31.724551, 0.973673),
        III=(6, 1.442758, 0.058878, 32.631318, 1.328296),
        IV=(9, 1.442457, 0.042571, 32.068162, 1.722577),
        V=(12, 1.432586, 0.044150, 32.276344, 1.324206),
    ),
    _gadoid(
        "saithe",
        overall=(1.211068, 0.046938, 29.434570, 1.170618),
        IAB=(1, 1.215341, 0.045171, 29.521908, 1.144200),
        II=(3, 1.199951, 0.052621, 29.518356, 1.022503),
        III=(6, 1.223706, 0.037356, 29.535058, 1.096283),
        V=(9, 1.170337, 0.039976, 27.778700, 1.460548),
    ),
)
SPECIES: Mapping[str, Species] = MappingProxyType({species.name: species for species in _GADOIDS})
