"""The [ensemble] table."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from drifter.scenario.overrides import flattened, split_key
from drifter.settings import Settings
from drifter.store.names import REFERENCE

MOST_MEMBERS = 10_000
Year = Annotated[int, Field(ge=1, le=9998)]


class Years(Settings):
    """A span of years."""

    first: Year = Field(description="The first year.")
    last: Year = Field(description="The last year, inclusive.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.first > self.last:
            raise ValueError("`first` must not be after `last`")
        return self


class Ensemble(Settings):
    """The same drift in several years and variants. Each pair of the two is a member, with a run folder of its own."""

    years: Years | Annotated[list[Year], Field(min_length=1)] | None = Field(
        None,
        description="{ first, last } or a list. Every release moves by the whole years that put the first one there.",
    )
    variants: dict[str, dict[str, Any]] = Field(
        {},
        description='Named tables of changes, such as "release.depth" = 5; false drops a kernel. '
        'The unchanged scenario always runs, as "reference".',
    )

    @field_validator("years", mode="before")
    @classmethod
    def _one_is_a_list(cls, years: Any) -> Any:
        return [years] if type(years) is int else list(years) if isinstance(years, range) else years

    @field_validator("variants")
    @classmethod
    def _change_only_the_drift(cls, variants: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
        flat = {name: dict(flattened(changes)) for name, changes in variants.items()}
        if flat.pop(REFERENCE, None):
            raise ValueError(f'"{REFERENCE}" is the unchanged scenario; give this variant another name')
        for name, changes in flat.items():
            if not re.fullmatch(r"\w[\w .+-]{0,79}", name):
                raise ValueError(f"the variant {name!r} names a folder, so use up to 80 letters, digits, _ + - and .")
            for key in changes:
                if split_key(key)[0] in ("ensemble", "connectivity", "stock"):
                    raise ValueError(f"a variant changes the drift alone, and all share one analysis: remove {key}")
        if len({name.casefold() for name in (REFERENCE, *flat)}) <= len(flat):
            raise ValueError("two variants' names differ only in letter case; rename one")
        return flat

    @model_validator(mode="after")
    def _not_too_many(self) -> Self:
        years = self.listed_years
        if len(set(years)) < len(years):
            raise ValueError("a year is listed twice")
        if max(len(years), 1) * (len(self.variants) + 1) > MOST_MEMBERS:
            raise ValueError(f"years × variants may be at most {MOST_MEMBERS:,}")
        return self

    @property
    def listed_years(self) -> list[int]:
        return list(range(self.years.first, self.years.last + 1)) if isinstance(self.years, Years) else self.years or []
