"""A run's trajectories, read a block of particles at a time."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cftime
import numpy as np
import zarr
from numpy.typing import NDArray
from zarr.storage import LocalStore

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.physics.calendar import TIME_UNITS, Calendar
from drifter.physics.earth import DAY
from drifter.store.damage import damaged, trajectory_faults
from drifter.store.names import FATES, TRAJECTORIES
from drifter.store.record import Checksum, read_record
from drifter.store.summary import replaced, written_at

DRIFTING, SETTLED, DEAD, LEFT_DOMAIN, STRANDED = range(len(FATES))
BLOCK_VALUES = 500_000  # of one variable, unless a chunk of the store is larger


class PinnedStore(LocalStore):
    """Gives only the chunks of the trajectories that were opened, and as they were written, however late it is read.

    Zarr itself would take a missing chunk for fill values.
    """

    def __init__(self, folder: Path, written: int | None) -> None:
        super().__init__(folder / TRAJECTORIES, read_only=True)
        self._written = written
        record = read_record(folder)
        self._checksums = record.files if record else {}
        self._refuse_replaced()
        if not self.root.exists():
            raise damaged(folder, {TRAJECTORIES: "is missing"})
        if record and record.drift_by_name and (faults := trajectory_faults(folder)):
            raise damaged(folder, faults)

    def _refuse_replaced(self) -> None:
        if written_at(self.root.parent) != self._written:
            raise replaced(self.root.parent)

    async def get(self, key: str, prototype: Any = None, byte_range: Any = None) -> Any:
        chunk = await super().get(key, prototype, byte_range)
        self._refuse_replaced()
        if checksum := self._checksums.get(name := f"{TRAJECTORIES}/{key}"):
            if chunk is None:
                raise damaged(self.root.parent, {name: "is missing"})
            if byte_range is None and Checksum.of_bytes(chunk.to_bytes()) != checksum:
                raise damaged(self.root.parent, {name: "has changed"})
        return chunk


class Trajectories:
    def __init__(self, folder: Path) -> None:
        self.path = folder / TRAJECTORIES
        try:
            group = zarr.open_group(PinnedStore(folder, written_at(folder)), mode="r", zarr_format=2)
            self._arrays: dict[str, Any] = dict(group.arrays())
            self.sources = _listed(group.attrs["sources"])
            self.exposure = [name for name in _listed(group.attrs.get("exposure", [])) if name in self]
            self.size: int = self._arrays["lon"].shape[0]
            self.ages: Float64s = np.asarray(self._arrays["age"][:], float) * DAY  # s
            time = self._arrays["time"].attrs
        except InputError:
            raise
        except (OSError, KeyError, ValueError):
            raise self._damaged() from None
        self.calendar = Calendar(time.get("calendar", "standard"))
        origin_and_next = cftime.num2date([0, 1], time["units"], self.calendar.name)
        self._origin, after = cftime.date2num(origin_and_next, TIME_UNITS, self.calendar.name)
        self._unit = after - self._origin

    def __contains__(self, name: str) -> bool:
        return name in self._arrays

    def units(self, name: str) -> str:
        return str(self._arrays[name].attrs.get("units", ""))

    def blocks(self) -> Iterator[slice]:
        """Whole chunks, so that none is unpacked twice."""
        chunk = self._arrays["lon"].chunks[0]
        rows = chunk * max(1, BLOCK_VALUES // (chunk * len(self.ages)))
        return (slice(start, min(start + rows, self.size)) for start in range(0, self.size, rows))

    def read(self, name: str, rows: slice = slice(None)) -> NDArray[Any]:
        try:
            return self._arrays[name][rows]
        except InputError:
            raise
        except (KeyError, ValueError, RuntimeError):
            raise self._damaged() from None

    def release_times(self, rows: slice) -> Float64s:
        """Seconds since 1970 in the run's calendar."""
        return self._origin + self._unit * self.read("time", rows)[:, 0].astype(float)

    def end_times(self, rows: slice) -> Float64s:
        return self._origin + self._unit * self.read("end_time", rows).astype(float)

    def goes_backward(self) -> bool:
        rows = next(self.blocks())
        return bool((self.end_times(rows) < self.release_times(rows)).any())

    def first_year(self) -> int:
        return self.calendar.date(min(self.release_times(rows).min() for rows in self.blocks())).year

    def _damaged(self) -> InputError:
        return damaged(self.path.parent, {TRAJECTORIES: "is missing or damaged"})


def _listed(names: Any) -> list[str]:
    return names.split() if isinstance(names, str) else [str(name) for name in names]
