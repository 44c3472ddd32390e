"""Fields that come on a grid of rows and columns, such as a weather model's wind, read onto a mesh's nodes."""

from functools import partial

import numpy as np

from drifter.errors import InputError
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.mesh.fields import MeshField
from drifter.ocean.mesh.model import Mesh
from drifter.ocean.model import Window
from drifter.ocean.structured.coordinates import HorizontalGrids
from drifter.ocean.structured.fields import GridField
from drifter.ocean.structured.horizontal_grid import HorizontalGrid
from drifter.ocean.structured.layout import GridLayout
from drifter.ocean.structured.regridder import Regridder
from drifter.ocean.structured.vectors import along_grid, turned


class GriddedVariables:
    def __init__(self, catalogue: Catalogue, mesh: Mesh) -> None:
        self._catalogue, self._mesh, self._planes = catalogue, mesh, HorizontalGrids(catalogue)

    def holds(self, variable: FileVariable) -> bool:
        return len(variable.dims) > 1 and variable.kind in "iuf" and self._planes.has(variable)

    def scalar(self, variable: FileVariable, name: str) -> MeshField:
        return self._on_nodes(*self._stored(variable, name))

    def vector(self, variables: tuple[FileVariable, FileVariable], names: tuple[str, str]) -> list[MeshField]:
        (u, plane), (v, v_plane) = map(self._stored, variables, names)
        if plane.turned and along_grid(self._catalogue, variables[0], native=False, current=False):
            if not plane.same_as(v_plane):
                raise InputError(f"{variables[0]} and {variables[1].name} are on different points", "Give both on one.")
            u, v = turned(u, v, plane, to_grid=False)
        return [self._on_nodes(u, plane), self._on_nodes(v, v_plane)]

    def _stored(self, variable: FileVariable, name: str) -> tuple[GridField, HorizontalGrid]:
        plane = self._planes.of(variable)
        layout = GridLayout(
            catalogue=self._catalogue,
            convention="CF",
            plane=plane,
            planes=self._planes,
            currents=(variable, variable),
            place=lambda _: plane.centres,
            native=False,
        )
        stored = layout.stored(variable, name)
        if (levels := stored.vertical.levels) and levels.critical_depth is not None:
            raise InputError(f"{variable} has terrain-following levels on another grid", "Give it on fixed depths.")
        return GridField(stored.series, stored.read, levels, stored.series.units, variable.name), plane

    def _on_nodes(self, field: GridField, plane: HorizontalGrid) -> MeshField:
        """The nodes are taken as a grid of one row."""
        lon, lat, variable = self._mesh.lon, self._mesh.lat, field.series.variable
        regridder = Regridder(plane, HorizontalGrid(lon[None], lat[None], False, plane.centres, (1, lon.size)))
        row = Window(slice(0, 1), slice(0, lon.size))
        if (outside := np.flatnonzero(~regridder.covers(row))).size:
            raise InputError(
                f"{variable} does not cover the mesh, for example at longitude {lon[outside[0]]:.2f}, "
                f"latitude {lat[outside[0]]:.2f}",
                "Give it for the whole area of the mesh.",
            )
        self._catalogue.assume(f"{variable.name} has a grid of its own and is interpolated bilinearly to the nodes.")
        return MeshField(
            field.series,
            field.levels,
            lambda index, stop: regridder.read(partial(field.read, index), row._replace(levels=slice(0, stop)))[:, 0],
            field.units,
            f"{field.origin}, from its own grid",
        )
