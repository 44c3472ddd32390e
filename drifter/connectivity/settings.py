"""The [connectivity] table of a scenario."""

from typing import Any, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from drifter.settings import Duration, Settings, one_is_a_list
from drifter.settings.snapshots import RegionsInput, TableInput


class GridSettings(Settings):
    """Cells of longitude and latitude, for those who have no polygons."""

    size: PositiveFloat | tuple[PositiveFloat, PositiveFloat] = Field(
        description="A cell's size in degrees: one number, or [longitude, latitude]."
    )
    lon: tuple[float, float] | None = Field(
        None, description="West and east edges in degrees. Default: as far as the particles went."
    )
    lat: tuple[float, float] | None = Field(
        None, description="South and north edges in degrees. Default: as far as the particles went."
    )

    @model_validator(mode="after")
    def _edges_enclose_something(self) -> Self:
        if self.lat and not -90 <= self.lat[0] < self.lat[1] <= 90:
            raise ValueError("give lat as [south, north], between -90 and 90")
        if self.lon and not (0 < abs(self.lon[1] - self.lon[0]) <= 360 and max(map(abs, self.lon)) <= 360):
            raise ValueError("give lon as [west, east], at most 360 degrees apart")
        return self


class SpawningSettings(Settings):
    """The spawning on each ground and day, for the recruitment index. Without it, all particles weigh the same."""

    grounds: dict[str, NonNegativeFloat] | None = Field(
        None, description="Each source's share of the spawning, in any unit: { inshore = 2, offshore = 1 }."
    )
    peak: float | None = Field(
        None, ge=1, le=366, description="The day of the year at which a bell-shaped spawning season peaks."
    )
    sd: Duration | None = Field(None, description='The standard deviation of that season, such as "15 days".')
    table: TableInput | None = Field(
        None, description="In place of those: a table with `weight` and any of `source`, `year`, and `day` or `date`."
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.peak is None) != (self.sd is None):
            raise ValueError("give both peak and sd, or neither")
        if self.table and (self.grounds or self.peak):
            raise ValueError("give either a table, or grounds and peak")
        if self.grounds is not None and not any(self.grounds.values()):
            raise ValueError("give at least one ground a weight above zero")
        return self


class ConnectivitySettings(Settings):
    """Count the particles by source and destination."""

    regions: RegionsInput | None = Field(
        None,
        description="GeoJSON, shapefile, GeoPackage or KML. A feature has a name, and may have `group` and `nursery`. "
        "From Python also a shapely geometry, or a dict of them by name.",
    )
    name_column: str | None = Field(None, description="The property that names a region, if it is not recognised.")
    grid: GridSettings | None = Field(None, description="In place of regions: cells of this size in degrees.")
    age: Duration | None = Field(
        None, description="The age at which particles are counted: an age with output. Default: the end of the drift."
    )
    settled_only: bool = Field(
        False, description="Count only settled particles in regions; those still adrift become `unsettled`."
    )
    nurseries: list[str] | None = Field(
        None, description="The regions or groups that count in the recruitment index. Default: those marked `nursery`."
    )
    spawning: SpawningSettings | None = Field(None, description="Weights of grounds and days in the recruitment index.")

    @field_validator("grid", mode="before")
    @classmethod
    def _size_alone(cls, value: Any) -> Any:
        return {"size": value} if isinstance(value, int | float | list | tuple) else value

    _lists = one_is_a_list("nurseries")

    @model_validator(mode="after")
    def _regions_or_grid(self) -> Self:
        if (self.regions is None) == (self.grid is None):
            raise ValueError('give either regions = "FILE" or grid = SIZE (degrees)')
        return self
