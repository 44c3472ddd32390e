"""A first scenario for an ocean: a release at sea, within its dates, with the other kernels as comments."""

import calendar
import math
import os
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from drifter.engine.grids import domain_of
from drifter.errors import InputError
from drifter.ocean.model import Ocean
from drifter.ocean.overview import overview
from drifter.ocean.readers import open_ocean
from drifter.ocean.sea_point import sea_point
from drifter.ocean.settings import OceanSettings
from drifter.physics.earth import DAY, METRES_PER_DEGREE
from drifter.settings import format_duration, validate

_ANY_DATE = datetime(2009, 4, 1)
_LONGEST = 30 * DAY
_FAR = 500e3  # m; an edge further off does not shorten the first drift
_ROUND_TIMES = (DAY, 21600, 3600, 1200, 600, 300, 60, 10, 1)

_TEMPLATE = """\
# Run with `drifter run {path}`. Paths are relative to this file, times are UTC, and depths are metres down.
{name}seed = 1
step = "{step}"

{ocean}
[[release]]
name = "first"
lon = {lon}  # a point at sea, or lists. Or: region = "grounds.geojson". Or: table = "release.csv"
lat = {lat}
depth = {depth}  # or [5, 30] for a range, or "bottom"
start = {start}
# end = {start}  # with `every`, for repeated releases
# every = "1 day"
count = 200

[drift]
duration = "{duration}"  # {covered}

# A kernel runs if it has a table.
[kernels.advection]

[kernels.horizontal_walk]
diffusivity = {diffusivity}  # m²/s, assumed; or "smagorinsky"{from_files}

# Cod eggs that rise, hatch, grow and migrate.{lacking}
# [kernels.egg_buoyancy]
# species = "cod"
# diffusivity = {mixing}
# [kernels.egg_development]
# [kernels.growth]
# [kernels.dvm]

[output]
every = "{every}"

# [connectivity]
# regions = "regions.geojson"  # polygons with a `name`. Or: grid = 0.5, for cells of that many degrees
"""


def write_template(path: Path, keys: dict[str, Any]) -> None:
    """`keys` is the [ocean] table, with paths from the current folder."""
    if path.exists():
        raise InputError(f"{path} already exists", "Choose another name, or remove it.")
    text = _text(path, keys)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def _text(path: Path, keys: dict[str, Any], any_date: float | None = None) -> str:
    """An ocean that covers any date is started at `any_date`, if that is given."""
    settings = validate(OceanSettings, keys, within=("ocean",))
    with closing(open_ocean(settings, [_ANY_DATE.year])) as ocean:
        first, last = ocean.fields["u"].span()
        if first == last and not settings.steady:
            return _text(path, keys | {"steady": True}, first)
        for key in {"files", "grid"} & keys.keys():
            paths = [_from(path.parent, one) for one in ([keys[key]] if isinstance(keys[key], str) else keys[key])]
            keys = keys | {key: paths if len(paths) > 1 else paths[0]}
        names = {"path": "".join(filter(str.isprintable, path.name)), "name": tomli_w.dumps({"name": path.stem})}
        table = tomli_w.dumps({"ocean": keys})
        place = _place(ocean)
        stay = _stay(ocean, place["lon"], place["lat"], place["diffusivity"])
        return _TEMPLATE.format(**names, ocean=table, **_timing(ocean, bool(settings.builtin), any_date, stay), **place)


def _from(folder: Path, typed: str) -> str:
    return Path(typed if Path(typed).expanduser().is_absolute() else os.path.relpath(typed, folder)).as_posix()


