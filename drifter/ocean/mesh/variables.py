"""A variable of the files, or a pair, as fields on the mesh's nodes."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.series import RecordSeries
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.mesh.faces_to_nodes import FacesToNodes
from drifter.ocean.mesh.fields import Components, MeshField
from drifter.ocean.mesh.model import Mesh
from drifter.ocean.mesh.model_output import Axis, MeshOutput
from drifter.ocean.mesh.wet_dry import dry_faces, mended

_COMPONENTS = "two"  # SCHISM's dimension for a vector's x and y
_JUNK = -90  # SCHISM gives a dry node a temperature and a salinity of −99
_HALF_LEVELS = ("3", "6", "9")  # of SCHISM's attribute i23d


class MeshVariables:
    def __init__(self, catalogue: Catalogue, output: MeshOutput, mesh: Mesh) -> None:
        self._catalogue, self._output, self._mesh = catalogue, output, mesh
        self._to_nodes = FacesToNodes(mesh, len(output.table))
        self._sizes = {output.node_dimension: mesh.lon.size, output.face_dimension: len(output.table)}

    def holds(self, variable: FileVariable) -> bool:
        return bool(self._sizes.keys() & variable.dims)

    def is_scalar(self, variable: FileVariable) -> bool:
        """Whether a variable of the mesh can be a field by itself."""
        return variable.kind in "iuf" and not self._strange(variable) and _COMPONENTS not in variable.dims

    def _strange(self, variable: FileVariable) -> list[str]:
        known = {*self._sizes, *self._output.axes, _COMPONENTS, self._catalogue.time_dimension(variable)}
        others = [dim for dim, size in variable.sizes.items() if size > 1 and dim not in known]
        return others + ["half levels"] * (variable.text("i23d") in _HALF_LEVELS)

    def axis(self, variable: FileVariable) -> tuple[str, Axis] | None:
        for dim, axis in self._output.axes.items():
            if variable.sizes.get(dim, 1) > 1:
                if isinstance(axis, InputError):
                    raise axis
                return dim, axis
        return None

    @cached_property
    def dry(self) -> MeshField | None:
        found = self._catalogue.find("elevation", self._output.names["elevation"])
        elevation = RecordSeries(self._catalogue, found, "elevation", True) if found and self.holds(found) else None
        return dry_faces(self._catalogue, self._output, elevation)

    def stored(self, variable: FileVariable, name: str) -> MeshField:
        """On its own nodes or faces, surface first. A vector has the levels of its x, and then those of its y."""
        place, vertical = next(dim for dim in self._sizes if dim in variable.dims), self.axis(variable)
        if strange := self._strange(variable):
            raise InputError(f"{variable} is on {', '.join(strange)}", "Choose a variable on the model's usual levels.")
        expected = {place: self._sizes[place]} | ({vertical[0]: len(vertical[1].levels.shares)} if vertical else {})
        expected |= {_COMPONENTS: 2} if _COMPONENTS in variable.dims else {}
        if any(variable.sizes[dim] != size for dim, size in expected.items()):
            raise InputError(f"{variable} {variable.sizes} does not fit the mesh {expected}", "Use one run's files.")
        series = RecordSeries(self._catalogue, variable, name, native=True)
        dims = [dim for dim in (_COMPONENTS, vertical[0] if vertical else "", place) if dim in variable.dims]

        def read(index: int, levels: int | None) -> Float32s:
            shape = variable.sizes.get(_COMPONENTS, 1), -1, self._sizes[place]
            if not vertical:
                return series.read(index, dims, {}).reshape(shape[1:])
            (dim, axis), count = vertical, variable.sizes[vertical[0]]
            upper = slice(max(count - (levels or count), 0), count) if axis.bottom_first else slice(0, levels)
            values = series.read(index, dims, {dim: upper}).reshape(shape)[:, :: -1 if axis.bottom_first else 1]
            if axis.below_floor is not None and place == self._output.node_dimension:
                values = np.where(axis.below_floor[:levels], np.float32(np.nan), values)
            return values.reshape(-1, self._sizes[place])

        origin = variable.name + " on faces, moved to nodes" * (place == self._output.face_dimension)
        return MeshField(series, vertical[1].levels if vertical else None, read, series.units, origin)

    def _on_nodes(self, variable: FileVariable, name: str) -> MeshField:
        field = self.stored(variable, name)
        on_faces = self._output.face_dimension in variable.dims
        return field.then(lambda values, _: self._to_nodes(values)) if on_faces else field

    def scalar(self, variable: FileVariable, name: str) -> MeshField:
        if _COMPONENTS in variable.dims:
            raise InputError(f"{variable} is a vector, and cannot be {name}", f"Correct ocean.variables.{name}.")
        field = self._on_nodes(variable, name)
        if name in ("temperature", "salinity"):
            field = field.then(lambda values, _: np.where(values < _JUNK, np.float32(np.nan), values))
        return mended(field, name, self._mesh, self.dry)

    def pair(
        self, variables: tuple[FileVariable, FileVariable], names: tuple[str, str], on_nodes: bool = True
    ) -> list[MeshField]:
        """East and north. Unless `on_nodes`, as they are stored, and turned as their face's first node is."""
        x, y = map(self._on_nodes if on_nodes else self.stored, variables, names)
        turning, output = self._output.nodes.turning, self._output
        if self._catalogue.settings.vectors == "east_north":
            turning = None
        elif turning is not None and not on_nodes and output.face_dimension in variables[0].dims:
            turning = turning[..., output.table[:, 0]]
        together = _COMPONENTS in variables[0].dims
        if together != (variables[0].name == variables[1].name) or x.levels is not y.levels:
            raise InputError(
                f"{variables[0].name} and {variables[1].name} are not the two components of one vector",
                f"Name a matching pair as ocean.variables.{names[0]} and {names[1]}.",
            )
        if not together and turning is None:
            return [x, y]

        def both(index: int, levels: int | None) -> tuple[Float32s, Float32s]:
            if not np.array_equal(x.series.timeline.times[index:][:1], y.series.timeline.times[index:][:1]):
                raise InputError(
                    f"{variables[0].name} and {variables[1].name} are not given at the same times",
                    "Give the files of both components for the same records.",
                )
            a = x.reader(index, levels)
            a, b = np.split(a, 2) if together else (a, y.reader(index, levels))
            if turning is None:
                return a, b
            return turning[0, 0] * a + turning[0, 1] * b, turning[1, 0] * a + turning[1, 1] * b

        take, how = Components(both).take, "" if turning is None else ", turned to east and north"
        return [replace(part, reader=partial(take, n), origin=part.origin + how) for n, part in enumerate((x, y))]

    def vector(self, variables: tuple[FileVariable, FileVariable], names: tuple[str, str]) -> list[MeshField]:
        return [mended(*part, self._mesh, self.dry) for part in zip(self.pair(variables, names), names, strict=True)]
