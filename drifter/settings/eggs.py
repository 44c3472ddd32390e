"""What eggs are like: the keys shared by the column's [eggs] and the tracker's [kernels.egg_buoyancy]."""

from dataclasses import replace
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from drifter.biology.species import SPECIES, Species, Stage, Trait
from drifter.errors import suggestion
from drifter.settings.base import Settings
from drifter.settings.values import HIGHEST_SALINITY, LARGEST_EGG, MOST_STAGES, SMALLEST_EGG, FilePath, listed

Millimetres = Annotated[float, Field(ge=SMALLEST_EGG, le=LARGEST_EGG)]
Salinity = Annotated[float, Field(ge=0, le=HIGHEST_SALINITY)]


class Diameters(Settings):
    """A normal distribution of diameters."""

    mean: Millimetres = Field(description="Mean diameter in mm.")
    sd: float = Field(0.0, ge=0, description="Standard deviation between eggs in mm.")

    @model_validator(mode="after")
    def _stay_positive(self) -> Self:
        if self.sd > self.mean / 4:
            raise ValueError("an sd above a quarter of the mean would give eggs of negative size")
        return self


class NeutralSalinities(Settings):
    """A normal distribution of salinities of neutral buoyancy."""

    mean: Salinity = Field(description="Mean salinity of neutral buoyancy.")
    sd: float = Field(0.0, ge=0, le=10, description="Standard deviation between eggs.")


class EggStage(Settings):
    """One stage of development."""

    name: str = Field(min_length=1, max_length=100, description="Name of the stage.")
    starts: float | None = Field(
        None, ge=0, lt=1, description="Share of the incubation at which it begins. Default: stages of equal length."
    )
    diameter: Millimetres | Diameters | None = Field(None, description="Diameter in mm. Default: the species'.")
    neutral_salinity: Salinity | NeutralSalinities | None = Field(
        None, description="Salinity of neutral buoyancy. Default: the species'."
    )


class EggTraits(Settings):
    """The size and buoyancy of eggs. A key given here wins over `measurements`, and those over the species."""

    species: str = Field(
        "cod",
        min_length=1,
        max_length=100,
        description='"cod", "haddock" or "saithe", which give the defaults; or any name, with traits of your own.',
    )
    diameter: Millimetres | Diameters | None = Field(
        None, description="Diameter in mm: a number, or { mean, sd }. Default: the species' mean for every egg."
    )
    neutral_salinity: Salinity | NeutralSalinities | None = Field(
        None,
        description="Salinity in which an egg neither rises nor sinks: a number, or { mean, sd }. "
        "Default: the species' mean and sd.",
    )
    stages: list[EggStage] | None = Field(
        None, min_length=1, max_length=MOST_STAGES, description="Your own stages, in order, in place of the species'."
    )
    measurements: FilePath | list[FilePath] | None = Field(
        None,
        description="A table, or several, with a row for each egg and any of the columns diameter (mm), "
        "neutral salinity (or density at 7 °C), stage, day and species.",
    )
    bin: float = Field(2.5, ge=0.01, le=500, description="Height in m of the bins that the water column is cut into.")

    @field_validator("stages")
    @classmethod
    def _stages_are_in_order(cls, stages: list[EggStage] | None) -> list[EggStage] | None:
        if stages:
            if len({stage.name for stage in stages}) < len(stages):
                raise ValueError("each stage needs a name of its own")
            if len({stage.starts is None for stage in stages[1:]}) > 1:
                raise ValueError("give `starts` for every stage or for none")
            starts = _starts(stages)
            if starts[0] != 0 or any(later <= earlier for earlier, later in pairwise(starts)):
                raise ValueError("`starts` must be 0 for the first stage and grow from each stage to the next")
        return stages

    @model_validator(mode="after")
    def _species_is_described(self) -> Self:
        described = self.measurements or (self.diameter is not None and self.neutral_salinity is not None)
        if not described and self._bundled() is None:
            raise ValueError(
                f'the species "{self.species}" is not bundled. {suggestion(self.species, SPECIES)} '
                "For a species of your own give diameter and neutral_salinity, or measurements"
            )
        return self

    def resolved(self) -> Species:
        """The species with every trait filled in, overall and by stage. Reads the measurements, if there are any."""
        species = self._bundled()
        if species is not None:
            species = _with_traits(species, Trait(species.diameter.mean), None)
        diameter, neutral_salinity = _trait(self.diameter), _trait(self.neutral_salinity)
        if self.measurements:
            from drifter.settings.egg_measurements import measured_species

            species = measured_species(listed(self.measurements), self.species, species, diameter, neutral_salinity)
        if species is None:
            assert diameter is not None and neutral_salinity is not None  # checked by _species_is_described
            species = Species(self.species, diameter, neutral_salinity)
        species = _with_traits(species, diameter, neutral_salinity)
        return _with_stages(species, self.stages) if self.stages else species

    def _bundled(self) -> Species | None:
        return SPECIES.get(self.species.strip().lower())


def _trait(value: float | Diameters | NeutralSalinities | None) -> Trait | None:
    if isinstance(value, Diameters | NeutralSalinities):
        return Trait(value.mean, value.sd)
    return None if value is None else Trait(value)


def _starts(stages: list[EggStage]) -> list[float]:
    return [index / len(stages) if stage.starts is None else stage.starts for index, stage in enumerate(stages)]


def _with_stages(species: Species, stages: list[EggStage]) -> Species:
    own = tuple(
        Stage(
            stage.name,
            starts,
            _trait(stage.diameter) or species.diameter,
            _trait(stage.neutral_salinity) or species.neutral_salinity,
        )
        for stage, starts in zip(stages, _starts(stages), strict=True)
    )
    return replace(species, stages=own)


def _with_traits(species: Species, diameter: Trait | None, neutral_salinity: Trait | None) -> Species:
    """New overall traits. The stages follow: each keeps its distance from the mean and its share of the spread."""
    diameter, neutral_salinity = diameter or species.diameter, neutral_salinity or species.neutral_salinity
    stages = tuple(
        replace(
            stage,
            diameter=_follow(stage.diameter, species.diameter, diameter),
            neutral_salinity=_follow(stage.neutral_salinity, species.neutral_salinity, neutral_salinity),
        )
        for stage in species.stages
    )
    return replace(species, diameter=diameter, neutral_salinity=neutral_salinity, stages=stages)


def _follow(stage: Trait, old: Trait, new: Trait) -> Trait:
    if new == old:
        return stage
    return Trait(stage.mean + (new.mean - old.mean), stage.sd * new.sd / old.sd if old.sd else new.sd)
