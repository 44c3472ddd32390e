"""Records that wait for the rest of their block: in memory while they are few, and then in a file for each block."""

import zlib
from collections import defaultdict
from pathlib import Path

import numpy as np

from drifter.errors import InputError
from drifter.numerics.arrays import Float64s


class RecordLog:
    """Records are columns, whose first row is the particle's number. In a file each record's numbers lie together."""

    def __init__(self, folder: Path, name: str, rows: int, block: int) -> None:
        self._folder, self._name, self._rows, self._block = folder, name, rows, block
        self._new: list[Float64s] = []
        self._held: dict[int, list[Float64s]] = defaultdict(list)
        self.lengths: dict[int, int] = {}
        """The records in each block's file. Any beyond them were written after the checkpoint, and do not count."""
        self.checksums: dict[int, int] = {}
        """The CRC-32 of those records."""
        self.bytes_held = 0

    def path(self, block: int) -> Path:
        return self._folder / f"{self._name}-{block}.bin"

    def add(self, records: Float64s) -> None:
        self._new.append(records)
        self.bytes_held += records.nbytes

    def sort(self) -> None:
        """Hand the new records to their blocks."""
        while self._new:
            batch, size = [], 0
            while self._new and size < 2**16:
                batch.append(self._new.pop())
                size += batch[-1].shape[1]
            records = np.concatenate(batch, axis=1) if len(batch) > 1 else batch[0]
            blocks = records[0].astype(np.int64) // self._block
            first = int(blocks.min())
            counts = np.bincount(blocks - first)
            order = np.argsort((blocks - first).astype(np.min_scalar_type(len(counts))), kind="stable")
            stops = np.cumsum(counts)
            for n in np.flatnonzero(counts).tolist():
                self._held[first + n].append(records.take(order[stops[n] - counts[n] : stops[n]], axis=1))

    def spill(self) -> list[Path]:
        self.sort()
        for block, parts in self._held.items():
            records, length = np.concatenate(parts, axis=1), self.lengths.get(block, 0)
            with self.path(block).open("r+b" if length else "wb") as file:
                file.seek(length * self._rows * 8)
                file.write(data := records.T.astype("<f8", order="C").data)
            self.checksums[block] = zlib.crc32(data, self.checksums.get(block, 0))
            self.lengths[block] = length + records.shape[1]
        written = [self.path(block) for block in self._held]
        self._held.clear()
        self.bytes_held = 0
        return written

    def take(self, block: int) -> tuple[list[Float64s], int]:
        """Give up a sorted block: its records in memory, and how many more its file has."""
        parts = self._held.pop(block, [])
        self.bytes_held -= sum(part.nbytes for part in parts)
        self.checksums.pop(block, None)
        return parts, self.lengths.pop(block, 0)

    def read(self, block: int, parts: list[Float64s], length: int) -> Float64s:
        if length:
            parts = [np.fromfile(self.path(block), "<f8", length * self._rows).reshape(-1, self._rows).T, *parts]
        return np.concatenate(parts, axis=1)

    def restore(self, lengths: dict[int, int], checksums: dict[int, int]) -> None:
        """The first release kept no `checksums`."""
        remedy = "Start the run again with `overwrite=True`."
        for block, length in lengths.items():
            path, size = self.path(block), length * self._rows * 8
            if not path.is_file() or path.stat().st_size < size:
                raise InputError(f"{path} is missing or cut short", remedy)
            found = self.checksums[block] = zlib.crc32(np.fromfile(path, np.uint8, size).data)
            if checksums.get(block, found) != found:
                raise InputError(f"{path} is damaged", remedy)
        self.lengths = lengths
