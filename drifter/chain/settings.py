"""The [stock] table of a scenario. `drifter stock project` fills in the same settings from its flags."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from drifter.settings import FilePath, Settings, number_is_a_name, one_is_a_list
from drifter.stock.spict.settings import SpictSettings

NotNegative = Annotated[float, Field(ge=0)]
MOST_FISHING_LEVELS = 30
MOST_PROJECTED_VALUES = 15_000_000  # runs × years


class AdviceRuleSettings(Settings):
    """The ICES advice rule."""

    f_target: float = Field(gt=0, le=5, description="F while SSB is at or above the trigger (Fmsy), per year")
    b_trigger: float = Field(gt=0, description="SSB below which F falls in proportion, in the table's unit")


class ProductionSettings(SpictSettings):
    """SPiCT, for a stock with only catches and an abundance index."""

    indices: list[str] = Field(
        default_factory=list, description="Headings of the abundance indices; by default all that are recognised"
    )
    index_times: list[Annotated[float, Field(ge=0, le=1)]] = Field(
        default_factory=list, description="When in the year each abundance index is taken, from 0 to 1"
    )


class StockSettings(Settings):
    """From the drift index to recruitment, projections and the probability of collapse."""

    table: FilePath = Field(
        description="The stock by year: recruits and SSB, or catches and an abundance index (then SPiCT is fitted)"
    )
    stock: str | None = Field(None, description="Which stock, if the table holds several")
    assessment: str | None = Field(None, description="Which assessment's year, key or purpose; by default the latest")
    sheet: str | None = Field(None, description="Which sheet, if the table is a workbook")
    reference_points: FilePath | None = Field(None, description="A table with Blim, if the stock's table lacks it")
    columns: dict[str, str] = Field(
        default_factory=dict, description='Headings that are not recognised, as in { ssb = "Spawners" }'
    )
    simulated: bool = Field(False, description="The stock is simulated; every result then says so")
    method: Literal["auto", "recruitment", "spict"] = Field(
        "auto",
        description="Where the drift acts: on a recruitment curve, or on SPiCT's productivity; auto goes by the table",
    )
    spict: ProductionSettings | None = Field(None, description="The options of SPiCT, if that is fitted")

    drift_index: FilePath | None = Field(
        None,
        description="A yearly index in place of the run's own: year, index and, if known, standard_error and variant",
    )
    drift_scale: Literal["auto", "log", "linear"] = Field(
        "auto", description="How the index enters; auto takes its logarithm unless it has zeros or negative values"
    )
    drift_years: dict[str, Annotated[list[int], Field(min_length=1)]] = Field(
        default_factory=dict,
        max_length=20,
        description="Named sets of years whose drift to project under, besides all, poor, good and recent years",
    )

    model: Literal["ricker", "beverton-holt", "shepherd", "saila-lorda", "hockey-stick"] = Field(
        "ricker", description="The stock-recruitment curve"
    )
    recruitment_age: int | None = Field(
        None,
        ge=0,
        le=50,
        description="Age at recruitment in years, by default as the tables state it; in SPiCT, the covariate's delay",
    )
    year_classes: tuple[int, int] | None = Field(None, description="First and last year class to fit; by default all")
    covariates: list[str] = Field(
        default_factory=list, max_length=20, description="Headings of other covariates, each by year of spawning"
    )
    covariate_table: FilePath | None = Field(None, description="Where the covariates are, if not in the stock's table")
    covariate_years: tuple[int, int] | None = Field(
        None, description="First and last year from which future covariates are drawn; by default the fitted years"
    )
    recruitment: Literal["bootstrap", "arma", "deterministic"] = Field(
        "bootstrap", description="Future deviations from the curve: past residuals drawn again, ARMA, or none"
    )
    arma_order: tuple[Annotated[int, Field(ge=0, le=3)], Annotated[int, Field(ge=0, le=3)]] | None = Field(
        None, description="The ARMA order [p, q]; by default that with the lowest AICc"
    )
    parameter_uncertainty: bool = Field(True, description="Each run draws its own parameters of the fitted model")

    at_age: FilePath | None = Field(
        None,
        description="Numbers, F, M, weight and maturity at age, as a table or a folder of tables, to project from",
    )
    start: int | None = Field(None, description="The year of the starting numbers; by default the last that there is")
    f_ages: tuple[int, int] | None = Field(
        None, description="First and last age over which F is averaged; by default as in the table's F"
    )
    horizon: int = Field(10, ge=1, le=200, description="Years to project after the starting year")
    runs: int = Field(2000, ge=1, le=1_000_000, description="Simulated futures for each case")
    f: list[Annotated[float, Field(ge=0, le=5)]] = Field(
        default_factory=list,
        max_length=MOST_FISHING_LEVELS,
        description="Constant levels of F, per year; with no fishing given: 0.5, 1 and 1.5 times the present F",
    )
    catch: list[NotNegative] = Field(
        default_factory=list, max_length=MOST_FISHING_LEVELS, description="Constant yearly catches, in the unit of SSB"
    )
    advice_rule: AdviceRuleSettings | None = Field(None, description="Also project under the ICES advice rule")

    threshold: float | None = Field(
        None, gt=0, description="The biomass not to fall below, in the table's unit; by default the table's Blim"
    )
    risk: float = Field(
        0.05, gt=0, lt=1, description="Find the F that holds the last year's risk of being below the threshold to this"
    )
    definition: str | None = Field(
        None,
        description="The definition of collapse; by default 21.2, or below-blim for SPiCT without a generation time",
    )
    generation_time: float | None = Field(
        None, gt=0, le=100, description="Mean age of spawners, in years; by default from the numbers at age"
    )

    _lists = one_is_a_list("f", "catch", "covariates")

    _names = number_is_a_name("definition", "assessment")

    @field_validator("model", mode="before")
    @classmethod
    def _any_hyphen(cls, value: object) -> object:
        return "-".join(value.lower().replace("_", " ").replace("–", " ").split()) if isinstance(value, str) else value

    @field_validator("year_classes", "covariate_years", "f_ages")
    @classmethod
    def _in_order(cls, span: tuple[int, int] | None) -> tuple[int, int] | None:
        if span and span[0] > span[1]:
            raise ValueError("give the first, then the last")
        return span

    @model_validator(mode="after")
    def _nothing_is_unread(self) -> Self:
        if self.arma_order and self.recruitment != "arma":
            raise ValueError('an ARMA order has no use unless recruitment is "arma"')
        if self.covariate_years and not self.covariates:
            raise ValueError("covariate years have no use without a covariate")
        return self


def how_to_set(key: str) -> str:
    """A setting as an argument, and as a scenario's key."""
    return f"`{key}` (in a scenario, stock.{key})"
