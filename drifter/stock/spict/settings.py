"""The choices that make one SPiCT model."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from drifter.settings import Settings, one_is_a_list

ITERATIONS = 300
Prior = tuple[float, Annotated[float, Field(ge=1e-4, le=1e4)]] | Literal["off"]


class SpictSettings(Settings):
    productivity: Literal["constant", "regimes", "gradual"] = Field(
        "constant", description="The long-term change in productivity"
    )
    regime_starts: list[float] = Field(
        default_factory=list,
        max_length=10,
        description="The first year of each later regime; without any, one shift is searched for",
    )
    seasonal_productivity: bool = Field(False, description="Productivity follows a sine wave through the year")
    seasonal_f: Literal["auto", "none", "spline", "spline-ar"] = Field(
        "auto",
        description="F's seasonal pattern; spline-ar adds the H process, and auto is a spline for quarterly catches",
    )
    priors: dict[str, Prior] = Field(
        default_factory=dict, description='For a quantity, its median and the sd of its logarithm, or "off"'
    )
    fixed: dict[str, float] = Field(default_factory=dict, description="Parameters that are held at a value")
    robust: list[str] = Field(default_factory=list, description="The series whose errors have heavy tails")
    deterministic: bool = Field(False, description="Ratios and advice use reference points not corrected for noise")
    steps_per_year: int | None = Field(
        None, ge=1, le=64, description="Euler steps in a year; by default 16, or 24 for monthly catches"
    )
    max_iterations: int = Field(ITERATIONS, ge=1, le=10_000, description="Of the optimiser, from each start")

    @model_validator(mode="before")
    @classmethod
    def _a_start_means_regimes(cls, given: dict[str, object]) -> dict[str, object]:
        return {"productivity": "regimes", **given} if given.get("regime_starts") else given

    _lists = one_is_a_list("regime_starts", "robust")

    @model_validator(mode="after")
    def _starts_belong_to_regimes(self) -> Self:
        if self.regime_starts and self.productivity != "regimes":
            raise ValueError(f"productivity cannot be {self.productivity} and have regimes too; leave one out")
        return self

    def without(self, names: set[str]) -> Self:
        """Without the priors and fixed values of parameters that another model does not have."""
        tables: dict[str, Mapping[str, object]] = {"priors": self.priors, "fixed": self.fixed}
        kept = {
            key: {name: table[name] for name in table if name.lower() not in names} for key, table in tables.items()
        }
        return self.model_copy(update=kept)

    @property
    def variant(self) -> str:
        """The model's code in Mildenberger et al. (2020), Table 1."""
        change = {"constant": "C", "regimes": "Vs", "gradual": "Vg"}[self.productivity]
        return f"{'S' if self.seasonal_productivity else 'C'}-{change}"
