"""MITgcm's NetCDF output, from its mnc package or from xmitgcm: a C-grid on fixed depths, face i before centre i."""

from functools import partial

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.model import Levels, Ocean, Window
from drifter.ocean.structured.assembly import assemble
from drifter.ocean.structured.coordinates import HorizontalGrids
from drifter.ocean.structured.fields import Floor
from drifter.ocean.structured.floors import floor_from_zeros, given_floor
from drifter.ocean.structured.horizontal_grid import HorizontalGrid
from drifter.ocean.structured.layout import GridLayout, find_currents
from drifter.ocean.structured.placement import Placement
from drifter.ocean.structured.projection import to_degrees
from drifter.ocean.structured.seams import make_plane
from drifter.ocean.structured.vertical import Vertical, vertical_of

NAMES = {
    "u": ("U", "UVEL", "uVeltave", "UVELMASS"),
    "v": ("V", "VVEL", "vVeltave", "VVELMASS"),
    "w": ("W", "WVEL", "wVeltave", "WVELMASS"),
    "temperature": ("Temp", "THETA", "Ttave"),
    "salinity": ("S", "SALT", "Stave"),
    "vertical_diffusivity": ("KPPdiffS", "KPPdiffKzS", "GGL90Kr"),
    "elevation": ("Eta", "ETAN", "ETAtave"),
    "wind_u": ("EXFuwind",),
    "wind_v": ("EXFvwind",),
}
_X, _X_FACES = ("X", "i", "XC"), ("Xp1", "i_g", "XG")
_Y, _Y_FACES = ("Y", "j", "YC"), ("Yp1", "j_g", "YG")
_ON_TOPS = ("Zl", "k_l", "Zld", "Zp1", "k_p1")


def recognises(catalogue: Catalogue) -> bool:
    currents = [catalogue.given("u") or catalogue.get(*NAMES["u"]), catalogue.given("v") or catalogue.get(*NAMES["v"])]
    return any(dim in _X_FACES + _Y_FACES for current in currents if current for dim in current.dims)


def read(catalogue: Catalogue) -> Ocean:
    names = dict(NAMES)
    if "T" in catalogue.holders and len(catalogue.variables["T"].dims) > 2:  # xmitgcm's temperature, but mnc's time
        names["temperature"] += ("T",)
    currents = find_currents(catalogue, names)
    if any(currents[0].sizes.get(dim, 1) > 1 for dim in ("face", "tile")):
        raise InputError(
            f"{currents[0]} is on several faces of a cube or LLC grid",
            "Select one face with xarray and pass that dataset, or use the product on longitude and latitude.",
        )
    if currents[0].name == "UVELMASS":
        catalogue.assume("UVELMASS and VVELMASS are taken as velocities, which makes them too slow in partial cells.")
    plane = _plane(catalogue, currents[0])
    layout = GridLayout(
        catalogue=catalogue,
        convention="MITgcm",
        plane=plane,
        planes=HorizontalGrids(catalogue),
        currents=currents,
        place=partial(_place, plane),
        names=names,
        own_levels=partial(_levels, catalogue),
        zero_is_rock=True,
    )
    layout.floor = _floor(layout)
    return assemble(layout)


def _dim(variable: FileVariable, names: tuple[str, ...]) -> str:
    return next((dim for dim in variable.dims if dim in names), "")


