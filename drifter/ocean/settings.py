"""The [ocean] table of a scenario."""

import re
import sys
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    ByteSize,
    Field,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    ValidationInfo,
    field_validator,
    model_validator,
)

from drifter.errors import suggestion
from drifter.ocean.quantities import GRID_PARTS, QUANTITIES
from drifter.settings import Duration, Settings, Time
from drifter.settings.values import FilePath, resolve_path

IN_MEMORY = "<xarray.Dataset>"
CACHE_SIZE = "20 GB"


def is_dataset(value: Any) -> bool:
    return "xarray" in sys.modules and isinstance(value, getattr(sys.modules["xarray"], "Dataset", ()))


def _one_source(value: Any, info: ValidationInfo) -> Any:
    if is_dataset(value):
        return value
    if not isinstance(value, str | Path) or not str(value).strip():
        raise ValueError('give a path or a pattern in quotes, such as "forcing/*.nc", or a list of them')
    if value == IN_MEMORY:
        raise ValueError("this run was given its ocean from Python; name the files here, or pass the dataset again")
    if "://" in str(value):
        raise ValueError("an address is not read; download the files, or open it with xarray and pass the dataset")
    return str(resolve_path(value, info))


def _sources(value: Any, info: ValidationInfo) -> Any:
    if not isinstance(value, list | tuple):
        return _one_source(value, info)
    if not value:
        raise ValueError("the list is empty")
    return [_one_source(item, info) for item in value]


def _as_text(value: Any) -> Any:
    if isinstance(value, list):
        return [_as_text(item) for item in value]
    return value if isinstance(value, str) else IN_MEMORY


def _bytes(size: str) -> int:
    return int(TypeAdapter(ByteSize).validate_python(size))


def _lower_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


Sources = Annotated[
    Any,
    PlainValidator(_sources, json_schema_input_type=str | list[str]),
    PlainSerializer(_as_text, when_used="json-unless-none"),
]
Period = Literal["yearly"] | Duration
Direction = Annotated[Literal["up", "down"], BeforeValidator(_lower_case)]


class OceanSettings(Settings):
    """Where the ocean comes from, and what its files leave unsaid."""

    files: Sources | None = Field(
        None,
        description="NetCDF files or Zarr stores: a path, a pattern or a list. `{year}` is filled in. "
        "From Python also an xarray.Dataset, or a list of them.",
    )
    builtin: Literal["iceland"] | None = Field(None, description="An idealised ocean that needs no files.")
    grid: Sources | None = Field(
        None,
        description="The file or files with the grid, if it is kept apart. For a mesh's open boundaries also SCHISM's "
        "hgrid.gr3 or FVCOM's CASE_obc.dat.",
    )
    variables: dict[str, str] = Field(
        {},
        description="The files' name for a field or a part of the grid, where detection needs help: "
        + ", ".join([*QUANTITIES, *GRID_PARTS])
        + ".",
    )
    constants: dict[str, Annotated[float, Field(strict=True)]] = Field(
        {}, description="One value in place of a field, in drifter's units; `sea_floor` is a depth in m."
    )
    crs: str | None = Field(
        None, description='The projection of the x and y coordinates, as "EPSG:32633", a PROJ string or WKT.'
    )
    vectors: Literal["east_north", "grid"] | None = Field(
        None, description="Which way vectors point on a turned grid, where the files do not say."
    )
    units: dict[str, str] = Field(
        {}, description='Units by the files\' variable name, where they are missing or wrong: { uo = "cm/s" }.'
    )
    positive: dict[str, Direction] = Field(
        {}, description='"up" or "down" by the files\' name of a depth axis, a vertical velocity or a sea floor.'
    )
    time_origin: Time | None = Field(None, description="The date that time counts from, for files that give none.")
    longest_gap: Duration | None = Field(
        None, description="Interpolate across missing records, if those on either side are at most this far apart."
    )
    steady: bool = Field(False, description="Hold every field that has a single record for all time.")
    repeat: Period | dict[str, Period] | None = Field(
        None,
        description='Repeat the records: "yearly" for a climatology, or a period such as "12.42 hours". '
        'A table repeats only some fields: { prey = "yearly" }.',
    )
    w_from_continuity: bool = Field(False, description="Compute the vertical velocity from a C-grid's u and v.")
    cache: FilePath | None = Field(
        None, description="A folder that keeps compressed files' values decoded, for later runs. It may be deleted."
    )
    cache_size: str | None = Field(
        None, description=f'The most that the cache may hold, such as "500 MB". By default {CACHE_SIZE}.'
    )

    @property
    def cache_bytes(self) -> int | None:
        """None if neither a cache nor a size is given."""
        return _bytes(self.cache_size or CACHE_SIZE) if self.cache or self.cache_size else None

    @field_validator("cache", mode="before")
    @classmethod
    def _names_a_folder(cls, value: Any) -> Any:
        if value is not None and (not isinstance(value, str | Path) or not str(value).strip()):
            raise ValueError('give a folder in quotes, such as "cache"')
        return value

    @field_validator("cache_size", mode="before")
    @classmethod
    def _size_with_unit(cls, value: Any) -> Any:
        if value is not None and not (re.fullmatch(r"(?i)\d{1,9}(\.\d+)? *[kmgt]i?b", str(value)) and _bytes(value)):
            raise ValueError('give a size above zero with its unit, such as "20 GB" or "500 MB"')
        return value

    @field_validator("crs", mode="before")
    @classmethod
    def _code_as_text(cls, value: Any) -> Any:
        return f"EPSG:{value}" if type(value) is int else value

    @field_validator("variables")
    @classmethod
    def _known_fields(cls, variables: dict[str, str]) -> dict[str, str]:
        known = [*QUANTITIES, *GRID_PARTS]
        for name in variables:
            if name not in known:
                raise ValueError(f'"{name}" is not one of drifter\'s names. {suggestion(name, known)}')
        return variables

    @field_validator("constants")
    @classmethod
    def _possible_values(cls, constants: dict[str, float]) -> dict[str, float]:
        if constants.get("sea_floor", 1) <= 0:
            raise ValueError("sea_floor is a depth in m, greater than zero")
        for name in ("salinity", "vertical_diffusivity", "horizontal_diffusivity", "prey"):
            if constants.get(name, 0) < 0:
                raise ValueError(f"{name} cannot be negative")
        if not -5 <= constants.get("temperature", 0) <= 60:
            raise ValueError("temperature is in °C, between -5 and 60")
        return constants

    @model_validator(mode="after")
    def _one_ocean(self) -> Self:
        if (self.files is None) == (self.builtin is None):
            raise ValueError('give either files = "forcing/*.nc" or builtin = "iceland"')
        return self
