"""The chunks of an array in a Zarr store on disk: a file each."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numcodecs
import numpy as np
import zarr
from numcodecs.compat import ensure_contiguous_ndarray

from drifter.ocean.files import filters
from drifter.ocean.files.chunks import ChunkPlace, Chunks, Decoded, Unsupported
from drifter.ocean.files.descriptors import BINARY, Descriptor, InputFile, Stamp, unreadable
from drifter.ocean.files.store_watch import StoreWatch

_COMPRESSORS = ("blosc", "zstd", "gzip", "zlib", "lz4", "bz2", "lzma")
_OTHERS = ("shuffle", "crc32c", "crc32", "adler32", "fletcher32")


class ZarrChunks(Chunks):
    def __init__(self, name: str, store: str, file: InputFile, shape: tuple[int, ...], watch: StoreWatch) -> None:
        """`file` is the array's own metadata."""
        try:
            array = zarr.open_array(file.path.parent, mode="r")
            self._metadata: Any = array.metadata
            order, codecs = _codecs(self._metadata.to_dict())
            chunk = array.chunks
        except (OSError, ValueError, KeyError, TypeError, NotImplementedError) as error:
            raise Unsupported("its own metadata cannot be read") from error
        file.check()
        if array.shape != shape:
            raise Unsupported("its own metadata differ from the store's")
        super().__init__(name, store, file, shape, chunk, array.dtype.newbyteorder(order))
        self._watch = watch
        self.compressed = any(codec["id"] in _COMPRESSORS for codec in codecs)
        self._shuffled = codecs[:1] == [{"id": "shuffle", "elementsize": self.dtype.itemsize}]
        self._steps = [self._decoder(codec) for codec in reversed(codecs[self._shuffled :])]
        if [codec["id"] for codec in codecs[self._shuffled :]] == ["zlib"]:
            self._steps = [partial(filters.inflate, size=self.size)]

    def _decoder(self, codec: dict[str, Any]) -> Callable[[Any], Any]:
        if codec["id"] not in (*_COMPRESSORS, *_OTHERS):
            raise Unsupported(f"it uses the codec {codec['id']}")
        try:
            return _unblosc if codec["id"] == "blosc" else numcodecs.get_codec(codec).decode
        except (ValueError, TypeError) as error:
            raise Unsupported(f"it uses the codec {codec['id']}") from error

    def fill(self) -> Any:
        return 0 if self._metadata.fill_value is None else self._metadata.fill_value

    def _path(self, place: ChunkPlace) -> Path:
        return self.file.path.parent / self._metadata.encode_chunk_key(place)

    def version(self, place: ChunkPlace) -> object:
        return self._watch.check(self._path(place))

    def decode(self, place: ChunkPlace) -> Decoded | None:
        path = self._path(place)
        try:
            descriptor = Descriptor(os.open(path, os.O_RDONLY | BINARY))
            data = stored = descriptor.read(Stamp.of(descriptor.number).size, 0)
            self._watch.check(path, Stamp.of(descriptor.number))
        except FileNotFoundError:
            self.file.check()  # a store that is gone is not one that was never written
            self._watch.check(path)
            return None
        except OSError as error:
            raise unreadable(path, error) from None
        self.file.check()
        try:
            for step in self._steps:
                data = step(data)
        except Exception as error:  # each codec has errors of its own
            raise self.damaged(f"{path.relative_to(self.file.path.parent)}: {error}") from None
        return Decoded(ensure_contiguous_ndarray(data).view(np.uint8), len(stored), self._shuffled)


def _codecs(metadata: dict[str, Any]) -> tuple[Any, list[dict[str, Any]]]:
    """The byte order, and what was done to the bytes, in that order and as numcodecs names it."""
    if metadata["zarr_format"] == 2:
        if metadata["order"] != "C":
            raise Unsupported("it is stored in Fortran's order")
        used = [*(metadata["filters"] or ()), metadata["compressor"]]
        return "|", [codec if isinstance(codec, dict) else codec.get_config() for codec in used if codec]
    first, *others = metadata["codecs"]
    if first["name"] != "bytes" or metadata.get("storage_transformers"):
        raise Unsupported(f"it uses the codec {first['name']}")
    codecs = [{**codec.get("configuration", {}), "id": codec["name"].removeprefix("numcodecs.")} for codec in others]
    return ">" if first.get("configuration", {}).get("endian") == "big" else "<", codecs


def _unblosc(data: Any) -> Any:
    if len(data) < 16 or int.from_bytes(bytes(data[12:16]), "little") > len(data):  # Blosc would read on past the end
        raise ValueError("it is cut short")
    return numcodecs.Blosc().decode(data)
