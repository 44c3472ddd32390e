"""Which way a pair of components points, and turning it."""

import re
from dataclasses import replace

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.model import Window
from drifter.ocean.structured.fields import GridField
from drifter.ocean.structured.horizontal_grid import HorizontalGrid
from drifter.ocean.structured.window_memory import remembered

_ALONG_GRID = re.compile(r"(^|[_ ])([xyij]|xi|eta)[_ -](sea|vel|wind|axis|dir|comp)|grid_(east|north)ward")
_GEOGRAPHIC = re.compile(r"(east|north)ward|^[en]vel$")


def says_direction(variable: FileVariable) -> bool:
    text = f"{variable.standard_name} {variable.text('long_name')} {variable.name}".lower()
    return bool(_ALONG_GRID.search(text) or _GEOGRAPHIC.search(text))


def along_grid(catalogue: Catalogue, variable: FileVariable, native: bool, current: bool) -> bool:
    """For a component on a turned grid. A model's `native` vectors follow its grid unless they say otherwise."""
    if catalogue.settings.vectors and (current or not native):
        return catalogue.settings.vectors == "grid"
    # Models may label a wind "eastward" after turning it to their grid, so there only its name counts.
    labels = [] if native and not current else [variable.standard_name, variable.text("long_name")]
    for text in map(str.lower, [*labels, variable.name]):
        if _ALONG_GRID.search(text) or _GEOGRAPHIC.search(text):
            return bool(_ALONG_GRID.search(text))
    if not native:
        raise InputError(
            f"{variable} does not say whether it points east or along the grid, which is turned",
            'Set ocean.vectors = "grid" or "east_north"; the model\'s manual says which.',
        )
    if not catalogue.settings.vectors:
        catalogue.assume(f"{variable.name} is taken to point along the model's grid; ocean.vectors changes that.")
    return catalogue.settings.vectors != "east_north"


def turned(u: GridField, v: GridField, plane: HorizontalGrid, to_grid: bool) -> tuple[GridField, GridField]:
    """From east and north to the grid's axes, or back. Both are at cell centres."""
    axes = remembered(plane.axes)

    def component(own: GridField, other: GridField, number: int) -> GridField:
        def read(index: int, window: Window) -> Float32s:
            mine, theirs = own.read(index, window), other.read(own.index_in(other, index), window)
            (x_east, x_north), (y_east, y_north) = axes(window)
            if not to_grid:
                return mine * y_north + theirs * x_north if number else mine * x_east + theirs * y_east
            area = x_east * y_north - x_north * y_east
            area = np.where(np.abs(area) < 1e-3, np.float32(1), area)  # a pole of the grid, which has no axes
            return (mine * x_east - theirs * x_north if number else mine * y_north - theirs * y_east) / area

        how = "turned from east and north" if to_grid else "turned to east and north"
        return replace(own, reader=read, partner=other, origin=f"{own.origin}, {how}")

    return component(u, v, 0), component(v, u, 1)
