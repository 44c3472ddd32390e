"""Native NEMO output: a curvilinear C-grid on fixed depths, with face i after centre i."""

from functools import partial

import numpy as np

from drifter.errors import InputError
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.model import Ocean
from drifter.ocean.structured.assembly import assemble
from drifter.ocean.structured.coordinates import HorizontalGrids, degrees_of, horizontal_dims
from drifter.ocean.structured.horizontal_grid import HorizontalGrid
from drifter.ocean.structured.layout import GridLayout, find_currents
from drifter.ocean.structured.nemo_floor import nemo_floor, reference_levels
from drifter.ocean.structured.placement import Placement
from drifter.ocean.structured.seams import make_plane
from drifter.physics.earth import lon_lat, unit_vectors

NAMES = {
    "u": ("uo", "uoce", "vozocrtx", "uos", "ssu", "sozocrtx"),
    "v": ("vo", "voce", "vomecrty", "vos", "ssv", "somecrty"),
    "w": ("wo", "woce", "vovecrtz"),
    "temperature": ("thetao", "toce", "votemper", "thetao_con", "toce_con", "tos", "sosstsst"),
    "salinity": ("so", "soce", "vosaline", "so_abs", "soce_abs", "sos", "sosaline"),
    "vertical_diffusivity": ("difvho", "avt", "votkeavt"),
    "elevation": ("zos", "ssh", "sossheig"),
    "stokes_u": ("ustokes",),
    "stokes_v": ("vstokes",),
}


def _point(variable: FileVariable) -> str:
    """Which of a cell's points "t", "u", "v", "w" or "f" a variable is on, or nothing if it does not say."""
    words = " ".join([*variable.dims, variable.text("coordinates")]).lower()
    described = str(variable.source.attributes().get("description", "")).lower()
    for point in "uvwtf":
        if f"depth{point}" in words or f"grid_{point}" in words:
            return point
    return next((point for point in "uvwtf" if f"ocean {point} grid" in described), "")


def recognises(catalogue: Catalogue) -> bool:
    u, v = catalogue.given("u") or catalogue.get(*NAMES["u"]), catalogue.given("v") or catalogue.get(*NAMES["v"])
    if not (current := u or v):
        return False
    if (degrees := degrees_of(catalogue, current, own_file=True)) and len(degrees[0].dims) == 1:
        return False  # interpolated to longitude and latitude, though it keeps NEMO's names
    if "ward_sea_water" in current.standard_name and _point(current) not in ("u", "v"):
        return False
    ends = [catalogue.axes_of[part.source].ends.get("nav_lon") for part in (u, v) if part]
    return _point(current) in ("u", "v") or "glamt" in catalogue.holders or (all(ends) and len(set(ends)) == 2)


def read(catalogue: Catalogue) -> Ocean:
    currents = find_currents(catalogue, NAMES)
    plane = _plane(catalogue, currents[0])
    layout = GridLayout(
        catalogue=catalogue,
        convention="NEMO",
        plane=plane,
        planes=HorizontalGrids(catalogue),
        currents=currents,
        place=partial(_place, catalogue, plane, currents),
        names=NAMES,
        own_levels=partial(reference_levels, catalogue),
        zero_is_rock=True,
    )
    layout.floor = nemo_floor(layout)
    return assemble(layout)


def _plane(catalogue: Catalogue, u: FileVariable) -> HorizontalGrid:
    """The T points: from the grid file, from a file of tracers, or halfway between the U points."""
    lon, lat = catalogue.given("lon") or catalogue.get("glamt"), catalogue.given("lat") or catalogue.get("gphit")
    tracers = [catalogue.find(name, NAMES[name]) for name in ("temperature", "salinity", "elevation", "w")]
    beside = [
        degrees_of(catalogue, v, True)
        for v in tracers
        if v and v.shape[-2:] == u.shape[-2:] and v.source is not u.source
    ]
    centres = (lon, lat) if lon and lat else next(filter(None, beside), None)
    if not (degrees := centres or degrees_of(catalogue, u)):
        raise InputError(
            f"{catalogue.label} is NEMO output without positions",
            'Give coordinates.nc, mesh_mask.nc or domain_cfg.nc, as in ocean.grid = "mesh_mask.nc" (or `grid`).',
        )
    dims = horizontal_dims(catalogue, degrees[0], degrees[0].dims[-2:])
    east, north = (part.read(dims) for part in degrees)
    plane = make_plane(catalogue, east, north, *dims, str(degrees[0]))
    if centres:
        return plane
    catalogue.assume("The files give no T points, so they are put halfway between the U points.")
    faces = unit_vectors(east, north)
    before = np.concatenate([3 * faces[:, :1] - 3 * faces[:, 1:2] + faces[:, 2:3], faces[:, :-1]], axis=1)
    return make_plane(catalogue, *lon_lat(before + faces), *dims, str(degrees[0]))


def _place(
    catalogue: Catalogue, plane: HorizontalGrid, currents: tuple[FileVariable, FileVariable], variable: FileVariable
) -> Placement | None:
    if len(variable.dims) < 2:
        return None
    y, x = horizontal_dims(catalogue, variable, variable.dims[-2:])
    if (variable.sizes[y], variable.sizes[x]) != plane.stored_shape:
        return None
    if (degrees := degrees_of(catalogue, variable, own_file=True)) and len(degrees[0].dims) == 1:
        return None
    point = {currents[0].name: "u", currents[1].name: "v"}.get(variable.name) or _point(variable)
    if point == "u":
        return plane.on_faces(y, x, "x", variable.sizes[x], first_before=False)
    return plane.on_faces(y, x, "y", variable.sizes[y], first_before=False) if point == "v" else plane.on_centres(y, x)
