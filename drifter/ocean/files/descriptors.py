"""Files read by position from any thread, and only as long as they stay what they were."""

import ctypes
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from drifter.errors import InputError

MOST_OPEN = 8
FETCH_AGAIN = "Copy or download it again, or leave it out of ocean.files."
BINARY = getattr(os, "O_BINARY", 0)
_SEEKING = threading.Lock()


class Stamp(NamedTuple):
    """What tells one state of a file from another. A copy can keep the date of modification, but not that of change."""

    inode: int
    size: int
    modified: int
    changed: int

    @classmethod
    def of(cls, file: Path | int) -> "Stamp":
        about = os.stat(file)  # noqa: PTH116  # also of a descriptor
        return cls(about.st_ino, about.st_size, about.st_mtime_ns, about.st_ctime_ns)


class Descriptor:
    """Closed when the last thread lets go of it, so that its number is never reused under a read."""

    def __init__(self, number: int) -> None:
        self.number = number

    def __del__(self, close: Callable[[int], None] = os.close) -> None:
        with suppress(OSError):
            close(self.number)

    def read(self, size: int, offset: int) -> bytes:
        """Short only at the file's end."""
        data = _pread(self.number, size, offset)
        while len(data) < size and (more := _pread(self.number, size - len(data), offset + len(data))):
            data += more
        return data

    def write(self, data: Any, offset: int) -> None:
        left = memoryview(data)
        while left:
            written = _pwrite(self.number, left, offset)
            left, offset = left[written:], offset + written


class Descriptors:
    """Those of the few files that were opened last."""

    def __init__(self) -> None:
        self._open: dict[Path, Descriptor] = {}
        self._lock = threading.Lock()

    def of(self, path: Path) -> Descriptor:
        if found := self._open.get(path):
            return found
        with self._lock:
            if len(self._open) >= MOST_OPEN:
                del self._open[next(iter(self._open))]
            found = self._open[path] = Descriptor(os.open(path, os.O_RDONLY | BINARY))
        return found

    def close(self) -> None:
        with self._lock:
            self._open.clear()


class InputFile:
    """One of the user's files, as it was when the ocean was opened."""

    def __init__(self, path: Path, descriptors: Descriptors) -> None:
        self.path, self.stamp, self._descriptors = path, Stamp.of(path), descriptors

    @cached_property
    def real_path(self) -> Path:
        return self.path.resolve()

    def open(self) -> Descriptor:
        """What is read through it may be used only after `check`."""
        try:
            return self._descriptors.of(self.path)
        except OSError as error:
            raise self.unreadable(error) from None

    def check(self, descriptor: Descriptor | None = None) -> None:
        try:
            now = Stamp.of(descriptor.number if descriptor else self.path)
        except OSError as error:
            raise self.unreadable(error) from None
        if now != self.stamp:
            raise changed_in_use(self.path, "cut short" if now.size < self.stamp.size else "changed or replaced")

    def unreadable(self, error: OSError) -> InputError:
        return unreadable(self.path, error)


def changed_in_use(path: Path | str, how: str) -> InputError:
    return InputError(f"{path} was {how} while it was in use", "Put it back, or wait until nothing writes to it.")


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path} cannot be read ({error.strerror or error})", FETCH_AGAIN)


def _pread(number: int, size: int, offset: int) -> bytes:
    if hasattr(os, "pread"):
        return os.pread(number, size, offset)
    with _SEEKING:
        os.lseek(number, offset, os.SEEK_SET)
        return os.read(number, size)


def _pwrite(number: int, data: memoryview, offset: int) -> int:
    if hasattr(os, "pwrite"):
        return os.pwrite(number, data, offset)
    with _SEEKING:
        os.lseek(number, offset, os.SEEK_SET)
        return os.write(number, data)


@ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int32, ctypes.c_void_p, ctypes.c_int64, ctypes.c_int64)
def _pread_through_python(number: int, address: int, size: int, offset: int) -> int:
    try:
        data = _pread(number, size, offset)
    except OSError:
        return -1
    ctypes.memmove(address, data, len(data))
    return len(data)


def pread_address() -> int:
    """For compiled code to call: the C library's `pread`, or a stand-in where it has none."""
    function: Any = ctypes.CDLL(None).pread if hasattr(os, "pread") else _pread_through_python
    return ctypes.cast(function, ctypes.c_void_p).value or 0
