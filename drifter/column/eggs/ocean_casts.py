"""Casts from an ocean model's files, at one position over a range of dates."""

import math
from collections.abc import Sequence

import numpy as np

from drifter.column.ctd import Cast
from drifter.column.eggs.settings import WaterSettings
from drifter.column.eggs.water_column import MOST_PROFILES, faces_down_to
from drifter.engine.station import profiles
from drifter.errors import InputError
from drifter.ocean.readers import open_ocean
from drifter.ocean.settings import OceanSettings

_OCEAN_NAMES = {"temperature": "temperature", "salinity": "salinity", "diffusivity": "vertical_diffusivity"}


def ocean_casts(
    settings: OceanSettings, water: WaterSettings, wanted: Sequence[str], bin_height: float, notes: list[str]
) -> tuple[list[Cast], bool]:
    """Those of the `wanted` quantities that the ocean has, at each time; and whether the ocean is idealised."""
    if water.lon is None or water.lat is None or water.start is None:
        absent = [f"water.{name}" for name in ("lon", "lat", "start") if getattr(water, name) is None]
        raise InputError(f"[ocean] needs {' and '.join(absent)}", "Say where and when to take the profiles.")
    end = water.end or water.start
    ocean = open_ocean(settings, list(range(water.start.year, end.year + 1)))
    try:
        first, last = ocean.calendar.seconds(water.start), ocean.calendar.seconds(end)
        count = math.floor((last - first) / water.every + 1e-9) + 1
        if count > MOST_PROFILES:
            raise InputError(f"water.start to water.end makes over {MOST_PROFILES:,} profiles", "Lengthen water.every.")
        times = first + water.every * np.arange(count)
        names = {q: _OCEAN_NAMES[q] for q in wanted if _OCEAN_NAMES[q] in (*ocean.fields, *ocean.constants)}
        asked = list(names.values())
        floor, _ = profiles(ocean, water.lon, water.lat, times[:1], asked, np.zeros(1))
        if water.depth is None and not math.isfinite(floor):
            raise InputError(f"{ocean.source} does not say how deep the sea is", "Give water.depth.")
        if water.depth is not None and water.depth > floor:
            raise InputError(
                f"water.depth = {water.depth:g} m is below the sea floor",
                f"{ocean.source} is {floor:.1f} m deep at {water.lon:g}°E, {water.lat:g}°N.",
                "Leave water.depth out, or give a smaller one.",
            )
        faces = faces_down_to(water.depth or floor, bin_height)
        _, values = profiles(ocean, water.lon, water.lat, times, asked, faces)
    finally:
        ocean.close()
    notes.extend(ocean.assumptions)
    casts = []
    for index, time in enumerate(times):
        samples = {quantity: (faces, values[name][index].astype(float)) for quantity, name in names.items()}
        if "temperature" in samples:  # ocean models carry potential temperature
            samples["potential_temperature"] = samples["temperature"]
        casts.append(Cast(ocean.calendar.label(time), samples, float(floor)))
    return casts, ocean.idealised
