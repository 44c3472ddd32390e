"""NEMO's layers and sea floor, from mesh_mask, mesh_zgr or domain_cfg in their old and new forms."""

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s, Float64s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.model import Levels, Window
from drifter.ocean.structured.fields import Floor
from drifter.ocean.structured.floors import floor_from_zeros, given_floor
from drifter.ocean.structured.layout import GridLayout
from drifter.ocean.structured.vertical import Vertical, vertical_of


def _extent(variable: FileVariable) -> int:
    return sum(size > 1 for size in variable.shape)


def _thicknesses(catalogue: Catalogue) -> Float64s | None:
    """Of the reference layers. Before version 3.6 that was e3t_0, which later became the 3-D field."""
    found = [catalogue.get(name) for name in ("e3t_1d", "e3t_0")]
    return next((variable.read().ravel() for variable in found if variable and _extent(variable) == 1), None)


def reference_levels(catalogue: Catalogue, variable: FileVariable, dim: str) -> Vertical:
    """The variable's own depths, with the layers' edges from the grid file where they are the same layers."""
    thickness, count = _thicknesses(catalogue), variable.sizes[dim]
    edges = None if thickness is None or len(thickness) < count else np.append(0, np.cumsum(thickness[:count]))
    axis = catalogue.get(dim, near=variable)
    if edges is not None and (not axis or not axis.units.lower().startswith(("m", "c")) or "level" in axis.units):
        return Vertical(dim, Levels((edges[1:] + edges[:-1]) / 2, np.zeros(count)), bounds=edges)
    vertical = vertical_of(catalogue, variable, dim, native=True)
    if (
        edges is not None
        and vertical.levels
        and ((edges[:-1] < vertical.levels.offset) & (vertical.levels.offset < edges[1:])).all()
    ):
        return vertical._replace(bounds=edges)
    return vertical


def nemo_floor(layout: GridLayout) -> Floor:
    catalogue = layout.catalogue
    count, mask = catalogue.get("bottom_level", "mbathy"), catalogue.given("mask") or catalogue.get("tmask")
    if "sea_floor" in catalogue.settings.variables or not (count or (mask and _extent(mask) == 3)):
        return _without_levels(layout, mask)
    found = [v for v in map(catalogue.get, ("e3t_0", "e3t", "e3t_ps")) if v and _extent(v) == 3]
    # An old grid file's e3t is at rest, but the output's, which has a standard name, moves with the surface.
    cells = next((v for v in found if v.name != "e3t" or v.standard_name != "cell_thickness"), None)
    partial, top = catalogue.get("e3t_ps"), catalogue.get("top_level", "misf")
    reference = _thicknesses(catalogue)
    if reference is None:
        vertical = layout.stored(layout.currents[0], "u").vertical
        reference = np.diff(vertical.edges) if vertical.levels else np.array([np.inf])
    if not cells and not partial:
        catalogue.assume("The grid files give no partial cells, so the sea floor lies at the bottom of a whole layer.")
    bottoms = np.append(0, np.cumsum(reference))

    def floor(window: Window) -> Float32s:
        if count:
            layers = np.nan_to_num(_read(layout, count, window)[0]).astype(int)
        else:
            assert mask
            layers = (_read(layout, mask, window) > 0.5).sum(axis=0)
        if mask:
            layers = layers * (_read(layout, mask, window, top=True)[0] > 0.5)
        if top:
            layers = layers * (_read(layout, top, window)[0] <= 1)  # the sea under an ice shelf is left out
        if cells:
            thickness = _read(layout, cells, window)
            _check_fixed(thickness, layers, reference, cells)
            return (
                np.where(np.arange(len(thickness))[:, None, None] < layers, thickness, 0).sum(axis=0).astype(np.float32)
            )
        layers = np.clip(layers, 0, len(reference))
        depth = bottoms[np.maximum(layers - 1, 0)] + _read(layout, partial, window)[0] if partial else bottoms[layers]
        return np.where(layers > 0, depth, np.nan).astype(np.float32)

    return floor


def _without_levels(layout: GridLayout, mask: FileVariable | None) -> Floor:
    depth = given_floor(layout, ("bathy_metry", "Bathymetry", "deptho")) or floor_from_zeros(layout)
    if mask is None:
        return depth
    return lambda window: np.where(_read(layout, mask, window, top=True)[0] > 0.5, depth(window), np.float32(np.nan))


def _read(layout: GridLayout, variable: FileVariable, window: Window, top: bool = False) -> Float64s:
    """A variable of a grid file as (levels, rows, columns). Its levels are numbered from the surface."""
    if not (placement := layout.place(variable)):
        raise InputError(f"{variable} {variable.shape} does not fit the fields", "Cut the grid file to the same area.")
    others = [
        dim
        for dim in variable.dims[:-2]
        if dim != layout.catalogue.time_dimension(variable) and variable.sizes[dim] > 1
    ]
    values = placement.read(variable.read, window, [] if top else others[-1:])
    return values.reshape(-1, *values.shape[-2:])


def _check_fixed(thickness: Float64s, layers: np.ndarray, reference: Float64s, cells: FileVariable) -> None:
    count = min(len(thickness), len(reference))
    above_bottom = np.arange(count)[:, None, None] < layers - 1
    if (above_bottom & (np.abs(thickness[:count] / reference[:count, None, None] - 1) > 0.25)).any():
        raise InputError(
            f"{cells} shows that this NEMO run has terrain-following levels, which are not read",
            "Interpolate the output to fixed depths first; CF files of such runs are read as they are.",
        )