def _plane(catalogue: Catalogue, u: FileVariable) -> HorizontalGrid:
    x, y = catalogue.given("lon") or catalogue.get("XC", "X"), catalogue.given("lat") or catalogue.get("YC", "Y")
    crs = catalogue.settings.crs
    # Without the grid file, X and Y are degrees only if they say so: on a curvilinear grid they count cells.
    if not x or not y or not (crs or x.units.lower().startswith("deg") or "lon" in catalogue.settings.variables):
        raise InputError(
            f"{catalogue.label} is MITgcm output with no positions in degrees",
            'Give the grid file, as in ocean.grid = "grid.nc" (or `grid`), or for a grid in metres ocean.crs.',
            *([f'If {x.name} is in degrees, set ocean.units.{x.name} = "degrees_east".'] if x and not x.units else []),
        )
    dims = _dim(y, _Y), _dim(x, _X)
    east, north = (x.read(dims), y.read(dims)) if len(x.dims) > 1 else np.meshgrid(x.read(), y.read())
    if crs:
        east, north = to_degrees(catalogue, u, (x, y), east, north, native=True)
    elif (
        not np.ptp(east, axis=0).any()
        and not np.ptp(north, axis=1).any()
        and east[0, 1] > east[0, 0]
        and north[1, 0] > north[0, 0]
    ):
        east, north = east[0], north[:, 0]
    return make_plane(catalogue, east, north, *dims, str(x))


def _place(plane: HorizontalGrid, variable: FileVariable) -> Placement | None:
    y, x = _dim(variable, _Y + _Y_FACES), _dim(variable, _X + _X_FACES)
    if not x or not y:
        return None
    extra = variable.sizes[y] - plane.stored_shape[0], variable.sizes[x] - plane.stored_shape[1]
    if x in _X_FACES and y in _Y and extra in ((0, 0), (0, 1)):
        return plane.on_faces(y, x, "x", variable.sizes[x], first_before=True)
    if y in _Y_FACES and x in _X and extra in ((0, 0), (1, 0)):
        return plane.on_faces(y, x, "y", variable.sizes[y], first_before=True)
    return plane.on_centres(y, x) if x in _X and y in _Y and extra == (0, 0) else None


def _levels(catalogue: Catalogue, variable: FileVariable, dim: str) -> Vertical:
    """Diagnostics number their levels (Zmd000050, with diag_levels), and xmitgcm may too (k)."""
    count, faces = variable.sizes[dim], catalogue.get("RF", "Zp1", near=variable)
    edges = np.abs(catalogue.constant(faces)) if faces else None
    if (thickness := catalogue.get("drF", near=variable)) and edges is None:
        edges = np.append(0, np.cumsum(catalogue.constant(thickness)))
    if edges is None or len(edges) < count or edges[0] > edges[-1]:
        return vertical_of(catalogue, variable, dim, native=True)
    chosen = np.arange(count)
    if dim.startswith(("Zmd", "Zld")) and (numbers := catalogue.get("diag_levels", near=variable)):
        listed = catalogue.constant(numbers).astype(int) - 1
        chosen = listed if listed.shape == (count,) else chosen
    elif dim.startswith("Z") and catalogue.get(dim, near=variable):
        vertical = vertical_of(catalogue, variable, dim, native=True)
        assert vertical.levels
        same = (
            len(edges) > count
            and ((edges[:count] < vertical.levels.offset) & (vertical.levels.offset < edges[1 : count + 1])).all()
        )
        return vertical._replace(bounds=edges[: count + 1]) if same else vertical
    if dim.startswith(_ON_TOPS):
        return Vertical(dim, Levels(edges[chosen], np.zeros(count)))
    centres = (edges[chosen] + edges[chosen + 1]) / 2
    return Vertical(
        dim, Levels(centres, np.zeros(count)), bounds=np.array([0, *edges[chosen[1:]], edges[chosen[-1] + 1]])
    )


def _floor(layout: GridLayout) -> Floor:
    catalogue = layout.catalogue
    if floor := given_floor(layout, ("Depth",)):
        return floor
    if not (open_share := catalogue.get("HFacC", "hFacC")):
        return floor_from_zeros(layout)
    shares = layout.stored(open_share)
    thickness = np.diff(shares.vertical.edges)[:, None, None]

    def summed(window: Window) -> Float32s:
        return (np.nan_to_num(shares.read(None, window)) * thickness).sum(axis=0).astype(np.float32)

    return summed
