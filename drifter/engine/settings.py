"""The tables of a scenario that decide where particles go."""

from typing import Any, Literal

from pydantic import Field, field_validator

from drifter.engine.releases.settings import Release
from drifter.ocean.settings import OceanSettings
from drifter.settings import Duration, Settings, one_is_a_list


class Drift(Settings):
    """How long, and which way, particles are followed."""

    duration: Duration = Field(description="Each particle's own age at its end.")
    direction: Literal["forward", "backward"] = Field(
        "forward", description="Backward follows the current to where particles came from."
    )
    coast: Literal["slide", "shorten", "strand"] = Field(
        "slide",
        description="What a step that meets land does: slide along it, be halved until it stays at sea, or end there.",
    )


class Output(Settings):
    """What the trajectories hold."""

    every: Duration = Field(
        "1 day", validate_default=True, description="Age between observations. The last is at drift.duration."
    )
    exposure: list[str] | None = Field(
        None,
        description="Fields to average between observations: any of the ocean's, `density` or `freshwater_thickness`. "
        "Default: temperature and salinity, where the ocean has them.",
    )

    _lists = one_is_a_list("exposure")


class Tracking(Settings):
    """All that the engine takes, but for the kernels."""

    seed: int = Field(1, ge=0, lt=2**63, description="The same seed gives the same result, to the bit.")
    step: Duration = Field("20 min", validate_default=True, description="The time step.")
    ocean: OceanSettings = Field(description="The ocean's files, or a built-in ocean.")
    release: list[Release] = Field(min_length=1, description="Where and when particles start: one [[release]] or more.")
    drift: Drift = Field(description='How long they are followed, as in drift.duration = "30 days".')
    output: Output = Field({}, validate_default=True, description="What is written.")

    @field_validator("release", mode="before")
    @classmethod
    def _one_is_a_list(cls, value: Any) -> Any:
        return [value] if isinstance(value, dict | Release) else value

    @field_validator("ocean", mode="before")
    @classmethod
    def _files_alone(cls, value: Any) -> Any:
        return {"files": value} if isinstance(value, str | list) or hasattr(value, "data_vars") else value
