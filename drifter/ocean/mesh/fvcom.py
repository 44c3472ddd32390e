"""FVCOM: currents on triangles and scalars on nodes, in sigma layers that may differ from node to node."""

import numpy as np

from drifter.errors import InputError
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.mesh.assembly import assemble
from drifter.ocean.mesh.fvcom_times import set_clocks
from drifter.ocean.mesh.model import MeshLevels
from drifter.ocean.mesh.model_output import Axis, MeshOutput, Nodes, face_table, floor_depths, refuse_misfits, required
from drifter.ocean.mesh.positions import crs_from, given_crs, in_degrees, lacks_crs, unprojected
from drifter.ocean.model import Ocean
from drifter.physics.earth import distance, unit_vectors

NAMES = {
    "u": ("u", "ua"),
    "v": ("v", "va"),
    "w": ("ww",),  # not omega, which is the flow through the sigma surfaces
    "temperature": ("temp",),
    "salinity": ("salinity",),
    "vertical_diffusivity": ("kh",),
    "horizontal_diffusivity": ("viscofh",),
    "elevation": ("zeta",),
    "wind_u": ("uwind_speed",),
    "wind_v": ("vwind_speed",),
}
MIN_DEPTH = 0.05  # m; assumed, since the output does not give the run's own
_PARTS = r"(lon|lat|x|y)c?|(h|siglay|siglev)(_center)?|wet_\w+|partition|ntsn|ntve|art[12]?"
_ADD_GRID = "Give an output file that holds the mesh as ocean.grid."


def recognises(catalogue: Catalogue) -> bool:
    table = catalogue.get("nv")  # CF files often call the axis of their cells' bounds nv too
    return bool(table and len(table.dims) > 1) or any("nele" in other.dims for other in catalogue.variables.values())


def read(catalogue: Catalogue) -> Ocean:
    return assemble(catalogue, _output(catalogue))


def _output(catalogue: Catalogue) -> MeshOutput:
    table = required(catalogue, "FVCOM's table of triangles", _ADD_GRID, "nv")
    floor = required(catalogue, "FVCOM's sea floor", _ADD_GRID, "h", table, part="sea_floor")
    nodes, faces = floor.dims[-1], "nele" if "nele" in table.dims else max(table.dims, key=table.sizes.__getitem__)
    refuse_misfits(catalogue, table, _PARTS, (nodes, faces))
    set_clocks(catalogue)
    wet, opening = catalogue.variables.get("wet_cells"), catalogue.get("obc_nodes")
    return MeshOutput(
        "FVCOM",
        nodes,
        faces,
        _positions(catalogue, table, nodes),
        floor_depths(catalogue, floor, nodes),
        face_table(table, faces, floor.sizes[nodes]),
        NAMES,
        _PARTS,
        {name: _axis(catalogue, name, nodes, floor.sizes[nodes]) for name in ("siglay", "siglev")},
        (wet, 0) if wet else None,
        MIN_DEPTH,
        opening.read().astype(np.int64).ravel() - 1 if opening else None,
    )


def _positions(catalogue: Catalogue, table: FileVariable, nodes: str) -> Nodes:
    """A run has either lon and lat or x and y as its own, and fills the other pair with zeros if it cannot convert."""
    lon, lat, x, y = (
        variable.read([nodes]) if variable and nodes in variable.dims else np.zeros(1)
        for variable in (
            catalogue.given(name, table) or catalogue.get(name, near=table) for name in ("lon", "lat", "x", "y")
        )
    )
    header = table.source.attributes()
    has_degrees, has_metres = np.ptp(lon) != 0 and np.ptp(lat) != 0, np.ptp(x) != 0 and np.ptp(y) != 0
    crs = given_crs(catalogue)
    if has_metres and crs and crs.is_projected:
        found = unprojected(crs, x, y)
        return found._replace(turning=None) if header.get("CoordinateSystem") == "GeoReferenced" else found
    if has_degrees and header.get("CoordinateSystem") != "Cartesian":
        return in_degrees(catalogue, lon, lat)
    if has_metres and (own := crs_from(str(header.get("CoordinateProjection", "")))) and own.is_projected:
        found = unprojected(own, x, y)
        if not has_degrees or distance(unit_vectors(lon, lat), unit_vectors(found.lon, found.lat)).max() < 500:
            return found
    if has_degrees:
        catalogue.assume(
            "The run is Cartesian but names no projection that fits it, so its vectors are taken as east and north; "
            "ocean.crs turns them."
        )
        return in_degrees(catalogue, lon, lat)
    if has_metres:
        raise lacks_crs(catalogue)
    raise InputError(f"{catalogue.label} gives no positions of its nodes, as lon and lat or as x and y", _ADD_GRID)


def _axis(catalogue: Catalogue, name: str, nodes: str, count: int) -> Axis | InputError:
    variable = catalogue.get(name) or catalogue.get("siglev")
    if not variable or variable.name not in variable.dims:
        return InputError(f"{catalogue.label} does not say where its layers lie: it has no variable {name}", _ADD_GRID)
    shares = -variable.read([dim for dim in (variable.name, nodes) if dim in variable.dims], dtype=np.float32)
    shares = np.broadcast_to(shares.reshape(len(shares), -1), (len(shares), count))
    if variable.name != name:
        shares = (shares[1:] + shares[:-1]) / 2
    bottom_first = bool(shares[0, 0] > shares[-1, 0])
    shares = shares[::-1] if bottom_first else shares
    if not ((np.diff(shares, axis=0) > 0).all() and shares.min() > -1e-4 and shares.max() < 1.0001):
        return InputError(f"{variable} does not run from 0 at the surface to -1 at the floor", _ADD_GRID)
    return Axis(MeshLevels(shares, layers=name == "siglay"), bottom_first)
