"""What a model's own reader says about its files."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.series import RecordSeries, to_units
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.mesh.model import MeshLevels


class Axis(NamedTuple):
    """A vertical dimension."""

    levels: MeshLevels
    bottom_first: bool = False
    below_floor: NDArray[np.bool_] | None = None
    """(levels, nodes), surface first: where the files hold nothing that means anything."""
    moving: tuple[RecordSeries, Callable[[int, int | None], Float32s]] | None = None
    """The variable that moves the levels, and their shares in one of its records."""


class Nodes(NamedTuple):
    lon: NDArray[np.float64]
    lat: NDArray[np.float64]
    turning: Float32s | None = None
    """(2, 2, nodes), from a vector's x and y to its east and north. None if the files give east and north."""


class MeshOutput(NamedTuple):
    model: str
    node_dimension: str
    face_dimension: str
    nodes: Nodes
    floor: NDArray[np.float64]
    table: NDArray[np.int64]
    """As `build_mesh` takes it."""
    names: Mapping[str, tuple[str, ...]]
    """The model's names for drifter's fields, best first."""
    parts: str
    """A pattern for the variables that describe the mesh, and are no fields."""
    axes: Mapping[str, Axis | InputError]
    """By dimension; or why fields on it cannot be used."""
    dry_flag: tuple[FileVariable, int] | None
    """The variable on faces, and its value for dry."""
    least_depth: float
    """The water in m at or below which a node is dry."""
    open_nodes: NDArray[np.int64] | None = None


def required(
    catalogue: Catalogue, what: str, remedy: str, name: str, near: FileVariable | None = None, part: str = ""
) -> FileVariable:
    """`part` is the key under ocean.variables that can name another."""
    if variable := catalogue.given(part, near) or catalogue.get(name, near=near):
        return variable
    raise InputError(f"{catalogue.label} lacks {what}: it has no variable {name}", remedy)


def refuse_misfits(catalogue: Catalogue, table: FileVariable, parts: str, dimensions: tuple[str, str]) -> None:
    """The variables that describe a mesh may come from several files, which must agree on its nodes and faces."""
    named = [catalogue.given(part, table) for part in ("lon", "lat", "sea_floor")]
    for name in filter(re.compile(parts).fullmatch, catalogue.holders):
        named += catalogue.get(name, near=table), catalogue.get(name), catalogue.variables[name]
    for dim in dimensions:
        sizes = {variable.sizes[dim]: variable for variable in (table, *named) if variable and dim in variable.dims}
        if len(sizes) > 1:
            raise InputError(
                f"a file does not fit the mesh: they differ in the length of {dim}",
                *(f"{variable} has {size}" for size, variable in sizes.items()),
                "Use one run's files.",
            )


def along(variable: FileVariable, dimension: str) -> NDArray[np.float64]:
    """A variable with one value for each node or face, even if joining files has given it a time axis."""
    if dimension not in variable.dims:
        raise InputError(f"{variable} is not on the dimension {dimension}", "Check ocean.variables and ocean.grid.")
    return variable.read([dimension])


def floor_depths(catalogue: Catalogue, variable: FileVariable, nodes: str) -> NDArray[np.float64]:
    """Both models count the floor's depth downward."""
    upward = catalogue.settings.positive.get(variable.name, variable.text("positive").lower()) == "up"
    return along(variable, nodes) * to_units(catalogue, variable, "m", native=True)[0] * (-1 if upward else 1)


def face_table(variable: FileVariable, faces: str, nodes: int) -> NDArray[np.int64]:
    """Both models count nodes from 1. A table that was renumbered from 0 says so, or shows it."""
    corners = [dim for dim, size in variable.sizes.items() if dim != faces and size in (3, 4)]
    if faces not in variable.dims or not corners:
        raise InputError(f"{variable} is not a table of three or four nodes for each face", "Use the model's own.")
    table = np.nan_to_num(variable.read([faces, corners[-1]]), nan=-1).astype(np.int64)
    table[:, 3:][table[:, 3:] > nodes] = -1
    from_zero = variable.text("start_index") == "0" or (table[:, :3].min(initial=1) == 0 and table.max() < nodes)
    return np.maximum(table if from_zero else table - 1, -1)
