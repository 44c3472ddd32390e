"""A [[release]] table."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from drifter.settings import Duration, Settings, Time, number_is_a_name
from drifter.settings.snapshots import RegionsInput, TableInput

MOST_PARTICLES = 10**12
Longitude = Annotated[float, Field(ge=-360, le=360)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Metres = Annotated[float, Field(ge=0, le=12_000)]
FOR_REGIONS = "feature", "name_column", "sea_floor", "skip_without_sea"


class Release(Settings):
    """Particles from points, from regions or from a table."""

    name: str | None = Field(
        None,
        min_length=1,
        max_length=200,
        description="Its name, which is the source in the connectivity matrix. Releases of one name are one source.",
    )
    lon: Longitude | list[Longitude] | None = Field(None, description="Degrees east of a point, or a list.")
    lat: Latitude | list[Latitude] | None = Field(None, description="Degrees north, from -90 to 90, or a list.")
    region: RegionsInput | None = Field(
        None,
        description="In place of points: polygons, as GeoJSON, shapefile, GeoPackage or KML. Particles are spread "
        "evenly over the sea in each. If there are several, each is a source under its own name. "
        "From Python also a shapely geometry, or a dict of them by name.",
    )
    feature: str | list[str] | None = Field(None, description="Only the polygons with these names.")
    name_column: str | None = Field(None, description="The property that names a polygon, if it is not recognised.")
    sea_floor: tuple[Metres, Metres] | None = Field(
        None, description="In a region, only where the sea floor is between these two depths in m."
    )
    skip_without_sea: bool = Field(False, description="Leave out the polygons that hold no such sea, and say which.")
    table: TableInput | None = Field(
        None,
        description="In place of points: a table with lon and lat, and any of depth, time, count and source. "
        "A column wins over the key for the same thing. From Python also a DataFrame.",
    )
    shift_years: int = Field(0, ge=-9999, le=9999, description="Years to add to the times in the table.")
    depth: Metres | tuple[Metres, Metres] | Literal["bottom"] = Field(
        0,
        description='Metres below the surface, positive down; [5, 30] for an even spread; or "bottom" for anywhere '
        "in the ocean model's deepest cell.",
    )
    start: Time | None = Field(None, description="The time of the release, or of the first.")
    end: Time | None = Field(None, description="The time of the last release, inclusive, with `every`.")
    every: Duration | None = Field(None, description="Time between releases.")
    count: int = Field(1, ge=1, le=MOST_PARTICLES, description="Particles for each point or region, at each time.")

    @field_validator("lon", "lat", mode="before")
    @classmethod
    def _array_is_a_list(cls, value: Any) -> Any:
        return value.tolist() if hasattr(value, "tolist") else value

    @field_validator("lat", mode="before")
    @classmethod
    def _not_a_longitude(cls, value: Any) -> Any:
        if any(isinstance(one, int | float) and abs(one) > 90 for one in np.ravel(np.array(value, object))):
            raise ValueError("it is beyond the pole; see whether lon and lat are swapped")
        return value

    _names = number_is_a_name("name", "feature")

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        points = self.lon is not None or self.lat is not None
        if points + (self.region is not None) + (self.table is not None) != 1:
            raise ValueError("give exactly one of: lon and lat, region, table")
        if points and (self.lon is None or self.lat is None):
            raise ValueError("give both lon and lat")
        lengths = {len(values) for values in (self.lon, self.lat) if isinstance(values, list)}
        if len(lengths) > 1 or 0 in lengths:
            raise ValueError("give lon and lat as lists of the same length, with at least one point")
        if not self.region and (keys := [key for key in FOR_REGIONS if getattr(self, key)]):
            raise ValueError(f"{keys[0]} goes with region")
        if self.shift_years and not self.table:
            raise ValueError("shift_years goes with table")
        for key in ("depth", "sea_floor"):
            if isinstance(span := getattr(self, key), tuple) and span[0] > span[1]:
                raise ValueError(f"give {key} as [shallowest, deepest]")
        return self

    @model_validator(mode="after")
    def _has_times(self) -> Self:
        if self.start is None and (self.end or not self.table):
            raise ValueError("give its time, as in start = 2009-03-15T00:00:00")
        if self.every and not self.end:
            raise ValueError("`every` needs `end`, the time of the last release")
        if self.end and self.end != self.start and not self.every:
            raise ValueError('`end` needs `every`, such as "1 day"')
        return self
