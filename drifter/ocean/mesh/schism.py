"""SCHISM, combined or one file for each variable: fields on nodes, and levels that move and may end at the floor."""

import re
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.series import RecordSeries, to_units
from drifter.ocean.mesh.assembly import assemble
from drifter.ocean.mesh.model import MeshLevels
from drifter.ocean.mesh.model_output import (
    Axis,
    MeshOutput,
    Nodes,
    along,
    face_table,
    floor_depths,
    refuse_misfits,
    required,
)
from drifter.ocean.mesh.positions import crs_from, given_crs, in_degrees, lacks_crs, unprojected
from drifter.ocean.model import Ocean

NODES, FACES, LEVELS = "nSCHISM_hgrid_node", "nSCHISM_hgrid_face", "nSCHISM_vgrid_layers"
NAMES = {
    "u": ("hvel", "horizontalVelX", "dahv", "depthAverageVelX"),
    "v": ("hvel", "horizontalVelY", "dahv", "depthAverageVelY"),
    "w": ("vertical_velocity", "verticalVelocity"),
    "temperature": ("temp", "temperature"),
    "salinity": ("salt", "salinity"),
    "vertical_diffusivity": ("diffusivity",),
    "elevation": ("elev", "elevation"),
    "wind_u": ("wind_speed", "windSpeedX"),
    "wind_v": ("wind_speed", "windSpeedY"),
    "stokes_u": ("stokes_hvel", "stokesDriftVelX"),
    "stokes_v": ("stokes_hvel", "stokesDriftVelY"),
}
LEAST_DEPTH = 0.01  # m; assumed where the files have no minimum_depth
_PARTS = r"SCHISM_hgrid\w*|\w*bottom_index\w*|depth|zcor|zCoordinates|wetdry_\w+|dryFlag\w+"
_ADD_MESH = "Add the out2d files to ocean.files. Output that is still one file for each process must be combined first."


def recognises(catalogue: Catalogue) -> bool:
    return any(NODES in variable.dims for variable in catalogue.variables.values())


def read(catalogue: Catalogue) -> Ocean:
    return assemble(catalogue, _output(catalogue))


def _output(catalogue: Catalogue) -> MeshOutput:
    table = required(catalogue, "SCHISM's table of faces", _ADD_MESH, "SCHISM_hgrid_face_nodes")
    refuse_misfits(catalogue, table, _PARTS, (NODES, FACES))
    floor = floor_depths(
        catalogue, required(catalogue, "the sea floor", _ADD_MESH, "depth", table, part="sea_floor"), NODES
    )
    _date_the_clocks(catalogue)
    dry = catalogue.variables.get("wetdry_elem") or catalogue.variables.get("dryFlagElement")
    least = float(variable.read().flat[0]) if (variable := catalogue.get("minimum_depth")) else np.nan
    return MeshOutput(
        "SCHISM",
        NODES,
        FACES,
        _positions(catalogue),
        floor,
        face_table(table, FACES, floor.size),
        NAMES,
        _PARTS,
        {LEVELS: _axis(catalogue, floor.astype(np.float32))},
        (dry, 1) if dry else None,
        least if least > 0 else LEAST_DEPTH,
    )


def _date_the_clocks(catalogue: Catalogue) -> None:
    """Time is in seconds. Some versions give its origin only as `base_date`, and only in the files with the mesh."""
    mesh = catalogue.variables["SCHISM_hgrid_face_nodes"].source
    time = catalogue.fresh(mesh, "time") if "time" in mesh.shapes else None
    units = time.units if time and "since" in time.units else "seconds"
    # Year, month, day, hour, and the hours by which the model's clock is behind UTC.
    base = re.fullmatch(
        r"(\d{4}) +(\d\d?) +(\d\d?) +(\d\d?\.?\d*) +(-?\d\d?\.?\d*)", time.text("base_date") if time else ""
    )
    if base and units == "seconds" and not catalogue.settings.time_origin:
        try:
            day = datetime(int(base[1]), int(base[2]), int(base[3]))
        except ValueError:
            raise InputError(f'the base_date "{base[0]}" of {time} is no date', "Give ocean.time_origin.") from None
        units = f"seconds since {day + timedelta(hours=float(base[4]) + float(base[5]))}"
    elif base and float(base[5]) and "since" in units and "time" not in catalogue.settings.units:
        catalogue.assume(
            f'Time is read as "{units}", although base_date puts the model\'s clock {float(base[5]):g} hours behind '
            "UTC; ocean.units.time changes that."
        )
    for source, survey in catalogue.axes_of.items():
        for dim, clock in survey.clocks.items():
            if clock.lacks_origin and not clock.units and any(NODES in shape.dims for shape in source.shapes.values()):
                survey.clocks[dim] = clock._replace(units=units)


def _positions(catalogue: Catalogue) -> Nodes:
    first, second = (
        required(catalogue, "the positions of its nodes", _ADD_MESH, f"SCHISM_hgrid_node_{axis}", part=part)
        for axis, part in (("x", "lon"), ("y", "lat"))
    )
    x, y, flag = along(first, NODES), along(second, NODES), catalogue.get("coordinate_system_flag")
    if "deg" in first.units.lower() or first.standard_name == "longitude" or (flag and flag.read().flat[0] == 2):
        return in_degrees(catalogue, x, y)
    mapping = catalogue.get(first.text("grid_mapping"), "crs")
    written = [
        first.source.attributes().get("crs"),
        *(map(mapping.text, ("crs_wkt", "spatial_ref")) if mapping else ()),
    ]
    crs = given_crs(catalogue) or next(filter(None, (crs_from(str(text)) for text in written if text)), None)
    if not crs:
        raise lacks_crs(catalogue)
    if crs.is_geographic:
        return Nodes(x, y)
    metres = to_units(catalogue, first, "m", native=True)[0]
    return unprojected(crs, x * metres, y * metres)


def _axis(catalogue: Catalogue, floor: Float32s) -> Axis | InputError:
    """The index of the bottom level is not relied on: it is wrong in some files. The heights themselves tell."""
    variable = catalogue.variables.get("zcor") or catalogue.variables.get("zCoordinates")
    if not variable or not {LEVELS, NODES} <= set(variable.dims):
        return InputError(
            f"{catalogue.label} does not say where its levels lie: it has no zcor or zCoordinates",
            "Add the zCoordinates files to ocean.files, or name the depth-mean current under ocean.variables.",
        )
    series = RecordSeries(catalogue, variable)

    def heights(index: int | None) -> tuple[Float32s, Float32s, NDArray[np.bool_]]:
        z = np.ascontiguousarray(series.read(index, [LEVELS, NODES], {})[::-1])
        real, water = np.ones(z.shape, bool), z[0] + floor
        lowest, near_floor = -floor - 0.5, 0.01 * water - floor
        for level, (above, here) in enumerate(pairwise(z), 1):  # packing may merge two levels higher up
            sinks = (here < above) | ((here == above) & (above > near_floor))
            real[level] = real[level - 1] & sinks & (here > lowest)
        return z, water, real

    def shares(index: int | None, levels: int | None = None) -> Float32s:
        z, water, real = heights(index)
        wet, evenly = water > 0, np.linspace(0, 1, len(z), dtype=np.float32)[:, None]
        found = np.where(real, np.minimum((z[0] - z) / np.where(wet, water, 1), 1), 1)
        found[:, ~wet] = evenly
        return found[:levels]

    _, water, real = heights(None)
    return Axis(MeshLevels(shares(None)), True, ~real & (water > 1), (series, shares))
