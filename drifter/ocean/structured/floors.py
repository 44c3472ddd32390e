"""The depth of the sea floor: from a variable that gives it, or from the levels that hold water."""

import re
from functools import partial

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s, Float64s
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.model import Window
from drifter.ocean.structured.fields import Floor, StoredField
from drifter.ocean.structured.horizontal_grid import either_side
from drifter.ocean.structured.layout import GridLayout
from drifter.ocean.structured.regridder import Regridder

_SHALLOWEST = 1.0  # m; where the currents have sea but a floor from another grid has land
_HIGHEST_SHORE = 50.0  # m; a model's drying land is lower than this


def deepest_wet(wet: np.ndarray, bottoms: Float64s) -> Float32s:
    """The bottom of the deepest wet layer, and NaN where the top one is dry."""
    return np.where(wet[0], bottoms[len(wet) - 1 - wet[::-1].argmax(axis=0)], np.nan).astype(np.float32)


def given_floor(layout: GridLayout, names: tuple[str, ...] = ()) -> Floor | None:
    catalogue = layout.catalogue
    if not (variable := catalogue.find("sea_floor", names)):
        return None
    declared = variable.standard_name.startswith("sea_floor") or variable.name in names
    if not declared and "sea_floor" not in catalogue.settings.variables:
        other_meaning = variable.standard_name and not re.search("bath|depth|floor|topo", variable.standard_name)
        if other_meaning or sum(size > 1 for size in variable.shape) != 2:
            return None
        catalogue.assume(f"{variable.name} is taken for the sea floor by its name; ocean.variables.sea_floor chooses.")
    own = None if layout.place(variable) or not layout.planes.has(variable) else layout.planes.of(variable)
    stored = layout.stored(variable, "sea_floor", own.centres if own else None)
    sign = np.float32(-1 if _is_height(layout, variable) else 1)
    if own is None:
        return lambda window: sign * stored.top(window)
    regridder = Regridder(own, layout.plane)
    catalogue.assume(f"{variable.name} has a grid of its own and is interpolated; outside it the floor is unknown.")

    def floor(window: Window) -> Float32s:
        depth = np.fmax(sign * regridder.read(partial(stored.read, None), window)[0], np.float32(_SHALLOWEST))
        return np.where(regridder.covers(window), depth, np.float32(np.inf))

    return floor


def _is_height(layout: GridLayout, floor: FileVariable) -> bool:
    if positive := layout.catalogue.settings.positive.get(floor.name) or floor.text("positive").lower():
        return positive == "up"
    if floor.standard_name.startswith(("height", "altitude", "bedrock_altitude", "surface_altitude")):
        return True
    if floor.standard_name.startswith("sea_floor_depth"):
        return False
    sample = floor.read(where={dim: slice(None, None, size // 64 + 1) for dim, size in floor.sizes.items()})
    if not (sample > 0).any() and (sample < 0).any():
        layout.catalogue.assume(f"{floor.name} is negative, and is taken as the height of the sea floor.")
        return True
    if (sample < -_HIGHEST_SHORE).any():
        raise InputError(
            f"{floor} does not say whether it is a depth or a height",
            f'Set ocean.positive.{floor.name} = "down" for a depth, or "up" for a height.',
        )
    return False


def floor_from_zeros(layout: GridLayout) -> Floor:
    """For a z-level C-grid that comes without masks: such models write zero or nothing in land and rock."""
    catalogue = layout.catalogue
    u, v = (layout.stored(variable, name) for variable, name in zip(layout.currents, "uv", strict=True))
    salinity = catalogue.find("salinity", layout.names.get("salinity", ()))
    tracer = layout.stored(salinity, "salinity") if salinity and layout.place(salinity) else None
    if tracer and len(tracer.series.variable.dims) != len(u.series.variable.dims):
        tracer = None
    catalogue.assume(
        f"The files give no mask, so land and sea floor are where {'salinity is' if tracer else 'the currents are'} "
        "zero or missing. The model's grid file, as ocean.grid, gives them exactly."
    )

    def has_value(stored: StoredField, window: Window) -> np.ndarray:
        present = np.abs(stored.read(None, window)) > 0
        return np.logical_or(*either_side(present, stored.placement.faces)) if stored.placement.faces else present

    def floor(window: Window) -> Float32s:
        wet = has_value(tracer, window) if tracer else has_value(u, window) | has_value(v, window)
        vertical = (tracer or u).vertical
        return deepest_wet(wet, vertical.edges[1:] if vertical.levels else np.array([np.inf]))

    return floor
