"""Longitudes and latitudes from x and y on a projection or a rotated pole."""

from dataclasses import replace
from typing import Any

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.series import to_units
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.structured.horizontal_grid import HorizontalGrid
from drifter.ocean.structured.placement import Placement
from drifter.ocean.structured.seams import make_plane

_STRINGS = ("crs_wkt", "spatial_ref", "proj4", "proj4_string", "proj4string", "proj4text", "proj4_params", "epsg_code")
_SHAPES = {"earth_radius", "semi_major_axis", "reference_ellipsoid_name", "horizontal_datum_name"}


def projected_plane(catalogue: Catalogue, variable: FileVariable, x: FileVariable, y: FileVariable) -> HorizontalGrid:
    """From two axes, which are put in increasing order."""
    xs, ys = x.read(), y.read()
    columns, rows = np.argsort(xs), np.argsort(ys)
    lon, lat = to_degrees(catalogue, variable, (x, y), *np.meshgrid(xs[columns], ys[rows]))
    plane = make_plane(catalogue, lon, lat, y.name, x.name, str(variable))
    return replace(plane, centres=Placement(y.name, x.name, rows[plane.centres.rows], columns[plane.centres.columns]))


def to_degrees(
    catalogue: Catalogue,
    variable: FileVariable,
    axes: tuple[FileVariable, FileVariable],
    x: Float64s,
    y: Float64s,
    native: bool = False,
) -> tuple[Float64s, Float64s]:
    import pyproj

    try:
        crs = _projection(catalogue, variable)
        if crs.is_projected:
            unit = crs.axis_info[0].unit_conversion_factor
            stated = native or bool(catalogue.settings.crs)  # then an axis with no units is in the projection's
            x, y = (
                values * (to_units(catalogue, axis, "m")[0] / unit if axis.units or not stated else 1)
                for axis, values in zip(axes, (x, y), strict=True)
            )
        lon, lat = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x, y)
    except (pyproj.exceptions.ProjError, KeyError) as error:
        raise InputError(
            f"{'ocean.crs' if catalogue.settings.crs else f'the projection of {variable}'} cannot be used ({error})",
            'Give ocean.crs as "EPSG:32633", a PROJ string or WKT.',
        ) from None
    return np.asarray(lon), np.asarray(lat)


def _projection(catalogue: Catalogue, variable: FileVariable) -> Any:
    import pyproj

    if catalogue.settings.crs:
        return pyproj.CRS.from_user_input(catalogue.settings.crs)
    mapping = catalogue.get(variable.text("grid_mapping").partition(":")[0], near=variable) or next(
        (other for other in catalogue.beside(variable) if "grid_mapping_name" in other.attributes), None
    )
    attributes = variable.source.attributes() | (mapping.attributes if mapping else {})
    if text := next((str(attributes[key]) for key in _STRINGS if key in attributes), ""):
        return pyproj.CRS.from_user_input(text)
    if not mapping:
        raise InputError(
            f"{variable} has x and y but no longitudes, latitudes or projection",
            'Give the projection, as in ocean.crs = "EPSG:32633", or a file with the positions as ocean.grid.',
        )
    crs = pyproj.CRS.from_cf({"longitude_of_prime_meridian": 0.0} | mapping.attributes)  # spares a slow search
    if crs.is_projected and not _SHAPES & mapping.attributes.keys():
        catalogue.assume(
            "The projection gives no shape of the Earth, so WGS 84 is taken; a sphere would move points by up to "
            "tens of km. ocean.crs settles it."
        )
    return crs
