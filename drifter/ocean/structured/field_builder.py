"""One variable, or a pair, as fields on the ocean's grid."""

from dataclasses import replace
from functools import partial

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float32s
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.model import Window
from drifter.ocean.structured import coast
from drifter.ocean.structured.fields import GridField, StoredField
from drifter.ocean.structured.horizontal_grid import HorizontalGrid, midway
from drifter.ocean.structured.layout import GridLayout
from drifter.ocean.structured.regridder import Regridder
from drifter.ocean.structured.vectors import along_grid, says_direction, turned
from drifter.ocean.structured.window_memory import remembered


class FieldBuilder:
    def __init__(self, layout: GridLayout) -> None:
        self._layout, self._catalogue, self._plane = layout, layout.catalogue, layout.plane
        faces = [
            layout.stored(variable, name).placement.faces if layout.native else ""
            for variable, name in zip(layout.currents, "uv", strict=True)
        ]
        self.staggered = faces == ["x", "y"]

    def usable(self, variable: FileVariable) -> bool:
        if len(variable.dims) < 2 or variable.kind not in "iuf":
            return False
        layout = self._layout
        if layout.native and layout.place(variable):
            return True
        on_corners = any(dim.endswith(("_psi", "p1", "_g")) for dim in variable.dims)
        return not (layout.native and on_corners) and layout.planes.has(variable)

    offers = usable

    def top_level(self, field: GridField) -> GridField:
        return replace(field, reader=lambda index, window: field.read(index, window.surface), levels=None)

    def scalar(self, variable: FileVariable, name: str) -> GridField:
        field, plane = self._at_centres(variable, name)
        if name == "w" and self._points_down(variable):
            field = field.then(lambda values, _: -values)
        if name.endswith("diffusivity"):  # packing can leave a value just below zero
            field = field.then(lambda values, _: np.maximum(values, np.float32(0)))
        if name in ("temperature", "salinity") and not field.levels:
            self._catalogue.assume(f"{variable.name} has no depth axis and is used at every depth.")
        return self._to_the_coast(self._regridded(field, plane))

    def vector(
        self, variables: tuple[FileVariable, FileVariable], names: tuple[str, str]
    ) -> tuple[GridField, GridField]:
        """Currents along the grid's axes; any other pair east and north."""
        currents = names[0] == "u"
        if currents and self.staggered:
            return self._on_faces(variables[0], "u"), self._on_faces(variables[1], "v")
        (u, plane), (v, v_plane) = map(self._at_centres, variables, names)
        if not v_plane.same_as(plane):
            v = self._regridded(v, v_plane, plane)
        native = self._layout.native and plane is self._plane
        if plane.turned and along_grid(self._catalogue, variables[0], native, currents) != currents:
            u, v = turned(u, v, plane, to_grid=currents)
        if not plane.turned and not native and not says_direction(variables[0]):
            self._catalogue.assume(f"{variables[0].name} and {variables[1].name} are taken to point east and north.")
        if currents and not u.levels:
            self._catalogue.assume("The currents have no depth axis and are used at every depth.")
        return self._to_the_coast(self._regridded(u, plane)), self._to_the_coast(self._regridded(v, plane))

    def _field(self, stored: StoredField) -> GridField:
        variable = stored.series.variable
        origin = f"{variable.name} ({variable.units})" if variable.units else variable.name
        return GridField(stored.series, stored.read, stored.vertical.levels, stored.series.units, origin)

    def _on_faces(self, variable: FileVariable, name: str) -> GridField:
        layout, stored = self._layout, self._layout.stored(variable, name)
        note = partial(
            self._catalogue.assume, "Faces between sea cells that have no current are taken as closed or dry."
        )

        floors = remembered(partial(coast.floor_at_faces, self._plane, layout.floor, axis=stored.placement.faces))

        def closed(index: int, window: Window) -> Float32s:
            values, floor = stored.read(index, window), floors(window)
            top = stored.read(index, window.surface)[0] if window.levels.start else values[0]
            values = coast.closed_at_land(values, top, floor, note)
            if layout.zero_is_rock and stored.vertical.levels:
                edges = stored.vertical.edges
                return coast.without_rock(values, np.maximum(floor, np.float32(1e-3)), edges[window.levels.start :])
            return values

        if not stored.vertical.levels:
            self._catalogue.assume("The currents have no depth axis and are used at every depth.")
        return replace(self._field(stored), reader=closed)

    def _at_centres(self, variable: FileVariable, name: str) -> tuple[GridField, HorizontalGrid]:
        """A field, and the plane that it is on."""
        layout = self._layout
        if not layout.place(variable) and layout.planes.has(variable):
            plane = layout.planes.of(variable)
            return self._field(layout.stored(variable, name, plane.centres)), plane
        stored = layout.stored(variable, name)
        field, faces = self._field(stored), stored.placement.faces
        if faces:
            field = field.then(lambda values, _: midway(values, faces))
        if layout.zero_is_rock and (levels := stored.vertical.levels):
            if name == "w":
                field = field.then(lambda values, _: np.concatenate([values[:1], np.nan_to_num(values[1:])]))
                return field.from_surface(), self._plane
            on_tops = levels.offset[0] == 0  # a value at the top of a layer is rock where that layer is
            edges = levels.offset if on_tops else stored.vertical.edges
            field = field.then(
                lambda values, at: coast.without_rock(values, layout.floor(at), edges[at.levels.start :])
            )
            if on_tops and name == "vertical_diffusivity":  # these models write zero at the surface
                field = field.then(lambda values, _: np.concatenate([np.fmax(values[:1], values[1:2]), values[1:]]))
                field = field.from_surface()
        return field, self._plane

    def _regridded(self, field: GridField, source: HorizontalGrid, target: HorizontalGrid | None = None) -> GridField:
        if source.same_as(plane := target or self._plane):
            return field
        regridder, variable = Regridder(source, plane), field.series.variable
        if field.levels and field.levels.critical_depth is not None:
            raise InputError(f"{variable} has terrain-following levels on another grid", "Give it on fixed depths.")
        self._catalogue.assume(f"{variable.name} has a grid of its own and is interpolated bilinearly.")

        def read(index: int, window: Window) -> Float32s:
            if plane is self._plane and (outside := ~regridder.covers(window) & (self._layout.floor(window) > 0)).any():
                lon, lat = (part[outside][0] for part in plane.positions(window))
                raise InputError(
                    f"{variable} does not cover the ocean, for example at longitude {lon:.2f}, latitude {lat:.2f}",
                    "Give it for the whole area of the currents, or cut the currents to its area.",
                )
            return regridder.read(partial(field.read, index), window)

        return replace(field, reader=read, origin=f"{field.origin}, from its own grid").from_surface()

    def _to_the_coast(self, field: GridField) -> GridField:
        layout = self._layout
        return coast.reaching_the_coast(field, self._plane, layout.floor, layout.reach, self._catalogue.assume)

    def _points_down(self, w: FileVariable) -> bool:
        given = self._catalogue.settings.positive.get(w.name)
        for text in (given or "", w.standard_name, w.text("positive").lower(), w.text("long_name").lower()):
            if text in ("up", "down") or "upward" in text or "downward" in text:
                return text == "down" or "downward" in text
        if not self._layout.native:
            self._catalogue.assume(
                f"{w.name} does not say which way it points, and is taken as upward; ocean.positive changes that."
            )
        return False
