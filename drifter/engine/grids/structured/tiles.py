"""The tiles of a structured grid that are held: their coast, floor and cell sizes, laid out for the compiled loops.

Each tile has a slot of SIDE × SIDE nodes, which number centres and faces alike. Slot 0 stays empty.
"""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from drifter.engine.grids.structured.geometry import Geometry
from drifter.engine.grids.structured.tile_index import NODES, SIDE, SQUARES
from drifter.engine.grids.structured.windows import rectangles
from drifter.numerics.arrays import Bools, Bytes, Float32s, Int64s
from drifter.ocean.model import StructuredGrid, Window
from drifter.ocean.structured.placement import Placement

BOTTOMLESS = 1e6  # m; stands for an unknown floor, since infinity cannot be interpolated
ALL_WET = 15
_VALUES_A_CALL = 80_000, 2_000_000  # that take as long to read as a call does by itself: usually, and if that is costly
_VALUES_A_WINDOW = 1_000_000, 16_000_000  # likewise; a small window stays in the processor's cache
_TILES_AT_ONCE = 64


class Coast(NamedTuple):
    """Arrays by node."""

    wet: Bools
    open_u: Bools
    open_v: Bools
    corners: Bytes
    """For the square that starts at each node, which corners are sea: bits (0,0), (0,1), (1,0), (1,1)."""
    faces: Bytes
    """As `corners`, for a C-grid's open faces: of u in the low four bits and of v in the high four."""
    waters: Bytes
    """ALL_WET for the squares in which the current is interpolated without meeting land or a closed face."""
    surface: Float32s
    """Lanes: floor depth, then the elevation in the earlier and the later record."""


