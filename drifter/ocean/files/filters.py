"""Undoing HDF5's filters. Each takes the bytes and the size that they should come to, or raises ValueError."""

from typing import Any

import deflate
import numpy as np

_MODULUS = 65535
_ROW = 4096


def inflate(data: Any, size: int) -> Any:
    try:
        return deflate.zlib_decompress(data, size)
    except deflate.DeflateError:
        raise ValueError("a chunk cannot be inflated") from None


def unzstd(data: Any, size: int) -> Any:
    from numcodecs import zstd

    try:
        return zstd.decompress(data)
    except (RuntimeError, MemoryError, OverflowError):
        raise ValueError("a chunk cannot be decompressed") from None


def without_checksum(data: Any, size: int) -> Any:
    """Fletcher-32: the sum of the big-endian 16-bit words, and the sum of their running sums, each modulo 65535."""
    body, stated = memoryview(data)[:-4], int.from_bytes(data[-4:], "little")
    # As a table, so that two quick sums do. Leading zeros change neither, and swapping bytes multiplies both by 256.
    words = -(-len(body) // 2)
    table = np.zeros((-(-words // _ROW), _ROW), "<u2")
    table.reshape(-1)[table.size - words :].view(np.uint8)[: len(body)] = np.frombuffer(body, np.uint8)
    rows, columns = (table.sum(axis, np.int64) % _MODULUS for axis in (1, 0))
    running = _ROW * int(rows @ np.arange(rows.size)[::-1]) + int(columns @ np.arange(_ROW, 0, -1))
    if (256 * int(rows.sum()) - (stated & 0xFFFF)) % _MODULUS or (256 * running - (stated >> 16)) % _MODULUS:
        raise ValueError("a chunk's checksum is wrong")
    return body


def unshuffle(data: Any, width: int) -> Any:
    """`width` is a value's size. Bytes that make no whole value stay at the end."""
    shuffled = np.frombuffer(data, np.uint8)
    plain, count = shuffled.copy(), shuffled.size // width
    for byte in range(width):
        plain[byte : count * width : width] = shuffled[byte * count : (byte + 1) * count]
    return plain.data
