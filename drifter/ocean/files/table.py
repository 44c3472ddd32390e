"""The decoded chunks that are in use, so that each is decoded once however many windows and threads want it."""

import math
import threading
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np
import psutil

from drifter.numerics import threads
from drifter.ocean.files.chunks import Chunks, Place
from drifter.ocean.files.copies import ENTRY, ONE_LINE, PLAIN, SCRATCH, SHUFFLED, Tiling
from drifter.ocean.files.descriptors import pread_address
from drifter.ocean.files.meter import Meter

RECORDS_HELD = 3
SHARE_OF_MEMORY = 0.25  # of what was free at the start


class Piece(NamedTuple):
    """A chunk as `gather` takes it."""

    entry: bytes
    owner: object
    """What must live for as long as `entry` is used."""
    memory: int = 0


class _Scratch(threading.local):
    memory = np.empty(0, np.uint8)


class Layout:
    """A variable's chunks in the terms of compiled code."""

    _scratch = _Scratch()

    def __init__(self, chunks: Chunks, time: int | None) -> None:
        """`time` is the axis of time."""
        self.chunks, self.time = chunks, time
        self.records = 1 if time is None else min(chunks.chunk[time], chunks.shape[time])
        shape, item = (1, *chunks.chunk), chunks.dtype.itemsize
        self.tiling = Tiling.of(math.prod(shape[:-1]), shape[-1] * item)
        self.numbers = np.array([pread_address(), item, *self.tiling, *shape], np.int64)

    def scratch(self, in_tiles: bool) -> np.ndarray:
        if self._scratch.memory.size < (size := max(SCRATCH, self.tiling.band_size * in_tiles)):
            self._scratch.memory = np.empty(size, np.uint8)
        return self._scratch.memory

    def unwritten(self) -> Piece:
        line = np.full(self.chunks.chunk[-1], self.chunks.fill(), self.chunks.dtype)
        return Piece(ENTRY.pack(ONE_LINE, line.ctypes.data, 0, 0), line, line.nbytes)


class Slab:
    """The chunks of one variable and file that span the same records."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.memory = layout, 0
        self.pieces: dict[Place, Piece] = {}
        self.tasks: dict[Place, threads.Task[Piece]] = {}


class Table:
    def __init__(self, meter: Meter) -> None:
        self.meter, self.most = meter, SHARE_OF_MEMORY * psutil.virtual_memory().available
        self._lock = threading.Lock()
        self._slabs: WeakValueDictionary[tuple[str, int], Slab] = WeakValueDictionary()
        """Oldest first. A slab lasts while one of the next two holds it."""
        self._records: dict[str, dict[int, Slab]] = {}
        self._static: dict[Slab, int] = {}
        """With the turn in which each was last asked for."""
        self._turns: Counter[str] = Counter()
        self._turn = 0
        """The most records that any one variable has gone through."""

    def slab(self, name: str, index: int | None, layout: Layout, number: int) -> Slab:
        """That of record `index` of the variable `name`, being its file's `number`th. No index marks a static one."""
        if index is not None and (slab := self._records.get(name, {}).get(index)):
            return slab
        layout.chunks.file.check()
        with self._lock:
            key = layout.chunks.label, number
            slab = self._slabs.get(key) or self._slabs.setdefault(key, Slab(layout))
            if index is None:
                self._static[slab] = self._turn
            elif index not in (held := self._records.setdefault(name, {})):
                if len(held) >= RECORDS_HELD:
                    del held[max(held, key=lambda other: abs(other - index))]
                held[index] = slab
                self._turns[name] += 1
                self._turn = max(self._turn, self._turns[name])
                self._static = {one: turn for one, turn in self._static.items() if self._turn - turn < RECORDS_HELD}
        return slab

    def pieces(self, slab: Slab, places: Sequence[Place]) -> list[Piece]:
        try:
            return [slab.pieces[place] for place in places]
        except KeyError:
            pass
        with self._lock:
            found = {place: slab.pieces[place] for place in places if place in slab.pieces}
            tasks = {place: self._task(slab, place) for place in places if place not in found}
        found.update(zip(tasks, threads.results(list(tasks.values())), strict=True))
        return [found[place] for place in places]

    def _task(self, slab: Slab, place: Place) -> threads.Task[Piece]:
        if place not in slab.tasks:
            slab.tasks[place] = threads.subtask(partial(self._load, slab, place))
        return slab.tasks[place]

    def _load(self, slab: Slab, place: Place) -> Piece:
        piece = self._decode(slab.layout, place)
        with self._lock:
            slab.pieces[place] = piece
            slab.memory += piece.memory
            del slab.tasks[place]
            self._keep_within_bound()
        return piece

    def _decode(self, layout: Layout, place: Place) -> Piece:
        chunks = layout.chunks
        if not (decoded := chunks.decode(place)):
            return layout.unwritten()
        data = np.frombuffer(decoded.data, np.uint8)
        if data.size != chunks.size:
            raise chunks.damaged(f"a chunk has {data.size:,} bytes instead of {chunks.size:,}")
        self.meter.add(read=decoded.read, records=layout.records, decoded=data.size)
        kind = SHUFFLED if decoded.shuffled and chunks.dtype.itemsize > 1 else PLAIN
        return Piece(ENTRY.pack(kind, data.ctypes.data, 0, 0), data, data.size)

    @property
    def memory(self) -> int:
        return sum(slab.memory for slab in self._slabs.values())

    def _keep_within_bound(self) -> None:
        excess = self.memory - self.most
        for slab in self._slabs.values() if excess > 0 else ():
            while excess > 0 and slab.memory:
                freed = slab.pieces.pop(next(iter(slab.pieces))).memory
                slab.memory, excess = slab.memory - freed, excess - freed

    def close(self) -> None:
        with self._lock:
            self._records.clear()
            self._static.clear()
