"""The scenario of the foraging column."""

from functools import partial
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from drifter.kernels.depth_profiles import SHAPES, Bell, DepthProfile, Layers, within
from drifter.kernels.foraging_settings import SPRING_CHLOROPHYLL, Chlorophyll, ForagingConstants, Prey, listed
from drifter.settings import FilePath, Settings

COLDEST, WARMEST = -2.5, 35.0  # °C
MOST_RULES = 20_000


Weights = Annotated[list[Annotated[float, Field(ge=0, le=1e6)]], BeforeValidator(listed)]
Powers = Annotated[list[Annotated[float, Field(gt=0, le=100)]], BeforeValidator(listed), Field(min_length=1)]


class EnvironmentSettings(Settings):
    """One water column on one day, which repeats. The defaults are those of HP-LD."""

    name: str = Field("column", min_length=1, max_length=60, description="Its name in tables and figures.")
    lat: float = Field(66, ge=-90, le=90, description="Degrees north (assumed).")
    day_of_year: int = Field(121, ge=1, le=366, description="The day whose light repeats; 1 January is 1.")
    profile: FilePath | None = Field(
        None, description="A table of depth (or pressure) and any of temperature, chlorophyll and prey."
    )
    select: dict[str, str | float] = Field({}, description='Which cast of that table, as { station = "SB1" }.')
    temperature: Annotated[DepthProfile, AfterValidator(partial(within, lowest=COLDEST, highest=WARMEST))] = Field(
        Layers(surface=8, deep=5), description=f"In °C: {SHAPES}."
    )
    chlorophyll: Chlorophyll = Field(SPRING_CHLOROPHYLL, description=f"In mg/m³: {SHAPES}.")
    prey: Prey = Field(Bell(peak=9), description=f"Dry weight in mg/m³: {SHAPES}.")

    @model_validator(mode="after")
    def _selects_from_a_table(self) -> Self:
        if self.select and self.profile is None:
            raise ValueError("select picks a cast from a table, so give that table as profile")
        return self


def thesis_environments() -> list[EnvironmentSettings]:
    """High or low prey, at a late or an early date."""
    return [
        EnvironmentSettings.model_validate({"name": f"{prey}-{date}", "day_of_year": day, "prey": {"peak": peak}})
        for date, day in (("LD", 121), ("ED", 100))
        for prey, peak in (("HP", 9), ("LP", 3))
    ]


class RuleGrid(Settings):
    """The grid of rules: every combination of these values. Zero is always tried for each cue, and so is F − m."""

    risk: Weights = Field([0.025, 0.1, 0.4, 1.6], description="Values of β₁, boldness at all times (assumed).")
    light: Weights = Field([0.025, 0.1], description="Values of β₂, the weight of changing light (assumed).")
    hunger: Weights = Field([0.1, 0.4, 1.6], description="Values of β₃, the weight of an empty gut (assumed).")
    hunger_power: Powers = Field([1, 4], description="Values of β₄, the power of the empty share (assumed).")

    @model_validator(mode="after")
    def _is_not_too_large(self) -> Self:
        risk, light, hunger = (len({*values} - {0}) for values in (self.risk, self.light, self.hunger))
        count = (risk + 1) * (light + 1) * (hunger * len({*self.hunger_power}) + 1)
        if count > MOST_RULES:
            raise ValueError(f"the grid has {count:,} rules and the limit is {MOST_RULES:,}; list fewer values")
        return self


class Analyses(Settings):
    """The further analyses of the paper's appendices."""

    scores: bool = Field(False, description="Also compare the scores F/m, Γ − m and Γ/m with F − m (figure A1).")
    without_activity: bool = Field(False, description="Also search with depth as the only choice (figure A3).")
    simplified: bool = Field(
        False, description="Also search with even temperature, even prey or fixed invertebrate mortality (figure B1)."
    )


class ForagingScenario(Settings):
    """A scenario for `drifter column forage`."""

    name: str = Field("foraging", min_length=1, description="The title of the page.")
    environment: Annotated[list[EnvironmentSettings], BeforeValidator(listed)] = Field(
        default_factory=thesis_environments,
        min_length=1,
        max_length=24,
        description="The water columns to compare. Without any, the four of the thesis.",
    )
    constants: ForagingConstants = Field(default_factory=ForagingConstants, description="The model's constants.")
    search: RuleGrid = Field(default_factory=lambda: RuleGrid.model_validate({}), description="The rules to try.")
    analyses: Analyses = Field(default_factory=lambda: Analyses.model_validate({}), description="Further analyses.")

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        names = [environment.name for environment in self.environment]
        if repeated := next((name for name in names if names.count(name) > 1), None):
            raise ValueError(f'two environments are called "{repeated}"; give each [[environment]] its own name')
        if "generic" in names:
            raise ValueError('"generic" names the strategy for all environments; give that environment another name')
        return self
