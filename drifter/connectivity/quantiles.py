"""Exact quantiles by group in eight bytes a value. A pandas groupby takes several times that."""

from collections.abc import Sequence

import numpy as np

from drifter.numerics.arrays import Float64s, Int64s


class GroupedValues:
    """Values that are not negative, kept as float32. Their bits then sort as they do, below their group's number."""

    def __init__(self, most: int, groups: int) -> None:
        self._keys, self._size, self._groups = np.empty(most, np.int64), 0, groups

    def add(self, groups: Int64s, values: Float64s) -> None:
        """NaN is left out."""
        keys = (groups << 32 | np.abs(values).astype(np.float32).view(np.int32))[~np.isnan(values)]
        self._keys[self._size : self._size + keys.size] = keys
        self._size += keys.size

    def quantiles(self, levels: Sequence[float]) -> Float64s:
        """By group and level, interpolated linearly; NaN for an empty group."""
        keys = self._keys[: self._size]
        keys.sort()
        edges = np.searchsorted(keys, np.arange(self._groups + 1) << 32)
        filled = np.flatnonzero(np.diff(edges))
        places = edges[filled, None] + np.outer(np.diff(edges)[filled] - 1, levels)
        below, above = (keys[way(places).astype(int)].astype(np.int32).view(np.float32) for way in (np.floor, np.ceil))
        result = np.full((self._groups, len(levels)), np.nan)
        result[filled] = below + places % 1 * (above - below)
        return result
