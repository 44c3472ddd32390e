"""The settings that the foraging kernel and the foraging column share."""

import re
import unicodedata
from functools import partial
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, Discriminator, Field, Tag

from drifter.biology.foraging import ForagingParameters
from drifter.biology.foraging_rule import DepthCells
from drifter.kernels.depth_profiles import DepthProfile, Layers, values_of, within
from drifter.numerics.arrays import Float64s
from drifter.physics.optics import beam_attenuation, diffuse_attenuation
from drifter.settings import Settings

MOST_CHLOROPHYLL = 100.0  # mg/m³
MOST_PREY = 1e5  # mg/m³
Chlorophyll = Annotated[DepthProfile, AfterValidator(partial(within, lowest=0, highest=MOST_CHLOROPHYLL))]
Prey = Annotated[DepthProfile, AfterValidator(partial(within, lowest=0, highest=MOST_PREY))]
SPRING_CHLOROPHYLL = Layers(surface=1.0, deep=0.1)  # assumed
BETAS = ["risk", "light", "hunger", "hunger_power"]


def _kind_of_prey(value: Any) -> str:
    return "Field" if isinstance(value, str) else "Profile"


PreyOrField = Annotated[Annotated[str, Tag("Field")] | Annotated[Prey, Tag("Profile")], Discriminator(_kind_of_prey)]


def listed(value: Any) -> Any:
    """For a validator: one value may stand for a list of it."""
    return value if isinstance(value, list | tuple) else [value]


def concentration_scale(unit: str | None) -> float | None:
    """What turns a weight per volume into mg/m³; 1 if no unit is given, and None for a unit of another kind."""
    text = (
        unicodedata.normalize("NFKC", (unit or "").strip("-– ") or "mg/m3").lower().replace("μ", "u").replace("−", "-")
    )
    found = re.fullmatch(r"([um]?g)(?:dw|dry(?:weight)?|chla?)?(m3|l)1?", re.sub(r"per|[\W_]", "", text))
    return {"ug": 1e-3, "mg": 1.0, "g": 1e3}[found[1]] * (1e3 if found[2] == "l" else 1.0) if found else None


class Rule(Settings):
    """The worth of food against risk: θ = risk + light × (change of daylight) + hunger × (empty gut)^hunger_power."""

    from_length: float = Field(
        default=0, ge=0, description="The rule holds from this length in mm, until the next rule's."
    )
    risk: float = Field(
        default=0, ge=0, le=1e6, description="β₁: boldness at all times. 1, with no other cue, is F − m."
    )
    light: float = Field(default=0, ge=0, le=1e6, description="β₂: more boldness at dawn and dusk.")
    hunger: float = Field(default=0, ge=0, le=1e6, description="β₃: more boldness with an empty gut.")
    hunger_power: float = Field(default=1, gt=0, le=100, description="β₄: above 1, only a nearly empty gut counts.")


class ForagingConstants(Settings):
    """The constants of the foraging model. The paper's table of them is lost, so most are assumed."""

    cells: int = Field(
        default=35, ge=1, le=100, description="How many depths a larva chooses between, from the surface down."
    )
    cell_height: float = Field(default=2, ge=0.1, le=8, description="Distance between those depths in m (assumed).")
    top_activity: float = Field(
        default=1,
        ge=0,
        le=1,
        description="The fastest of six activities in body lengths/s; 0 leaves only a choice of depth.",
    )
    noon_light: float = Field(default=500, ge=0, le=5000, description="Light at the surface at noon, in µmol/m²/s.")
    prey_length: float = Field(default=0.05, gt=0, le=1, description="Length of prey as a share of the larva's.")
    prey_weight: float = Field(
        default=0.01, ge=1e-9, le=1, description="Weight of prey as a share of the larva's (assumed)."
    )
    capture_probability: float = Field(default=0.5, ge=0, le=1, description="Share of attacks that succeed (assumed).")
    handling_time: float = Field(default=5, ge=0, le=3600, description="Seconds spent on each prey (assumed).")
    assimilation: float = Field(default=0.75, ge=0.01, le=1, description="Share of food that is assimilated (assumed).")
    half_saturation: float = Field(
        default=1, gt=0, description="Light in µmol/m²/s at which eyes work at half power (pyibm)."
    )
    fish_density: float = Field(default=5e-4, ge=0, le=1, description="Predatory fish per m³ (assumed).")
    fish_speed: float = Field(default=0.1, ge=0, le=10, description="Their speed in m/s (pyibm).")
    fish_sight: float = Field(
        default=1500, ge=0, le=1e6, description="The larva's contrast times their eyes' sensitivity."
    )
    invertebrate_rate: float = Field(
        default=1.78e-5, ge=0, le=1, description="Mortality from invertebrates in 1/s, at 1 mm and full speed (pyibm)."
    )
    invertebrate_exponent: float = Field(default=-1.3, ge=-10, le=10, description="Its power of length in mm (pyibm).")
    ambush_share: float = Field(default=0.5, ge=0, le=1, description="The share of it that grows with speed (assumed).")

    @property
    def depths(self) -> Float64s:
        return np.arange(self.cells, dtype=np.float64) * np.float64(self.cell_height)

    def for_equations(self) -> ForagingParameters:
        return ForagingParameters(*(float(getattr(self, name)) for name in ForagingParameters._fields))

    def cells_with(self, chlorophyll: DepthProfile, prey: DepthProfile) -> DepthCells:
        """The depths on offer, with the light that the chlorophyll lets through to each (trapezoid rule)."""
        green = values_of(chlorophyll, self.depths)
        loss = diffuse_attenuation(green)
        optical_depth = np.append(0.0, np.cumsum(0.5 * (loss[1:] + loss[:-1]) * self.cell_height))
        return DepthCells(self.depths, np.exp(-optical_depth), beam_attenuation(green), values_of(prey, self.depths))