class Tiles:
    def __init__(self, grid: StructuredGrid, geometry: Geometry, slots: int) -> None:
        self._grid, self._geometry, self.shape = grid, geometry, tile_counts(grid)
        self._slot_of, self._tile_in = np.zeros(self.shape, np.int32).ravel(), np.zeros(slots, np.int64)
        self.staggered, self.turned, self.slots_taken = grid.staggered, geometry.turned, 1
        self.in_use, self.first_node = np.zeros(slots, bool), self._slot_of.copy()
        masks, bits = np.zeros((3, slots * NODES), bool), np.zeros((3, slots * NODES), np.uint8)
        self.coast = Coast._make([*masks, *bits, np.zeros(4 * slots * NODES, np.float32)])
        self._lanes: dict[str, tuple[Float32s, int]] = {}
        self._groups: dict[tuple[bytes, int, bool], list[tuple[Window, Int64s]]] = {}
        self._lock = threading.Lock()

    def use(self, wanted: Bools) -> bool:
        """Hold these tiles and no others, if there are slots for them. A tile keeps the slot that it once had."""
        new = np.flatnonzero(wanted & (self._slot_of == 0))
        if self.slots_taken + new.size > self.in_use.size:
            return False
        if new.size:
            slots, fresh = np.arange(self.slots_taken, self.slots_taken + new.size), np.zeros_like(self.in_use)
            self._slot_of[new], self._tile_in[slots], fresh[slots] = slots, new, True
            self.slots_taken += new.size
            for window, places in self._grouped(fresh, 2, _TILES_AT_ONCE):
                self._add_coast(window, places)
            for name in list(self._lanes):  # a recorded step does not ask for them again
                self.lanes(name)
        self.in_use[:] = False
        self.in_use[self._slot_of[wanted]] = True
        self.first_node[:] = self._slot_of * wanted * NODES
        return True

    def wet(self, name: str) -> Bools:
        on_faces = {"u": self.coast.open_u, "v": self.coast.open_v} if self._grid.staggered else {}
        return on_faces.get(name, self.coast.wet).reshape(-1, SIDE, SIDE)

    def size(self, name: str, window: Window) -> tuple[int, int]:
        face = name if self._grid.staggered else ""
        return window.shape[0] + (face == "v"), window.shape[1] + (face == "u")

    def groups(self, slots: Bools, levels: int, costly_calls: bool) -> list[tuple[Window, Int64s]]:
        if not slots.any():
            return []
        if (key := (slots.tobytes(), levels, costly_calls)) not in self._groups:
            if len(self._groups) > 32:
                self._groups.clear()
            sizes = (values[costly_calls] // (levels * NODES) for values in (_VALUES_A_CALL, _VALUES_A_WINDOW))
            self._groups[key] = self._grouped(slots, *sizes)
        return self._groups[key]

    def _grouped(self, slots: Bools, slack: int, most: int) -> list[tuple[Window, Int64s]]:
        wanted, groups = slots[self._slot_of].reshape(self.shape), []
        rows, columns = self._grid.shape[0], self._grid.shape[1] + self._grid.periodic
        for south, north, west, east in rectangles(wanted, slack, most):
            j, i = np.nonzero(wanted[south:north, west:east])
            places = self._slot_of.reshape(self.shape)[south + j, west + i], j * SQUARES, i * SQUARES
            window = Window(
                slice(south * SQUARES, min(north * SQUARES + 2, rows)),
                slice(west * SQUARES, min(east * SQUARES + 2, columns)),
            )
            groups.append((window, np.stack(places, axis=1).astype(np.int64)))
        return groups

    def read(self, name: str, read: Callable[[Window], Float32s], window: Window) -> Float32s:
        """A periodic grid has its first column again after the last."""
        start, stop = window.columns.start, self._grid.shape[1]
        if window.columns.stop <= stop:
            return read(window)
        first, rest = (read(window._replace(columns=part)) for part in (slice(start, stop), slice(0, 1)))
        return np.concatenate([first[..., : stop - start], rest], axis=-1)

    def _cells(self, first_rows: Int64s, first_columns: Int64s, count: int) -> tuple[Int64s, Int64s]:
        """So many rows and columns on from each of these: round a periodic grid, and otherwise held at its edges."""
        (height, width), steps = self._grid.shape, np.arange(count)
        rows, columns = first_rows[:, None] + steps, first_columns[:, None] + steps
        return rows.clip(0, height - 1), columns % width if self._grid.periodic else columns.clip(0, width - 1)

    def _add_coast(self, window: Window, places: Int64s) -> None:
        slots, j, i = places.T
        (height, width), south, west = self._grid.shape, window.rows.start, window.columns.start
        around = self._cells(np.array([south - 1]), np.array([west - 1]), max(j.max(), i.max()) + SIDE + 1)
        rows, columns = around[0][0, : j.max() + SIDE + 1], around[1][0, : i.max() + SIDE + 1]
        floor = floor_at(self._grid, rows, columns)
        floor = np.lib.stride_tricks.sliding_window_view(floor, (SIDE + 1, SIDE + 1))[j, i]  # from the cell before
        beyond_y = (south + j[:, None] + np.arange(SIDE) - height)[:, :, None]
        beyond_x = (west + i[:, None] + np.arange(SIDE) - width - self._grid.periodic)[:, None, :]
        sea = floor > 0
        wet = sea[:, 1:, 1:] & (beyond_y < 0) & (beyond_x < 0)
        open_u = sea[:, 1:, 1:] & sea[:, 1:, :-1] & (beyond_y < 0) & (beyond_x <= 0)
        open_v = sea[:, 1:, 1:] & sea[:, :-1, 1:] & (beyond_y <= 0) & (beyond_x < 0)
        corners, u, v = _corner_bits(wet), _corner_bits(open_u), _corner_bits(open_v.mT).mT
        waters = corners & u & np.roll(u, -1, 2) & v & np.roll(v, -1, 1) if self._grid.staggered else corners
        for held, values in zip(self.coast[:-1], (wet, open_u, open_v, corners, u | v << 4, waters), strict=True):
            held.reshape(-1, SIDE, SIDE)[slots] = values
        depths = np.where(wet, np.minimum(floor[:, 1:, 1:], BOTTOMLESS), 0)
        self.coast.surface.reshape(-1, SIDE, SIDE, 4)[slots, ..., 0] = depths

    def lanes(self, name: str) -> Float32s:
        """Four values by node from the geometry's method of this name, worked out when they are first wanted."""
        with self._lock:
            values, done = self._lanes.get(name) or (np.zeros_like(self.coast.surface), 1)
            for first in range(done, self.slots_taken, _TILES_AT_ONCE):
                slots = slice(first, min(first + _TILES_AT_ONCE, self.slots_taken))
                rows, columns = np.divmod(self._tile_in[slots], self.shape[1])
                found = getattr(self._geometry, name)(*self._cells(rows * SQUARES - 1, columns * SQUARES - 1, SIDE + 1))
                values.reshape(-1, SIDE, SIDE, 4)[slots, :-1, :-1, : found.shape[-1]] = np.nan_to_num(found)
            self._lanes[name] = values, self.slots_taken
        return values


def tile_counts(grid: StructuredGrid) -> tuple[int, int]:
    """Rows and columns of tiles."""
    return -((1 - grid.shape[0]) // SQUARES), -((1 - grid.periodic - grid.shape[1]) // SQUARES)


def floor_at(grid: StructuredGrid, rows: Int64s, columns: Int64s) -> Float32s:
    """For runs of rows and of columns, which may repeat at an edge or cross the seam."""
    everything = Window(slice(0, rows.size), slice(0, columns.size))
    placement = Placement("y", "x", rows, columns)
    return placement.read(lambda _, at: grid.floor(Window(at["y"], at["x"])), everything)  # type: ignore[arg-type]


def _corner_bits(wet: Bools) -> Bytes:
    flags = np.pad(wet, ((0, 0), (0, 1), (0, 1))).astype(np.uint8)
    return (flags[:, :-1, :-1] | flags[:, :-1, 1:] << 1 | flags[:, 1:, :-1] << 2 | flags[:, 1:, 1:] << 3).view(np.uint8)
