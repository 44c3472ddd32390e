"""The decoded chunks that are in use, so that each is decoded once however many windows and threads want it."""

import math
import threading
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from drifter.numerics import threads
from drifter.numerics.machine import free_memory
from drifter.ocean.files.cache import Cache, CacheFile, Spill
from drifter.ocean.files.chunks import ChunkPlace, Chunks, SharedChunks
from drifter.ocean.files.descriptors import Descriptor, pread_address
from drifter.ocean.files.gather import ENTRY, IN_TILES, ONE_LINE, PLAIN, SCRATCH, SHUFFLED, CacheTiling, cut_into_tiles
from drifter.ocean.files.meter import Meter

RECORDS_HELD = 3
SHARE_OF_MEMORY = 0.25  # of what was free at the start
SPILLED_FROM = 128e6  # bytes held, from which a chunk that spans several records is kept on disk instead


class HeldChunk(NamedTuple):
    """A chunk as `gather` takes it."""

    entry: bytes
    owner: object
    """What must live for as long as `entry` is used."""
    memory: int = 0


class _Scratch(threading.local):
    memory = np.empty(0, np.uint8)


class ChunkLayout:
    """A variable's chunks in the terms of compiled code."""

    _scratch = _Scratch()

    def __init__(self, chunks: Chunks, time: int | None) -> None:
        """`time` is the axis of time."""
        self.chunks, self.time = chunks, time
        self.records = 1 if time is None else min(chunks.chunk[time], chunks.shape[time])
        shape, item = (1, *chunks.chunk), chunks.dtype.itemsize
        self.tiling = CacheTiling.of(math.prod(shape[:-1]), shape[-1] * item)
        self.numbers = np.array([pread_address(), item, *self.tiling, *shape], np.int64)

    def scratch(self) -> np.ndarray:
        if self._scratch.memory.size < (size := max(SCRATCH, self.tiling.band_size)):
            self._scratch.memory = np.empty(size, np.uint8)
        return self._scratch.memory

    def unwritten(self) -> HeldChunk:
        line = np.full(self.chunks.chunk[-1], self.chunks.fill(), self.chunks.dtype)
        return HeldChunk(ENTRY.pack(ONE_LINE, line.ctypes.data, 0, 0), line, line.nbytes)

    def tiles(self, held_chunk: HeldChunk, seed: int) -> np.ndarray:
        tiles = np.empty(self.tiling.size, np.uint8)
        cut_into_tiles(tiles, self.numbers, held_chunk.entry, seed, self.scratch())
        return tiles


def _on_disk(descriptor: Descriptor | None, offset: int | None, seed: int) -> HeldChunk | None:
    if descriptor is None or offset is None:
        return None
    return HeldChunk(ENTRY.pack(IN_TILES, offset, descriptor.number, seed), descriptor)


class RecordChunks:
    """The chunks of one variable and file that span the same records."""

    def __init__(self, layout: ChunkLayout, cache_file: CacheFile | None) -> None:
        self.layout, self.cache_file, self.spill, self.memory = layout, cache_file, Spill(), 0
        self.held_chunks: dict[ChunkPlace, HeldChunk] = {}
        self.tasks: dict[ChunkPlace, threads.Task[HeldChunk | None]] = {}
        self.damaged: set[ChunkPlace] = set()
        """Those whose copy on disk has failed."""
        self.expected: set[ChunkPlace] = set()
        self.direction = 0
        """In which the run goes through the records, if that is known."""

    def expect(self, place: ChunkPlace) -> None:
        """Have the disk fetch a chunk, and the one that follows it in time."""
        self.expected.add(place)
        chunks, time = self.layout.chunks, self.layout.time
        chunks.expect(place)
        if time is not None and self.direction and 0 <= (after := place[time] + self.direction) < chunks.counts[time]:
            chunks.expect((*place[:time], after, *place[time + 1 :]))

    def cached(self, place: ChunkPlace) -> HeldChunk | None:
        if not self.cache_file or place in self.damaged:
            return None
        seed = self.cache_file.seed(place)
        return _on_disk(self.cache_file.descriptor, self.cache_file.find(place, seed), seed)


