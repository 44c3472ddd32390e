"""Where a NetCDF-3 file's values lie, by the NetCDF classic format specification."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from drifter.ocean.files.chunks import ChunkPlace, Chunks, Unsupported
from drifter.ocean.files.descriptors import InputFile

_TYPE_SIZES = (0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8)


class _ClassicHeader(NamedTuple):
    variables: list[tuple[int, int, bool]]
    """Each one's offset and size, and whether those are of the first of its records."""
    records: int
    """Zero also if the file does not say."""
    stride: int
    """Bytes from one record to the next."""


class ClassicChunks(Chunks):
    """A record is a chunk, and so is the whole of a variable that has none."""

    def __init__(self, name: str, file: InputFile, number: int, shape: tuple[int, ...], dtype: Any) -> None:
        try:
            header = _header(file.path)
        except OSError as error:
            raise file.unreadable(error) from None
        except EOFError:
            header = None
        if not header or number >= len(header.variables):
            raise Unsupported("its header is unusual")
        (self._start, size, by_record), self._stride = header.variables[number], header.stride
        chunk = (1, *shape[1:]) if by_record else shape
        super().__init__(name, str(file.path), file, shape, chunk, np.dtype(dtype).newbyteorder(">"))
        if size != self.size:
            raise Unsupported("its header is unusual")

    @property
    def in_place(self) -> bool:
        return True

    def offset(self, place: ChunkPlace) -> int:
        return self._start + place[0] * self._stride


def promised_size(path: Path) -> int:
    """The bytes that the header promises; 0 for any other format. The library reads what is cut off as zeros."""
    try:
        variables, records, stride = _header(path) or ([], 0, 0)
    except EOFError:
        return path.stat().st_size + 1
    ends = [start + size for start, size, by_record in variables if not by_record]
    if records:
        ends += [start + size + (records - 1) * stride for start, size, by_record in variables if by_record]
    return max(ends, default=0)


def _header(path: Path) -> _ClassicHeader | None:
    """None for any other format. Raises EOFError if it is cut short or makes no sense."""
    with path.open("rb") as file:
        magic = file.read(4)
        if magic not in (b"CDF\x01", b"CDF\x02", b"CDF\x05"):
            return None
        count_size, offset_size = (8 if magic[3] == 5 else 4), (4 if magic[3] == 1 else 8)

        def number(size: int = count_size) -> int:
            if len(data := file.read(size)) < size:
                raise EOFError
            return int.from_bytes(data)

        def skip(size: int) -> None:
            file.seek(_padded(size), 1)

        def entries() -> range:
            number(4)
            return range(number())

        def skip_attributes() -> None:
            for _ in entries():
                skip(number())
                skip(_TYPE_SIZES[number(4)] * number())

        try:
            records, lengths, variables = number(), [], []
            for _ in entries():
                skip(number())
                lengths.append(number())
            skip_attributes()
            for _ in entries():
                skip(number())
                shape = [lengths[number()] for _ in range(number())]
                skip_attributes()
                size = _TYPE_SIZES[number(4)] * math.prod(length or 1 for length in shape)
                number()
                variables.append((number(offset_size), size, shape[:1] == [0]))
        except (IndexError, OverflowError, ValueError):
            raise EOFError from None
    sizes = [size for _, size, by_record in variables if by_record]
    stride = sizes[0] if len(sizes) == 1 else sum(map(_padded, sizes))
    streaming = records == 256**count_size - 1
    return _ClassicHeader(variables, 0 if streaming else records, stride)


def _padded(size: int) -> int:
    return -(-size // 4) * 4
