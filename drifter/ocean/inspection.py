"""What was recognised in an ocean's files, what was assumed and what is missing, as text."""

import math
import textwrap

import numpy as np

from drifter.errors import InputError
from drifter.ocean.files.timeline import usual_interval
from drifter.ocean.model import Field, Levels, Ocean, StructuredGrid
from drifter.ocean.quantities import QUANTITIES
from drifter.ocean.sea_point import sea_point
from drifter.physics.earth import distance, unit_vectors, wrap_longitude
from drifter.settings import format_duration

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


def inspection(ocean: Ocean) -> str:
    count = len(ocean.files)
    problems: list[str] = []
    known = [name for name in QUANTITIES if name in ocean.fields]
    fields = [(name, text) for name in known if (text := _field(ocean, name, problems))]
    others = [name for name in ocean.fields if name not in known]
    grid = [*_grid(ocean), ("levels", _levels(ocean.fields["u"])), ("time", _times(ocean))]
    grid.append(("a sea point", "lon = {}, lat = {}".format(*sea_point(ocean))))
    missing = [
        (name.replace("_u", "_u, _v"), why)
        for name, why in _IF_MISSING.items()
        if name not in ocean.fields and name not in ocean.constants
    ]
    sections = {
        f"{ocean.convention}, in {count:,} file{'s' * (count != 1)}": grid,
        "Recognised": [*fields, *((name, f"the constant {value:g}") for name, value in ocean.constants.items())],
        "Also offered to kernels": [("", ", ".join(others[:60]) + ", …" * (len(others) > 60))],
        "Assumed": [("", sentence) for sentence in ocean.assumptions or ["Nothing."]],
        "Missing": missing,
        "To settle before a run": [("", problem) for problem in dict.fromkeys(problems)],
    }
    return "\n\n".join("\n".join([title, *map(_line, rows)]) for title, rows in sections.items() if rows)


def _line(row: tuple[str, str]) -> str:
    start = f"  {row[0]:<23} " if row[0] else "  "
    return textwrap.fill(
        row[1],
        110,
        initial_indent=start,
        subsequent_indent=" " * max(len(start), 4),
        break_long_words=False,
        break_on_hyphens=False,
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
