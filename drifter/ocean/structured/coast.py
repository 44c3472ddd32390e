"""Making a field agree with the grid's coast and floor."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from drifter.numerics.arrays import Float32s, Float64s
from drifter.ocean.model import Window
from drifter.ocean.structured.fields import Floor, GridField
from drifter.ocean.structured.horizontal_grid import HorizontalGrid, either_side

REACH = 3  # cells; two products' coasts differ by about this much
_NEIGHBOURS = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1))


def spread(values: Float32s, reach: int) -> Float32s:
    """Give each column that is empty at the top the nearest one that is not, up to `reach` cells away."""
    rows, columns = values.shape[1:]
    width = columns + 2
    source = np.pad(
        np.where(np.isnan(values[0]), -1, np.arange(rows * columns).reshape(rows, columns)), 1, constant_values=-2
    )
    flat = source.ravel()
    empty = np.flatnonzero(flat == -1)
    for _ in range(reach):
        found = np.full(empty.size, -1)
        for j, i in _NEIGHBOURS:
            found = np.where(found < 0, flat[empty + j * width + i], found)
        if not (found >= 0).any():
            break
        flat[empty[found >= 0]], empty = found[found >= 0], empty[found < 0]
    source = source[1:-1, 1:-1]
    return np.where(source >= 0, values.reshape(len(values), -1)[:, source], np.float32(np.nan))


def reaching_the_coast(
    field: GridField, plane: HorizontalGrid, floor: Floor, reach: int, assume: Callable[[str], None]
) -> GridField:
    """Sea cells with no value take the nearest. What is still empty is refused by the engine."""

    def read(index: int, window: Window) -> Float32s:
        values = field.read(index, window)
        missing = np.isnan(field.read(index, window.surface)[0] if field.levels and window.levels.start else values[0])
        if not (missing.any() and (missing & (floor(window) > 0)).any()):
            return values
        assume(f"Sea cells where {field.series.variable.name} is missing take the nearest value within {reach} cells.")
        wanted, window = window.levels.start if field.levels else 0, window.from_surface
        around = plane.padded(lambda part: np.where(floor(part) > 0, field.read(index, part), np.nan), window, reach)
        return spread(around, reach)[wanted:, reach:-reach, reach:-reach]

    return replace(field, reader=read)


def floor_at_faces(plane: HorizontalGrid, floor: Floor, window: Window, axis: str) -> Float32s:
    """The shallower of the two cells beside each face, and zero where one is land."""
    around = plane.padded(lambda part: np.nan_to_num(floor(part), posinf=np.inf), window, 1)
    return np.fmin(*either_side(around[1:-1] if axis == "x" else around[:, 1:-1], axis))


def without_rock(values: Float32s, floor: Float32s, edges: Float64s) -> Float32s:
    """NaN in the layers that start at or below the floor, where z-level models write zeros."""
    tops = (edges[: len(values), None, None] * (1 + 1e-4)).astype(np.float32)
    return np.where(tops < floor, values, np.float32(np.nan))


def closed_at_land(values: Float32s, top: Float32s, floor: Float32s, on_missing: Callable[[], None]) -> Float32s:
    """Zero on closed faces, and on those that the model had closed or dry. `floor` is at the faces."""
    closed, missing = floor <= 0, np.isnan(top)
    if not (closed.any() or missing.any()):
        return values
    if (missing & ~closed)[1:-1, 1:-1].any():  # the outermost faces may be copies of closed ones
        if missing.all():  # a record that was never written: the engine refuses it
            return values
        on_missing()
    values = np.require(values, requirements="W")
    np.copyto(values, 0, where=closed | missing)
    return values
