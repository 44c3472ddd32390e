"""What every reader gives the engine.

Past this point there are no packed integers, fill values, units, depth signs or reversed vertical axes. Depth is in
metres below the surface, levels run from the surface down, and time is in seconds since 1970 in the ocean's calendar.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from drifter.ocean.files.meter import Meter
from drifter.ocean.mesh.model import Mesh, MeshLevels
from drifter.physics.calendar import Calendar

if TYPE_CHECKING:
    from drifter.ocean.files.usage import Usage

ALL_LEVELS = slice(0, None)


class Window(NamedTuple):
    """A block of a structured grid's cells. The rows and columns have a start and a stop inside the grid."""

    rows: slice
    columns: slice
    levels: slice = ALL_LEVELS
    """Counted from the surface. They have a start, and mean nothing to what has no levels."""

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows.stop - self.rows.start, self.columns.stop - self.columns.start

    @property
    def surface(self) -> "Window":
        return Window(self.rows, self.columns, slice(0, 1))

    @property
    def from_surface(self) -> "Window":
        return Window(self.rows, self.columns, slice(0, self.levels.stop))


@dataclass(frozen=True, eq=False)
class Levels:
    """Where a field's levels lie: `offset + share * floor` metres down, increasing with the level.

    Fixed depths have no share and no critical depth. Terrain-following levels are also stretched by
    `(floor + elevation) / (floor + critical_depth)`, which covers both ROMS transforms.
    """

    offset: NDArray[np.float64]
    share: NDArray[np.float64]
    critical_depth: float | None = None

    def depths(self, floor: NDArray[np.floating]) -> NDArray[np.floating]:
        """With the surface at rest, as (levels, floors), in the floor's precision."""
        depths = self.offset.astype(floor.dtype)[:, None] + self.share.astype(floor.dtype)[:, None] * floor
        return depths if self.critical_depth is None else depths * (floor / (floor + float(self.critical_depth)))


@dataclass(frozen=True, eq=False)
class StructuredGrid:
    """Cells in rows and columns. The centre of cell (j, i) is at x = i, y = j, and its faces are half a cell away."""

    lon: NDArray[np.float64]
    """Degrees at cell centres: (columns,) and increasing without a jump, or (rows, columns) in any convention."""
    lat: NDArray[np.float64]
    """Degrees at cell centres: (rows,) and increasing, or (rows, columns)."""
    floor: Callable[[Window], NDArray[np.float32]]
    """Depth of the sea floor in m at rest: NaN on land, infinite at sea where the files do not give it."""
    staggered: bool = False
    """A C-grid: `u` has a column more than the window and `v` a row more, with face i before centre i."""
    periodic: bool = False
    """The first column follows the last. No column is repeated."""

    @property
    def shape(self) -> tuple[int, int]:
        return (self.lat.shape[0], self.lon.shape[-1])

    @property
    def whole(self) -> Window:
        return Window(slice(0, self.shape[0]), slice(0, self.shape[1]))


class Records(NamedTuple):
    """The records of a field that span a period: at least two, at increasing whole seconds."""

    times: NDArray[np.float64]
    indices: NDArray[np.int64]


class Field(ABC):
    """One quantity on the ocean's grid, read a record at a time.

    `u` and `v` are in m/s along the grid's x and y axes, and zero on closed faces of a C-grid. `w` is in m/s,
    positive up. Every other vector is east and north, at cell centres.
    """

    levels: Levels | MeshLevels | None
    """None for a field with no vertical axis. Fields on the same levels share one object."""
    units: str
    costly_calls: bool = False
    """Each call of `read` may do the work of a whole record, so a few large windows are best."""

    @property
    def level_count(self) -> int:
        if self.levels is None:
            return 1
        return len(self.levels.offset if isinstance(self.levels, Levels) else self.levels.shares)

    @abstractmethod
    def records(self, start: float, end: float) -> Records:
        """The records from the last one at or before `start` to the first at or after `end`.

        A steady field gives the same index at both ends, and a climatology repeats its indices.
        Raises InputError if the period is not covered or has a gap.
        """

    @abstractmethod
    def span(self) -> tuple[float, float]:
        """The first and last time covered; infinite for a steady or repeating field."""

    @abstractmethod
    def read(self, index: int, window: Window) -> NDArray[np.float32]:
        """One record as (levels, rows, columns), with one level if there is no vertical axis.

        The top level is finite wherever there is sea. NaN further down means "as the level above", even if that is
        above the window. Values on land mean nothing. A cell's value does not depend on the window it is read through.
        Any number of threads may read at once.
        """


@dataclass(frozen=True, eq=False)
class Ocean:
    """A grid and the fields on it."""

    grid: StructuredGrid | Mesh
    fields: Mapping[str, Field]
    """By drifter's name where one was recognised, and every other usable variable by its name in the files."""
    calendar: Calendar
    source: str
    """How messages refer to it, such as "forcing/*.nc"."""
    convention: str
    constants: Mapping[str, float] = field(default_factory=dict)
    """Values that the user gave in place of fields."""
    assumptions: list[str] = field(default_factory=list)
    """Whole sentences, for `inspect`, the summary and the report. Reading may add to them."""
    files: tuple[str, ...] = ()
    idealised: bool = False
    close: Callable[[], None] = lambda: None
    meter: Meter = field(default_factory=Meter)
    usage: "Callable[[float, float], Usage] | None" = None
    """From a drift's first and last time, to what it needs of `files`."""
