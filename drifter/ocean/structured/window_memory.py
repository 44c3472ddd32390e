"""Keeping what does not change from record to record, since the same windows are read again and again."""

from collections.abc import Callable
from functools import lru_cache
from itertools import product

import numpy as np

from drifter.numerics.arrays import Float32s
from drifter.ocean.model import Window

_WINDOWS = 128
_BLOCK = 128  # cells on a side
_BLOCKS = 1024


def remembered(read: Callable[[Window], np.ndarray]) -> Callable[[Window], np.ndarray]:
    """For what has no levels. Its arrays become read-only."""

    @lru_cache(maxsize=_WINDOWS)
    def between(south: int, north: int, west: int, east: int) -> np.ndarray:
        values = read(Window(slice(south, north), slice(west, east))).view()
        values.flags.writeable = False
        return values

    return lambda window: between(window.rows.start, window.rows.stop, window.columns.start, window.columns.stop)


def in_blocks(read: Callable[[Window], Float32s], shape: tuple[int, int]) -> Callable[[Window], Float32s]:
    """Read each part of the grid once, however the windows move. A floor may cost a whole record to find."""

    @lru_cache(maxsize=_BLOCKS)
    def block(south: int, west: int) -> Float32s:
        return read(Window(slice(south, min(south + _BLOCK, shape[0])), slice(west, min(west + _BLOCK, shape[1]))))

    def assembled(window: Window) -> Float32s:
        (rows, columns, _), values = window, np.empty(window.shape, np.float32)
        for south, west in product(*(range(part.start // _BLOCK * _BLOCK, part.stop, _BLOCK) for part in window[:2])):
            j, i = max(rows.start - south, 0), max(columns.start - west, 0)
            part = block(south, west)[j : rows.stop - south, i : columns.stop - west]
            values[south + j - rows.start :, west + i - columns.start :][: len(part), : part.shape[1]] = part
        return values

    return assembled
