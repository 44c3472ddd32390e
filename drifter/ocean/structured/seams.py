"""From stored positions to a HorizontalGrid: axes put in order, and the seam and fold of a global grid found."""

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.structured.horizontal_grid import HorizontalGrid
from drifter.ocean.structured.placement import Placement
from drifter.physics.earth import unit_vectors

_SAME_POINT = 0.05  # of a cell


def make_plane(catalogue: Catalogue, lon: Float64s, lat: Float64s, y: str, x: str, label: str) -> HorizontalGrid:
    """From two axes, or two arrays on (y, x)."""
    if lon.ndim > 1 and lon.shape != lat.shape:
        raise InputError(
            f"the longitudes of {label} have the shape {lon.shape}, but the latitudes {lat.shape}",
            "Give files of one area.",
        )
    if min(lon.shape + lat.shape) < 2:
        raise InputError(f"the grid of {label} is only one point wide", "Use files with at least 2 × 2 points.")
    if not ((np.abs(lat) <= 90.001).all() and (np.abs(lon) <= 800).all()):
        raise InputError(
            f"{label} has longitudes or latitudes that are missing or not degrees",
            "Give a complete grid as ocean.grid, name them as ocean.variables.lon and lat, or give ocean.crs.",
        )
    return _regular(lon, lat, y, x, label) if lon.ndim == 1 else _curvilinear(catalogue, lon, lat, y, x, label)


def _regular(lon: Float64s, lat: Float64s, y: str, x: str, label: str) -> HorizontalGrid:
    rows, around = np.argsort(lat), (lon - lon[0]) % 360
    if len(lon) < 4 and (np.diff(lon) > 0).all() and np.ptp(lon) <= 360 and np.diff(lat[rows]).all():
        # Too few to show where the grid ends, so they are taken as they stand.
        return HorizontalGrid(lon, lat[rows], False, Placement(y, x, rows, np.arange(len(lon))), (len(lat), len(lon)))
    step = float(np.median(np.abs((np.diff(lon) + 180) % 360 - 180)))
    if not step or not np.diff(lat[rows]).all():
        raise InputError(f"{label} repeats a longitude or a latitude", "Name the axes as ocean.variables.lon and lat.")
    columns = np.argsort(around, kind="stable")
    columns = columns[
        (np.diff(around[columns], prepend=-360) > step * 1e-3) & (around[columns] < 360 - step * _SAME_POINT)
    ]
    gaps = np.diff(around[columns], append=360)
    periodic = len(gaps) > 3 and gaps.max() < 1.5 * np.sort(gaps)[-2]
    columns = np.roll(columns, -int(lon[columns].argmin() if periodic else gaps.argmax() + 1))
    ordered = lon[columns] + 360 * np.ceil((lon[columns[0]] - lon[columns]) / 360)
    return HorizontalGrid(ordered, lat[rows], bool(periodic), Placement(y, x, rows, columns), (len(lat), len(lon)))


def _curvilinear(catalogue: Catalogue, lon: Float64s, lat: Float64s, y: str, x: str, label: str) -> HorizontalGrid:
    height, width = lon.shape
    some = np.unique(np.linspace(0, height - 1, 7).astype(int)[1:-1])
    nodes = unit_vectors(lon[some], lat[some])
    cell = np.linalg.norm(nodes[:, 1] - nodes[:, 0], axis=-1)

    def apart(one: int, other: int) -> float:
        return float(np.median(np.linalg.norm(nodes[:, one] - nodes[:, other], axis=-1) / np.maximum(cell, 1e-12)))

    overlap = next((n for n in range(1, min(width // 4, 7)) if apart(0, -n) < _SAME_POINT), 0)
    periodic = bool(overlap) or (width > 7 and apart(0, -1) < 1.5)
    first = overlap // 2  # models keep a halo on each side
    kept = np.s_[: height - (_folded_rows(catalogue, lon, lat) if periodic else 0), first : first + width - overlap]
    centres = Placement(y, x, np.arange(height)[kept[0]], np.arange(width)[kept[1]])
    lon, lat = lon[kept], lat[kept]
    if ((np.diff(lon) == 0) & (np.diff(lat) == 0) & (np.abs(lat[:, 1:]) <= 1)).any():
        raise InputError(
            f"{label} has no positions where the model computed only land",
            "Give the model's grid file, such as mesh_mask.nc or coordinates.nc, as ocean.grid.",
        )
    return HorizontalGrid(lon, lat, periodic, centres, (height, width))


def _folded_rows(catalogue: Catalogue, lon: Float64s, lat: Float64s) -> int:
    """How many of the last rows only mirror earlier ones, as on a tripolar grid."""
    nodes = unit_vectors(lon[-6:], lat[-6:])
    some = np.linspace(0, lon.shape[1] - 1, 12).astype(int)[[1, 2, 4, 7, 9, 10]]
    mirrored = 0
    for row in range(len(nodes) - 1, 1, -1):
        cell = np.linalg.norm(nodes[row, some] - nodes[row - 1, some], axis=-1)
        nearest = np.linalg.norm(nodes[:row].reshape(-1, 1, 3) - nodes[row, some], axis=-1).min(axis=0)
        if np.median(nearest / np.maximum(cell, 1e-12)) > _SAME_POINT:
            break
        mirrored += 1
    if np.ptp(lat[-1]) > 5 and lat[-1].max() > 85:
        catalogue.assume("The tripolar fold is an open edge: a particle that reaches it ends as left_domain.")
    return mirrored
