"""The loaded window of a structured grid: its coast, floor and cell sizes, laid out for the compiled loops.

Every array has a row and a column more than the window, so that centres and faces share one numbering of nodes.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from drifter.engine.grids.structured.geometry import Curvilinear, Rectilinear
from drifter.engine.sampling.frames import Record
from drifter.numerics.arrays import Bools, Bytes, Float32s
from drifter.ocean.model import Field, StructuredGrid, Window

BOTTOMLESS = 1e6  # m; stands for an unknown floor, since infinity cannot be interpolated
ALL_WET = 15


class Box(NamedTuple):
    """A window by its first cell and size. On a periodic grid it may run past the last column."""

    row: int
    column: int
    rows: int
    columns: int


class TileIndex(NamedTuple):
    """The numbers that the compiled loops need, all as floats, in which they do their index arithmetic."""

    last_x: float
    last_y: float
    period: float
    first_column: float
    first_row: float
    stride: float
    # The squares between centres that can be trusted: next to a cut edge the coast is not known.
    least_i: float
    most_i: float
    least_j: float
    most_j: float


class Patch:
    def __init__(self, grid: StructuredGrid, geometry: Rectilinear | Curvilinear, box: Box) -> None:
        self.box, self._grid, self._geometry = box, grid, geometry
        rows, columns = grid.shape
        self._rows = np.arange(box.row, box.row + box.rows)
        self._columns = np.arange(box.column, box.column + box.columns) % columns
        cut_west = box.columns <= columns if grid.periodic else box.column > 0
        cut_east = cut_west if grid.periodic else box.column + box.columns < columns
        cut_south, cut_north = box.row > 0, box.row + box.rows < rows
        self.partial = cut_west or cut_east or cut_south or cut_north
        self._ring = grid.periodic and not cut_west
        numbers = (
            *(columns - 1 + grid.periodic, rows - 1, columns * grid.periodic, box.column, box.row, box.columns + 1),
            *(cut_west, box.columns - 2 - cut_east, cut_south, box.rows - 2 - cut_north),
        )
        self.layout = TileIndex(*map(float, numbers))

        floor = self._across_seam(grid.floor)
        self._sea = floor > 0
        self.wet = self._padded(self._sea)
        self.corners = _corner_bits(self.wet)
        """For the square that starts at each node, which corners are sea: bits (0,0), (0,1), (1,0), (1,1)."""
        self.surface = self._lanes(np.where(self._sea, np.minimum(floor, BOTTOMLESS), 0)[..., None])
        """Lanes: floor depth, then the elevation in the earlier and the later record."""

    def _across_seam(self, read: Callable[[Window], Float32s]) -> Float32s:
        rows, start = slice(self.box.row, self.box.row + self.box.rows), self.box.column
        stop = min(start + self.box.columns, self._grid.shape[1])
        first, rest = read(Window(rows, slice(start, stop))), start + self.box.columns - stop
        if not rest:
            return first
        return np.concatenate([first[..., : stop - start], read(Window(rows, slice(0, rest)))], axis=-1)

    def _padded(self, values: np.ndarray) -> np.ndarray:
        padded = np.zeros((self.box.rows + 1, self.box.columns + 1, *values.shape[2:]), values.dtype)
        padded[: values.shape[0], : values.shape[1]] = values
        return padded

    def _lanes(self, values: np.ndarray) -> Float32s:
        lanes = np.zeros((self.box.rows + 1, self.box.columns + 1, 4), np.float32)
        lanes[: values.shape[0], : values.shape[1], : values.shape[2]] = np.nan_to_num(values)
        return lanes.ravel()

    @cached_property
    def _open_faces(self) -> dict[str, Bools]:
        beside = np.pad(self._sea, ((0, 0), (1, 1)), "edge")
        if self._ring:
            beside[:, 0], beside[:, -1] = self._sea[:, -2], self._sea[:, 1]
        above = np.pad(self._sea, ((1, 1), (0, 0)), "edge")
        return {"u": self._padded(beside[:, 1:] & beside[:, :-1]), "v": self._padded(above[1:] & above[:-1])}

    @cached_property
    def faces(self) -> Bytes:
        """As `corners`, for open faces: of u in the low four bits and of v in the high four. Empty off a C-grid."""
        if not self._grid.staggered:
            return np.zeros(0, np.uint8)
        u, v = _corner_bits(self._open_faces["u"]), _corner_bits(self._open_faces["v"].T, turned=True)
        return (u | v << 4).astype(np.uint8)

    @cached_property
    def waters(self) -> Bytes:
        """ALL_WET for the squares in which the current is interpolated without meeting land or a closed face."""
        if not self._grid.staggered:
            return self.corners
        u, v = self.faces & ALL_WET, self.faces >> 4
        return self.corners & u & np.roll(u, -1) & v & np.roll(v, -(self.box.columns + 1))

    @cached_property
    def sizes(self) -> Float32s:
        """Lanes: a square's width in m on its first row, the gain to its second; its height, and that gain."""
        width, height = (np.maximum(edge, 1e-3) for edge in self._geometry.edges(self._rows, self._columns))
        return self._lanes(np.stack([width[:-1], np.diff(width, axis=0), height[:, :-1], np.diff(height)], axis=-1))

    @cached_property
    def axes(self) -> Float32s:
        """Lanes: east and north of the x axis, then of the y axis. Empty where x is east and y is north."""
        if isinstance(self._geometry, Rectilinear):
            return np.zeros(0, np.float32)
        return self._lanes(self._geometry.axes(self._rows, self._columns))

    @cached_property
    def zenith(self) -> Float32s:
        return self._lanes(self._geometry.zenith(self._rows, self._columns))

    def read(self, name: str, field: Field, index: int) -> Record:
        wet = self._open_faces[name] if self._grid.staggered and name in ("u", "v") else self.wet
        return Record(self._across_seam(lambda window: field.read(index, window)), wet)


def _corner_bits(wet: Bools, turned: bool = False) -> Bytes:
    """`turned` is for a transposed mask: the bits then follow that order, and the nodes the usual one."""
    flags = np.pad(wet, ((0, 1), (0, 1))).astype(np.uint8)
    bits = flags[:-1, :-1] | flags[:-1, 1:] << 1 | flags[1:, :-1] << 2 | flags[1:, 1:] << 3
    return (bits.T if turned else bits).ravel().astype(np.uint8)
