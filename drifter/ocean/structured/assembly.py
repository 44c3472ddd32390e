"""From a reader's GridLayout to an Ocean."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s
from drifter.ocean.field_registry import OfferedFields
from drifter.ocean.files.series import RecordSeries
from drifter.ocean.model import Ocean, StructuredGrid, Window
from drifter.ocean.structured.derived import deformation, w_from_continuity
from drifter.ocean.structured.field_builder import FieldBuilder
from drifter.ocean.structured.fields import Floor, GridField
from drifter.ocean.structured.layout import GridLayout
from drifter.ocean.structured.window_memory import in_blocks, remembered


def assemble(layout: GridLayout) -> Ocean:
    catalogue, plane = layout.catalogue, layout.plane
    catalogue.calendar = RecordSeries(catalogue, layout.currents[0], "u", layout.native).calendar
    layout.floor = remembered(_noting_depth(layout, in_blocks(_nan_on_land(_with_constant(layout)), plane.shape)))
    builder = FieldBuilder(layout)
    computed = {"deformation": partial(_deformation, layout, builder.staggered)}
    if catalogue.settings.w_from_continuity:
        computed["w"] = partial(_continuity, layout, builder.staggered)
    fields = OfferedFields(catalogue, builder, layout.currents, layout.names, computed)
    grid = StructuredGrid(plane.lon, plane.lat, layout.floor, builder.staggered, plane.periodic)
    for name in ("u", "v", *computed.keys() & {"w"}):
        fields[name].span()  # refuse unusable currents at once
    constants = {name: value for name, value in catalogue.settings.constants.items() if name != "sea_floor"}
    about = catalogue.label, layout.convention, constants, catalogue.assumptions, catalogue.files
    idealised = bool(catalogue.settings.builtin)
    return Ocean(grid, fields, catalogue.calendar, *about, idealised, catalogue.close, catalogue.meter, catalogue.usage)


def _with_constant(layout: GridLayout) -> Floor:
    floor, depth = layout.floor, layout.catalogue.settings.constants.get("sea_floor")
    if depth is None:
        return floor
    if (levels := layout.stored(layout.currents[0], "u").vertical.levels) and levels.critical_depth is not None:
        raise InputError("ocean.constants.sea_floor would move levels that follow the files' own floor", "Remove it.")
    return lambda window: np.where(floor(window) > 0, np.float32(depth), np.float32(np.nan))


def _noting_depth(layout: GridLayout, floor: Floor) -> Floor:
    vertical = layout.stored(layout.currents[0], "u").vertical
    if not vertical.levels or vertical.levels.critical_depth is not None:
        return floor
    sentence = f"The deepest level is at {vertical.levels.offset[-1]:.4g} m; the water below has that level's values."

    def noting(window: Window) -> Float32s:
        if ((depths := floor(window)) > 1.1 * vertical.edges[-1]).any():
            layout.catalogue.assume(sentence)
        return depths

    return noting


def _nan_on_land(floor: Floor) -> Floor:
    return lambda window: np.where((depths := floor(window)) > 0, depths, np.nan).astype(np.float32)


def _deformation(layout: GridLayout, staggered: bool, fields: Mapping[str, GridField]) -> GridField:
    return deformation(fields["u"], fields["v"], layout.plane, layout.floor, staggered)


def _continuity(layout: GridLayout, staggered: bool, fields: Mapping[str, GridField]) -> GridField:
    if not staggered or not fields["u"].levels:
        raise InputError(
            f"ocean.w_from_continuity needs 3-D currents on a C-grid, which {layout.catalogue.label} does not have",
            "Currents moved to cell centres do not conserve volume. Remove the key, or use native output.",
        )
    layout.catalogue.assume("The vertical velocity is computed from u and v by continuity.")
    vertical = layout.stored(layout.currents[0], "u").vertical
    return w_from_continuity(fields["u"], fields["v"], layout.plane, layout.floor, vertical)
