"""From the scenario's [water] to profiles."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from drifter.column.ctd import Cast, read_casts
from drifter.column.eggs.settings import EggScenario, WaterSettings
from drifter.column.eggs.water_column import LEAST_DIFFUSIVITY, MOST_PROFILES, WaterColumn, faces_down_to
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.physics.mixing import wind_diffusivity
from drifter.physics.seawater import potential_temperature

_QUANTITIES = ("temperature", "salinity", "diffusivity")
_WIDEST_GAP = 5.0  # m at the top or bottom of a cast that is filled without a warning
_STRONGEST_FITTED_WIND = 13.0  # m/s
_LAYERED = 0.1  # a difference in salinity, or five times that in °C, which the wind has clearly not mixed away


@dataclass
class WaterColumns:
    """The profiles of a scenario, and what the user should know about them."""

    profiles: list[WaterColumn] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    idealised: bool = False


def water_columns(scenario: EggScenario, table: pd.DataFrame | None = None) -> WaterColumns:
    """The scenario's profiles. `table` stands in for the file water.profile."""
    water, waters = scenario.water, WaterColumns()
    source = water.profile if table is None else table
    if scenario.ocean is None and (unread := {"lon", "start", "end", "every"} & water.model_fields_set):
        raise InputError(f"water.{min(unread)} is for water from ocean files", "Add an [ocean] table, or remove it.")
    if source is None and water.select:
        raise InputError("water.select chooses rows of a table, but there is none", "Give water.profile, or remove it.")
    if scenario.ocean is not None and source is not None:
        raise InputError("both [ocean] and water.profile give the water", "Remove one of them.")
    if scenario.ocean is not None:
        from drifter.column.eggs.ocean_casts import ocean_casts

        wanted = [quantity for quantity in _QUANTITIES if not _is_given(water, quantity)]
        casts, waters.idealised = ocean_casts(scenario.ocean, water, wanted, scenario.eggs.bin, waters.notes)
        origin = "the ocean"
    elif source is not None:
        casts, origin = read_casts(source, water.select, water.lat, waters.notes), str(water.profile or "the table")
        if len(casts) > MOST_PROFILES:
            raise InputError(f"{origin} holds more than {MOST_PROFILES:,} casts", "Choose some with water.select.")
    else:
        casts, origin = [Cast("water")], ""
    waters.profiles = [_profile(cast, water, scenario.eggs.bin, origin, waters) for cast in casts]
    _check_wind(water, waters)
    return waters


def _is_given(water: WaterSettings, quantity: str) -> bool:
    return getattr(water, quantity) is not None or (quantity == "diffusivity" and water.wind is not None)


def _profile(cast: Cast, water: WaterSettings, bin_height: float, origin: str, waters: WaterColumns) -> WaterColumn:
    depth = water.depth or cast.floor
    if depth is None:
        raise InputError("water.depth is missing", "Give the depth in m, or a CTD table as water.profile.")
    faces = faces_down_to(depth, bin_height)
    if not np.isclose(faces[-1], depth):
        waters.notes.append(f"The column is {depth:.1f} m deep; its whole bins end at {faces[-1]:g} m.")
    values = {}
    for quantity in _QUANTITIES:
        if _is_given(water, quantity):
            values[quantity] = _from_numbers(water, quantity, faces)
            if quantity in cast.samples:
                waters.notes.append(f"The {quantity} is from [water], not from {origin}.")
        elif quantity in cast.samples:
            values[quantity] = _at_faces(cast, quantity, faces, waters)
        else:
            raise _missing(quantity, cast, origin)
    if values["diffusivity"].min() < LEAST_DIFFUSIVITY:
        waters.notes.append(f"A diffusivity below {LEAST_DIFFUSIVITY:g} m²/s is raised to that.")
    temperature, salinity = values["temperature"], values["salinity"]
    if water.temperature is not None:
        potential = temperature
    elif "potential_temperature" in cast.samples:
        potential = np.interp(faces, *cast.samples["potential_temperature"])
    else:
        potential = potential_temperature(temperature, salinity, faces)
    diffusivity = np.maximum(values["diffusivity"], LEAST_DIFFUSIVITY)
    return WaterColumn(bin_height, temperature, salinity, diffusivity, potential, cast.name)


def _from_numbers(water: WaterSettings, quantity: str, faces: Float64s) -> Float64s:
    if quantity == "diffusivity" and water.wind is not None:
        return np.where(faces <= (water.mixed_layer or np.inf), wind_diffusivity(water.wind), water.deep_diffusivity)
    return np.full(faces.size, float(getattr(water, quantity)))


def _at_faces(cast: Cast, quantity: str, faces: Float64s, waters: WaterColumns) -> Float64s:
    depths, values = cast.samples[quantity]
    if depths[0] > _WIDEST_GAP or depths[-1] < faces[-1] - _WIDEST_GAP:
        waters.warnings.append(
            f'"{cast.name}" has values from {depths[0]:.1f} to {depths[-1]:.1f} m only; '
            f"the nearest ones are used for the rest of 0-{faces[-1]:g} m."
        )
    return np.interp(faces, depths, values)


def _missing(quantity: str, cast: Cast, origin: str) -> InputError:
    keys = "water.diffusivity (m²/s) or water.wind (m/s)" if quantity == "diffusivity" else f"water.{quantity}"
    if not origin:
        return InputError(f"water.{quantity} is missing", f"Give {keys}, or a CTD table as water.profile.")
    column = "" if origin == "the ocean" else f', or add a column headed "{quantity}"'
    return InputError(f'{origin} has no {quantity} for "{cast.name}"', f"Give {keys}{column}.")


def _check_wind(water: WaterSettings, waters: WaterColumns) -> None:
    if water.wind is None:
        return
    if water.wind > _STRONGEST_FITTED_WIND:
        waters.warnings.append(f"The diffusivity is extrapolated for winds above {_STRONGEST_FITTED_WIND:g} m/s.")
    layered = any(max(np.ptp(p.salinity), np.ptp(p.temperature) / 5) > _LAYERED for p in waters.profiles)
    if layered and water.mixed_layer is None:
        waters.warnings.append(
            "The wind mixes the whole column, although it is layered. Give water.mixed_layer to stop it at a depth."
        )
