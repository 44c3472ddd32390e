"""The chunks of a NetCDF-4 variable. HDF5 is asked only where they are."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np

from drifter.errors import InputError
from drifter.ocean.files import filters
from drifter.ocean.files.chunks import ChunkPlace, Chunks, Decoded, Unsupported
from drifter.ocean.files.descriptors import InputFile
from drifter.ocean.files.libraries import HDF5, OpenFiles

_DEFLATE, _SHUFFLE, _FLETCHER32, _ZSTD = 1, 2, 3, 32015  # as registered with the HDF Group
_UNDO = {_DEFLATE: filters.inflate, _FLETCHER32: filters.without_checksum, _ZSTD: filters.unzstd}
LISTED_AT_ONCE = 20_000  # chunks, which take about 50 ms
_LISTED_FOR_ONE = 16  # as many chunks can be listed in the time that it takes to ask for one


class _Header(NamedTuple):
    filters: list[int]
    """In the order in which they were applied."""
    written: tuple[int, ...]
    """The variable's own extent, which may end before its unlimited dimension does."""
    fill: Any


class Hdf5Chunks(Chunks):
    def __init__(self, file: InputFile, item: Any, files: OpenFiles) -> None:
        """`item` is netCDF4's variable. It tells enough for the cache, so a run from there needs no h5py."""
        used, chunk = item.filters(), item.chunking()
        if not isinstance(item.datatype, np.dtype):
            raise Unsupported("its values are of a type of the file's own")
        if other := next((name for name in ("szip", "bzip2", "blosc") if used.get(name)), None):
            raise Unsupported(f"it is compressed with {other}")
        dtype = item.dtype.newbyteorder(">" if item.endian() == "big" else "<")
        chunk = tuple(chunk) if isinstance(chunk, list) else item.shape
        super().__init__(item.name, str(file.path), file, item.shape, chunk, dtype)
        self.compressed = bool(used.get("zlib") or used.get("zstd"))
        self._files, self._declared_fill = files, item.__dict__.get("_FillValue")
        self._known: _Header | None = None
        self._addresses: np.ndarray | None = None
        """Each chunk's offset, size and skipped filters. The size is zero if it was never written."""
        self._unlisted = math.prod(self.counts) - LISTED_AT_ONCE

    @property
    def in_place(self) -> bool:
        return not self.compressed and not self._header.filters

    def fill(self) -> Any:
        return self._header.fill

    def offset(self, place: ChunkPlace) -> int | None:
        self._check_written(place)
        if self._addresses is None:
            if self._unlisted > 0:
                raise Unsupported("it is uncompressed, in very many chunks")
            self._list()
        assert self._addresses is not None
        offset, size, _ = self._addresses[place].tolist()
        if size and size != self.size:
            raise self.damaged(f"a chunk has {size:,} bytes instead of {self.size:,}")
        return offset if size else None

    def decode(self, place: ChunkPlace) -> Decoded | None:
        self._check_written(place)
        if not (found := self._fetch(place)):
            return None
        skipped, stored = found
        applied = [code for bit, code in enumerate(self._header.filters) if not skipped >> bit & 1]
        shuffled, data = applied[:1] == [_SHUFFLE], stored  # that last step is left to whoever cuts a window
        try:
            for step in reversed(range(shuffled, len(applied))):
                if applied[step] == _SHUFFLE:
                    data = filters.unshuffle(data, self.dtype.itemsize)
                else:
                    data = _UNDO[applied[step]](data, self.size + 4 * applied[:step].count(_FLETCHER32))
        except ValueError as error:
            raise self.damaged(error) from None
        return Decoded(data, len(stored), shuffled)

    def expect(self, place: ChunkPlace) -> None:
        if self._addresses is not None and hasattr(os, "posix_fadvise"):
            offset, size, _ = self._addresses[place].tolist()
            with suppress(OSError, InputError):  # `decode` will say what is wrong
                descriptor = self.file.open()
                os.posix_fadvise(descriptor.number, offset, max(size, 1), os.POSIX_FADV_WILLNEED)

    def _check_written(self, place: ChunkPlace) -> None:
        if (written := self._header.written) != self.shape:
            ends = np.minimum(np.add(place, 1) * self.chunk, self.shape)
            if (ends > written).any():
                raise Unsupported("it ends before its unlimited dimension does")

    def _fetch(self, place: ChunkPlace) -> tuple[int, bytes] | None:
        if self._addresses is None:
            if found := self._ask_for(place):
                return found
            self._list()
        assert self._addresses is not None
        offset, size, skipped = self._addresses[place].tolist()
        if not size:
            return None
        descriptor = self.file.open()
        try:
            data = descriptor.read(size, offset)
        except OSError as error:
            raise self.file.unreadable(error) from None
        self.file.check(descriptor)
        return skipped, data

    def _ask_for(self, place: ChunkPlace) -> tuple[int, bytes] | None:
        """One of very many chunks, until listing them all would have cost no more than the asking has."""
        if self._unlisted <= 0:
            return None
        with self._dataset() as dataset, suppress(OSError, RuntimeError):  # the list tells unwritten from damaged
            self._unlisted -= _LISTED_FOR_ONE
            return dataset.id.read_direct_chunk(tuple(at * size for at, size in zip(place, self.chunk, strict=True)))
        return None

    @property
    def _header(self) -> _Header:
        if not self._known:
            with self._dataset() as dataset:
                if not self._known:
                    header = self._read_header(dataset)
                    if self._unlisted <= 0:
                        self._addresses = self._listed(dataset)
                    self._known = header
        return self._known

    def _list(self) -> None:
        with self._dataset() as dataset:
            if self._addresses is None:
                self._addresses, self._unlisted = self._listed(dataset), 0

    @contextmanager
    def _dataset(self) -> Iterator[Any]:
        """The file stays open only while chunks are asked for one by one."""
        with HDF5:
            self.file.check()
            try:
                yield self._files.dataset(str(self.file.path), self.name)
            except (OSError, RuntimeError, KeyError, ValueError, TypeError) as error:
                raise Unsupported("h5py cannot list its chunks") from error
            finally:
                if self._unlisted <= 0:
                    self._files.close_datasets(str(self.file.path))
                self.file.check()

    def _read_header(self, dataset: Any) -> _Header:
        import h5py
        import netCDF4

        made, file = dataset.id.get_create_plist(), dataset.file
        used = [made.get_filter(number) for number in range(made.get_nfilters())]
        codes = [code for code, *_ in used]
        if unknown := [code for code in codes if code not in (*_UNDO, _SHUFFLE)]:
            raise Unsupported(f"it uses HDF5's filter {unknown[0]}")
        # HDF5 has given wrong addresses past a user block, and wrong places from its newer index of a later dimension.
        newer = file.id.get_create_plist().get_version()[0] >= 3
        if (
            file.userblock_size
            or (newer and dataset.maxshape.count(None) == 1 and dataset.maxshape[0] is not None)
            or file.filename != str(self.file.path)
            or dataset.id.get_type() != h5py.h5t.py_create(self.dtype)
            or (dataset.chunks or dataset.shape) != self.chunk
            or (dataset.chunks and not hasattr(dataset.id, "chunk_iter"))
            or codes.count(_DEFLATE) + codes.count(_ZSTD) > 1
            or any(code == _SHUFFLE and values != (self.dtype.itemsize,) for code, _, values, _ in used)
        ):
            raise Unsupported("it is laid out in an unusual way")
        fill = dataset.fillvalue
        if made.get_fill_time() == h5py.h5d.FILL_TIME_NEVER:  # the library would give whatever was in its memory
            fill = netCDF4.default_fillvals[self.dtype.str[1:]] if self._declared_fill is None else self._declared_fill
        return _Header(codes, dataset.shape, fill)

    def _listed(self, dataset: Any) -> np.ndarray:
        addresses = np.zeros((*self.counts, 3), np.int64)

        def note(corner: tuple[int, ...], skipped: int, offset: int, size: int) -> None:
            if not 0 < size <= self.file.stamp.size - offset:
                raise self.damaged("a chunk lies past the file's end")
            with suppress(IndexError):  # left over from a larger extent
                addresses[tuple(map(int.__floordiv__, corner, self.chunk))] = offset, size, skipped

        if dataset.chunks:
            dataset.id.chunk_iter(lambda chunk: note(*chunk))
        elif (offset := dataset.id.get_offset()) is None:
            raise Unsupported("it is unwritten, or kept in the header or in other files")
        else:
            note((0,) * len(self.shape), 0, offset, self.size)
        return addresses
