"""From what a model's reader found to an Ocean."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from drifter.errors import InputError
from drifter.ocean.field_registry import OfferedFields
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.series import RecordSeries
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.mesh.fields import MeshField, deformation
from drifter.ocean.mesh.gridded import GriddedVariables
from drifter.ocean.mesh.model import DRY, MOVING_LEVELS, Mesh
from drifter.ocean.mesh.model_output import MeshOutput
from drifter.ocean.mesh.open_boundaries import mark_open_edges
from drifter.ocean.mesh.triangulation import build_mesh
from drifter.ocean.mesh.variables import MeshVariables
from drifter.ocean.model import Ocean
from drifter.ocean.structured.layout import find_currents


def assemble(catalogue: Catalogue, output: MeshOutput) -> Ocean:
    settings = catalogue.settings
    for key, is_given, reason in (
        ("w_from_continuity", settings.w_from_continuity, "it needs a C-grid"),
        ("constants.sea_floor", "sea_floor" in settings.constants, "the levels follow the files' own floor"),
        ("constants.elevation", "elevation" in settings.constants, "the levels follow the files' own surface"),
        ("variables.mask", "mask" in settings.variables, "the mesh itself is the coast"),
        ("variables.depth", "depth" in settings.variables, "the levels are the model's own"),
    ):
        if is_given:
            raise InputError(f"ocean.{key} cannot be used on the mesh of {catalogue.label}: {reason}", "Remove it.")
    mesh = build_mesh(output.nodes.lon, output.nodes.lat, output.floor, output.table, catalogue.label)
    variables, currents = MeshVariables(catalogue, output, mesh), find_currents(catalogue, output.names)
    if not all(map(variables.holds, currents)):
        raise InputError(
            f"{currents[0]} and {currents[1].name} are not both on the nodes or faces of the {output.model} mesh",
            "Name the model's currents under ocean.variables, or leave the other files out.",
        )
    catalogue.calendar = RecordSeries(catalogue, currents[0], "u", native=True).calendar
    fields: OfferedFields[MeshField] = OfferedFields(
        catalogue,
        _Builder(catalogue, output, mesh, variables),
        currents,
        output.names,
        {"deformation": lambda fields: deformation(mesh, fields["u"], fields["v"])},
        _internal(output, variables),
    )
    if not fields["u"].levels:
        catalogue.assume(f"The current {currents[0].name} has no depth axis and is used at every depth.")
    if "elevation" not in fields:
        catalogue.assume("The files give no elevation, so the surface is taken to be at rest.")
    mark_open_edges(catalogue, output, mesh, variables.pair(currents, ("u", "v"), on_nodes=False), variables.dry)
    about = catalogue.label, output.model, settings.constants, catalogue.assumptions, catalogue.files
    return Ocean(
        mesh, fields, catalogue.calendar, *about, close=catalogue.close, meter=catalogue.meter, usage=catalogue.usage
    )


def _internal(output: MeshOutput, variables: MeshVariables) -> dict[str, MeshField]:
    fields = {DRY: variables.dry} if variables.dry else {}
    for axis in output.axes.values():
        if not isinstance(axis, InputError) and axis.moving:
            series, shares = axis.moving
            fields[MOVING_LEVELS] = MeshField(series, axis.levels, shares, origin=series.variable.name)
    return fields


class _Builder:
    """Fields from the mesh's own variables, and from those on a grid of their own."""

    def __init__(self, catalogue: Catalogue, output: MeshOutput, mesh: Mesh, own: MeshVariables) -> None:
        self._catalogue, self._parts = catalogue, output.parts
        self._own, self._gridded = own, GriddedVariables(catalogue, mesh)

    def usable(self, variable: FileVariable) -> bool:
        return self._own.holds(variable) or self._gridded.holds(variable)

    def offers(self, variable: FileVariable) -> bool:
        if re.fullmatch(self._parts, variable.name):
            return False
        return self._own.is_scalar(variable) if self._own.holds(variable) else self._gridded.holds(variable)

    def _reader_of(self, *variables: FileVariable) -> MeshVariables | GriddedVariables:
        for reader in (self._own, self._gridded):
            if all(map(reader.holds, variables)):
                return reader
        raise InputError(
            f"{' with '.join(map(str, variables))} is neither on the mesh's nodes or faces nor on a grid of its own",
            "Name another variable under ocean.variables.",
        )

    def scalar(self, variable: FileVariable, name: str) -> MeshField:
        field = self._reader_of(variable).scalar(variable, name)
        if name.endswith("diffusivity"):  # packing can leave a value just below zero
            return field.then(lambda values, _: np.maximum(values, np.float32(0)))
        stated = self._catalogue.settings.positive.get(variable.name) or variable.standard_name
        return field.then(lambda values, _: -values) if name == "w" and stated.startswith("down") else field

    def vector(self, variables: tuple[FileVariable, FileVariable], names: tuple[str, str]) -> Sequence[MeshField]:
        return self._reader_of(*variables).vector(variables, names)

    def top_level(self, field: MeshField) -> MeshField:
        return replace(field, reader=lambda index, _: field.reader(index, 1), levels=None)
