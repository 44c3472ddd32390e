"""Native ROMS and CROCO output: a curvilinear C-grid with terrain-following levels."""

import re
from functools import partial

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.model import Ocean, Window
from drifter.ocean.structured.assembly import assemble
from drifter.ocean.structured.coast import REACH
from drifter.ocean.structured.coordinates import HorizontalGrids, degrees_of, horizontal_dims
from drifter.ocean.structured.fields import Floor
from drifter.ocean.structured.horizontal_grid import HorizontalGrid
from drifter.ocean.structured.layout import GridLayout, find_currents
from drifter.ocean.structured.placement import Placement
from drifter.ocean.structured.projection import to_degrees
from drifter.ocean.structured.seams import make_plane
from drifter.physics.earth import unit_vectors

NAMES = {
    "u": ("u", "u_eastward", "u_sur", "u_sur_eastward", "ubar", "ubar_eastward"),
    "v": ("v", "v_northward", "v_sur", "v_sur_northward", "vbar", "vbar_northward"),
    "w": ("w",),  # never omega, which is the flow across the levels
    "temperature": ("temp", "temp_sur"),
    "salinity": ("salt", "salt_sur"),
    "vertical_diffusivity": ("AKs", "AKt"),
    "elevation": ("zeta",),
    "wind_u": ("Uwind_eastward", "Uwind"),
    "wind_v": ("Vwind_northward", "Vwind"),
    "stokes_u": ("u_stokes", "ust"),
    "stokes_v": ("v_stokes", "vst"),
}
_DIMS = ("(eta|y)_(rho|u|v|w|psi)", "(xi|x)_(rho|u|v|w|psi)")
_FLATS = 200  # cells; with wetting and drying, whole tidal flats are written as missing
_THINNEST = 0.1  # m; ROMS's default for the film left on dry cells


def recognises(catalogue: Catalogue) -> bool:
    currents = [catalogue.given("u") or catalogue.get(*NAMES["u"]), catalogue.given("v") or catalogue.get(*NAMES["v"])]
    dims = {dim for current in currents if current for dim in current.dims}
    through_xios = bool(dims & {"x_u", "y_v"}) and bool(catalogue.get("nav_lon_rho", "lon_rho"))
    interpolated = not catalogue.get("lon_rho", "x_rho") or bool({dim.lower() for dim in dims} & {"depth", "z", "lev"})
    return through_xios or bool(dims & {"xi_u", "eta_v"}) or ("xi_rho" in dims and not interpolated)


def read(catalogue: Catalogue) -> Ocean:
    currents = find_currents(catalogue, NAMES)
    plane = _plane(catalogue, currents[0])
    before = {axis: _first_face_before(catalogue, plane, axis) for axis in "xy"}
    dries = any(name.startswith(("wetdry_mask", "Dcrit")) for name in catalogue.holders)
    layout = GridLayout(
        catalogue=catalogue,
        convention="ROMS",
        plane=plane,
        planes=HorizontalGrids(catalogue),
        currents=currents,
        place=partial(_place, catalogue, plane, before),
        names=NAMES,
        reach=min(_FLATS, max(plane.shape)) if dries else REACH,
    )
    layout.floor = _floor(layout, dries)
    _check_angle(layout)
    return assemble(layout)


def _plane(catalogue: Catalogue, u: FileVariable) -> HorizontalGrid:
    lon = catalogue.given("lon") or catalogue.get("lon_rho", "nav_lon_rho")
    lat = catalogue.given("lat") or catalogue.get("lat_rho", "nav_lat_rho")
    x, y = catalogue.get("x_rho"), catalogue.get("y_rho")
    if x and y and len(x.dims) > 1 and (catalogue.settings.crs or not (lon and lat)):
        dims = horizontal_dims(catalogue, x, x.dims[-2:])
        return make_plane(catalogue, *to_degrees(catalogue, u, (x, y), x.read(dims), y.read(dims), True), *dims, str(x))
    if not lon or not lat or len(lon.dims) < 2:
        raise _no_grid(catalogue, "lon_rho and lat_rho")
    dims = horizontal_dims(catalogue, lon, lon.dims[-2:])
    return make_plane(catalogue, lon.read(dims), lat.read(dims), *dims, str(lon))


