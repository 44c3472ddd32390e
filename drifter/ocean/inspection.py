"""What was recognised in an ocean's files, what was assumed and what is missing."""

import math
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from drifter.display import Displayed
from drifter.errors import InputError
from drifter.ocean.files.catalogue import ReadOptions
from drifter.ocean.files.timeline import usual_interval
from drifter.ocean.model import Field, Levels, Ocean, StructuredGrid
from drifter.ocean.quantities import QUANTITIES
from drifter.ocean.readers import open_ocean
from drifter.ocean.sea_point import sea_point
from drifter.ocean.settings import OceanSettings
from drifter.physics.earth import distance, unit_vectors, wrap_longitude
from drifter.settings import format_duration, validate

if TYPE_CHECKING:
    import pandas as pd

_IF_MISSING = {
    "w": "the current does not change a particle's depth",
    "temperature": "eggs and larvae need it; give ocean.constants.temperature",
    "salinity": "egg buoyancy needs it; give ocean.constants.salinity",
    "vertical_diffusivity": "give the kernel's diffusivity as a number, a profile or from wind",
    "horizontal_diffusivity": 'give the walk\'s diffusivity as a number or "smagorinsky"',
    "wind_u": "only for wind drag, and mixing by wind",
    "stokes_u": "only for Stokes drift",
    "prey": "only for foraging",
}


@dataclass(frozen=True, eq=False, repr=False)
class Inspection(Displayed):
    """What `inspect` found in `files`, which follow the model's `convention`.

    `grid` describes the grid, its extent, levels and times, and `sea_point` is a longitude and latitude well out at
    sea. `recognised` says where each field comes from, `other_fields` are also offered to kernels, and `missing` says
    what each absent field would be for. `assumptions` are sentences, and so are the `problems` to settle before a run.
    """

    convention: str
    files: list[str]
    grid: dict[str, str]
    sea_point: tuple[float, float]
    recognised: dict[str, str]
    other_fields: list[str]
    assumptions: list[str]
    missing: dict[str, str]
    problems: list[str]
    settings: OceanSettings

    _drawn_by = "drift.ocean_map:inspection_figures"

    def _caption(self) -> str:
        return f"{self.convention}, {self.grid['time']}"

    def _table(self) -> "pd.DataFrame":
        import pandas as pd

        parts: dict[str, Mapping[Any, str]] = {
            "ocean": self.grid | {"sea point": "lon = {}, lat = {}".format(*self.sea_point)},
            "recognised": self.recognised,
            "missing": self.missing,
            "assumed": dict(enumerate(self.assumptions, 1)),
            "to settle": dict(enumerate(self.problems, 1)),
        }
        return pd.DataFrame({"": {(part, key): text for part, rows in parts.items() for key, text in rows.items()}})


def opened(settings: OceanSettings) -> closing[Ocean]:
    """Every year that has files, or any one year of a built-in ocean."""
    return closing(open_ocean(settings, [2009] if settings.builtin else [], ReadOptions(glance=True)))


def inspect(files: Any = None, grid: Any = None, **keys: Any) -> Inspection:
    """Say what is recognised in an ocean's files, what is assumed and what is missing.

    The arguments are the keys of a scenario's `[ocean]`, so `files` is a path, a pattern, an xarray.Dataset or a list.
    """
    settings = validate(OceanSettings, {"files": files, "grid": grid, **keys}, within=["ocean"])
    with opened(settings) as ocean:
        problems: list[str] = []
        fields = {name: text for name in QUANTITIES if name in ocean.fields and (text := _field(ocean, name, problems))}
        return Inspection(
            convention=ocean.convention,
            files=[str(name) for name in ocean.files],
            grid=dict(_grid(ocean), levels=_levels(ocean.fields["u"]), time=_times(ocean)),
            sea_point=sea_point(ocean),
            recognised=fields | {name: f"the constant {value:g}" for name, value in ocean.constants.items()},
            other_fields=[name for name in ocean.fields if name not in QUANTITIES],
            assumptions=list(ocean.assumptions),
            missing={name: why for name, why in _IF_MISSING.items() if name not in (*ocean.fields, *ocean.constants)},
            problems=list(dict.fromkeys(problems)),
            settings=settings,
        )


def _field(ocean: Ocean, name: str, problems: list[str]) -> str:
    try:
        field = ocean.fields[name]
        span, series = field.span(), getattr(field, "series", None)
    except InputError as error:
        problems.append(_in_a_row(error))
        return ""
    try:
        if math.isfinite(span[0]):
            field.records(*span)
    except InputError as error:
        if name == "u" or span != ocean.fields["u"].span() or not problems:  # or it is most likely the same problem
            problems.append(_in_a_row(error))
    origin = getattr(field, "origin", series.variable.name if series else name)
    return origin if span == ocean.fields["u"].span() else f"{origin}; {_period(ocean, span)}"


def _in_a_row(error: InputError) -> str:
    return " ".join(f"{str(line).rstrip('.')}." for line in error.args if line)


def _period(ocean: Ocean, span: tuple[float, float]) -> str:
    return " to ".join(dict.fromkeys(map(ocean.calendar.label, span))) if math.isfinite(span[0]) else "any time"


def _times(ocean: Ocean) -> str:
    u = ocean.fields["u"]
    times = series.timeline.times if (series := getattr(u, "series", None)) else np.zeros(0)
    records = f", {len(times):,} records every {format_duration(usual_interval(times))}" if len(times) > 1 else ""
    return f"{_period(ocean, u.span())}{records} ({ocean.calendar.name} calendar)"


def _levels(field: Field) -> str:
    levels = field.levels
    if levels is None:
        return "one"
    if not isinstance(levels, Levels):
        return f"{len(levels.shares)}, following the floor and the surface"
    if levels.critical_depth is not None:
        return f"{len(levels.offset)}, following the floor"
    return f"{len(levels.offset)} fixed depths from {levels.offset[0] + 0:.4g} to {levels.offset[-1]:.4g} m"


def _grid(ocean: Ocean) -> list[tuple[str, str]]:
    grid = ocean.grid
    lon = wrap_longitude(grid.lon, grid.lon.flat[grid.lon.size // 2] - 180)
    west, east = wrap_longitude([lon.min(), lon.max()])
    across = "all longitudes" if np.ptp(lon) > 350 else f"longitude {west:.6g} to {east:.6g}"
    extent = ("extent", f"{across}, latitude {grid.lat.min():.6g} to {grid.lat.max():.6g}")
    if not isinstance(grid, StructuredGrid):
        return [("grid", f"{grid.lon.size:,} nodes, {len(grid.triangles):,} triangles"), extent]
    j, i = ((size - 1) // 2 for size in grid.shape)
    pair = (
        (grid.lon[j, i : i + 2], grid.lat[j, i : i + 2]) if grid.lon.ndim == 2 else (grid.lon[i : i + 2], grid.lat[j])
    )
    size = float(distance(*unit_vectors(*pair))) / 1000
    kind = "currents on cell faces (C-grid)" if grid.staggered else "currents at cell centres"
    return [("grid", f"{grid.shape[1]} × {grid.shape[0]} cells about {size:.3g} km wide, {kind}"), extent]
