"""How the variants of one year share the decoding of its ocean.

In one process they drift side by side, and share the chunks in memory. Those on different workers, or too many for
the memory, share a cache on disk.
"""

import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from drifter.numerics.machine import free_memory
from drifter.ocean.files.catalogue import ReadOptions
from drifter.store.names import CHECKPOINT
from drifter.store.ownership import remove_scratch
from drifter.study.limits import free_disk
from drifter.study.preflight import MOST_SIDE_BY_SIDE, PlannedDrift


def side_by_side(drifts: Sequence[PlannedDrift]) -> list[list[PlannedDrift]]:
    """Drifts in the order of their years, in groups that fit in half of the free memory."""
    groups: list[list[PlannedDrift]] = []
    room = free_memory() / 2
    for drift in drifts:
        last = groups[-1] if groups else []
        alike = last and last[0].member.year == drift.member.year and not drift.member.scenario.ocean.builtin
        if alike and len(last) < MOST_SIDE_BY_SIDE and sum(sum(one.memory) for one in (*last, drift)) <= room:
            last.append(drift)
        else:
            groups.append([drift])
    return groups


class SharedCache:
    """For a year with several groups, if the scenario names no cache: a folder that goes when the year is done."""

    def __init__(self, groups: Sequence[Sequence[PlannedDrift]], work: Path, disk_needed: float) -> None:
        self._work, self._began = work, time.time()
        self._left = Counter(drift.member.year for group in groups for drift in group)
        has_room = disk_needed < free_disk(work) / 2  # a cache may take the other half
        groups_in = Counter(group[0].member.year for group in groups)
        self._shared = {year for year, count in groups_in.items() if count > 1 and has_room}

    def _folder(self, year: int) -> Path:
        return self._work / CHECKPOINT / f"ocean-{year}"

    def reading(self, drift: PlannedDrift) -> ReadOptions:
        year = drift.member.year
        return ReadOptions(self._folder(year) if year in self._shared else None, self._began)

    def finished(self, drift: PlannedDrift) -> None:
        self._left[year := drift.member.year] -= 1
        if not self._left[year]:
            remove_scratch(self._work, self._folder(year).relative_to(self._work).as_posix())
