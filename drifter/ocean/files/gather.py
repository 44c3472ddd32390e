"""Compiled copying of a window out of its chunks, which lie in memory, in the user's file or in tiles on disk.

A chunk is taken as lines of bytes, a line being a run along its last dimension. Nothing here checks an address: callers
see to it that the window lies within the chunks, and that a chunk in memory has its full size.
"""

import struct
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from drifter.numerics.jit import Whole, compiled
from drifter.numerics.memory import intrinsic, longs, pointer, subroutine

PLAIN, SHUFFLED, ONE_LINE, IN_FILE, IN_TILES = range(5)
"""How a chunk lies. Of ONE_LINE, all lines are the same."""
ENTRY = struct.Struct("4q")
"""How it lies, its address or its offset in a file, the file's descriptor, and the seed of its tiles' checksums."""
SCRATCH = 2**18
MOST_DIMENSIONS = 32
_LANES = 16
_AHEAD = 8  # lines: a window's are too short for the processor to foresee the next
_GAP = 4096  # bytes that cost as much to read as one more call does
_STRAIGHT = 2**14  # bytes from which a line is read straight into the window


class CacheTiling(NamedTuple):
    """A chunk on disk: bands of lines, each cut into tiles that end with a checksum. Sizes are in bytes."""

    lines: int
    width: int
    tile_lines: int
    tile_width: int
    tile_size: int
    band_size: int
    size: int

    @classmethod
    def of(cls, lines: int, width: int) -> "CacheTiling":
        """Patches of a map. Narrow lines are kept whole, and very long ones, which are a mesh's, apart."""
        most = 4096 // width if width <= 256 else 16 if width <= 2**15 else 1
        bands = -(-lines // most)
        tile_lines = -(-lines // bands)
        tile_width = width if width <= 256 else min(width, 64 * (16 // tile_lines))
        tile_size = -(-tile_lines * tile_width // 8) * 8 + 8
        band_size = -(-width // tile_width) * tile_size
        return cls(lines, width, tile_lines, tile_width, tile_size, band_size, bands * band_size)


def _pointer_to(kind: Any) -> Any:
    def typed(typing: Any, address: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return builder.inttoptr(args[0], context.get_value_type(signature.return_type))

        return types.CPointer(kind)(types.int64), build

    return intrinsic(typed)


_u8, _u32, _i64 = map(_pointer_to, (types.uint8, types.uint32, types.int64))


@intrinsic
def _address(typing: Any, array: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ptrtoint(context.make_array(array)(context, builder, args[0]).data, ir.IntType(64))

    return types.int64(array), build


@intrinsic
def _copy(typing: Any, to: Any, source: Any, size: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        one, other = (builder.inttoptr(address, cgutils.voidptr_t) for address in args[:2])
        cgutils.raw_memcpy(builder, one, other, args[2], 1)

    return types.void(types.int64, types.int64, types.int64), build


@intrinsic
def _call_pread(typing: Any, function: Any, descriptor: Any, to: Any, size: Any, offset: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(args[0].type, [argument.type for argument in args[1:]])
        return builder.call(builder.inttoptr(args[0], kind.as_pointer()), args[1:])

    return types.int64(types.int64, types.int32, types.int64, types.int64, types.int64), build


@subroutine
def _read(pread: int, descriptor: int, to: int, size: int, offset: int) -> bool:
    while size > 0:
        got = _call_pread(pread, descriptor, to, size if size < 2**30 else 2**30, offset)
        if got <= 0:
            return False
        to, size, offset = to + got, size - got, offset + got
    return True


def _interleaving(item: int) -> Any:
    """Make `_LANES` values of `item` bytes from bytes that lie `plane` apart."""

    def typed(typing: Any, to: Any, source: Any, plane: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            narrow, wide = (ir.VectorType(ir.IntType(bits), _LANES) for bits in (8, 8 * item))
            values, address = wide(None), args[1]
            for byte in range(item):
                part = builder.zext(builder.load(builder.inttoptr(address, narrow.as_pointer()), align=1), wide)
                values = builder.or_(values, builder.shl(part, wide([8 * byte] * _LANES)))
                address = builder.add(address, args[2])
            builder.store(values, builder.inttoptr(args[0], wide.as_pointer()), align=1)

        return types.void(types.int64, types.int64, types.int64), build

    return intrinsic(typed)


_twos, _fours, _eights = map(_interleaving, (2, 4, 8))


@intrinsic
def _prefetch(typing: Any, address: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [builder.inttoptr(args[0], cgutils.voidptr_t), *map(cgutils.int32_t, (0, 3, 1))])

    return types.void(types.int64), build


@subroutine
def _unshuffle(to: int, to_step: int, source: int, step: int, lines: int, count: int, item: int, plane: int) -> None:
    """Lines of `count` values of `item` bytes, whose bytes lie `plane` apart."""
    for _ in range(lines):
        first = 0
        while first < count:
            if count < _LANES:
                for byte in range(item):
                    _u8(to)[first * item + byte] = _u8(source)[byte * plane + first]
                first += 1
                continue
            at = first if first + _LANES <= count else count - _LANES  # the last lanes overlap those before
            _prefetch(source + at + _AHEAD * step)
            _prefetch(source + at + _AHEAD * step + plane)
            if item == 2:
                _twos(to + 2 * at, source + at, plane)
            elif item == 4:
                _fours(to + 4 * at, source + at, plane)
            else:
                _eights(to + 8 * at, source + at, plane)
            first += _LANES
        to, source = to + to_step, source + step


@subroutine
def _checksum(tile: int, size: int, seed: Whole) -> Whole:
    """Each word has a weight of its own, and the seed tells a tile from zeros and from any other tile."""
    words, total = _u32(tile), seed
    for i in range(size // 4):
        total += np.int64(words[i]) * np.int64(np.uint32(i * 0x3C6EF362 + 0x9E3779B1))
    return total


@subroutine
def _copy_lines(to: int, to_step: int, source: int, step: int, lines: int, size: int) -> None:
    if size == 64:  # the usual tile, whose lines need no call
        for line in range(lines):
            _copy(to + line * to_step, source + line * step, 64)
    else:
        for line in range(lines):
            _copy(to + line * to_step, source + line * step, size)


@compiled
def gather(out: np.ndarray, box: bytes, layout: np.ndarray, entries: bytes, scratch: np.ndarray) -> int:
    """Fill `out`. Gives the bytes read from disk, or -1 - the number of an entry that failed.

    `box` has each dimension's start and stop, and `entries` the chunks that it touches, in C order. `layout` has the
    address of `pread`, a value's size, the `CacheTiling` and the chunk's shape, of at least two dimensions.
    """
    pread, item, all_lines, width = layout[0], layout[1], layout[2], layout[3]
    tile_lines, tile_width, tile_size, band_size = layout[4], layout[5], layout[6], layout[7]
    chunk, last, buffer = pointer(layout, 9), layout.size - 10, _address(scratch)
    bounds, table = _i64(_address(box)), _i64(_address(entries))
    extent, step, out_step = longs(), longs(), longs()
    read = 0
    for number in range(len(entries) // 32):
        kind, base, descriptor, seed = (
            table[4 * number],
            table[4 * number + 1],
            table[4 * number + 2],
            table[4 * number + 3],
        )
        rest, corner, out_corner, stride, out_stride, planes = number, 0, _address(out), item, item, 1
        for back in range(last + 1):
            dim = last - back
            start, stop, size = bounds[2 * dim], bounds[2 * dim + 1], chunk[dim]
            count = (stop - 1) // size - start // size + 1
            origin = (start // size + rest % count) * size
            low = start if start > origin else origin
            extent[dim] = (stop if stop < origin + size else origin + size) - low
            step[dim], out_step[dim] = stride, out_stride
            corner, out_corner = corner + (low - origin) * stride, out_corner + (low - start) * out_stride
            rest, stride, out_stride = rest // count, stride * size, out_stride * (stop - start)
            planes *= extent[dim] if back > 1 else 1
        lines, length, out_width = extent[last - 1], extent[last] * item, out_step[last - 1]
        if length == width and length == out_width and kind != ONE_LINE and kind != IN_TILES:
            lines, length = 1, lines * length
        run = extent[last] * item  # what is read in one go: as many dimensions as have only small gaps
        for back in range(1, last + 1):
            if extent[last - back] > 1 and step[last - back] - run > _GAP:
                break
            run += (extent[last - back] - 1) * step[last - back]
        held, held_end, run_end = -1, -1, -1
        for plane in range(planes):
            rest, at, to = plane, corner, out_corner
            for back in range(2, last + 1):
                dim = last - back
                at, to = at + rest % extent[dim] * step[dim], to + rest % extent[dim] * out_step[dim]
                rest //= extent[dim]
            if kind == SHUFFLED:
                size = chunk[last]
                _unshuffle(to, out_width, base + at // item, size, lines, length // item, item, all_lines * size)
            elif kind == IN_FILE:
                for line in range(lines):
                    begin = at + line * width
                    if length >= _STRAIGHT:
                        if not _read(pread, descriptor, to + line * out_width, length, base + begin):
                            return -1 - number
                        read += length
                        continue
                    if begin >= run_end:
                        run_end = begin + run
                    if begin + length > held_end:
                        held, held_end = begin, run_end if run_end < begin + SCRATCH else begin + SCRATCH
                        if not _read(pread, descriptor, buffer, held_end - held, base + held):
                            return -1 - number
                        read += held_end - held
                    _copy(to + line * out_width, buffer + begin - held, length)
            elif kind == IN_TILES:
                line, left = at // width, at % width
                first, end = left // tile_width, line + lines
                tiles = (left + length - 1) // tile_width - first + 1
                while line < end:
                    band, within = line // tile_lines, line % tile_lines
                    count = end - line if end - line < tile_lines - within else tile_lines - within
                    if band != held:
                        held, begin = band, band * band_size + first * tile_size
                        if not _read(pread, descriptor, buffer, tiles * tile_size, base + begin):
                            return -1 - number
                        for tile in range(tiles):
                            source = buffer + tile * tile_size
                            found = _checksum(source, tile_size - 8, seed + begin + tile * tile_size)
                            if found != _i64(source + tile_size - 8)[0]:
                                return -1 - number
                        read += tiles * tile_size
                    for tile in range(tiles):
                        origin = (first + tile) * tile_width
                        low = left if left > origin else origin
                        size = (left + length if left + length < origin + tile_width else origin + tile_width) - low
                        source = buffer + tile * tile_size + within * tile_width + low - origin
                        _copy_lines(to + low - left, out_width, source, tile_width, count, size)
                    line, to = line + count, to + count * out_width
            else:
                source, line_step = (base + at, width) if kind == PLAIN else (base, 0)
                _copy_lines(to, out_width, source, line_step, lines, length)
    return read


@compiled
def cut_into_tiles(out: np.ndarray, layout: np.ndarray, entry: bytes, seed: int, scratch: np.ndarray) -> None:
    """A PLAIN or SHUFFLED chunk as IN_TILES. `scratch` holds a band."""
    item, lines, width = layout[1], layout[2], layout[3]
    tile_lines, tile_width, tile_size, band_size = layout[4], layout[5], layout[6], layout[7]
    kind, base = _i64(_address(entry))[0], _i64(_address(entry))[1]
    for band in range(layout[8] // band_size):
        line = band * tile_lines
        count, source = lines - line if lines - line < tile_lines else tile_lines, base + line * width
        if kind == SHUFFLED:
            source = _address(scratch)
            _unshuffle(source, 0, base + line * width // item, 0, 1, count * width // item, item, lines * width // item)
        for tile in range(band_size // tile_size):
            at, left = band * band_size + tile * tile_size, tile * tile_width
            to, size = _address(out) + at, width - left if width - left < tile_width else tile_width
            if count * size < tile_size - 8:  # or what was in this memory before would reach the disk
                for word in range(tile_size // 8):
                    _i64(to)[word] = 0
            _copy_lines(to, tile_width, source + left, width, count, size)
            _i64(to + tile_size - 8)[0] = _checksum(to, tile_size - 8, seed + at)