class ChunkTable:
    def __init__(self, meter: Meter, cache: Cache | None, slabs: SharedChunks) -> None:
        self.meter, self.most, self._cache = meter, SHARE_OF_MEMORY * free_memory(), cache
        self._lock = slabs.lock
        self._slabs: WeakValueDictionary[tuple[str, int], RecordChunks] = slabs.held
        """Oldest first. A slab lasts while one of the next two holds it."""
        self._records: dict[str, dict[int, RecordChunks]] = {}
        self._static: dict[RecordChunks, int] = {}
        """With the turn in which each was last asked for."""
        self._turns: Counter[str] = Counter()
        self._turn = 0
        """The most records that any one variable has gone through."""

    def slab(self, name: str, index: int | None, layout: ChunkLayout, number: int) -> RecordChunks:
        """That of record `index` of the variable `name`, being its file's `number`th. No index marks a static one."""
        if index is not None and (slab := self._records.get(name, {}).get(index)):
            return slab
        layout.chunks.file.check()
        with self._lock:
            key = layout.chunks.label, number
            if not (slab := self._slabs.get(key)):
                cache = self._cache if layout.chunks.compressed else None
                cache_file = cache.cache_file(layout.chunks, layout.time, number) if cache else None
                slab = self._slabs[key] = RecordChunks(layout, cache_file)
            if index is None:
                self._static[slab] = self._turn
            elif index not in (held := self._records.setdefault(name, {})):
                slab.direction = (index > max(held)) - (index < min(held)) if held else 0
                if len(held) >= RECORDS_HELD:
                    del held[max(held, key=lambda other: abs(other - index))]
                held[index] = slab
                self._turns[name] += 1
                self._turn = max(self._turn, self._turns[name])
                self._static = {one: turn for one, turn in self._static.items() if self._turn - turn < RECORDS_HELD}
        return slab

    def held_chunks(self, slab: RecordChunks, places: Sequence[ChunkPlace]) -> list[HeldChunk]:
        try:
            return [slab.held_chunks[place] for place in places]
        except KeyError:
            pass
        found = {place: slab.held_chunks.get(place) or slab.cached(place) for place in places}
        wait = False  # first for no other process, so that two which want the same chunks each decode a half
        while True:
            with self._lock:
                for place, held_chunk in found.items():
                    if not held_chunk:
                        found[place] = slab.held_chunks.get(place)
                    elif not held_chunk.memory and place not in slab.damaged:
                        slab.held_chunks.setdefault(place, held_chunk)
                tasks = {place: self._task(slab, place, wait) for place, held_chunk in found.items() if not held_chunk}
            for place in tasks.keys() - slab.expected:
                slab.expect(place)
            found.update(zip(tasks, threads.results(list(tasks.values())), strict=True))
            if len(held_chunks := [held_chunk for held_chunk in found.values() if held_chunk]) == len(places):
                return held_chunks
            wait = True

    def reject(self, slab: RecordChunks, place: ChunkPlace, held_chunk: HeldChunk) -> None:
        """Have a chunk decoded again, since its copy on disk is damaged."""
        with self._lock:
            slab.damaged.add(place)
            if slab.held_chunks.get(place) is held_chunk:
                del slab.held_chunks[place]

    def _task(self, slab: RecordChunks, place: ChunkPlace, wait: bool) -> threads.Task[HeldChunk | None]:
        if place not in slab.tasks:
            slab.tasks[place] = threads.subtask(partial(self._load, slab, place, wait))
        return slab.tasks[place]

    def _load(self, slab: RecordChunks, place: ChunkPlace, wait: bool) -> HeldChunk | None:
        """None if another process is at it."""
        held_chunk = None
        if not slab.cache_file or slab.cache_file.claim(place, wait):
            try:
                held_chunk = slab.cached(place) or self._decode_and_keep(slab, place)
            finally:
                if slab.cache_file:
                    slab.cache_file.release(place)
        with self._lock:
            del slab.tasks[place]
            if held_chunk and slab.held_chunks.setdefault(place, held_chunk) is held_chunk:
                slab.memory += held_chunk.memory
                self._keep_within_bound()
        return held_chunk

    def _decode_and_keep(self, slab: RecordChunks, place: ChunkPlace) -> HeldChunk:
        layout, cache_file, kept = slab.layout, slab.cache_file, None
        seed = cache_file.seed(place) if cache_file else 1  # before reading, in case the chunk changes meanwhile
        if not (held_chunk := self._decode(layout, place)):
            return layout.unwritten()
        tiles = partial(layout.tiles, held_chunk, seed)
        if cache_file:
            kept = _on_disk(cache_file.descriptor, cache_file.add(place, seed, layout.tiling.size, tiles), seed)
        if layout.records == 1 or place in slab.damaged or self.memory + held_chunk.memory <= SPILLED_FROM:
            return held_chunk
        if not kept:
            offset = slab.spill.add(layout.tiling.size, tiles)
            kept = _on_disk(slab.spill.descriptor, offset, seed)
        return kept or held_chunk

    def _decode(self, layout: ChunkLayout, place: ChunkPlace) -> HeldChunk | None:
        chunks = layout.chunks
        if not (decoded := chunks.decode(place)):
            return None
        data = np.frombuffer(decoded.data, np.uint8)
        if data.size != chunks.size:
            raise chunks.damaged(f"a chunk has {data.size:,} bytes instead of {chunks.size:,}")
        self.meter.add(read=decoded.read, records=layout.records, decoded=data.size)
        kind = SHUFFLED if decoded.shuffled and chunks.dtype.itemsize > 1 else PLAIN
        return HeldChunk(ENTRY.pack(kind, data.ctypes.data, 0, 0), data, data.size)

    @property
    def memory(self) -> int:
        with self._lock:
            return sum(slab.memory for slab in self._slabs.values())

    def _keep_within_bound(self) -> None:
        excess = self.memory - self.most
        for slab in self._slabs.values() if excess > 0 else ():
            while excess > 0 and slab.memory:
                freed = slab.held_chunks.pop(next(iter(slab.held_chunks))).memory
                slab.memory, excess = slab.memory - freed, excess - freed

    def close(self) -> None:
        with self._lock:
            self._records.clear()
            self._static.clear()
