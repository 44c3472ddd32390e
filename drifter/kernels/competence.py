"""When a larva is old or large enough to do something, and ranges of depth."""

import re
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator, BeforeValidator, NonNegativeFloat

from drifter.engine.api import Particles, Setup
from drifter.numerics.arrays import Bools
from drifter.settings import Duration


def _none_for_zero(age: Any) -> Any:
    return None if age is not False and re.fullmatch(r"0+(\.0*)?\s*[a-z]*", str(age).strip().lower()) else age


def _in_order(depths: tuple[float, float]) -> tuple[float, float]:
    if depths[0] > depths[1]:
        raise ValueError("give the shallower depth first, in m below the surface")
    return depths


Age = Annotated[Duration | None, BeforeValidator(_none_for_zero)]
DepthRange = Annotated[tuple[NonNegativeFloat, NonNegativeFloat], AfterValidator(_in_order)]


def need_size(setup: Setup, key: str, variable: str = "length") -> None:
    """Refuse a key that depends on size if no kernel gives the larvae one."""
    setup.read(variable, key=key, remedy=f"Add [kernels.growth] or [kernels.foraging], or leave {key} out.")


def ready(particles: Particles, age: float | None, length: float | None) -> Bools:
    """Which particles have reached both this age in seconds and this length in mm."""
    reached = np.ones(len(particles), bool) if age is None else particles.age >= age
    return reached & (particles.length >= length) if length else reached


def between(depth: NDArray[np.floating], limits: tuple[float, float]) -> Bools:
    return (depth >= limits[0]) & (depth <= limits[1])
