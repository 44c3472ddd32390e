"""Where the variants of one year keep what they decode, if the scenario names no cache."""

import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from drifter.ocean.files.catalogue import Reading
from drifter.store.folder import remove
from drifter.store.names import CHECKPOINT
from drifter.study.limits import free_disk
from drifter.study.preflight import PlannedDrift


class SharedCache:
    """A folder for each year among the checkpoints, which goes when that year's last member has finished."""

    def __init__(self, drifts: Sequence[PlannedDrift], work: Path, disk_needed: float) -> None:
        self._work, self._began, self._left = work, time.time(), Counter(drift.member.year for drift in drifts)
        has_room = disk_needed < free_disk(work) / 2  # a cache may take the other half
        self._shared = {year for year, count in self._left.items() if count > 1 and has_room}

    def _folder(self, year: int) -> Path:
        return self._work / CHECKPOINT / f"ocean-{year}"

    def reading(self, drift: PlannedDrift) -> Reading:
        year = drift.member.year
        return Reading(self._folder(year) if year in self._shared else None, self._began)

    def finished(self, drift: PlannedDrift) -> None:
        self._left[year := drift.member.year] -= 1
        if not self._left[year]:
            remove(self._folder(year))
