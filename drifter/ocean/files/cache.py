"""Decoded chunks on disk, for later runs and other processes.

A file holds the chunks of one variable that span the same records: an index, and then the chunks as they came. A chunk
is entered in the index only once it is written, and every tile has a checksum that is bound to the chunk's origin. So
whatever a kill, a race or damage leaves is at worst decoded again. Locks only save work and keep the count of bytes.
"""

import errno
import hashlib
import math
import os
import re
import shutil
import struct
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from drifter.ocean.files.chunks import ChunkPlace, Chunks
from drifter.ocean.files.descriptors import BINARY, Descriptor
from drifter.ocean.files.meter import Meter

FORMAT = 1  # raise it with any change to the files or to `CacheTiling`
FOLDER = "drifter-chunks"
PATIENCE = 2.0  # seconds to wait for another process, and as many again for each 100 MB that it decodes
_OURS = re.compile(r"[0-9a-f]{32}\.chunks")
_INDEX_ENTRY = struct.Struct("<qq")  # a chunk's offset and seed
_COUNT = struct.Struct("<qq")  # the bytes of all files, and their complement
_OPEN = BINARY | getattr(os, "O_NOFOLLOW", 0)


class Cache:
    def __init__(self, folder: Path, size: float | None, began: float, meter: Meter) -> None:
        """With no `size`, half of the free disk. What was used since the time `began` is never evicted."""
        self.folder, self._size, self._began, self._meter = folder / FOLDER, size, began, meter
        self._used: set[str] = set()
        self._counted, self.adding, self._counting = False, True, threading.Lock()

    def cache_file(self, chunks: Chunks, time_axis: int | None, number: int) -> "CacheFile | None":
        """For the chunks that are the `number`th along the time axis."""
        stamp = chunks.file.stamp
        if stamp.changed % 10**9 == 0 and time.time() - stamp.changed / 1e9 < 3:
            return None  # this disk counts whole seconds, so the file could still change unnoticed
        about = chunks.name, chunks.shape, chunks.chunk, chunks.dtype.str, time_axis, number
        key = repr((FORMAT, chunks.file.real_path, stamp, about)).encode()
        path = self.folder / f"{hashlib.sha256(key).hexdigest()[:32]}.chunks"
        self._used.add(path.name)
        descriptor = None
        with self.attempt():
            if self.adding:
                descriptor = self._create(path)
                if not self._counted:
                    self.reserve(descriptor, 0, 0)
        with suppress(OSError):
            descriptor = descriptor or Descriptor(os.open(path, os.O_RDONLY | _OPEN))
            os.utime(path)
        return CacheFile(self, descriptor, chunks, time_axis, key) if descriptor else None

    def _create(self, path: Path) -> Descriptor:
        try:
            return Descriptor(os.open(path, os.O_RDWR | os.O_CREAT | _OPEN, 0o666))
        except FileNotFoundError:
            self.folder.mkdir(parents=True, exist_ok=True)
            return Descriptor(os.open(path, os.O_RDWR | os.O_CREAT | _OPEN, 0o666))

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """What cannot be written costs only speed."""
        try:
            yield
        except FileNotFoundError:
            pass  # the folder is being deleted
        except OSError as error:
            full = error.errno in (errno.ENOSPC, errno.EDQUOT)
            self._stop(f"cannot be written ({error.strerror or error})", full)

    def _stop(self, why: str, full: bool) -> None:
        if self.adding:
            self.adding, self._meter.cache_full = False, full
            self._meter.cache_note = f"The cache in {self.folder.parent} {why}, so no more is added to it."

    def reserve(self, file: Descriptor, least: int, size: int) -> int | None:
        """Lengthen a file by `size` bytes, from at least `least`. Gives where they begin, if there is room."""
        with self._counting:
            return self._reserve(file, least, size) if self.adding else None

    def _reserve(self, file: Descriptor, least: int, size: int) -> int | None:
        ledger = self._create(self.folder / "bytes-in-use")
        if not _within(PATIENCE, lambda: _lock(ledger)):
            self._stop("is held by another process", False)
            return None
        try:
            about = os.fstat(file.number)
            if not about.st_nlink:
                return None
            start, spare = max(about.st_size, least), spare_disk(self.folder)
            more = start + size - about.st_size
            total, check = _COUNT.unpack(ledger.read(_COUNT.size, 0).ljust(_COUNT.size, b"\0"))
            if not self._counted or check != ~total or more > self._room(total, spare):
                total, self._counted = self._make_room(more), True
                spare = spare_disk(self.folder)
            fits = more <= self._room(total, spare)
            total += more * fits
            ledger.write(_COUNT.pack(total, ~total), 0)
            if not fits and size:
                self._stop("has filled its disk" if more > spare or not self._size else "is full", True)
            elif more:
                os.ftruncate(file.number, start + size)
            return start if fits else None
        finally:
            _unlock(ledger)

    def _room(self, total: float, spare: float) -> float:
        return min(spare, (self._size or (total + spare) / 2) - total - _COUNT.size)

    def _make_room(self, more: int) -> int:
        """Count the files, and evict those that were used longest ago. Gives the bytes that are left."""
        files = []
        with os.scandir(self.folder) as entries:
            for entry in entries:
                with suppress(FileNotFoundError):
                    if _OURS.fullmatch(entry.name) and entry.is_file(follow_symlinks=False):
                        files.append(((about := entry.stat()).st_mtime, entry.name, about.st_size))
        total, spare = sum(size for *_, size in files), spare_disk(self.folder)
        if more <= self._room(total, spare):
            return total
        wanted = more + total / 32  # so that the next chunks need no new count
        for used, name, size in sorted(files):
            if used >= self._began or wanted <= self._room(total, spare):
                break
            if name not in self._used:
                with suppress(OSError):
                    (self.folder / name).unlink()
                    total, spare = total - size, spare + size
        return total


