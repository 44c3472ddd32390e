"""A variable as equal blocks of bytes, whatever its format and wherever the bytes come from."""

import math
import threading
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from drifter.errors import InputError
from drifter.ocean.files.descriptors import FETCH_AGAIN, Descriptor, InputFile

ChunkPlace = tuple[int, ...]
"""A chunk's number along each dimension."""


class Unsupported(Exception):
    """Only the format's own library can read this. The text says why, and can follow "because"."""


class Decoded(NamedTuple):
    data: Any
    """The bytes of the whole chunk in C order, also where it juts out past the variable's edge."""
    read: int
    """How many bytes it was stored in."""
    shuffled: bool = False
    """The first bytes of all values come first, then all second bytes, and so on."""


class SharedChunks:
    """The decoded chunks that several oceans hold between them, by variable, file and place along the time axis."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.held: WeakValueDictionary[tuple[str, int], Any] = WeakValueDictionary()


class Chunks:
    compressed = False
    """Worth keeping in the cache."""

    def __init__(
        self, name: str, source: str, file: InputFile, shape: tuple[int, ...], chunk: tuple[int, ...], dtype: Any
    ) -> None:
        """`file` describes the variable, and may hold its values too. `dtype` has the byte order that they have."""
        self.name, self.label = name, f"{name} in {source}"
        self.file, self.shape, self.chunk, self.dtype = file, shape, chunk, np.dtype(dtype)
        if self.dtype.str[1:] not in ("i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8") or not np.little_endian:
            raise Unsupported(f"its values are of the type {self.dtype.name}")
        if not shape or len(chunk) != len(shape) or min(*chunk, *shape) < 1:
            raise Unsupported("it is a single value, or empty")
        self.size = math.prod(chunk) * self.dtype.itemsize
        self.counts = tuple(-(-whole // part) for whole, part in zip(shape, chunk, strict=True))

    @property
    def in_place(self) -> bool:
        """Whether values lie in `file` as they are, to be found by `offset`. Otherwise they come from `decode`."""
        return False

    def offset(self, place: ChunkPlace) -> int | None:
        """None for a chunk that was never written."""
        raise NotImplementedError

    def decode(self, place: ChunkPlace) -> Decoded | None:
        """None for a chunk that was never written. Called from many threads at once."""
        raise NotImplementedError

    def expect(self, place: ChunkPlace) -> None:
        """A hint that a chunk will soon be decoded, so that the disk can fetch it while the cores are busy."""

    def fill(self) -> Any:
        """The value throughout a chunk that was never written."""
        raise NotImplementedError

    def version(self, place: ChunkPlace) -> object:
        """What changes when the chunk does though `file` does not, with a `repr` that is the same in every process."""
        return None

    def damaged(self, cause: object, descriptor: Descriptor | None = None) -> InputError:
        self.file.check(descriptor)
        return InputError(f"{self.label} is truncated or damaged ({cause})", FETCH_AGAIN)
