"""Gathers a share's records, and writes each block when its last particle has ended."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from drifter.engine.output.record_log import RecordLog
from drifter.engine.output.records import Leg
from drifter.engine.output.trajectory_layout import TrajectoryLayout
from drifter.numerics import threads
from drifter.store.atomic import wait_for_disk
from drifter.store.names import FATES

MOST_HELD = 64 * 2**20  # bytes of records in memory


class Recorder:
    def __init__(self, layout: TrajectoryLayout, store: Path, folder: Path) -> None:
        self._layout, self._store = layout, store
        self._observations = RecordLog(folder, "observations", 2 + len(layout.by_observation), layout.block)
        self._ends = RecordLog(folder, "ends", 1 + len(layout.by_end), layout.block)
        self._ended: Counter[int] = Counter()
        self._unsynced: set[Path] = set()
        self._spent: list[Path] = []
        self.tally: Counter[str] = Counter()
        """Steps, long moves, fates, particles that never moved, and those with each final variable above 0."""

    @property
    def bytes_held(self) -> int:
        return self._observations.bytes_held + self._ends.bytes_held

    @property
    def ended(self) -> int:
        return self._ended.total() + sum(self.tally[fate] for fate in FATES)

    def add(self, legs: Iterable[Leg]) -> None:
        touched: set[int] = set()
        for leg in legs:
            self.tally.update(particle_steps=leg.particle_steps, long_moves=leg.long_moves)
            for records in leg.observations:
                self._observations.add(records)
            for records in leg.ends:
                self._ends.add(records)
                blocks = records[0].astype(np.int64) // self._layout.block
                ended = {
                    n: int(count)
                    for n, count in enumerate(np.bincount(blocks - blocks.min()), int(blocks.min()))
                    if count
                }
                self._ended.update(ended)
                touched.update(ended)
            leg.observations, leg.ends = [], []
        if whole := [b for b in touched if self._ended[b] == len(self._layout.particles_of(range(b, b + 1)))]:
            self._finish(whole)
        if self.bytes_held > MOST_HELD:
            self._spill()

    def _finish(self, blocks: list[int]) -> None:
        logs = self._observations, self._ends
        threads.current().map(RecordLog.sort, logs)
        taken = {block: [log.take(block) for log in logs] for block in blocks}

        def write(block: int) -> tuple[list[Path], Counter[str]]:
            observations, ends = (log.read(block, *kept) for log, kept in zip(logs, taken.pop(block), strict=True))
            arrays = self._layout.assemble(block, observations, ends)
            return self._layout.write(self._store, block, arrays), self._count(arrays)

        for block, (paths, tally) in zip(blocks, threads.current().map(write, blocks), strict=True):
            self.tally.update(tally)
            self._unsynced.update(paths)
            self._spent += [log.path(block) for log in logs]
            del self._ended[block]

    def _count(self, arrays: dict[str, Any]) -> Counter[str]:
        tally = Counter(dict(zip(FATES, np.bincount(arrays["fate"], minlength=len(FATES)).tolist(), strict=True)))
        still = (arrays["lon"][:, 0] == arrays["end_lon"]) & (arrays["lat"][:, 0] == arrays["end_lat"])
        tally["unmoved"] = int(still.sum())
        for name in self._layout.by_end:
            if name != "fate" and not name.startswith("end_"):
                tally[f"with {name}"] = int((arrays[name] > 0).sum())
        return tally

    def _spill(self) -> None:
        self._unsynced.update(self._observations.spill(), self._ends.spill())

    def save(self) -> dict[str, Any]:
        """Put everything on disk, and return what a checkpoint must keep."""
        self._spill()
        wait_for_disk(self._unsynced)
        self._unsynced.clear()
        saved = {"observations": self._observations.lengths, "ends": self._ends.lengths, "tally": self.tally}
        return saved | {"observations_crc": self._observations.checksums, "ends_crc": self._ends.checksums}

    def forget_spent(self) -> None:
        """Remove the logs of written blocks, which the checkpoint before the one just saved still needed."""
        while self._spent:
            self._spent.pop().unlink(missing_ok=True)

    def restore(self, saved: dict[str, Any]) -> None:
        for log, name in ((self._observations, "observations"), (self._ends, "ends")):
            by_block = (saved[name], saved.get(f"{name}_crc", {}))
            log.restore(*({int(block): value for block, value in one.items()} for one in by_block))
        self._ended, self.tally = Counter(self._ends.lengths), Counter(saved["tally"])
