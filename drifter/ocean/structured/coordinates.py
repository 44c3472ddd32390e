"""Finding a variable's longitudes and latitudes by the CF conventions."""

import re
from collections.abc import Sequence

import numpy as np

from drifter.errors import InputError
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.structured.horizontal_grid import HorizontalGrid
from drifter.ocean.structured.placement import Placement
from drifter.ocean.structured.projection import projected_plane
from drifter.ocean.structured.seams import make_plane

_DEGREES = {
    "lon": ("longitude", r"degrees?[_ ]?e(ast)?", r"(nav_|x|geo|[tu])?long?(itudes?)?(_\w+|\d)?"),
    "lat": ("latitude", r"degrees?[_ ]?n(orth)?", r"(nav_|y|geo|[tu])?lat(itudes?)?(_\w+|\d)?"),
}
_AXES = {
    "x": (("projection_x_coordinate", "grid_longitude"), r"x|xc|xi(_\w+)?|n?i|rlon|easting|nx|x_\w+"),
    "y": (("projection_y_coordinate", "grid_latitude"), r"y|yc|eta(_\w+)?|n?j|rlat|northing|ny|y_\w+"),
}


def _in_degrees(variable: FileVariable, part: str) -> bool:
    standard_name, units, name = _DEGREES[part]
    if variable.standard_name.startswith(("grid_l", "projection_")):
        return False
    named = re.fullmatch(name, variable.name.lower()) and variable.units.lower()[:3] in ("", "deg")
    return bool(variable.standard_name == standard_name or re.fullmatch(units, variable.units.lower()) or named)


def _along(dim: str, axis: FileVariable | None, part: str) -> bool:
    standard_names, name = _AXES[part]
    declared = axis and (axis.standard_name in standard_names or axis.text("axis").lower() == part)
    return bool(declared or re.fullmatch(name, dim.lower()))


def _spatial(catalogue: Catalogue, variable: FileVariable) -> tuple[str, ...]:
    return tuple(dim for dim in variable.dims if variable.sizes[dim] > 1 and dim != catalogue.time_dimension(variable))


def degrees_of(
    catalogue: Catalogue, variable: FileVariable, own_file: bool = False
) -> tuple[FileVariable, FileVariable] | None:
    """The longitude and latitude that fit a variable: the user's, those that it names, or any on its dimensions."""
    listed = [catalogue.get(name, near=variable) for name in variable.text("coordinates").split()]
    others = [*listed, *catalogue.beside(variable), *([] if own_file else catalogue.variables.values())]

    def fits(other: FileVariable) -> bool:
        dims = _spatial(catalogue, other) or other.dims
        return len(dims) in (1, 2) and all(variable.sizes.get(dim) == other.sizes[dim] for dim in dims)

    found = []
    for part in _DEGREES:
        given = catalogue.given(part, variable)
        fitting = (other for other in others if other and other.kind in "iuf" and fits(other))
        found.append(given if given and fits(given) else next((v for v in fitting if _in_degrees(v, part)), None))
    lon, lat = found
    if not lon or not lat or len(_spatial(catalogue, lon)) * len(_spatial(catalogue, lat)) == 2:
        return None
    if len({*_spatial(catalogue, lon), *_spatial(catalogue, lat)} or {*lon.dims, *lat.dims}) > 2:
        return None
    return None if len(lon.dims) == 1 and lon.dims == lat.dims else (lon, lat)


def horizontal_dims(catalogue: Catalogue, variable: FileVariable, dims: Sequence[str]) -> tuple[str, str]:
    """Which of two dimensions are y and x: by what they say, or else in CF's order."""
    first, second = dims
    axes = {dim: catalogue.get(dim, near=variable) for dim in dims}
    reverse = _along(first, axes[first], "x") or _along(second, axes[second], "y")
    return (second, first) if reverse and not _along(second, axes[second], "x") else (first, second)


def projection_axes(catalogue: Catalogue, variable: FileVariable) -> tuple[FileVariable, FileVariable] | None:
    axes = [axis for dim in variable.dims if (axis := catalogue.get(dim, near=variable)) and axis.dims == (dim,)]
    x, y = (next((axis for axis in axes if _along(axis.name, axis, part)), None) for part in "xy")
    return (x, y) if x and y else None


class HorizontalGrids:
    """The plane of each variable. Those with the same coordinates share one."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._known: dict[tuple[FileVariable, FileVariable], HorizontalGrid] = {}

    def has(self, variable: FileVariable) -> bool:
        return bool(degrees_of(self._catalogue, variable) or projection_axes(self._catalogue, variable))

    def of(self, variable: FileVariable) -> HorizontalGrid:
        catalogue = self._catalogue
        degrees, axes = degrees_of(catalogue, variable), projection_axes(catalogue, variable)
        if degrees and axes and catalogue.settings.crs and len(degrees[0].dims) > 1:
            degrees = None
        if not (key := degrees or axes):
            raise InputError(
                f"{variable} has no longitude and latitude that fit its dimensions ({', '.join(variable.dims)})",
                "Name them as ocean.variables.lon and ocean.variables.lat, or give the grid's file as ocean.grid.",
            )
        if key not in self._known:
            self._known[key] = (
                self._from_degrees(variable, *key) if degrees else projected_plane(catalogue, variable, *key)
            )
        return self._known[key]

    def _from_degrees(self, variable: FileVariable, lon: FileVariable, lat: FileVariable) -> HorizontalGrid:
        catalogue = self._catalogue
        lon_dims, lat_dims = (_spatial(catalogue, part) or part.dims for part in (lon, lat))
        if len(lon_dims) == 1:
            return make_plane(catalogue, lon.read(lon_dims), lat.read(lat_dims), lat_dims[0], lon_dims[0], str(lon))
        y, x = horizontal_dims(catalogue, lon, lon_dims)
        east, north = lon.read((y, x)), lat.read((y, x))
        if not np.ptp(east, axis=0).any() and not np.ptp(north, axis=1).any():
            return make_plane(catalogue, east[0], north[:, 0], y, x, str(lon))
        if variable.text("grid_mapping"):
            catalogue.assume(f"Positions are the stored {lon.name} and {lat.name}, not those of the projection.")
        plane = make_plane(catalogue, east, north, y, x, str(lon))
        axes = projection_axes(catalogue, variable)
        if not axes or not any(falling := [np.diff(axis.read()[:2])[0] < 0 for axis in axes]):
            return plane
        # A component along an axis is positive towards its larger values.
        columns, rows = (np.s_[:: -1 if fall else 1] for fall in falling)
        centres = Placement(y, x, plane.centres.rows[rows], plane.centres.columns[columns])
        return HorizontalGrid(
            plane.lon[rows, columns], plane.lat[rows, columns], plane.periodic, centres, plane.stored_shape
        )
