"""Windows of one file's variable, straight from its chunks and outside any library's lock."""

import math
import struct
from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from drifter.ocean.files.chunk_table import ChunkLayout, ChunkTable
from drifter.ocean.files.chunks import ChunkPlace, Chunks, Unsupported
from drifter.ocean.files.gather import ENTRY, IN_FILE, MOST_DIMENSIONS, gather
from drifter.ocean.files.packing import unpack
from drifter.ocean.files.variable import FLOAT_FILL, FileVariable, Selection


class DirectReader:
    def __init__(
        self,
        variable: FileVariable,
        chunks: Chunks,
        time: str | None,
        table: ChunkTable,
        units: Sequence[float],
        limit: float,
    ) -> None:
        """`units` is the factor and offset to drifter's, in which values past `limit` are missing."""
        if chunks.shape != variable.shape or not len(set(variable.dims)) == len(variable.dims) <= MOST_DIMENSIONS:
            raise Unsupported("it is laid out in an unusual way")
        self._name, self._chunks, self._table = variable.name, chunks, table
        self._layout = ChunkLayout(chunks, variable.dims.index(time) if time else None)
        self._axes = list(zip(variable.dims, chunks.shape, chunks.chunk, strict=True))
        self._box = struct.Struct(f"{2 * len(self._axes) + 2}q")
        self._in_place, self._swap = chunks.in_place, not chunks.dtype.isnative
        stored = chunks.dtype.newbyteorder("=")
        packing = variable.packing(stored)
        possible = _possible(packing.fills, stored)
        if len(possible) > 2:
            raise Unsupported("it has more than two fill values")
        self._dtype = np.dtype(stored.str.replace("i", "u")) if packing.unsigned else stored
        self._fills = np.array((possible * 2)[:2], stored).view(self._dtype)
        steps = [(tuple(pair) != (1, 0), *pair) for pair in ((packing.scale, packing.offset), units)]
        with np.errstate(over="ignore"):
            self._numbers = np.array([FLOAT_FILL, limit, *steps[0], *steps[1]], np.float32)

    def read(self, index: int | None, dims: Sequence[str], where: Selection) -> tuple[NDArray[np.float32], bool] | None:
        """The values, and whether any was past the limit. None unless the selection is one block of one record."""
        box, ranges, shape, kept = [0, 1], [], [], []
        for dim, size, chunk in self._axes:
            at = where.get(dim)
            if dim in dims:
                if at is not None and not isinstance(at, slice):
                    return None
                start, stop, step = (0, size, 1) if at is None else at.indices(size)
                if step != 1 or stop <= start:
                    return None
                shape.append(stop - start)
                kept.append(dim)
            elif isinstance(at, slice) or not 0 <= (start := at or 0) < size:
                return None
            else:
                stop = start + 1
            box += start, stop
            ranges.append(range(start // chunk, (stop - 1) // chunk + 1))
        time = self._layout.time
        if time is not None and len(ranges[time]) > 1:
            return None
        count, item = math.prod(shape), self._dtype.itemsize
        out = np.empty(count, np.float32)
        # The stored values wait at the end of the result, where there is room, so that no other memory is touched.
        stored = out.view(self._dtype)[-count:] if item <= 4 else np.empty(count, self._dtype)
        window, places = (stored.view(np.uint8), self._box.pack(*box)), list(product(*ranges))
        if self._in_place:
            self._from_file(*window, places)
        else:
            self._from_table(*window, places, index)
        past = unpack(out, stored, self._fills, self._numbers, self._swap)
        values = out.reshape(shape)
        return values if kept == list(dims) else values.transpose([kept.index(dim) for dim in dims]), past

    def _from_file(self, out: np.ndarray, box: bytes, places: list[ChunkPlace]) -> None:
        chunks, layout = self._chunks, self._layout
        offsets, descriptor = [chunks.offset(place) for place in places], chunks.file.open()
        unwritten = layout.unwritten() if None in offsets else None
        entries = [
            unwritten.entry if unwritten and offset is None else ENTRY.pack(IN_FILE, offset, descriptor.number, 0)
            for offset in offsets
        ]
        read = gather(out, box, layout.numbers, b"".join(entries), layout.scratch())
        if read < 0:
            raise chunks.damaged("a part of it cannot be read", descriptor)
        chunks.file.check(descriptor)
        self._table.meter.add(read=read, windows=out.size)

    def _from_table(self, out: np.ndarray, box: bytes, places: list[ChunkPlace], index: int | None) -> None:
        table, layout = self._table, self._layout
        slab = table.slab(self._name, index, layout, 0 if layout.time is None else places[0][layout.time])
        while True:
            held_chunks = table.held_chunks(slab, places)
            read = gather(
                out, box, layout.numbers, b"".join([held_chunk.entry for held_chunk in held_chunks]), layout.scratch()
            )
            if read >= 0:
                return table.meter.add(cached=read if slab.cache_file else 0, windows=out.size)
            table.reject(slab, places[-1 - read], held_chunks[-1 - read])


def _possible(fills: Sequence[float], dtype: np.dtype) -> list[float]:
    """The different fill values that a value of this type can equal."""
    if dtype.kind == "f":
        return list(dict.fromkeys(map(float, fills)))
    limits = np.iinfo(dtype)
    return list(
        dict.fromkeys(int(one) for one in map(float, fills) if one.is_integer() and limits.min <= one <= limits.max)
    )
