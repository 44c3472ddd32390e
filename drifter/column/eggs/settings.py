"""The scenario of the egg column."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from drifter.column.ctd import COLDEST, DEEPEST, STRONGEST_MIXING, WARMEST
from drifter.column.eggs.schemes import Scheme
from drifter.ocean.settings import OceanSettings
from drifter.settings import Duration, FilePath, Settings, Time
from drifter.settings.eggs import EggTraits, Salinity

Depth = Annotated[float, Field(ge=0, le=DEEPEST)]
DepthRange = Annotated[list[Depth], Field(min_length=2, max_length=2)]


class WaterSettings(Settings):
    """The water: numbers, a CTD table, or a position in [ocean]. A number given here wins over the other two."""

    depth: float | None = Field(
        None, gt=0, le=DEEPEST, description="Depth of the column in m. Default: that of the cast or the sea floor."
    )
    temperature: float | None = Field(None, ge=COLDEST, le=WARMEST, description="Temperature in °C.")
    salinity: Salinity | None = Field(None, description="Practical salinity.")
    diffusivity: float | None = Field(None, ge=0, le=STRONGEST_MIXING, description="Vertical diffusivity in m²/s.")
    wind: float | None = Field(None, ge=0, le=60, description="Wind speed in m/s, which gives the diffusivity.")
    mixed_layer: float | None = Field(
        None, gt=0, le=DEEPEST, description="Depth in m down to which the wind mixes. Default: the whole column."
    )
    deep_diffusivity: float = Field(
        1e-5, ge=0, le=STRONGEST_MIXING, description="Diffusivity in m²/s below mixed_layer. The default is assumed."
    )
    profile: FilePath | None = Field(
        None,
        description="A CTD table with depth or pressure, and any of temperature, salinity and diffusivity. "
        "A column for station, cast, date or day splits it into several profiles.",
    )
    select: dict[str, str | float] = Field(
        {}, description='Use only the rows of the profile with these values, as in { station = "SB1" }.'
    )
    lon: float | None = Field(None, ge=-180, le=360, description="Longitude in [ocean], in degrees east.")
    lat: float | None = Field(
        None, ge=-90, le=90, description="Latitude in [ocean], or of a cast that gives pressure, in degrees north."
    )
    start: Time | None = Field(None, description="Time of the first profile from [ocean].")
    end: Time | None = Field(None, description="Time of the last profile from [ocean]. Default: start.")
    every: Duration = Field("1 day", description="Time between profiles from [ocean].")  # type: ignore[assignment]

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.wind is not None and self.diffusivity is not None:
            raise ValueError("give wind or diffusivity, not both")
        if self.mixed_layer is not None and self.wind is None:
            raise ValueError("mixed_layer is how deep the wind mixes, so give wind too")
        if "deep_diffusivity" in self.model_fields_set and self.mixed_layer is None:
            raise ValueError("deep_diffusivity holds below mixed_layer, so give mixed_layer too")
        if self.start and self.end and self.end < self.start:
            raise ValueError("end is before start")
        return self


class ColumnEggs(EggTraits):
    """The eggs, and how the variation between them is followed."""

    compare: list[EggTraits] = Field(
        [], max_length=20, description="Other species to set beside this one: names, or tables of traits."
    )
    variation: Literal["quantiles", "draws"] = Field(
        "quantiles", description="Evenly spaced normal quantiles, which have no noise, or random draws."
    )
    count: int | None = Field(
        None, ge=1, le=10_000_000, description="Eggs in each species and stage. Default: 4000 quantiles, 75,000 draws."
    )
    scheme: Literal["exact", "fitted", "upwind"] = Field(
        "exact", description="The column's own steady state, or the one that the tracker's walk of that name reaches."
    )

    @field_validator("compare", mode="before")
    @classmethod
    def _names_are_species(cls, value: object) -> object:
        listed = [value] if isinstance(value, str) else value
        if not isinstance(listed, list):
            return value
        if any(isinstance(other, dict) and "bin" in other for other in listed):
            raise ValueError("all species share eggs.bin, so leave bin out here")
        return [{"species": other} if isinstance(other, str) else other for other in listed]


class TransientSettings(Settings):
    """How the eggs spread with time, in each profile held as it is."""

    duration: Duration = Field("2 days", description="How long to follow the eggs.")  # type: ignore[assignment]
    every: Duration | None = Field(None, description="Time between outputs. Default: a 48th of the duration.")
    step: Duration = Field("2 min", description="The longest time step.")  # type: ignore[assignment]
    scheme: Scheme = Field("fitted", description="The numerical scheme.")
    unstable: Literal["subdivide", "refuse"] = Field("subdivide", description="What to do with an unstable step.")
    release: Literal["bottom"] | Depth | DepthRange = Field(
        "bottom", description='Where eggs are spawned: "bottom", a depth in m, or a range such as [30, 50].'
    )
    eggs: float = Field(100.0, ge=0, le=1e15, description="Eggs under each m² at the start.")
    spawning: float = Field(0.0, ge=0, le=1e15, description="Eggs spawned under each m² in a day.")
    loss: float = Field(0.0, ge=0, le=1000, description="Rate of loss by death and hatching, per day.")

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if isinstance(self.release, list) and self.release[0] > self.release[1]:
            raise ValueError("give the shallower depth of release first")
        if not (self.eggs or self.spawning):
            raise ValueError("there would be no eggs: give eggs or spawning")
        return self


class EggSampler(Settings):
    """A net or a pump of an egg survey."""

    name: str = Field("", max_length=100, description="Its name in the results. Default: its depths.")
    depth: DepthRange = Field(description="The depths in m between which it fishes, as in [0, 50].")

    @field_validator("depth")
    @classmethod
    def _has_a_height(cls, depth: list[float]) -> list[float]:
        if depth[0] == depth[1]:
            raise ValueError("give two different depths; for a pump, the layer that it draws from")
        return sorted(depth)

    @property
    def label(self) -> str:
        return self.name or f"{self.depth[0]:g}-{self.depth[1]:g} m"


Samplers = Annotated[list[EggSampler], BeforeValidator(lambda value: [value] if isinstance(value, dict) else value)]


class EggScenario(Settings):
    """A scenario of `drifter column eggs`."""

    name: str = Field("", max_length=200, description="Title of the page.")
    seed: int = Field(1, ge=0, description="Seed of the random draws.")
    water: WaterSettings = Field({}, description="The water column.")  # type: ignore[assignment]
    ocean: OceanSettings | None = Field(None, description="Ocean files to take the water from, as for a drift.")
    eggs: ColumnEggs = Field({}, description="The eggs.")  # type: ignore[assignment]
    transient: TransientSettings | None = Field(
        None, description="With this table, the eggs are also followed in time."
    )
    sampler: Samplers = Field([], max_length=100, description="Nets and pumps whose share of the eggs is wanted.")

    @field_validator("sampler")
    @classmethod
    def _names_differ(cls, samplers: list[EggSampler]) -> list[EggSampler]:
        if len({sampler.label for sampler in samplers}) < len(samplers):
            raise ValueError("each sampler needs a name of its own")
        return samplers