def _no_grid(catalogue: Catalogue, lacking: str) -> InputError:
    return InputError(
        f"{catalogue.label} is ROMS output without its grid: it has no {lacking}",
        'Give the grid file, as in ocean.grid = "roms_grd.nc" (or `grid`).',
    )


def _first_face_before(catalogue: Catalogue, plane: HorizontalGrid, axis: str) -> bool | None:
    """In a cut-out the first face may lie on either side of the first centre. None where the files do not show it."""
    point = "u" if axis == "x" else "v"
    lon, lat = catalogue.get(f"lon_{point}"), catalogue.get(f"lat_{point}")
    if not lon or not lat or plane.periodic:
        return None
    second = (0, 1) if axis == "x" else (1, 0)
    start, end = (unit_vectors(plane.lon[at], plane.lat[at]) for at in ((0, 0), second))
    away, step = unit_vectors(lon.read(()), lat.read(())) - start, end - start
    return next(
        (side < 0 for side in (-0.5, 0.5) if np.linalg.norm(away - side * step) < 0.3 * np.linalg.norm(step)), None
    )


def _place(
    catalogue: Catalogue, plane: HorizontalGrid, before: dict[str, bool | None], variable: FileVariable
) -> Placement | None:
    y, x = (next((dim for dim in variable.dims if re.fullmatch(name, dim)), "") for name in _DIMS)
    if not (x and y):
        if len(variable.dims) < 2 or variable.shape[-2:] != plane.stored_shape:
            return None
        named_as_grid = variable.dims[-2:] == (plane.centres.y, plane.centres.x)
        if not named_as_grid and degrees_of(catalogue, variable, own_file=True):
            return None
        y, x = variable.dims[-2:]
    extra_rows, extra_columns = variable.sizes[y] - plane.stored_shape[0], variable.sizes[x] - plane.stored_shape[1]
    on_x, on_y = x.endswith(("_u", "_psi")), y.endswith(("_v", "_psi"))
    if on_x and not on_y and not extra_rows and abs(extra_columns) <= 1:
        return plane.on_faces(y, x, "x", variable.sizes[x], extra_columns > 0 if before["x"] is None else before["x"])
    if on_y and not on_x and not extra_columns and abs(extra_rows) <= 1:
        return plane.on_faces(y, x, "y", variable.sizes[y], extra_rows > 0 if before["y"] is None else before["y"])
    return None if on_x or on_y or extra_rows or extra_columns else plane.on_centres(y, x)


def _floor(layout: GridLayout, dries: bool) -> Floor:
    catalogue = layout.catalogue
    if not (h := catalogue.given("sea_floor") or catalogue.get("h")):
        raise _no_grid(catalogue, "h")
    depth, mask = layout.stored(h, "sea_floor"), catalogue.given("mask") or catalogue.get("mask_rho")
    marker = mask or catalogue.get("zeta", "temp")
    sea = layout.stored(marker) if marker and (mask or layout.place(marker)) else None
    if not mask:
        catalogue.assume("The files have no mask_rho, so land is only where values are missing.")
    if dries:
        catalogue.assume(f"Cells that dry stay sea, at least {_THINNEST} m deep, with no current while they are dry.")

    def floor(window: Window) -> Float32s:
        values = np.maximum(depth.top(window), np.float32(_THINNEST)) if dries else depth.top(window)
        if sea is None:
            return values
        return np.where(sea.top(window) > 0.5 if mask else np.isfinite(sea.top(window)), values, np.float32(np.nan))

    return floor


def _check_angle(layout: GridLayout) -> None:
    """The grid's direction is taken from its positions, so say if the stored angle disagrees."""
    angle = layout.catalogue.get("angle")
    if not angle or not layout.place(angle):
        return
    middle = Window(*(slice(size // 2, size // 2 + 1) for size in layout.plane.shape))
    stated = float(layout.stored(angle).top(middle)[0, 0])
    east, north = layout.plane.axes(middle)[0, :, 0, 0]
    stated, found = stated if angle.units.startswith("deg") else np.degrees(stated), np.degrees(np.arctan2(north, east))
    if abs((stated - found + 180) % 360 - 180) > 3:
        layout.catalogue.assume(
            f"The files' angle ({stated:.0f}°) disagrees with their positions ({found:.0f}°); the positions are used."
        )
