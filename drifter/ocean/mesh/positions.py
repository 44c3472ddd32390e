"""Where the nodes of a mesh in metres are on Earth, and which way its vectors point."""

import warnings
from typing import TYPE_CHECKING

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.mesh.model_output import Nodes
from drifter.physics.earth import RADIUS, east_and_north, unit_vectors

if TYPE_CHECKING:
    from pyproj import CRS


def crs_from(text: str) -> "CRS | None":
    """FVCOM writes a PROJ string without its first plus sign."""
    import pyproj

    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        for spelling in (text, f"+{text}"):
            try:
                return pyproj.CRS(spelling)
            except pyproj.exceptions.CRSError:
                continue
    return None


def given_crs(catalogue: Catalogue) -> "CRS | None":
    text = catalogue.settings.crs
    if text is None:
        return None
    if not (crs := crs_from(text)) or not (crs.is_projected or crs.is_geographic):
        raise InputError(f'ocean.crs = "{text}" is not a projection', 'Give a code such as "EPSG:32633".')
    return crs


def lacks_crs(catalogue: Catalogue) -> InputError:
    return InputError(
        f"the mesh of {catalogue.label} is in metres, and the files name no projection",
        'Give the projection that the model was set up in, as in ocean.crs = "EPSG:32633".',
    )


def in_degrees(catalogue: Catalogue, lon: Float64s, lat: Float64s) -> Nodes:
    if (crs := given_crs(catalogue)) and crs.is_projected:
        raise InputError(f"ocean.crs is a projection, but the mesh of {catalogue.label} is in degrees", "Remove it.")
    return Nodes(lon, lat)


def unprojected(crs: "CRS", x: Float64s, y: Float64s) -> Nodes:
    """From metres. The model takes a metre of the projection for a true one, so speeds are scaled as well as turned."""
    import pyproj

    transformer = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
    metres = crs.axis_info[0].unit_conversion_factor
    here, *steps = (transformer.transform((x + a) / metres, (y + b) / metres) for a, b in ((0, 0), (1, 0), (0, 1)))
    with np.errstate(invalid="ignore"):  # what the projection does not cover is refused when the mesh is built
        zenith = unit_vectors(*here)
        turning = [[((unit_vectors(*to) - zenith) * axis).sum(1) for to in steps] for axis in east_and_north(zenith)]
    return Nodes(*here, (RADIUS * np.array(turning)).astype(np.float32))
