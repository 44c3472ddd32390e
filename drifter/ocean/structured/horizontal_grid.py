"""The horizontal part of a structured grid: its positions, how it wraps, and the size and direction of its cells."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from drifter.numerics.arrays import Float64s
from drifter.ocean.model import StructuredGrid, Window
from drifter.ocean.structured.placement import Placement
from drifter.physics.earth import RADIUS, east_and_north, unit_vectors


@dataclass(frozen=True, eq=False)
class HorizontalGrid:
    lon: Float64s
    lat: Float64s
    """Both as `StructuredGrid` has them."""
    periodic: bool
    centres: Placement
    stored_shape: tuple[int, int]
    """Rows and columns in the files, with any halo."""

    @classmethod
    def of(cls, grid: StructuredGrid) -> "HorizontalGrid":
        rows, columns = map(np.arange, grid.shape)
        return cls(grid.lon, grid.lat, grid.periodic, Placement("y", "x", rows, columns), grid.shape)

    @property
    def shape(self) -> tuple[int, int]:
        return self.lat.shape[0], self.lon.shape[-1]

    @property
    def turned(self) -> bool:
        """Whether x and y may be other than east and north."""
        return self.lon.ndim == 2

    def same_as(self, other: "HorizontalGrid") -> bool:
        if (self.lon.shape, self.lat.shape) != (other.lon.shape, other.lat.shape):
            return False
        return (
            self is other
            or max(np.abs((self.lon - other.lon + 180) % 360 - 180).max(), np.abs(self.lat - other.lat).max()) < 1e-4
        )

    def on_centres(self, y: str, x: str) -> Placement:
        return self.centres._replace(y=y, x=x)

    def on_faces(self, y: str, x: str, axis: Literal["x", "y"], stored: int, first_before: bool) -> Placement:
        """`stored` faces, of which the first is before or after the first centre. A missing one copies the next."""
        centres = self.centres.columns if axis == "x" else self.centres.rows
        faces = np.append(centres, centres[-1] + 1) - (not first_before)
        if axis == "x" and self.periodic:
            faces[0] = faces[-1] = faces[0 if first_before else -1]
        faces = np.clip(faces, 0, stored - 1)
        rows, columns = (self.centres.rows, faces) if axis == "x" else (faces, self.centres.columns)
        return Placement(y, x, rows, columns, axis)

    def positions(self, window: Window) -> tuple[Float64s, Float64s]:
        if self.turned:
            return self.lon[window[:2]], self.lat[window[:2]]
        lon, lat = np.meshgrid(self.lon[window.columns], self.lat[window.rows])
        return lon, lat

    def padded(self, read: Callable[[Window], np.ndarray], window: Window, halo: int) -> np.ndarray:
        """What `read` gives for the window and `halo` cells round it, across the seam, with NaN outside the grid."""
        (height, width), (rows, columns, levels) = self.shape, window
        south, north, west, east = rows.start - halo, rows.stop + halo, columns.start - halo, columns.stop + halo
        turns = range(west // width, (east - 1) // width + 1) if self.periodic else [0]
        pieces = [slice(max(west - turn * width, 0), min(east - turn * width, width)) for turn in turns]
        *parts, last = (read(Window(slice(max(south, 0), min(north, height)), piece, levels)) for piece in pieces)
        parts = [part[..., : piece.stop - piece.start] for part, piece in zip(parts, pieces, strict=False)]
        values = np.concatenate([*parts, last], axis=-1)  # with a face on the seam only once
        sides = (0, 0) if self.periodic else (max(-west, 0), max(east - width, 0))
        pads = [*[(0, 0)] * (values.ndim - 2), (max(-south, 0), max(north - height, 0)), sides]
        return np.pad(values, pads, constant_values=np.nan)

    def steps(self, window: Window) -> Float64s:
        """Metres east and north for one cell in x, and for one in y: (axis, east or north, rows, columns)."""
        nodes = self.padded(lambda part: np.moveaxis(unit_vectors(*self.positions(part)), -1, 0), window, 1)
        east, north = east_and_north(np.moveaxis(nodes[:, 1:-1, 1:-1], 0, -1))
        along = [np.moveaxis(difference(nodes, axis), 0, -1) * RADIUS for axis in (-1, -2)]
        return np.array([[(step * east).sum(-1), (step * north).sum(-1)] for step in along])

    def sizes(self, window: Window) -> Float64s:
        """The width and the height of each cell in m."""
        return np.maximum(np.linalg.norm(self.steps(window), axis=1), 1e-3)

    def axes(self, window: Window) -> NDArray[np.float32]:
        """As `steps`, of unit length."""
        steps = self.steps(window)
        return (steps / np.maximum(np.linalg.norm(steps, axis=1, keepdims=True), 1e-9)).astype(np.float32)


def difference(padded: np.ndarray, axis: int) -> np.ndarray:
    """The change over one cell along axis -1 or -2, inside a halo of one: centred, or one-sided beside a NaN."""
    steps = np.diff(padded[..., 1:-1, :] if axis == -1 else padded[..., 1:-1], axis=axis)
    before, after = (steps[..., :-1], steps[..., 1:]) if axis == -1 else (steps[..., :-1, :], steps[..., 1:, :])
    return np.nan_to_num(np.where(np.isnan(before), after, np.where(np.isnan(after), before, (before + after) / 2)))


def either_side(values: np.ndarray, axis: str) -> tuple[np.ndarray, np.ndarray]:
    """All but the last, and all but the first, along "x" or "y"."""
    return (values[..., :-1], values[..., 1:]) if axis == "x" else (values[..., :-1, :], values[..., 1:, :])


def midway(values: np.ndarray, axis: str) -> np.ndarray:
    """The mean of each two neighbours along "x" or "y", or the one that is not NaN."""
    sides = either_side(values, axis)
    return (np.fmin(*sides) + np.fmax(*sides)) / 2