class CacheFile:
    """One of the cache's files."""

    def __init__(self, cache: Cache, descriptor: Descriptor, chunks: Chunks, time_axis: int | None, key: bytes) -> None:
        self.descriptor, self._cache, self._chunks, self._key = descriptor, cache, chunks, key
        self._counts = [1 if axis == time_axis else count for axis, count in enumerate(chunks.counts)]

    def _slot(self, place: ChunkPlace) -> int:
        slot = 0
        for at, count in zip(place, self._counts, strict=True):
            slot = slot * count + at % count
        return slot * _INDEX_ENTRY.size

    def seed(self, place: ChunkPlace) -> int:
        """Differs for every chunk of every state of every file."""
        origin = self._key + repr((place, self._chunks.version(place))).encode()
        return int.from_bytes(hashlib.sha256(origin).digest()[:7]) + 1

    def find(self, place: ChunkPlace, seed: int) -> int | None:
        """A chunk's offset. What lies there has yet to be checked."""
        with suppress(OSError, struct.error):
            offset, found = _INDEX_ENTRY.unpack(self.descriptor.read(_INDEX_ENTRY.size, self._slot(place)))
            return offset if found == seed and 0 < offset < 2**60 else None
        return None

    def add(self, place: ChunkPlace, seed: int, size: int, tiles: Callable[[], np.ndarray]) -> int | None:
        with self._cache.attempt():
            index = math.prod(self._counts) * _INDEX_ENTRY.size
            if offset := self._cache.reserve(self.descriptor, index, size):
                self.descriptor.write(tiles(), offset)
                self.descriptor.write(_INDEX_ENTRY.pack(offset, seed), self._slot(place))
                return offset
        return None

    def claim(self, place: ChunkPlace, wait: bool) -> bool:
        """Tell other processes that this one decodes a chunk. False if one of them does so, and is not waited for."""
        seconds = wait * PATIENCE * (1 + self._chunks.size / 1e8)
        return not self._cache.adding or _within(seconds, lambda: _lock(self.descriptor, self._slot(place))) or wait

    def release(self, place: ChunkPlace) -> None:
        _unlock(self.descriptor, self._slot(place))


class Spill:
    """A temporary file with no name, for chunks that would take too much memory."""

    def __init__(self) -> None:
        self.descriptor: Descriptor | None = None
        self._end, self._lock = 0, threading.Lock()

    def add(self, size: int, tiles: Callable[[], np.ndarray]) -> int | None:
        with suppress(OSError):
            with self._lock:
                if size > spare_disk(Path(tempfile.gettempdir())):
                    return None
                if not self.descriptor:
                    with tempfile.TemporaryFile() as file:
                        self.descriptor = Descriptor(os.dup(file.fileno()))
                offset, self._end = self._end, self._end + size
            self.descriptor.write(tiles(), offset)
            return offset
        return None


def spare_disk(folder: Path) -> float:
    """What may be taken, leaving a tenth of the disk or 5 GB, whichever is less."""
    disk = shutil.disk_usage(folder)
    return disk.free - min(disk.total / 10, 5e9)


def _within(seconds: float, succeeds: Callable[[], bool]) -> bool:
    end, pause = time.monotonic() + seconds, 5e-5
    while not succeeds():
        if time.monotonic() >= end:
            return False
        time.sleep(pause)
        pause = min(2 * pause, 2e-3)
    return True


if sys.platform == "win32":

    def _lock(file: Descriptor, byte: int | None = None) -> bool:
        return True

    def _unlock(file: Descriptor, byte: int | None = None) -> None:
        pass

else:
    import fcntl

    def _lock(file: Descriptor, byte: int | None = None) -> bool:
        """The whole file or one byte. A process's locks end with it. Where a disk has none, all go ahead."""
        try:
            _set_lock(file, byte, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in (errno.EAGAIN, errno.EACCES)
        return True

    def _unlock(file: Descriptor, byte: int | None = None) -> None:
        with suppress(OSError):
            _set_lock(file, byte, fcntl.LOCK_UN)

    def _set_lock(file: Descriptor, byte: int | None, how: int) -> None:
        if byte is None:
            fcntl.flock(file.number, how)
        else:
            fcntl.lockf(file.number, how, 1, byte)