def _timing(ocean: Ocean, any_year: bool, any_date: float | None, stay: float) -> dict[str, str]:
    spans = [
        ocean.fields[name].span()
        for name in ("u", "v", "w", "temperature", "salinity", "elevation")
        if name in ocean.fields
    ]
    first, last = max(span[0] for span in spans), min(span[1] for span in spans)
    if first >= last:
        raise InputError(
            f"the fields of {ocean.source} have no period in common",
            "`drifter inspect` shows their times. For a field with one record set ocean.steady = true.",
        )
    covered = (
        f"the ocean covers {ocean.calendar.label(first)} to {ocean.calendar.label(last)}"
        if math.isfinite(last - first)
        else ""
    )
    if any_year or not covered:
        first = (
            any_date if any_date is not None and _can_be_typed(ocean, any_date) else ocean.calendar.seconds(_ANY_DATE)
        )
        covered = "this ocean covers any date"
    first = math.ceil(first)
    while not _can_be_typed(ocean, first) and (midnight := (first // DAY + 1) * DAY) < last:
        first = midnight
    room = math.floor(min(last - first, _LONGEST, max(stay, 600)))
    while room > 60 and not _unbroken(ocean, first, first + room):
        room //= 2

    def round_time(at_most: float) -> float:
        return next((time for time in _ROUND_TIMES if time <= at_most), 1)

    every = round_time(room / 8)
    return {
        "start": ocean.calendar.date(first).isoformat(),
        "duration": format_duration(room // every * every),
        "every": format_duration(every),
        "step": format_duration(round_time(min(every, 1200, _width(ocean) / 200))),
        "covered": covered,
    }


def _can_be_typed(ocean: Ocean, time: float) -> bool:
    """A scenario has no 30 February and no year 0, though some models' calendars do."""
    date = ocean.calendar.date(time)
    return date.year > 0 and (date.month != 2 or date.day <= 28 + calendar.isleap(date.year))


def _unbroken(ocean: Ocean, start: float, end: float) -> bool:
    try:
        ocean.fields["u"].records(start, end)
    except InputError:
        return False
    return True


def _stay(ocean: Ocean, lon: float, lat: float, diffusivity: float) -> float:
    """Seconds in which neither a brisk current nor three standard deviations of the walk reach the ocean's edge."""
    radii, bearings = np.geomspace(10, _FAR, 60)[:, None], np.linspace(0, 2 * np.pi, 24, endpoint=False)
    east, north = (radii * way(bearings) / METRES_PER_DEGREE for way in (np.sin, np.cos))
    rings = lon + east.ravel() / math.cos(math.radians(lat)), np.clip(lat + north.ravel(), -90, 90)
    within = domain_of(ocean).find(*rings)[1].inside.reshape(east.shape).all(axis=1)
    if within.all():
        return math.inf
    reach, seen = float(radii[max(int(within.argmin()) - 1, 0), 0]), overview(ocean)
    speeds = np.hypot(seen.east, seen.north)
    brisk = max(float(np.percentile(np.append(speeds[np.isfinite(speeds)], 0), 90)), 0.1)  # m/s; it may be slack water
    return min(reach / brisk, reach**2 / (18 * diffusivity))


def _width(ocean: Ocean) -> float:
    """In m; a rough guide to how fine the grid is."""
    _, _, south, north = domain_of(ocean).extent()
    return (north - south) * METRES_PER_DEGREE


def _place(ocean: Ocean) -> dict[str, Any]:
    lon, lat = (round(degrees, 5) for degrees in sea_point(ocean))
    floor = float(domain_of(ocean).find(np.array([lon]), np.array([lat]))[1].floor[0])
    lacking = {"temperature": 7, "salinity": 35} | ({} if math.isfinite(floor) else {"sea_floor": 100})
    constants = ", ".join(
        f"{name} = {value}" for name, value in lacking.items() if name not in (*ocean.fields, *ocean.constants)
    )
    remedy = f"\n# These files lack some of what they need: add to [ocean] constants = {{ {constants} }}"
    return {
        "lon": lon,
        "lat": lat,
        "depth": min(5, int(floor / 2)) if math.isfinite(floor) else 0,
        "diffusivity": 10 if _width(ocean) > 100e3 else 1,
        "from_files": ', or "ocean"' if "horizontal_diffusivity" in ocean.fields else "",
        "mixing": '"ocean"' if "vertical_diffusivity" in ocean.fields else "{ wind = 8 }  # m/s; or a number in m²/s",
        "lacking": remedy if constants else "",
    }
