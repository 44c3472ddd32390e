"""Where a kernel's vertical diffusivity comes from: the ocean, a number, a profile or the wind."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import AfterValidator, Discriminator, Field, Tag

from drifter.engine.api import Profile, Setup, Water, loop
from drifter.kernels.depth_profiles import Points, within
from drifter.numerics.arrays import Float32s
from drifter.physics.mixing import wind_diffusivity
from drifter.settings import Settings

STRONGEST_MIXING = 10.0  # m²/s


class Wind(Settings):
    """A steady wind."""

    wind: float = Field(ge=0, le=100, description="Wind speed in m/s.")


def _kind(value: Any) -> str:
    if isinstance(value, Mapping):
        return "Wind" if "wind" in value else "Points"
    return type(value).__name__ if isinstance(value, Wind | Points) else "Word" if isinstance(value, str) else "Number"


VerticalDiffusivity = Annotated[
    Annotated[float, Field(ge=0, le=STRONGEST_MIXING), Tag("Number")]
    | Annotated[Literal["ocean", "wind"], Tag("Word")]
    | Annotated[Wind, Tag("Wind")]
    | Annotated[Points, AfterValidator(partial(within, lowest=0, highest=STRONGEST_MIXING)), Tag("Points")],
    Discriminator(_kind),
]
DESCRIPTION = (
    'Vertical diffusivity: "ocean" for that in the files; a number in m²/s; a profile { depths, values }; '
    '"wind" for that made by the wind in the files; or { wind = 8 } for a steady wind in m/s.'
)


def ask_for(diffusivity: VerticalDiffusivity, setup: Setup) -> None:
    """For a kernel's `prepare`."""
    remedy = f"Set kernels.{setup.name}.diffusivity to a number in m²/s, to {{ depths, values }} or to {{ wind = 8 }}."
    if diffusivity == "ocean":
        setup.need("vertical_diffusivity", remedy=remedy)
    elif diffusivity == "wind":
        setup.need("wind_u", "wind_v", remedy=remedy)
    if diffusivity == "wind" or isinstance(diffusivity, Wind):
        setup.assume("The wind's mixing (Sundby 1983) is that of the mixed layer, and is applied at every depth.")


@loop
def _mixed_by_wind(east: Float32s, north: Float32s, diffusivity: Float32s) -> None:
    for p in range(east.size):
        diffusivity[p] = wind_diffusivity(np.sqrt(east[p] * east[p] + north[p] * north[p]))


def diffusivity_profile(diffusivity: VerticalDiffusivity, water: Water) -> Profile:
    """For a kernel's `step`."""
    match diffusivity:
        case "ocean":
            return water.profile("vertical_diffusivity")
        case "wind":
            _mixed_by_wind(water.wind_u, water.wind_v, mixing := np.empty_like(water.wind_u))
            return Profile.uniform(mixing)
        case Wind(wind=speed):
            diffusivity = wind_diffusivity(float(np.float32(speed)))  # rounded as the files' wind is
        case Points(depths=depths, values=values):
            return Profile.of([*depths, depths[-1] + 1], [*values, values[-1]])
    return Profile.of([0, 1], [diffusivity, diffusivity])
