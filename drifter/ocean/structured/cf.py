"""Files that follow the CF conventions: on longitude and latitude, a projection, or any curvilinear grid."""

import re

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.model import Ocean, Window
from drifter.ocean.structured.assembly import assemble
from drifter.ocean.structured.coarse_rows import refined
from drifter.ocean.structured.coordinates import HorizontalGrids, projection_axes
from drifter.ocean.structured.fields import Floor, StoredField
from drifter.ocean.structured.floors import deepest_wet, given_floor
from drifter.ocean.structured.layout import GridLayout, find_currents
from drifter.ocean.structured.placement import Placement

_SEA_MASK, _LAND_MASK = re.compile(r"(sea_?|ocean_?)?mask(_rho)?"), re.compile(r"land_?(sea_)?mask|lsm")


def recognises(catalogue: Catalogue) -> bool:
    return bool(catalogue.find("u") or catalogue.find("v"))


def read(catalogue: Catalogue) -> Ocean:
    currents, planes = find_currents(catalogue, {}), HorizontalGrids(catalogue)
    plane = planes.of(currents[0])

    if catalogue.settings.crs and not any(projection_axes(catalogue, v) for v in catalogue.variables.values()):
        raise InputError(f"ocean.crs is given, but {catalogue.label} has no x and y axes to apply it to", "Remove it.")

    def place(variable: FileVariable) -> Placement | None:
        return own.centres if planes.has(variable) and (own := planes.of(variable)).same_as(plane) else None

    kind = "a curvilinear or projected grid" if plane.turned else "longitude and latitude"
    layout = GridLayout(
        catalogue=catalogue,
        convention=f"CF on {kind}",
        plane=plane,
        planes=planes,
        currents=currents,
        place=place,
        native=False,
    )
    layout.floor = _floor(layout)
    return refined(assemble(layout))


def _floor(layout: GridLayout) -> Floor:
    catalogue = layout.catalogue
    currents = [layout.stored(v, name) for v, name in zip(layout.currents, "uv", strict=True) if layout.place(v)]
    vertical, given, masks = currents[0].vertical, given_floor(layout), _masks(layout)
    inferred = not given and "sea_floor" not in catalogue.settings.constants and vertical.levels
    if not given and vertical.levels and vertical.levels.critical_depth is not None:
        raise InputError(
            f"the levels of {catalogue.label} follow a sea floor that it lacks", "Name it as ocean.variables.sea_floor."
        )
    if inferred:
        catalogue.assume("The files give no sea floor, so it is put at the deepest level that has a current.")

    def floor(window: Window) -> Float32s:
        if inferred and vertical.levels:
            first, *others = (current.read(None, window) for current in currents)
            tops, depths = [first[0], *(other[0] for other in others)], vertical.levels.offset
            bottoms = np.maximum(depths, vertical.edges[1]) if vertical.bounds is None else vertical.bounds[1:]
            depth = deepest_wet(np.isfinite(first), bottoms)
        else:
            tops = [current.top(window) for current in currents]
            depth = given(window) if given else np.full(tops[0].shape, np.inf, np.float32)
        dry, still = np.isnan(tops).any(axis=0), (np.array(tops) == 0).all(axis=0)
        for mask, declared, marks_land in masks:  # one known only by its name is believed only in still water
            dry |= ((mask.top(window) > 0.5) == marks_land) & (declared | still)
        return np.where(dry, np.float32(np.nan), depth)

    return floor


def _masks(layout: GridLayout) -> list[tuple[StoredField, bool, bool]]:
    """Each mask, whether it is declared as one, and whether its ones are land."""
    catalogue, masks = layout.catalogue, []
    for variable in catalogue.variables.values():
        given, name = variable.name == catalogue.settings.variables.get("mask"), variable.name.lower()
        if len(variable.dims) < 2 or variable.kind not in "iufb":
            continue
        declared = given or variable.standard_name in ("sea_binary_mask", "land_binary_mask")
        if given or ((declared or _SEA_MASK.fullmatch(name) or _LAND_MASK.fullmatch(name)) and layout.place(variable)):
            marks_land = variable.standard_name == "land_binary_mask" or (
                not declared and bool(_LAND_MASK.fullmatch(name))
            )
            masks.append((layout.stored(variable), declared, marks_land))
    return masks
